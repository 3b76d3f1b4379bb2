// The download of Home Assistant's Energy dashboard: a row for each meter, and a column for each period.
import { InputError } from '../../common/explanation';
import { HOUR_MS } from '../../common/time';
import { LIMITS } from '../limits';
import { type Meter, type MeterRole, median, type SourceOptions } from '../meters/meter';
import { type Assignment, declaredRoles } from '../meters/roles';
import { unitOf } from '../meters/units';
import type { Reading } from '../reading-options';
import { rowLengthsMs } from '../series/row-lengths';
import type { Row } from '../table/csv-rows';
import { numberReader, UNKNOWN_WORDS } from '../table/number-cells';
import { type Column, cellOf, requireColumn, type Table } from '../table/table';
import { timeReader } from '../time/time-cells';

export const ENERGY_COLUMNS = ['entity_id', 'type', 'unit'];

const ROLE_BY_TYPE = new Map<string, MeterRole>([
  ['grid_consumption', 'grid-import'],
  ['grid_return', 'grid-export'],
  ['solar_production', 'pv'],
  ['battery_in', 'battery-charge'],
  ['battery_out', 'battery-discharge'],
]);

/** The header's times are read as if they were a column. */
function periodsOf(table: Table, columns: Column[], reading: Reading): { column: Column; startMs: number }[] {
  const time = { index: 0, name: 'of a period', key: '' };
  const rows = columns.map(({ name }): Row => ({ line: table.headerLine, cells: [name] }));
  const readTime = timeReader({ ...table, columns: [time], rows: () => rows }, { clock: time }, reading);
  const seen = new Set<number>();
  return rows
    .flatMap((row, index) => {
      const instants = readTime(row);
      if (instants instanceof Error) throw instants;
      const startMs = [instants].flat().find((timeMs) => !seen.has(timeMs));
      if (startMs === undefined) return [];
      seen.add(startMs);
      return [{ column: columns[index] as Column, startMs }];
    })
    .sort((a, b) => a.startMs - b.startMs);
}

export function readEnergyCsv(table: Table, options: SourceOptions, reading: Reading): Meter[] {
  const [entity, type, unit] = ENERGY_COLUMNS.map((name) => requireColumn(table, name)) as [Column, Column, Column];
  const columns = table.columns.filter((column) => /\d/.test(column.key));
  const periods = periodsOf(table, columns, reading);
  if (periods.length < 2) throw new InputError(`${table.path} has fewer than two periods.`);
  const startsMs = Float64Array.from(periods, ({ startMs }) => startMs);
  const lengthsMs = rowLengthsMs(startsMs);
  const stepMs = median(lengthsMs);
  if (stepMs > HOUR_MS) {
    const cure = 'The dashboard gives hours only for up to three days: use --home-assistant URL for a longer period.';
    throw new InputError(`${table.path} has a value for each day or month, and a replay needs hours. ${cure}`);
  }
  const rowsById = new Map<string, Row>();
  const declared: Assignment[] = [];
  for (const row of table.rows()) {
    const [name, role] = [cellOf(row, entity), ROLE_BY_TYPE.get(cellOf(row, type).toLowerCase())];
    if (name === '' || rowsById.size >= LIMITS.homes || declared.some((meter) => meter.name === name)) continue;
    if (role || !rowsById.has(name)) rowsById.set(name, row);
    if (role) declared.push({ name, role });
  }
  const readNumber = numberReader(table, columns, reading, UNKNOWN_WORDS);
  return declaredRoles(table.path, [...rowsById.keys()], declared, options).map(({ name, role }) => {
    const row = rowsById.get(name) as Row;
    const { factor, symbol } = unitOf(table.path, name, options.units, cellOf(row, unit));
    const kwh = periods.map(({ column }) => readNumber(row, column) * factor);
    return { name, role, stepMs, readAs: `${symbol} for each period`, startsMs, lengthsMs, kwh };
  });
}
