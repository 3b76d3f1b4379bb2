// Finds the columns whose labels divide a table's rows among several series.
import { measureOf } from '../../metering/logic/units';
import { roleIn } from '../meters/role-words';
import { isTotalRow } from '../series/read-series';
import { isNumberText, UNKNOWN_WORDS } from '../table/number-cells';
import { type Column, cellOf, type Table } from '../table/table';
import { type TimeColumns, timeTextOf } from '../time/time-cells';
import { ELECTRICITY_WORDS, FEED_IN_WORDS, foldedWords, OTHER_COMMODITY_WORDS, REMARK_WORDS } from '../words';

const MOST_LABELS = 200;
/** Beyond this a table has its series in columns. */
const MOST_LABEL_COLUMNS = 40;
export const UNIT_COLUMN =
  /^(units?|uom|einheit|masseinheit|eenheid|unite|unidade?|unita|enhe[td]|yksikko|jednost?ka)\b/;
const DIRECTION_COLUMN = /^((flow |energy )?direction|(energie)?richt(ung|ing)|sens|sentido|verso|kierunek)$/;
/** "Solar Street" says nothing of what is measured. */
export const NAME_COLUMN =
  /^(name|naam|nom|plan|product|tariff name)$|ad+res|street|stra(ss|ß|at)|customer|kunde|klant|supplier|company/;
export const ID_COLUMN =
  /\b(id|ean\w*|cups|pod|prm|mpan|mprn|nmi|serial|number|nr|account|contract|contador|obis)\b|nummer|zahlpunkt|^(meter|zahler|register|channel|type)$/;

export interface ColumnProfile {
  column: Column;
  numbers: number;
  texts: number;
  /** Each distinct cell with its code, and each row's code. Absent once there are too many for labels. */
  labels?: { codes: Map<string, number>; byRow: number[] };
}

/** The same for labels that differ only in their spaces, the width of their letters or a full stop. */
export function labelText(cell: string): string {
  return /[^\w ]| {2}/.test(cell) ? cell.normalize('NFKC').replace(/\s+/g, ' ').replace(/\.$/, '') : cell;
}

function codeOf(codes: Map<string, number>, text: string): number {
  if (!codes.has(text)) codes.set(text, codes.size);
  return codes.get(text) as number;
}

export function profile(
  table: Table,
  time: TimeColumns,
  columns: Column[],
  home?: Column,
): { profiles: ColumnProfile[]; groups: number[] } {
  const profiles = columns.map(
    (column, index): ColumnProfile => ({
      column,
      numbers: 0,
      texts: 0,
      labels: index < MOST_LABEL_COLUMNS ? { codes: new Map(), byRow: [] } : undefined,
    }),
  );
  const times = new Map<string, number>();
  const groups: number[] = [];
  for (const row of table.rows()) {
    if (isTotalRow(row)) continue;
    const number = time.numbering ? cellOf(row, time.clock) : '';
    groups.push(codeOf(times, `${timeTextOf(row, time)} ${number} ${home ? cellOf(row, home) : ''}`));
    for (const each of profiles) {
      const cell = cellOf(row, each.column);
      if (isNumberText(cell)) each.numbers++;
      else if (cell !== '' && !UNKNOWN_WORDS.test(cell)) each.texts++;
      each.labels?.byRow.push(codeOf(each.labels.codes, labelText(cell)));
      if ((each.labels?.codes.size ?? 0) > MOST_LABELS) each.labels = undefined;
    }
  }
  return { profiles, groups };
}

export const cellsOf = ({ labels }: ColumnProfile): string[] =>
  [...(labels?.codes.keys() ?? [])].filter((cell) => cell !== '' && !UNKNOWN_WORDS.test(cell));
export const isUnitColumn = (each: ColumnProfile): boolean =>
  each.texts > 0 &&
  each.labels !== undefined &&
  (UNIT_COLUMN.test(foldedWords(each.column.name)) || cellsOf(each).some((cell) => measureOf(cell)));

/** Its cells name a direction, a commodity or a unit. */
function isTelling(each: ColumnProfile): boolean {
  const words = foldedWords(each.column.name);
  if (each.labels && DIRECTION_COLUMN.test(words)) return true;
  if (each.texts <= each.numbers || REMARK_WORDS.test(words) || NAME_COLUMN.test(words)) return false;
  const tells = (cell: string): boolean =>
    roleIn(cell) !== undefined ||
    [ELECTRICITY_WORDS, OTHER_COMMODITY_WORDS, FEED_IN_WORDS, /rea[ckt]tiv|blind|[ck]ost/].some((pattern) =>
      pattern.test(foldedWords(cell)),
    );
  return isUnitColumn(each) || cellsOf(each).some(tells);
}

/** Numbers the distinct pairs of a row's group and its label. */
function regroup(groups: number[], { labels }: ColumnProfile): { groups: number[]; count: number } {
  const codes = new Map<number, number>();
  const regrouped = groups.map((group, row) => {
    const pair = group * (MOST_LABELS + 1) + (labels?.byRow[row] ?? 0);
    if (!codes.has(pair)) codes.set(pair, codes.size);
    return codes.get(pair) as number;
  });
  return { groups: regrouped, count: codes.size };
}

/** The telling columns, and then whichever tell apart most of the rows that still share a time. */
export function dividers(profiles: ColumnProfile[], timeGroups: number[]): ColumnProfile[] {
  const found = profiles.filter(isTelling);
  let groups = found.reduce((sofar, each) => regroup(sofar, each).groups, timeGroups);
  let count = new Set(groups).size;
  const rowsPerTime = Math.ceil(groups.length / count);
  const isId = (each: ColumnProfile): boolean =>
    cellsOf(each).every((cell) => /^\d+$/.test(cell)) &&
    (ID_COLUMN.test(foldedWords(each.column.name)) || cellsOf(each).length <= rowsPerTime);
  const hasOtherNumbers = profiles.filter(({ numbers }) => numbers > 0).length > 1;
  const candidates = profiles.filter(
    (each) => each.labels && (each.texts > each.numbers || (hasOtherNumbers && isId(each))),
  );
  // A few shared times are the hour that clocks repeat, or faults that the series reports.
  while (groups.length - count > Math.max(12, groups.length / 200)) {
    const [next] = candidates.map((each) => ({ each, ...regroup(groups, each) })).sort((a, b) => b.count - a.count);
    if (!next || next.count - count < (groups.length - count) / 10) break;
    found.push(next.each);
    ({ groups, count } = next);
  }
  return found.sort((a, b) => a.column.index - b.column.index);
}
