// What the reports of both kinds of back-test share.
import type { HomeResult } from '../../backtest/result';
import type { Scenario } from '../../backtest/scenario';
import { decimalsOf } from '../../billing/logic/currency';
import { sum } from '../../common/numbers';
import { DAY_MS } from '../../common/time';
import type { Strategy } from '../../planning/market/terms';
import { countOf, formatMoney, formatNumber, formatPercent, formatSize, formatTime } from '../format';
import type { Html, HtmlValue } from '../html';
import { note, paragraph, reportPage, section } from './page';
import { type Row, table } from './table';

export const WHAT_COSTS_LEAVE_OUT =
  'Costs leave out standing charges and the price of the equipment. Other years will have other weather and prices.';

export const STRATEGY_TEXTS: Record<Strategy, [name: string, explanation: string]> = {
  planned: ['Planned', 'From published prices and the site’s own past'],
  lyapunov: ['Lyapunov', 'From the state of charge alone'],
  'self-consumption': ['Self-consumption', 'What an inverter does by itself'],
};

export function moneyIn({ currency }: Scenario): (amount: number) => string {
  const decimals = decimalsOf(currency);
  return (amount) => formatMoney(amount, currency, decimals);
}

/** A home that earns more than it spends has no bill to take a share of. */
function shareSaved(alone: number, bill: number): string | undefined {
  return alone > 0 ? formatPercent((alone - bill) / alone) : undefined;
}

export function homesSection(scenario: Scenario, homes: HomeResult[]): Html {
  const money = moneyIn(scenario);
  const cellsOf = ({ id, alone, bill }: HomeResult): Row['cells'] => [
    id,
    money(alone),
    money(bill),
    money(alone - bill),
    shareSaved(alone, bill) ?? '–',
  ];
  const worseOff = homes.filter(({ alone, bill }) => bill - alone >= 0.005).length;
  const all = { id: 'All', alone: sum(homes.map(({ alone }) => alone)), bill: sum(homes.map(({ bill }) => bill)) };
  return section(
    'What each home saves',
    paragraph(
      worseOff === 0
        ? 'No home pays more than it would alone.'
        : `${countOf(worseOff, 'home')} would pay more than alone.`,
    ),
    table({
      headings: ['Home', 'Alone', 'Together', 'Saved', '%'],
      rows: homes.map((home) => ({ cells: cellsOf(home), bar: home.alone - home.bill })),
      total: cellsOf(all),
    }),
    note(
      `${scenario.battery ? `A bill includes the home’s share of the battery’s earnings, divided ${scenario.shares ? 'by ownership' : 'equally'}. ` : ''}A negative bill is a credit.`,
    ),
  );
}

export function roundMoneyIn(scenario: Scenario): (amount: number) => string {
  return (amount) => (amount >= 100 ? formatMoney(amount, scenario.currency, 0) : moneyIn(scenario)(amount));
}

export const perKwh = (price: number, currency: string): string => `${formatMoney(price, currency, 3)} per kWh`;

export function daysOf({ slotCount, slotMs }: Scenario): string {
  return countOf(Math.max(1, Math.round((slotCount * slotMs) / DAY_MS)), 'day');
}

export function batteryFact({ battery, currency }: Scenario, cycles: number): string | undefined {
  return (
    battery &&
    `The battery holds ${formatSize(battery.capacityKwh)}, charges at up to ${formatNumber(battery.chargeKw, 1)} kW and returns ${formatPercent(battery.chargeEfficiency * battery.dischargeEfficiency)} of what goes in. It made ${countOf(Math.round(cycles), 'full cycle')}. ${battery.wearPerKwh > 0 ? `Wear costs ${perKwh(battery.wearPerKwh, currency)}.` : 'No cost is counted for its wear.'}`
  );
}

export function scenarioPage({ name, homes, startMs, slotCount, slotMs, timeZone }: Scenario, body: HtmlValue): string {
  const [from, to] = [startMs, startMs + slotCount * slotMs - 1].map((timeMs) => formatTime(timeMs, timeZone, 'date'));
  const who =
    homes.length > 1 ? `${countOf(homes.length, 'home')} would have saved together` : 'this home would have saved';
  return reportPage({ title: name, subtitle: `What ${who}, from ${from} to ${to}`, body });
}
