// A table may hold its series side by side in columns, or one below another with a label in each row, or both.

import { LIMITS } from '../limits';
import { labelWithoutTariff, withoutTariff } from '../meters/role-words';
import { isTotalRow } from '../series/read-series';
import type { Row } from '../table/csv-rows';
import { type Column, cellOf, type Table } from '../table/table';
import type { TimeColumns } from '../time/time-cells';
import { foldedWords, OTHER_COMMODITY_WORDS } from '../words';
import { type ColumnProfile, cellsOf, dividers, ID_COLUMN, isUnitColumn, labelText, profile } from './dividing-columns';

/** One series of a table: a column, within the rows that have certain labels. */
export interface TableChannel {
  name: string;
  /** What a flag may call it by, besides its name. */
  parts: string[];
  column: Column;
  /** What its rows say of it, also where all rows say the same. */
  labels: string[];
  unit?: string;
  /** The same for the registers that add up with it. */
  sumKey: string;
  /** What `labelOf` gives for its rows. */
  label: string;
  isEmpty: boolean;
}

export interface Channels {
  channels: TableChannel[];
  labelOf(row: Row): string;
}

/** One or two whole numbers, under the name of an id or too long for a reading. */
function holdsIds(each: ColumnProfile): boolean {
  const cells = cellsOf(each);
  if (!each.labels || cells.length > 2 || !cells.every((cell) => /^\d+$/.test(cell))) return false;
  return ID_COLUMN.test(foldedWords(each.column.name)) || cells.some((cell) => cell.length >= 10);
}

export function findChannels(table: Table, time: TimeColumns, taken: Column[], home?: Column): Channels {
  const others = table.columns.filter((column) => column !== home && !taken.includes(column));
  const { profiles, groups } = profile(table, time, others, home);
  const labelled = dividers(profiles, groups);
  // A row without a value may lack its unit too.
  const soleUnits = labelled.map((each) =>
    isUnitColumn(each) && cellsOf(each).length === 1 ? cellsOf(each)[0] : undefined,
  );
  const varying = labelled.filter(({ labels }, index) => (labels?.codes.size ?? 0) > 1 && !soleUnits[index]);
  const units = labelled.filter(isUnitColumn);
  const unitAt = ({ index }: Column): number =>
    labelled.indexOf((units.find(({ column }) => column.index === index + 1) ?? units[0]) as ColumnProfile);
  const isValue = (each: ColumnProfile): boolean =>
    !labelled.includes(each) &&
    each.numbers >= each.texts &&
    (each.column.name !== '' || each.numbers > 0) &&
    !holdsIds(each);
  const values = profiles.filter(isValue);
  const labelOf = (row: Row): string =>
    labelled.map(({ column }, index) => `\0${soleUnits[index] ?? labelText(cellOf(row, column))}`).join('');
  const labelSets = new Set<string>(labelled.length === 0 ? [''] : []);
  for (const row of labelled.length === 0 ? [] : table.rows()) {
    if (!isTotalRow(row) && labelSets.size < LIMITS.homes) labelSets.add(labelOf(row));
  }
  const channels = [...labelSets].flatMap((label) => {
    const labels = label.split('\0').slice(1);
    const own = labels.filter((cell, index) => cell !== '' && varying.includes(labelled[index] as ColumnProfile));
    return values.map(({ column, numbers }): TableChannel => {
      const columnName = column.name || `column ${column.index + 1}`;
      const parts = [columnName, ...(column.parts ?? []), ...labels, own.join(' ')];
      return {
        name: [columnName, ...own].join(' '),
        sumKey: [withoutTariff(columnName), ...own.map(labelWithoutTariff)].join(''),
        parts,
        column,
        labels,
        unit: labels[unitAt(column)] || undefined,
        label,
        isEmpty: numbers === 0,
      };
    });
  });
  // A register that is also given in cubic metres may be the same gas in kWh, so it is not taken unasked.
  const withoutUnit = ({ column, labels, unit }: TableChannel): string =>
    [column.index, ...labels.filter((label) => label !== unit)].join('\0');
  const gases = new Set(
    channels.filter(({ unit = '' }) => OTHER_COMMODITY_WORDS.test(foldedWords(unit))).map(withoutUnit),
  );
  const isGas = (channel: TableChannel): boolean => gases.has(withoutUnit(channel));
  return {
    channels: channels.map((channel) =>
      isGas(channel) ? { ...channel, labels: [...channel.labels, '(also in m³)'] } : channel,
    ),
    labelOf,
  };
}
