// A stretch of a scenario's summed homes, with nothing shifted: how it is played, and how it is scored.
import { hindsightFlowsKwh } from '../../src/backtest/hindsight';
import { publishedPrices } from '../../src/backtest/published-prices';
import type { Scenario } from '../../src/backtest/scenario';
import { pricesOf, slotOf } from '../../src/backtest/site-costs';
import { sum } from '../../src/common/numbers';
import { DAY_MS, HOUR_MS, hoursOf } from '../../src/common/time';
import { storedChangeFor } from '../../src/planning/battery/moves';
import { createMarket, grantRequests, learnFromSlot, openRound } from '../../src/planning/market/coordinator';
import { batteryFlowKwh } from '../../src/planning/market/dispatch';
import type { Round } from '../../src/planning/market/round';
import type { MarketSettings } from '../../src/planning/market/terms';
import { firstIndexAfter, gridCost } from '../../src/tariff/logic/price-slot';
import type { View } from './peer';

export const PAST_DAYS = 28;
export const HORIZON_HOURS = 36;
/** The solver's tolerance. */
const SLACK_KWH = 1e-3;

/** The scenario has a battery, and `PAST_DAYS` before the first slot. */
export interface Stretch {
  scenario: Scenario;
  first: number;
  count: number;
}

export const range = (from: number, count: number) => Array.from({ length: count }, (_, offset) => from + offset);
const netKwhAt = ({ homes }: Scenario, index: number) =>
  sum(homes.map((home) => home.loadKwh[index] - home.pvKwh[index]));
const slotHoursOf = ({ slotMs }: Scenario) => slotMs / HOUR_MS;
const leadsOf = (scenario: Scenario) => range(0, HORIZON_HOURS / slotHoursOf(scenario));

/** The mean of our planner's forecast, and its prices, slot by slot. */
function viewOf(scenario: Scenario, { plan, terms }: Round, netKwh: number): View {
  const steps = plan.map(({ step }) => step);
  const ahead = leadsOf(scenario).map(
    (lead) => plan[firstIndexAfter(steps, terms.slot.startMs + lead * scenario.slotMs)],
  );
  return {
    netKw: ahead.map(
      ({ step, netsKwh }, lead) => (lead === 0 ? netKwh : sum(netsKwh) / netsKwh.length) / hoursOf(step),
    ),
    importPrices: ahead.map(({ step }) => step.importPrice),
    exportPrices: ahead.map(({ step }) => step.exportPrice),
  };
}

/** Our flows, the forecasts behind them, and the CPU time of each decision from forecast to flow. */
export function playPlanned({ scenario, first, count }: Stretch, outlookHours = 0) {
  const { battery, timeZone, slotMs } = scenario;
  const settings: MarketSettings = { strategy: 'planned', sharing: 'pooled', timeZone, battery };
  const market = createMarket();
  const learn = (index: number, batteryKwh: number) => {
    const siteNetKwh = netKwhAt(scenario, index);
    const facts = { slot: slotOf(scenario, index), prices: pricesOf(scenario, index), siteNetKwh, batteryKwh };
    learnFromSlot(market, settings, { ...facts, netKwhByHome: new Map([['site', siteNetKwh]]) });
  };
  const pastCount = (PAST_DAYS * DAY_MS) / slotMs;
  for (const index of range(first - pastCount, pastCount)) learn(index, 0);
  const pricesAt = publishedPrices(scenario, (HORIZON_HOURS + 2) * HOUR_MS);
  const views: View[] = [];
  const cpuSeconds: number[] = [];
  let storedKwh = battery!.reserveKwh;
  const flowsKwh = range(first, count).map((index) => {
    const [slot, netKwh] = [slotOf(scenario, index), netKwhAt(scenario, index)];
    const opening = { slot, prices: pricesAt(slot.startMs), storedKwh, memberCount: 1, outlookHours };
    const before = process.cpuUsage();
    const round = openRound(market, settings, opening);
    grantRequests(market, round, new Map([['site', { netKwh, optionalKwh: 0, chargeKwh: 0, dischargeKwh: 0 }]]));
    const flowKwh = batteryFlowKwh(round, { storedKwh, siteNetKwh: netKwh, hours: hoursOf(slot) });
    const { user, system } = process.cpuUsage(before);
    cpuSeconds.push((user + system) / 1e6);
    views.push(viewOf(scenario, round, netKwh));
    storedKwh += storedChangeFor(battery!, flowKwh);
    learn(index, flowKwh);
    return flowKwh;
  });
  return { flowsKwh, views, cpuSeconds };
}

/** Net load as the mean at that time on the last days, and unpublished prices as on the last published day. */
export function viewsFromPastDays({ scenario, first, count }: Stretch, dayCount: number): View[] {
  const pricesAt = publishedPrices(scenario, HORIZON_HOURS * HOUR_MS);
  const perDay = DAY_MS / scenario.slotMs;
  return range(first, count).map((now) => {
    const knownUntilMs = pricesAt(slotOf(scenario, now).startMs).at(-1)!.endMs;
    const published = (index: number) =>
      slotOf(scenario, index).endMs <= knownUntilMs ? pricesOf(scenario, index) : published(index - perDay);
    const usualKwh = (index: number) =>
      index > now
        ? usualKwh(index - perDay)
        : sum(range(0, dayCount).map((day) => netKwhAt(scenario, index - perDay * day))) / dayCount;
    const horizon = leadsOf(scenario).map((lead) => now + lead);
    return {
      netKw: horizon.map(
        (index) => (index === now ? netKwhAt(scenario, now) : usualKwh(index)) / slotHoursOf(scenario),
      ),
      importPrices: horizon.map((index) => published(index).importPrice),
      exportPrices: horizon.map((index) => published(index).exportPrice),
    };
  });
}

/** The real future. What EMHASS captures with it shows whether it is set up to solve the problem that is scored. */
export function viewsOfTheFuture({ scenario, first, count }: Stretch): View[] {
  return range(first, count).map((now) => {
    const horizon = leadsOf(scenario).map((lead) => now + lead);
    return {
      netKw: horizon.map((index) => netKwhAt(scenario, index) / slotHoursOf(scenario)),
      importPrices: horizon.map((index) => pricesOf(scenario, index).importPrice),
      exportPrices: horizon.map((index) => pricesOf(scenario, index).exportPrice),
    };
  });
}

/** What is left in the battery counts at the stretch's lowest import price. */
const leftoverPrice = ({ scenario, first, count }: Stretch) =>
  Math.min(...range(first, count).map((index) => pricesOf(scenario, index).importPrice));

/** Against no battery. Throws where the flows ask more of the battery than it can do. */
export function savingOf(stretch: Stretch, flowsKwh: ArrayLike<number>): number {
  const { scenario, first, count } = stretch;
  const battery = scenario.battery!;
  const { capacityKwh, reserveKwh, chargeKw, dischargeKw } = battery;
  const hours = slotHoursOf(scenario);
  let storedKwh = reserveKwh;
  const savings = range(first, count).map((index) => {
    const [prices, netKwh, flowKwh] = [pricesOf(scenario, index), netKwhAt(scenario, index), flowsKwh[index - first]];
    storedKwh += storedChangeFor(battery, flowKwh);
    const excessKwh = Math.max(
      storedKwh - capacityKwh,
      reserveKwh - storedKwh,
      flowKwh - chargeKw * hours,
      -flowKwh - dischargeKw * hours,
    );
    if (!(excessKwh <= SLACK_KWH)) throw new Error(`Slot ${index} breaks a battery limit by ${excessKwh} kWh.`);
    return gridCost(prices, netKwh) - gridCost(prices, netKwh + flowKwh) - battery.wearPerKwh * Math.max(0, -flowKwh);
  });
  return sum(savings) + (storedKwh - reserveKwh) * battery.dischargeEfficiency * leftoverPrice(stretch);
}

/** A further day, in which it can only sell what is left, makes hindsight aim at the same score. */
export function playHindsight(stretch: Stretch): Float64Array {
  const { scenario, first, count } = stretch;
  const price = leftoverPrice(stretch);
  const indexes = range(first, count);
  const prices = [
    ...indexes.map((index) => pricesOf(scenario, index)),
    ...range(0, DAY_MS / scenario.slotMs).map(() => ({ importPrice: price, exportPrice: price })),
  ];
  const netKwh = new Float64Array(prices.length);
  netKwh.set(indexes.map((index) => netKwhAt(scenario, index)));
  return hindsightFlowsKwh(scenario.battery!, { slotHours: slotHoursOf(scenario), netKwh, prices });
}
