import { findHeader } from '../table/find-header';
import type { Head } from '../table/head';
import { type Column, findColumn, type Table, tableOf } from '../table/table';
import type { TextFile } from '../table/text-file';
import type { TimeColumns } from '../time/time-cells';
import { type Channels, findChannels } from './channels';
import { unfoldDays } from './day-rows';
import { withoutFooter } from './footer';
import { midnightEndsDay } from './stamps';
import { findTimeColumns } from './time-columns';
import { withUsualTimes } from './time-spellings';

/** A supplier's or an exchange's table, as rows with a time and the series in them. */
export interface Layout extends Channels {
  table: Table;
  time: TimeColumns;
  home?: Column;
}

/** So that a flag can name each. */
function withDistinctNames(table: Table): Table {
  const seen = new Set<string>();
  const columns = table.columns.map((column) => {
    const isRepeat = column.name !== '' && seen.has(column.name);
    seen.add(column.name);
    const name = `${column.name} (column ${column.index + 1})`;
    return isRepeat ? { ...column, name, key: `${column.key}column${column.index + 1}`, parts: [] } : column;
  });
  return { ...table, columns };
}

export function findLayout(file: TextFile, heads: Head[], notices: string[], timeColumn?: string): Layout {
  const written = withUsualTimes(withDistinctNames(tableOf(file, findHeader(heads))));
  const { time, taken, ...found } = unfoldDays(written) ?? { table: written, ...findTimeColumns(written, timeColumn) };
  const table = withoutFooter(found.table, time.date ?? time.clock, notices);
  const home = findColumn(table, 'home');
  time.midnightEndsDay = midnightEndsDay(table, time);
  return { table, time, home, ...findChannels(table, time, taken, home) };
}
