import { findLayout } from '../layout/layout';
import type { MeteredHome, SourceOptions } from '../meters/meter';
import type { Reading } from '../reading-options';
import { headsOf } from '../table/head';
import { openFile } from '../table/open-file';
import { tableNamed } from '../table/table';
import { ENERGY_COLUMNS, readEnergyCsv } from './energy-csv';
import { isXml, readGreenButton } from './green-button';
import { HISTORY_COLUMNS, readHistoryCsv } from './history-csv';
import { readMeterTable } from './meter-table';
import { isNem12, readNem12 } from './nem12';

/** Tells the kind of file by its content, whatever the file is called. */
export function readSourceFile(path: string, options: SourceOptions, reading: Reading): MeteredHome[] {
  const file = openFile(path, reading);
  if (isXml(file)) return [{ meters: readGreenButton(file, options, reading.notices) }];
  const heads = headsOf(file);
  const nem12 = heads.find(isNem12);
  if (nem12) return [{ meters: readNem12(file, nem12.delimiter, options) }];
  const history = tableNamed(file, heads, HISTORY_COLUMNS);
  if (history) return [{ meters: readHistoryCsv(history, options, reading) }];
  const energy = tableNamed(file, heads, ENERGY_COLUMNS);
  if (energy) return [{ meters: readEnergyCsv(energy, options, reading) }];
  return readMeterTable(findLayout(file, heads, reading.notices, options.timeColumn), options, reading);
}
