// Any meter's export, in whatever layout was found for it.

import { InputError } from '../../common/explanation';
import { DAY_MS } from '../../common/time';
import type { TableChannel } from '../layout/channels';
import type { Layout } from '../layout/layout';
import { type Stamp, stampOfDays, statedStamp } from '../layout/stamps';
import { quotedName } from '../messages';
import type { Meter, MeteredHome, SourceOptions } from '../meters/meter';
import { refusePartOfLoad } from '../meters/part-of-load';
import {
  byRunningTotal,
  meterOf,
  type Register,
  settledKind,
  valueKindOf,
  zeroIdleRegisters,
} from '../meters/registers';
import { unitInName, unitOf } from '../meters/units';
import type { Reading } from '../reading-options';
import { ANY_READING, readSeries } from '../series/read-series';
import type { Series } from '../series/series-builder';
import { UNKNOWN_WORDS } from '../table/number-cells';
import { type Column, cellOf, firstRows } from '../table/table';
import { timeTextOf } from '../time/time-cells';
import { parseTime } from '../time/time-text';
import { foldedWords } from '../words';
import { notedUnit } from './table-notes';
import { assignChannels } from './table-roles';

const MOST_TOTALS = 12;
/** Columns that never fall in the first rows, and so may be the running total of a meter. */
function possibleTotals({ table, channels }: Layout, chosen: Column[]): Column[] {
  const rows = firstRows(table, 50);
  const changes = (column: Column): boolean => new Set(rows.map((row) => cellOf(row, column))).size > 1;
  const others = new Set(
    channels.filter(({ column, isEmpty }) => !isEmpty && !chosen.includes(column)).map(({ column }) => column),
  );
  return [...others]
    .filter((column) => changes(column) || /stand|reading|index|total/.test(foldedWords(column.name)))
    .slice(0, MOST_TOTALS);
}

/** Puts series on the times of them all, so that a register with few rows still has the rhythm of the file. */
function onCommonTimes(all: Series[]): { timesMs: Float64Array; spread(series: Series, column: number): Float64Array } {
  const timesMs =
    all.length === 1
      ? (all[0] as Series).timesMs
      : Float64Array.from(new Set(all.flatMap((series) => [...series.timesMs]))).sort();
  return {
    timesMs,
    spread(series, column) {
      let row = 0;
      return timesMs.map((timeMs) =>
        series.timesMs[row] === timeMs ? (series.values[column]?.[row++] as number) : Number.NaN,
      );
    },
  };
}

/** Comes first, since no flag can cure it. */
function refuseDailyRows({ table, time }: Layout): void {
  const texts = new Set(firstRows(table, 50).map((row) => timeTextOf(row, time)));
  const isMidnight = (text: string): boolean =>
    ((parseTime(text, 'dmy') ?? parseTime(text, 'mdy'))?.clockMs ?? 1) % DAY_MS === 0;
  if (time.numbering || texts.size < 2 || ![...texts].every(isMidnight)) return;
  const cure =
    'A replay needs one at least every hour: export the data in finer steps or, if a column has the hour, name it with --time.';
  throw new InputError(`${table.path} has a value every 24 hours or less often. ${cure}`);
}

export function readMeterTable(layout: Layout, options: SourceOptions, reading: Reading): MeteredHome[] {
  const { table, home, labelOf } = layout;
  const { path } = table;
  refuseDailyRows(layout);
  const units = options.units.concat(notedUnit(table) ?? []);
  const chosen = assignChannels(layout, options, reading.notices).map((assignment) => {
    const channel = layout.channels.find(({ name }) => name === assignment.name) as TableChannel;
    const stated = unitInName(channel.column.name) ?? channel.unit ?? unitInName(channel.labels.join(' '));
    return {
      ...assignment,
      channel,
      unit: unitOf(path, channel.name, units, stated),
    };
  });
  const columns = [...new Set(chosen.map(({ channel }) => channel.column))];
  const labels = new Set(chosen.map(({ channel }) => channel.label));
  const stated = options.stampedAt ?? statedStamp(table, layout.time);
  const byDays = stated ? undefined : stampOfDays(table, layout.time, reading);
  const time = { ...layout.time, isStampedAtEnd: (stated ?? byDays) === 'end' };
  const read = (values: Column[], notices: string[], unknown: RegExp): Map<string, Series> =>
    readSeries(
      table,
      {
        time,
        name: home,
        labelOf,
        values,
        range: ANY_READING,
        unknown,
        corrections: 'none',
        skips: (row) => !labels.has(labelOf(row)),
      },
      { ...reading, notices },
    );
  const byName = read(columns, reading.notices, UNKNOWN_WORDS);

  let totals: Map<string, Series> | undefined;
  function totalsBeside(name: string): Series | undefined {
    try {
      const others = totals ? [] : possibleTotals(layout, columns);
      totals ??= others.length > 0 ? read(others, [], /^\D*$/) : new Map();
    } catch (error) {
      // Columns that were not asked for need not be readable.
      if (!(error instanceof InputError)) throw error;
      totals = new Map();
    }
    return totals?.get(name);
  }

  function metersOf(id: string): Meter[] {
    const own = chosen.filter(({ channel }) => byName.has(id + channel.label));
    const seriesOf = ({ label }: TableChannel): Series => byName.get(id + label) as Series;
    const registersOf = (group: typeof own): Register[] => {
      const { timesMs, spread } = onCommonTimes([...new Set(group.map(({ channel }) => seriesOf(channel)))]);
      if (timesMs.length < 2) throw new InputError(`${path} has only one time. It needs at least two.`);
      return group.map(({ channel, name, role, unit }) => {
        const readings = { timesMs, values: spread(seriesOf(channel), columns.indexOf(channel.column)) };
        const kind = unit.quantity === 'power' ? 'interval' : (options.values ?? valueKindOf(readings, unit));
        return { name, role, unit, kind, ...readings };
      });
    };
    // Solar may be logged at another pace than the grid.
    const registers = [true, false].flatMap((isPv) => {
      const group = own.filter(({ role }) => (role === 'pv') === isPv);
      return group.length > 0 ? registersOf(group) : [];
    });
    const settled = registers.map((register) => ({ ...register, kind: settledKind(path, register, registers) }));
    const intervals = settled.filter(({ kind }) => kind === 'interval');
    let byTotal: Stamp | undefined;
    for (const register of intervals) {
      if (register.unit.quantity === 'power' || (stated && !register.values.includes(Number.NaN))) continue;
      const beside = totalsBeside(id + (own.find(({ name }) => name === register.name)?.channel.label ?? ''));
      const found =
        beside?.timesMs.length === register.timesMs.length
          ? beside.values.map((total) => byRunningTotal(register.values, total)).find(Boolean)
          : undefined;
      if (!found) continue;
      if (found.values.some((value, row) => !Object.is(value, register.values[row]))) {
        reading.notices.push(
          `${quotedName(register.name)}: empty cells are filled from the running total beside them.`,
        );
      }
      [register.values, byTotal] = [found.values, found.stamp];
    }
    for (const timesMs of new Set(intervals.map((register) => register.timesMs))) {
      zeroIdleRegisters(
        intervals.filter((register) => register.timesMs === timesMs),
        reading.notices,
      );
    }
    const stamp = stated ?? byTotal ?? byDays;
    if (stamp === 'doubtful' && intervals.length > 0) {
      const fault =
        'the first time is one step after midnight, so each time could be the start or the end of its interval.';
      throw new InputError(`${path}: ${fault} Say which with --stamped-at end or --stamped-at start.`);
    }
    const meters = settled.map((register) => meterOf(register, stamp === 'end', reading.notices));
    if (!options.names.load) refusePartOfLoad(path, meters);
    return meters;
  }

  const ids = new Set([...byName.keys()].map((name) => name.split('\0')[0] as string));
  return [...ids].map((id) => ({ id: home && id, meters: metersOf(id) }));
}
