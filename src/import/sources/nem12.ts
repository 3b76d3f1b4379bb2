// Australia's NEM12: a 200 record opens a channel of a connection point, and each 300 record holds one of its days.
import { InputError } from '../../common/explanation';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../common/time';
import { LIMITS } from '../limits';
import { faultAt, listed, quoted } from '../messages';
import type { Meter, MeterRole, SourceOptions } from '../meters/meter';
import { declaredRoles } from '../meters/roles';
import { unitOf } from '../meters/units';
import { type Row, rowsOf } from '../table/csv-rows';
import type { Head } from '../table/head';
import type { TextFile } from '../table/text-file';
import { isTimeText, parseTime } from '../time/time-text';

/** The market keeps standard time all year, in every state. */
const MARKET_OFFSET_MS = 10 * HOUR_MS;
const ROLE_BY_LETTER: Record<string, MeterRole> = { E: 'grid-import', B: 'grid-export' };

interface Day {
  /** As a 300 record writes it, so that the later of two versions sorts last. */
  updated: string;
  values: Float64Array;
}

interface Nem12Channel {
  name: string;
  point: string;
  suffix: string;
  unit: string;
  days: Map<number, Day>;
}

export function isNem12({ rows }: Head): boolean {
  const types = rows.slice(0, 6).map(({ cells }) => cells[0]?.trim());
  return (types[0] === '100' && /^NEM1\d$/i.test(rows[0]?.cells[1]?.trim() ?? '')) || /(^|,)200,300/.test(types.join());
}

function addDay(path: string, { line, cells }: Row, channel: Nem12Channel, minutes: number): Day {
  const fault = (text: string): Error => faultAt(path, line, undefined, text);
  const [date = '', count] = [cells[1]?.trim(), DAY_MS / MINUTE_MS / minutes];
  const dayMs = /^\d{8}$/.test(date) && isTimeText(date) ? parseTime(date, 'dmy')?.clockMs : undefined;
  if (dayMs === undefined)
    throw fault(
      `${quoted(date)} is not a date like 20260601 within the years ${LIMITS.firstYear} to ${LIMITS.lastYear}.`,
    );
  const texts = cells.slice(2, 2 + count).map((cell) => cell.trim().replace(',', '.'));
  const quality = cells[2 + count]?.trim() ?? '';
  if (texts.length < count || texts.some((text) => !Number.isFinite(Number(text))) || /^[\d.]/.test(quality)) {
    throw fault(
      `this day does not have the ${count} numbers that intervals of ${minutes} minutes need. Download the file again.`,
    );
  }
  // The quality N marks zeros that stand for no data.
  const values = Float64Array.from(texts, (text) =>
    text === '' || quality.startsWith('N') ? Number.NaN : Number(text),
  );
  const day = { updated: cells[5 + count]?.trim() ?? '', values };
  const earlier = channel.days.get(dayMs);
  if (earlier?.updated === day.updated && earlier.values.join() !== values.join()) {
    throw fault(
      `${channel.name} has ${date} twice, with other values and the same time of update. Remove the wrong one.`,
    );
  }
  if (!earlier || earlier.updated <= day.updated) channel.days.set(dayMs, day);
  return day;
}

function readChannels(file: TextFile, delimiter: string): Nem12Channel[] {
  const channels = new Map<string, Nem12Channel>();
  let open: { channel: Nem12Channel; minutes: number; day?: Day } | undefined;
  let valueCount = 0;
  for (const row of rowsOf(file, delimiter, 1)) {
    const cell = (index: number): string => row.cells[index]?.trim() ?? '';
    const fault = (text: string): Error => faultAt(file.path, row.line, undefined, text);
    if (cell(0) === '250')
      throw fault('this is NEM13, which has a reading every few months. Ask for interval data (NEM12).');
    if (cell(0) === '200') {
      const [point, suffix, unit, minutes] = [
        cell(1),
        cell(4).toUpperCase(),
        cell(7).toLowerCase().replace('mwh', 'MWh'),
        Number(cell(8)),
      ];
      if (![1, 5, 10, 15, 30, 60].includes(minutes))
        throw fault(`${quoted(cell(8))} is not the length of an interval in minutes.`);
      const name = `${point} ${suffix}`;
      const channel = channels.get(name) ?? { name, point, suffix, unit, days: new Map() };
      if (channel.unit !== unit) throw fault(`${name} changes its unit. Put each part in a file of its own.`);
      if (channels.set(name, channel).size > LIMITS.homes) throw fault(`the limit is ${LIMITS.homes} channels.`);
      open = { channel, minutes };
    } else if (cell(0) === '300') {
      if (!open) throw fault('this day comes before any 200 record, which would say what it measures.');
      open.day = addDay(file.path, row, open.channel, open.minutes);
      valueCount += open.day.values.length;
      if (valueCount > LIMITS.rows) throw fault(`the limit is ${LIMITS.rows.toLocaleString('en-US')} values.`);
    } else if (cell(0) === '400' && cell(3).startsWith('N')) {
      open?.day?.values.fill(Number.NaN, Number(cell(1)) - 1, Number(cell(2)));
    } else if (open && !/^([1459]00)?$/.test(cell(0))) throw fault(`${quoted(cell(0))} is not a kind of NEM12 record.`);
  }
  return [...channels.values()].filter(({ days }) => days.size > 0);
}

export function readNem12(file: TextFile, delimiter: string, options: SourceOptions): Meter[] {
  const channels = readChannels(file, delimiter);
  if (channels.length === 0) throw new InputError(`${file.path} is NEM12 without any day of readings.`);
  // Two connection points may be two homes, so nothing is assumed of them.
  const isOnePoint = new Set(channels.map(({ point }) => point)).size === 1;
  if (!isOnePoint && Object.keys(options.names).length === 0) {
    const cure = 'Name those of one home with --grid-import (E) and --grid-export (B).';
    throw new InputError(
      `${file.path} has several connection points: ${listed(channels.map(({ name }) => name))}. ${cure}`,
    );
  }
  const declared = channels.flatMap(({ name, suffix }) => {
    const role = ROLE_BY_LETTER[suffix.charAt(0)];
    return role && isOnePoint ? [{ name, role }] : [];
  });
  const candidates = channels.map(({ name, suffix, unit }) => ({ name, parts: [suffix], unit }));
  return declaredRoles(file.path, candidates, declared, options).map(({ name, role }) => {
    const { unit, days } = channels.find((channel) => channel.name === name) as Nem12Channel;
    const { factor, quantity, symbol } = unitOf(file.path, name, options.units, unit);
    const spans = { startsMs: [] as number[], lengthsMs: [] as number[], kwh: [] as number[] };
    let stepMs = 0;
    for (const [dayMs, { values }] of [...days].sort(([a], [b]) => a - b)) {
      const lengthMs = DAY_MS / values.length;
      stepMs = Math.max(stepMs, lengthMs);
      values.forEach((value, index) => {
        spans.startsMs.push(dayMs - MARKET_OFFSET_MS + index * lengthMs);
        spans.lengthsMs.push(lengthMs);
        spans.kwh.push(value * factor * (quantity === 'power' ? lengthMs / HOUR_MS : 1));
      });
    }
    return { name, role, stepMs, readAs: `NEM12, ${symbol.replace('wh', 'Wh')} in UTC+10`, ...spans };
  });
}
