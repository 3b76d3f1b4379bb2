import type { MeteredHome, SourceOptions } from '../meters/meter';
import type { Reading } from '../reading-options';
import { type HeaderScore, headerWith, openTable } from '../table/table';
import { ENERGY_COLUMNS, readEnergyCsv } from './energy-csv';
import { HISTORY_COLUMNS, readHistoryCsv } from './history-csv';
import { meterHeaderScore, readMeterCsv } from './meter-table';

const hasAll = (names: string[], keys: string[]): boolean => headerWith(names)(keys, []) === names.length;

const anyHeader: HeaderScore = (keys, nextCells) =>
  hasAll(HISTORY_COLUMNS, keys) || hasAll(ENERGY_COLUMNS, keys)
    ? Number.MAX_SAFE_INTEGER
    : meterHeaderScore(keys, nextCells);

/** Tells the kind of file by its header, whatever the file is called. */
export function readSourceFile(path: string, options: SourceOptions, reading: Reading): MeteredHome[] {
  const table = openTable(path, reading, anyHeader);
  const keys = table.columns.map(({ key }) => key);
  if (hasAll(HISTORY_COLUMNS, keys)) return [{ meters: readHistoryCsv(table, options, reading) }];
  if (hasAll(ENERGY_COLUMNS, keys)) return [{ meters: readEnergyCsv(table, options, reading) }];
  return readMeterCsv(table, options, reading);
}
