import { clamp, sum } from '../../common/numbers';
import { hoursOf, type Slot } from '../../common/time';
import type { Prices } from '../../tariff/logic/price-slot';
import { unclippedKw, withClippedPeaks } from '../forecast/clipping';
import { createSeries, filledFrom, record } from '../forecast/series';
import { exportLimitsOf } from '../limits/export-limits';
import { mayDraw } from '../lyapunov/shares';
import type { Deal, Market } from './market-schema';
import type { MarketSettings } from './terms';

const UNREQUESTED_MEMORY_HOURS = 6;

/** What the meters say of a finished slot. Importing and charging are positive. */
export interface SlotOutcome {
  slot: Slot;
  prices: Prices;
  /** Without the battery. */
  siteNetKwh: number;
  batteryKwh: number;
  /** Production was held back, so the surplus was larger than the meters say. */
  isClipped?: boolean | undefined;
  netKwhByHome: ReadonlyMap<string, number>;
  /** For homes that announce a profile: what they placed in the slot themselves. */
  shiftKwhByHome?: ReadonlyMap<string, number> | undefined;
}

export function createMarket(): Market {
  return {
    netKw: createSeries(),
    importPrices: createSeries(),
    exportPrices: createSeries(),
    unrequestedKw: 0,
    waitingHomes: 1,
    contributions: [],
    rounds: [],
  };
}

export function contributionsOf(market: Market): Map<string, number> {
  return new Map(market.contributions.map(({ homeId, kwh }) => [homeId, kwh]));
}

/** Each home's part in a metered flow: surplus before grid charge, and need before plain requests. */
function partsIn(flowKwh: number, firstKwh: number[], grantedKwh: number[]): number[] {
  const firstTotal = sum(firstKwh);
  const firstPart = firstTotal > 0 ? Math.min(1, flowKwh / firstTotal) : 0;
  const restKwh = flowKwh - firstPart * firstTotal;
  const grantedTotal = sum(grantedKwh);
  return firstKwh.map((kwh, home) => {
    const share = grantedTotal > 0 ? (grantedKwh[home] as number) / grantedTotal : 1 / firstKwh.length;
    return kwh * firstPart + restKwh * share;
  });
}

/** (34), from metered energy only. */
function addContributions(market: Market, deals: readonly Deal[], { batteryKwh, netKwhByHome }: SlotOutcome): void {
  const contributions = contributionsOf(market);
  const dealsByHome = new Map(deals.map((deal) => [deal.homeId, deal]));
  const direction = Math.sign(batteryKwh);
  const homes = [...netKwhByHome].filter(([homeId]) => direction > 0 || mayDraw(contributions.get(homeId) ?? 0));
  const partsKwh = partsIn(
    Math.abs(batteryKwh),
    homes.map(([, netKwh]) => Math.max(0, -direction * netKwh)),
    homes.map(([homeId]) => dealsByHome.get(homeId)?.[direction > 0 ? 'chargeKwh' : 'dischargeKwh'] ?? 0),
  );
  homes.forEach(([homeId], home) => {
    contributions.set(homeId, (contributions.get(homeId) ?? 0) + direction * (partsKwh[home] as number));
  });
  market.contributions = Array.from(contributions, ([homeId, kwh]) => ({ homeId, kwh }));
}

function recordNetLoad(market: Market, { slot, isClipped }: SlotOutcome, measuredKw: number): void {
  const netKw = isClipped ? unclippedKw(market.netKw, slot, measuredKw) : measuredKw;
  record(market.netKw, slot, netKw);
  if (isClipped) market.clippedKw ??= createSeries();
  if (market.clippedKw) record(market.clippedKw, slot, measuredKw - netKw);
}

export function learnFromSlot(market: Market, settings: MarketSettings, outcome: SlotOutcome): void {
  const { slot, prices, siteNetKwh, netKwhByHome, shiftKwhByHome } = outcome;
  const hours = hoursOf(slot);
  record(market.importPrices, slot, prices.importPrice);
  record(market.exportPrices, slot, prices.exportPrice);
  if (!Number.isFinite(siteNetKwh + outcome.batteryKwh)) return;
  const deals = market.rounds.find(({ startMs }) => startMs === slot.startMs)?.deals ?? [];
  // Load that chose this slot for its price would, if learned, make the slot look dear tomorrow.
  const chosenKwh = ({ homeId, netKwh, optionalKwh }: Deal): number =>
    shiftKwhByHome?.has(homeId) ? 0 : clamp((netKwhByHome.get(homeId) ?? netKwh) - netKwh, 0, optionalKwh);
  const usualKwh = siteNetKwh - sum(deals.map(chosenKwh)) - sum([...(shiftKwhByHome?.values() ?? [])]);
  recordNetLoad(market, outcome, usualKwh / hours);
  if (deals.length > 0 && deals.length >= netKwhByHome.size) {
    const requestedKwh = sum(deals.map(({ netKwh, shiftKwh = 0 }) => netKwh - shiftKwh));
    const unrequestedKw = (usualKwh - requestedKwh) / hours;
    market.unrequestedKw += (unrequestedKw - market.unrequestedKw) * Math.min(1, hours / UNREQUESTED_MEMORY_HOURS);
  }
  if (settings.sharing === 'contribution') addContributions(market, deals, outcome);
}

/** Fills in the site's past net load, without the battery, wherever the market has not seen it itself. */
export function warmUp(
  market: Market,
  settings: MarketSettings,
  history: readonly (Slot & { netKwh: number })[],
): void {
  const past = createSeries();
  for (const row of history.toSorted((a, b) => a.startMs - b.startMs)) record(past, row, row.netKwh / hoursOf(row));
  const limits = exportLimitsOf(settings, past);
  const restored = limits ? withClippedPeaks(past, Math.min(limits.gridKw, limits.inverterKw)) : past;
  market.netKw = filledFrom(market.netKw, restored);
}
