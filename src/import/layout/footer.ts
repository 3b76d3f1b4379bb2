import { counted } from '../messages';
import type { Row } from '../table/csv-rows';
import { type Column, cellOf, type Table } from '../table/table';

const MOST_FOOTER_ROWS = 20;

/** Leaves out the totals and notes at a table's end, which have no date. Anywhere else such a row is a fault. */
export function withoutFooter(table: Table, date: Column, notices: string[]): Table {
  let isReported = false;
  function* rows(): Generator<Row> {
    const held: Row[] = [];
    let hasData = false;
    for (const row of table.rows()) {
      const hasDate =
        /^\D{0,14}\d/.test(cellOf(row, date)) && !/^\p{L}[\p{L} ]+:|^\p{L}+ \p{L}+ \d{4}/u.test(cellOf(row, date));
      if (hasData && !hasDate && held.push(row) <= MOST_FOOTER_ROWS) continue;
      if (held.length > 0) yield* held.splice(0).filter((each) => each !== row);
      hasData = true;
      yield row;
    }
    if (!held[0] || isReported) return;
    isReported = true;
    notices.push(
      `${table.path}: ${counted(held.length, 'row')} without a time at the end (from line ${held[0].line}), left out.`,
    );
  }
  return { ...table, rows };
}
