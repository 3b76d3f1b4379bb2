import { MICROS_PER_UNIT } from '../billing/logic/currency';
import { billMicrosOf, type Entry, paidMicrosOf } from '../billing/logic/entry';
import type { HomeStatement, Statement } from '../billing/logic/statement';
import { csvText } from '../common/csv-text';
import { isoSeconds } from '../common/time';
import { homesOf, localTime, remarksOn } from './statement-format';

const row = (cells: readonly string[]): string => `${cells.join(',')}\r\n`;

type Figure = Exclude<keyof HomeStatement, 'id' | 'name' | 'withheld' | 'corrections'>;

const ENERGY_COLUMNS: Record<string, Figure> = {
  import_kwh: 'importKwh',
  export_kwh: 'exportKwh',
  estimated_kwh: 'estimatedKwh',
};
const MONEY_COLUMNS: Record<string, Figure> = {
  bought: 'bought',
  sold: 'sold',
  earnings: 'earnings',
  standing_charge: 'standingCharge',
  bill: 'bill',
  alone: 'alone',
  saved: 'saved',
  paid_to_supplier: 'paidToSupplier',
  due_to_commons: 'dueToCommons',
};

/** A row for each home, or for one. There is no row of totals, so a column can be summed. */
export function statementCsv(statement: Statement, homeId?: string): string {
  const { period, timeZone, currency, decimals } = statement;
  const times = [period.startMs, period.endMs].map(
    (timeMs) => localTime(timeMs, timeZone).toISO({ suppressMilliseconds: true }) ?? '',
  );
  const homes = homesOf(statement, homeId);
  // Only where there are any, so that other statements keep their columns.
  const hasRemarks = homes.some(({ withheld, corrections }) => withheld ?? corrections);
  const remarkCells = (home: HomeStatement): string[] => [
    (home.withheld?.exportKwh ?? 0).toFixed(3),
    (home.withheld?.amount ?? 0).toFixed(decimals),
    csvText(
      remarksOn({ ...home, withheld: undefined }, statement)
        .map(({ text, note }) => `${text} Note: ${note}`)
        .join(' | '),
    ),
  ];
  const rows = homes.map((home) => [
    csvText(home.id),
    csvText(home.name),
    ...times,
    csvText(currency),
    ...Object.values(ENERGY_COLUMNS).map((figure) => home[figure].toFixed(3)),
    ...Object.values(MONEY_COLUMNS).map((figure) => home[figure].toFixed(decimals)),
    ...(hasRemarks ? remarkCells(home) : []),
  ]);
  const header = ['home', 'name', 'from', 'until', 'currency', ...Object.keys({ ...ENERGY_COLUMNS, ...MONEY_COLUMNS })];
  if (hasRemarks) header.push('withheld_kwh', 'withheld', 'corrections');
  return [header, ...rows].map(row).join('');
}

export const LINES_HEADER = row([
  'start,end,home,import_kwh,export_kwh,estimated,import_price,export_price,local_price',
  'paid,alone,earnings,standing_charge,bill',
]);

/** An entry's rows as they are in the ledger, before any rounding to coins. */
export function entryCsv(entry: Entry, homeId?: string): string {
  const times = [isoSeconds(entry.startMs), isoSeconds(entry.endMs)];
  const prices = [entry.importPrice, entry.exportPrice, entry.localPrice].map((price) => price.toFixed(6));
  let text = '';
  for (const [id, home] of entry.homes) {
    if (homeId !== undefined && id !== homeId) continue;
    const energy = [home.importWh, home.exportWh].map((energyWh) => (energyWh / 1000).toFixed(3));
    const micros = [paidMicrosOf(home), home.aloneMicros, home.earningsMicros, home.standingMicros, billMicrosOf(home)];
    const money = micros.map((amount) => (amount / MICROS_PER_UNIT).toFixed(6));
    text += row([...times, csvText(id), ...energy, home.estimatedWh > 0 ? 'yes' : 'no', ...prices, ...money]);
  }
  return text;
}
