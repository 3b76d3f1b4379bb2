// Any meter's export: a column of times, and a column for each register.
import { InputError } from '../../common/explanation';
import { HOUR_MS } from '../../common/time';
import { quoted } from '../messages';
import { type Meter, type MeteredHome, median, type SourceOptions, stepsOf, type ValueKind } from '../meters/meter';
import { type Assignment, rolesByName } from '../meters/roles';
import { counterSpans, knownReadings, type Readings } from '../meters/running-total';
import { type Unit, unitOf } from '../meters/units';
import type { Reading } from '../reading-options';
import { readSeries } from '../series/read-series';
import { rowLengthsMs } from '../series/row-lengths';
import type { Series } from '../series/series-builder';
import type { Spans } from '../series/slots';
import type { Row } from '../table/csv-rows';
import { type Column, cellOf, findColumn, headerFault, requireColumn, type Table } from '../table/table';
import { parseTime } from '../time/time-text';

export const UNKNOWN_WORDS = /^(unavailable|unknown|none|null|nan|#?n\/?a|-+)$/i;
export const ANY_READING: [number, number] = [-1e15, 1e15];
const TIME_KEY = /time|date|start|from$|zeit|datum|tijd|^von$|heure/;
const END_NAME = /(?<![a-z])(end|ending|until|to|bis|ende|tot)(?![a-z])/i;

const isTimeText = (cell: string): boolean =>
  !/^\d{5}([.,]\d+)?$/.test(cell.trim()) &&
  (parseTime(cell.trim(), 'dmy') ?? parseTime(cell.trim(), 'mdy')) !== undefined;

/** A header names a time and something more, and a row of data follows it. */
export function meterHeaderScore(keys: string[], nextCells: string[]): number {
  const names = keys.filter((key) => /\p{L}{2}/u.test(key) && !/^\d{4}/.test(key));
  if (names.length < 2) return 0;
  const signs = [
    nextCells.some(isTimeText),
    nextCells.some((cell) => /^-?[\d.,]+$/.test(cell.trim()) && !isTimeText(cell)),
    nextCells.length === keys.length,
  ];
  // A row of units is followed by data too, so naming a time weighs most.
  const namesTime = names.some((key) => TIME_KEY.test(key));
  return (namesTime ? 250 : 0) + 100 * signs.filter(Boolean).length + Math.min(99, names.length);
}

function timeColumnOf(table: Table, firstRow: Row, options: SourceOptions): Column {
  if (options.timeColumn !== undefined) return requireColumn(table, options.timeColumn);
  const dated = table.columns.filter((column) => isTimeText(cellOf(firstRow, column)));
  const isDayOnly = dated.every((column) => !cellOf(firstRow, column).includes(':'));
  const timeOfDay = table.columns.find((column) => /^\d\d?:\d\d/.test(cellOf(firstRow, column)));
  const column =
    (isDayOnly ? timeOfDay : undefined) ??
    dated.find(({ name }) => !END_NAME.test(name)) ??
    dated[0] ??
    table.columns.find(({ key }) => TIME_KEY.test(key));
  if (!column) throw headerFault(table, 'no column holds dates and times.', 'Name it with --time.');
  return column;
}

/** Undefined where the values could be either. */
function valueKindOf(readings: Readings, unit: Unit): ValueKind | undefined {
  const { values } = knownReadings(readings);
  const steps = stepsOf(values);
  const rises = steps.filter((step) => step > 0);
  const falls = steps.filter((step) => step < 0).length;
  const dwarfsSteps = median(values) > 30 * median(rises) && median(values) * unit.factor > 20;
  if (rises.length > 2 * falls && (dwarfsSteps || rises.length >= 12 + 50 * falls)) return 'cumulative';
  return falls > 0 && rises.length <= 2 * falls && !dwarfsSteps ? 'interval' : undefined;
}

interface Register extends Assignment, Readings {
  unit: Unit;
  kind?: ValueKind;
}

/** A register whose values leave it open is read like the others, if those agree. */
function settledKind(path: string, register: Register, all: Register[]): ValueKind {
  const kinds = new Set(all.filter(({ unit }) => unit.quantity === 'energy').flatMap(({ kind }) => kind ?? []));
  const isIdle = register.values.every((value) => !value);
  const kind = register.kind ?? (kinds.size === 1 ? [...kinds][0] : undefined) ?? (isIdle ? 'interval' : undefined);
  if (kind) return kind;
  const fault = `${quoted(register.name)} could be a meter's running total or the energy of each interval.`;
  throw new InputError(`${path}: ${fault} Say which with --values cumulative or --values interval.`);
}

function intervalSpans({ timesMs, values, unit }: Register, isStampedAtEnd: boolean): Spans {
  const lengthsMs = isStampedAtEnd
    ? rowLengthsMs(timesMs.map((timeMs) => -timeMs).reverse()).reverse()
    : rowLengthsMs(timesMs);
  // Samples of power come at uneven times, and each holds until the next.
  const stepsMs = stepsOf(timesMs);
  const usualMs = median(stepsMs);
  const heldMs = lengthsMs.map((lengthMs, row) => {
    const stepMs = stepsMs[isStampedAtEnd ? row - 1 : row] ?? lengthMs;
    return stepMs < (unit.quantity === 'power' ? Math.max(1.5 * usualMs, HOUR_MS / 12) : 1.5 * usualMs)
      ? stepMs
      : lengthMs;
  });
  return {
    startsMs: isStampedAtEnd ? timesMs.map((timeMs, row) => timeMs - (heldMs[row] as number)) : timesMs,
    lengthsMs: heldMs,
    kwh: unit.quantity === 'power' ? values.map((kw, row) => (kw * (heldMs[row] as number)) / HOUR_MS) : values,
  };
}

function meterOf(register: Register, kind: ValueKind, isStampedAtEnd: boolean, report: (text: string) => void): Meter {
  const { name, role, unit, timesMs } = register;
  const scaled = { ...register, values: register.values.map((value) => value * unit.factor) };
  const stepMs = median(stepsOf(timesMs));
  if (kind === 'cumulative') {
    const spans = counterSpans(scaled, role === 'grid-import', report);
    return { name, role, stepMs, readAs: `${unit.symbol}, running total`, ...spans };
  }
  const readAs = `${unit.symbol}, for the interval that ${isStampedAtEnd ? 'ends' : 'starts'} at each time`;
  return { name, role, stepMs, readAs, ...intervalSpans(scaled, isStampedAtEnd) };
}

function assignColumns(table: Table, others: Column[], options: SourceOptions): Assignment[] {
  const names = others.map(({ name }) => name);
  const inKwh = others.filter(({ key }) => /^(energy|value)?k?wh$/.test(key));
  const isLoneMeter = inKwh.length === 1 && others.length === 1 && Object.keys(options.names).length === 0;
  return isLoneMeter ? names.map((name) => ({ name, role: 'grid-import' })) : rolesByName(table.path, names, options);
}

export function readMeterCsv(table: Table, options: SourceOptions, reading: Reading): MeteredHome[] {
  const { path } = table;
  const [firstRow] = table.rows();
  if (!firstRow) throw new InputError(`${path} has a header but no rows.`);
  const time = timeColumnOf(table, firstRow, options);
  const home = findColumn(table, 'home');
  const others = table.columns.filter((column) => column.key !== '' && column !== time && column !== home);
  const assigned = assignColumns(table, others, options);
  const units = assigned.map(({ name }) => unitOf(path, name, options.units));
  const values = assigned.map(({ name }) => requireColumn(table, name));
  const byHome = readSeries(table, { time, name: home, values, range: ANY_READING, unknown: UNKNOWN_WORDS }, reading);
  const isStampedAtEnd = options.stampedAt ? options.stampedAt === 'end' : END_NAME.test(time.name);

  function metersOf({ timesMs, values }: Series): Meter[] {
    if (timesMs.length < 2) throw new InputError(`${path} has only one time. It needs at least two.`);
    const registers = assigned.map((assignment, index): Register => {
      const [unit, readings] = [units[index] as Unit, { timesMs, values: values[index] as Float64Array }];
      const kind = unit.quantity === 'power' ? 'interval' : (options.values ?? valueKindOf(readings, unit));
      return { ...assignment, ...readings, unit, kind };
    });
    return registers.map((register) =>
      meterOf(register, settledKind(path, register, registers), isStampedAtEnd, (text) =>
        reading.notices.push(`${quoted(register.name)}: ${text}`),
      ),
    );
  }
  return [...byHome].map(([id, series]) => ({ id: home && id, meters: metersOf(series) }));
}
