// One week of a scenario's summed homes, with nothing shifted: how it is played, and how it is scored.
import { hindsightFlowsKwh } from '../../src/backtest/hindsight';
import { publishedPrices } from '../../src/backtest/published-prices';
import type { Scenario } from '../../src/backtest/scenario';
import { pricesOf, slotOf } from '../../src/backtest/site-costs';
import { createMarket, grantRequests, learnFromSlot, openRound } from '../../src/core/market/coordinator';
import { batteryFlowKwh } from '../../src/core/market/dispatch';
import type { MarketSettings } from '../../src/core/market/terms';
import { sum } from '../../src/core/numbers';
import { storedChangeFor } from '../../src/core/planner/moves';
import { firstIndexAfter, gridCost } from '../../src/core/prices/price-slot';
import { HOUR_MS } from '../../src/core/time';
import type { View } from './peer';

export const PAST_HOURS = 14 * 24;
export const WEEK_HOURS = 7 * 24;
const HORIZON_HOURS = 36;
/** The solver's tolerance. */
const SLACK_KWH = 1e-3;

/** The scenario has hourly slots and a battery. */
export interface Week {
  scenario: Scenario;
  first: number;
}

const range = (from: number, count: number) => Array.from({ length: count }, (_, offset) => from + offset);
const netKwhAt = ({ homes }: Scenario, index: number) =>
  sum(homes.map((home) => home.loadKwh[index] - home.pvKwh[index]));

/** Our flows, and the forecasts behind them. Both sides know the running slot, and the two weeks before. */
export function playPlanned({ scenario, first }: Week): { flowsKwh: number[]; views: View[] } {
  const { battery, timeZone } = scenario;
  const settings: MarketSettings = { strategy: 'planned', sharing: 'pooled', timeZone, battery };
  const market = createMarket();
  const learn = (index: number, batteryKwh: number) => {
    const siteNetKwh = netKwhAt(scenario, index);
    const facts = { slot: slotOf(scenario, index), prices: pricesOf(scenario, index), siteNetKwh, batteryKwh };
    learnFromSlot(market, settings, { ...facts, netKwhByHome: new Map([['site', siteNetKwh]]) });
  };
  for (const index of range(first - PAST_HOURS, PAST_HOURS)) learn(index, 0);
  const pricesAt = publishedPrices(scenario, HORIZON_HOURS * HOUR_MS);
  const views: View[] = [];
  let storedKwh = battery!.reserveKwh;
  const flowsKwh = range(first, WEEK_HOURS).map((index) => {
    const [slot, netKwh] = [slotOf(scenario, index), netKwhAt(scenario, index)];
    const opening = { slot, prices: pricesAt(slot.startMs), storedKwh, memberCount: 1, outlookHours: 0 };
    const round = openRound(market, settings, opening);
    grantRequests(market, round, new Map([['site', { netKwh, optionalKwh: 0, chargeKwh: 0, dischargeKwh: 0 }]]));
    const flowKwh = batteryFlowKwh(round, { storedKwh, siteNetKwh: netKwh, hours: 1 });
    const steps = round.plan.map(({ step }) => step);
    const plan = range(0, HORIZON_HOURS).map(
      (lead) => round.plan[firstIndexAfter(steps, slot.startMs + lead * HOUR_MS)],
    );
    views.push({
      netKw: plan.map(({ step, netsKwh }, lead) =>
        lead === 0 ? netKwh : (sum(netsKwh) / netsKwh.length) * (HOUR_MS / (step.endMs - step.startMs)),
      ),
      importPrices: plan.map(({ step }) => step.importPrice),
      exportPrices: plan.map(({ step }) => step.exportPrice),
    });
    storedKwh += storedChangeFor(battery!, flowKwh);
    learn(index, flowKwh);
    return flowKwh;
  });
  return { flowsKwh, views };
}

/** Net load as the mean at that hour on the last days, and unpublished prices as on the last published day. */
export function viewsFromPastDays({ scenario, first }: Week, dayCount: number): View[] {
  const pricesAt = publishedPrices(scenario, HORIZON_HOURS * HOUR_MS);
  return range(first, WEEK_HOURS).map((now) => {
    const knownUntilMs = pricesAt(slotOf(scenario, now).startMs).at(-1)!.endMs;
    const published = (index: number) =>
      slotOf(scenario, index).endMs <= knownUntilMs ? pricesOf(scenario, index) : published(index - 24);
    const usualKw = (index: number) =>
      index > now
        ? usualKw(index - 24)
        : sum(range(0, dayCount).map((day) => netKwhAt(scenario, index - 24 * day))) / dayCount;
    const horizon = range(now, HORIZON_HOURS);
    return {
      netKw: horizon.map((index) => (index === now ? netKwhAt(scenario, now) : usualKw(index))),
      importPrices: horizon.map((index) => published(index).importPrice),
      exportPrices: horizon.map((index) => published(index).exportPrice),
    };
  });
}

/** What is left in the battery counts at the week's lowest import price. */
const leftoverPrice = ({ scenario, first }: Week) =>
  Math.min(...range(first, WEEK_HOURS).map((index) => pricesOf(scenario, index).importPrice));

/** Against no battery. Throws where the flows ask more of the battery than it can do. */
export function savingOf(week: Week, flowsKwh: ArrayLike<number>): number {
  const { scenario, first } = week;
  const battery = scenario.battery!;
  let storedKwh = battery.reserveKwh;
  const savings = range(first, WEEK_HOURS).map((index) => {
    const [prices, netKwh, flowKwh] = [pricesOf(scenario, index), netKwhAt(scenario, index), flowsKwh[index - first]];
    storedKwh += storedChangeFor(battery, flowKwh);
    const { capacityKwh, reserveKwh, chargeKw, dischargeKw } = battery;
    const excessKwh = Math.max(
      storedKwh - capacityKwh,
      reserveKwh - storedKwh,
      flowKwh - chargeKw,
      -flowKwh - dischargeKw,
    );
    if (!(excessKwh <= SLACK_KWH)) throw new Error(`Slot ${index} breaks a battery limit by ${excessKwh} kWh.`);
    return gridCost(prices, netKwh) - gridCost(prices, netKwh + flowKwh) - battery.wearPerKwh * Math.max(0, -flowKwh);
  });
  return sum(savings) + (storedKwh - battery.reserveKwh) * battery.dischargeEfficiency * leftoverPrice(week);
}

/** A further day, in which it can only sell what is left, makes hindsight aim at the same score. */
export function playHindsight(week: Week): Float64Array {
  const { scenario, first } = week;
  const price = leftoverPrice(week);
  const indexes = range(first, WEEK_HOURS);
  const prices = [
    ...indexes.map((index) => pricesOf(scenario, index)),
    ...range(0, 24).map(() => ({ importPrice: price, exportPrice: price })),
  ];
  const netKwh = new Float64Array(prices.length);
  netKwh.set(indexes.map((index) => netKwhAt(scenario, index)));
  return hindsightFlowsKwh(scenario.battery!, { slotHours: 1, netKwh, prices });
}
