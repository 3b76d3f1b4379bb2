import { closeSync, fsyncSync, openSync, writeFileSync } from 'node:fs';
import { csvText } from '../../common/csv-text';
import { InputError } from '../../common/explanation';
import { roundTo } from '../../common/numbers';
import { isoSeconds } from '../../common/time';
import { counted, quoted } from '../messages';
import type { ImportedHome } from '../meters/combine';
import { HOMES_COLUMNS, type HomeRows } from './homes-file';

const LINES_PER_WRITE = 5000;
const DECIMALS = 6;
const ROUNDING_KWH = 5e-6;

/** Rows to be written, of one home. An unknown value is NaN. */
export interface HomePart {
  id: string;
  timesMs: Float64Array;
  columns: (Float64Array | undefined)[];
}

function partOfImport({ id, startMs, slotMs, loadKwh, pvKwh, flexibleKwh }: ImportedHome): HomePart {
  const columns = [loadKwh, pvKwh, flexibleKwh].map((values) => values?.map((kwh) => roundTo(kwh, DECIMALS)));
  return { id, timesMs: loadKwh.map((_, slot) => startMs + slot * slotMs), columns };
}

function rowsWhere({ id, timesMs, columns }: HomePart, isKept: (timeMs: number) => boolean): HomePart {
  const keep = (_: number, row: number): boolean => isKept(timesMs[row] as number);
  return { id, timesMs: timesMs.filter(keep), columns: columns.map((values) => values?.filter(keep)) };
}

function changedRowCount(old: HomePart, added: HomePart): number {
  const rowByTime = new Map(Array.from(added.timesMs, (timeMs, row) => [timeMs, row]));
  return old.timesMs.filter((timeMs, row) =>
    old.columns.some((values, column) => {
      const kwh = values?.[row] ?? Number.NaN;
      return (
        !Number.isNaN(kwh) && Math.abs(kwh - (added.columns[column]?.[rowByTime.get(timeMs) ?? -1] ?? 0)) > ROUNDING_KWH
      );
    }),
  ).length;
}

/** Keeps every row that is there, except those of the same home and period, which only `mayReplace` lets change. */
export function mergeHomes(existing: HomeRows[], imported: ImportedHome[], mayReplace: boolean): HomePart[] {
  const parts = new Map(
    existing.map(({ id, series, loadKwh, pvKwh, flexibleKwh }): [string, HomePart[]] => [
      id,
      [{ id, timesMs: series.timesMs, columns: [loadKwh, pvKwh, flexibleKwh] }],
    ]),
  );
  for (const home of imported) {
    const added = partOfImport(home);
    const endMs = home.startMs + home.slotCount * home.slotMs;
    const [old = { id: home.id, timesMs: new Float64Array(), columns: [] }] = parts.get(home.id) ?? [];
    const overlap = rowsWhere(old, (timeMs) => timeMs >= home.startMs && timeMs < endMs);
    const changed = mayReplace || home.onlyAdds ? 0 : changedRowCount(overlap, added);
    if (changed > 0) {
      const fault = `The scenario already has a home ${quoted(home.id)}, with other values in ${counted(changed, 'row')}.`;
      throw new InputError(
        `${fault} Give this one another name with --home, or overwrite those rows with --replace, which keeps the meters of other roles. If this file measures something else, give its role, as in --grid-export FILE.`,
      );
    }
    const [before, after] = [rowsWhere(old, (ms) => ms < home.startMs), rowsWhere(old, (ms) => ms >= endMs)];
    parts.set(home.id, [before, added, after]);
  }
  return [...parts.values()].flat();
}

/** Times are written in UTC, which reads the same in every zone. */
export function writeHomes(path: string, parts: HomePart[]): void {
  const valueCount = parts.some(({ columns }) => columns[2]) ? 3 : 2;
  const descriptor = openSync(path, 'w');
  try {
    // The byte-order mark makes spreadsheets show names with accents rightly.
    const mark = parts.some(({ id }) => /\P{ASCII}/u.test(id)) ? '\uFEFF' : '';
    let lines = [`${mark}${HOMES_COLUMNS.slice(0, 2 + valueCount).join()}\n`];
    for (const { id, timesMs, columns } of parts) {
      const name = csvText(id);
      timesMs.forEach((timeMs, row) => {
        const values = columns.slice(0, valueCount).map((column) => column?.[row] ?? 0);
        lines.push(`${isoSeconds(timeMs)},${name},${values.map((kwh) => (Number.isNaN(kwh) ? '' : kwh)).join()}\n`);
        if (lines.length < LINES_PER_WRITE) return;
        writeFileSync(descriptor, lines.join(''));
        lines = [];
      });
    }
    writeFileSync(descriptor, lines.join(''));
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
