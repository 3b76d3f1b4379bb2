// What the lines above a table's header say of its meter.
import { measureOf } from '../../metering/logic/units';
import { NAME_COLUMN, UNIT_COLUMN } from '../layout/dividing-columns';
import { roleIn } from '../meters/role-words';
import type { Table } from '../table/table';
import { ELECTRICITY_WORDS, FEED_IN_WORDS, foldedWords } from '../words';

const MOST_CELLS_OF_A_NOTE = 4;
/** "British Gas" and "Gas & Power Ltd" also sell electricity, so the word alone must be the whole text. */
const GAS_TEXT =
  /^(natural |erd|aard)?ga[sz]$|ga[sz][ -]?(verbr|usage|consum|meter|zahler|reading)|consom?u?m\w+ (d[ei] )?ga[sz]\b/;
/** In a title, "export" alone is the download. */
const DOWNLOAD_WORDS = /(?<!(grid|energy|electricity) )e(x|ks|s)port\w*(?!\w| (energy|electricity|to (the )?grid))/g;

interface Note {
  /** Empty for a title. */
  label: string;
  value: string;
}

/** "Unit;kWh", "Commodity: Gas", a row of labels above a row of values, or else each cell as a title. */
function notesOf({ preamble }: Table): Note[] {
  const wide = preamble.filter(({ cells }) => cells.filter((cell) => cell.trim()).length > MOST_CELLS_OF_A_NOTE);
  const [labels, values] = wide.length === 2 ? wide : [];
  return preamble
    .filter((row) => row !== labels)
    .flatMap((row): Note[] => {
      if (row === values) return row.cells.map((cell, at) => ({ label: labels?.cells[at] ?? '', value: cell.trim() }));
      const filled = row.cells
        .flatMap((cell) => cell.split(': '))
        .map((cell) => cell.trim())
        .filter((cell) => cell !== '');
      const [label = '', value] = filled;
      const titles = filled.map((text) => ({ label: '', value: text }));
      if (value === undefined || filled.length > MOST_CELLS_OF_A_NOTE) return titles;
      return NAME_COLUMN.test(foldedWords(label)) ? [] : [{ label, value }, ...titles.slice(2)];
    })
    .filter(({ label }) => !NAME_COLUMN.test(foldedWords(label)));
}

export function notedUnit(table: Table): string | undefined {
  const units = notesOf(table).filter(({ label, value }) => label !== '' && measureOf(value));
  return (units.find(({ label }) => UNIT_COLUMN.test(foldedWords(label))) ?? units[0])?.value;
}

export function notedGas(table: Table): string[] {
  return notesOf(table)
    .map(({ value }) => value)
    .filter((text) => GAS_TEXT.test(foldedWords(text)) && !ELECTRICITY_WORDS.test(foldedWords(text)));
}

/** A labelled note states the direction. A title that speaks of anything but use only raises a doubt. */
export function notedDirection(table: Table): { stated?: string; doubt?: string } {
  const notes = notesOf(table);
  const isNoUse = (words: string): boolean =>
    FEED_IN_WORDS.test(words) || !['load', 'grid-import'].includes(roleIn(words) ?? 'load');
  return {
    stated: notes.find(({ label, value }) => label !== '' && value.length < 40 && roleIn(value))?.value,
    doubt: notes.find(({ value }) => isNoUse(foldedWords(value).replace(DOWNLOAD_WORDS, '')))?.value,
  };
}
