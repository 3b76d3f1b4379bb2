import type { HomeStatement, Statement } from '../../billing/logic/statement';
import { sum } from '../../common/numbers';
import { describeSpan, homesOf, remarksOn } from '../../web/statement-format';
import { textTable } from '../text-table';

export function statementTable(statement: Statement, homeId?: string): string {
  const { period, timeZone, currency, decimals, site } = statement;
  const homes = homesOf(statement, homeId);
  const columns: [string, (home: HomeStatement) => number, number][] = [
    ['Bought kWh', (home) => home.importKwh, 1],
    ['Sold kWh', (home) => home.exportKwh, 1],
    ['Energy', (home) => home.bought - home.sold, decimals],
    ['Earnings', (home) => -home.earnings, decimals],
    ['Standing', (home) => home.standingCharge, decimals],
    ['Bill', (home) => home.bill, decimals],
    ['Alone', (home) => home.alone, decimals],
    ['Saved', (home) => home.saved, decimals],
  ];
  if (statement.metering === 'separate') columns.push(['Due', (home) => home.dueToCommons, decimals]);
  const rowOf = (name: string, some: HomeStatement[]): string[] => [
    name,
    ...columns.map(([, pick, digits]) =>
      sum(some.map(pick))
        .toFixed(digits)
        .replace(/^-(?=[0.]*$)/, ''),
    ),
  ];
  const header = ['Home', ...columns.map(([title]) => title)];
  const rows = [
    header,
    ...homes.map((home) => rowOf(home.name, [home])),
    ...(homes.length > 1 ? [rowOf('Total', homes)] : []),
  ];
  const money = (amount: number): string => amount.toFixed(decimals);
  return [
    `${describeSpan(period, timeZone)} (${timeZone})${currency && `, in ${currency}`}`,
    '',
    textTable(rows),
    '',
    `Grid ${money(site.grid)} + fees ${money(site.fees)} + wear ${money(site.wear)} + standing charges ${money(site.standingCharges)} = ${money(site.total)}`,
    ...(site.unassigned === 0
      ? []
      : [`Of that, ${money(site.unassigned)} is from a time without members, and on no bill.`]),
    ...(site.gapKwh === 0
      ? []
      : [
          `The site's meter less the homes and the battery: ${site.gapKwh} kWh, worth ${money(site.gapCost)}, borne by the common account.`,
        ]),
    ...(site.estimatedBatteryKwh ? [`${site.estimatedBatteryKwh} kWh of the battery's energy is estimated.`] : []),
    ...homes.flatMap((home) =>
      remarksOn(home, statement).map(({ text, note }) => `${home.name}: ${text}${note ? ` Note: ${note}` : ''}`),
    ),
    '',
  ].join('\n');
}
