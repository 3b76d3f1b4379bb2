import { mean, sum } from '../../common/numbers';
import { hoursOf } from '../../common/time';
import type { PlannedStep } from '../battery/plan';
import { toleranceKwOf } from '../limits/export-limits';
import { importShares } from '../limits/import-shares';
import { mayDraw, shareByContribution, shareByRequest } from '../lyapunov/shares';
import { contributionsOf } from './learning';
import { type Market, REMEMBERED_ROUNDS } from './market-schema';
import { bandPrices } from './outlook';
import type { Round } from './round';
import type { EnergyRequest, Grant } from './terms';
import { revisePlan } from './valuation';
import { priceLevelOf } from './waiting';

const CROWD_MEMORY_HOURS = 3;

function dischargeShares(market: Market, round: Round, requests: ReadonlyMap<string, EnergyRequest>): number[] {
  const availableKwh = round.terms.battery?.dischargeKwh ?? 0;
  const askedKwh = Array.from(requests.values(), ({ dischargeKwh }) => dischargeKwh);
  if (round.settings.sharing === 'pooled') return shareByRequest(availableKwh, askedKwh);
  const contributions = contributionsOf(market);
  const contributionsKwh = Array.from(requests.keys(), (homeId) => contributions.get(homeId) ?? 0);
  const usableKwh = Array.from(requests.values(), ({ netKwh, dischargeKwh }, home) =>
    mayDraw(contributionsKwh[home] as number) ? Math.max(dischargeKwh, netKwh) : 0,
  );
  const isAnyoneBarred = !contributionsKwh.every(mayDraw);
  round.drawLimitKw = isAnyoneBarred ? sum(usableKwh) / hoursOf(round.terms.slot) : Number.POSITIVE_INFINITY;
  return shareByContribution(availableKwh, askedKwh, contributionsKwh);
}

function importLimitsKwh(round: Round, requests: readonly EnergyRequest[], siteNetKwh: number): number[] | undefined {
  const { terms } = round;
  const { importLimitKw } = round.settings;
  if (importLimitKw === undefined) return undefined;
  const hours = hoursOf(terms.slot);
  const dischargeKwh = Math.min(terms.battery?.dischargeKwh ?? 0, round.drawLimitKw * hours);
  // Supply that nobody announced, such as common panels, is not relied on.
  const firmNetKwh = Math.max(siteNetKwh, sum(requests.map(({ netKwh }) => netKwh)));
  return importShares(requests, importLimitKw * hours + dischargeKwh - firmNetKwh, round.memberCount);
}

/** The site's net load in the running slot: from the requests, and from the forecast for those who were silent. */
function expectedNetKwh(market: Market, round: Round, requests: readonly EnergyRequest[]): number {
  const { netsKwh } = round.plan[0] as PlannedStep;
  const heardShare = Math.min(1, requests.length / Math.max(1, round.memberCount));
  const unrequestedKwh = market.unrequestedKw * hoursOf(round.terms.slot);
  const forecastKwh = mean(netsKwh);
  return sum(requests.map(({ netKwh }) => netKwh)) + heardShare * unrequestedKwh + (1 - heardShare) * forecastKwh;
}

/** While production is being clipped, the requests show too little surplus, and the forecast knows better. */
function withClippedKwh({ clippedKw }: Market, { plan, terms }: Round, siteNetKwh: number): number {
  if (!clippedKw?.values.at(-1)) return siteNetKwh;
  const { stage, netsKwh } = plan[0] as PlannedStep;
  const hours = hoursOf(terms.slot);
  const isAtLimit = siteNetKwh <= stage.floorKwh + toleranceKwOf(-stage.floorKwh / hours) * hours;
  return isAtLimit ? Math.min(siteNetKwh, mean(netsKwh)) : siteNetKwh;
}

/** Without what homes have placed in the slot themselves, as far as the forecast bears that out. */
function usualNetKw({ terms, plan, announced }: Round, requests: readonly EnergyRequest[], siteNetKwh: number): number {
  const hours = hoursOf(terms.slot);
  const lowestKwh = ((plan[0] as PlannedStep).netsKwh[0] as number) - Math.max(0, announced?.[0]?.shiftKw ?? 0) * hours;
  const shiftKwh = sum(requests.map((request) => request.shiftKwh ?? 0));
  return Math.max(siteNetKwh - shiftKwh, Math.min(siteNetKwh, lowestKwh)) / hours;
}

/** Prices the running slot for a home with a given wish: those who wait share what is cheap in proportion to it. */
function pricer(round: Round, siteNetKwh: number, allWishedKwh: number): (wishedKwh: number) => number[] {
  const futures = [{ storedKwh: round.storedKwh, netKwh: siteNetKwh }];
  const priceLevel = priceLevelOf(round.terms);
  const running = round.plan[0] as PlannedStep;
  // Here each home's share keeps the import limit, so no price has to warn of it.
  const unwarned = { ...running, stage: { ...running.stage, overloadPrice: 0 } };
  const pricesFor = (multiple: number): number[] => bandPrices(unwarned, futures, { multiple, priceLevel });
  const unshared = pricesFor(1);
  return (wishedKwh) => (wishedKwh > 1e-6 && wishedKwh < allWishedKwh ? pricesFor(allWishedKwh / wishedKwh) : unshared);
}

function remember(
  market: Market,
  round: Round,
  requests: ReadonlyMap<string, EnergyRequest>,
  grants: Map<string, Grant>,
): void {
  const { slot } = round.terms;
  const deals = Array.from(requests, ([homeId, { netKwh, optionalKwh, shiftKwh }]) => {
    const { chargeKwh, dischargeKwh } = grants.get(homeId) as Grant;
    return { homeId, netKwh, optionalKwh, chargeKwh, dischargeKwh, ...(shiftKwh && { shiftKwh }) };
  });
  const earlier = market.rounds.filter(({ startMs }) => startMs !== slot.startMs);
  market.rounds = [...earlier, { startMs: slot.startMs, deals }].slice(-REMEMBERED_ROUNDS);
  const squares = sum(deals.map(({ optionalKwh }) => optionalKwh ** 2));
  if (!(squares > 0)) return;
  // Homes with small wishes count for less than one.
  const waitingHomes = Math.max(1, sum(deals.map(({ optionalKwh }) => optionalKwh)) ** 2 / squares);
  const weight = Math.min(1, hoursOf(slot) / CROWD_MEMORY_HOURS);
  market.waitingHomes = Math.max(1, market.waitingHomes + (waitingHomes - market.waitingHomes) * weight);
}

/** The second round: divides the battery's rates and the import limit, and names the price to expect. */
export function grantRequests(
  market: Market,
  round: Round,
  requests: ReadonlyMap<string, EnergyRequest>,
): Map<string, Grant> {
  const asked = [...requests.values()];
  const siteNetKwh = expectedNetKwh(market, round, asked);
  const unclippedKwh = withClippedKwh(market, round, siteNetKwh);
  if (asked.length > 0) revisePlan(round, market.netKw, usualNetKw(round, asked, unclippedKwh));
  const askedChargeKwh = asked.map(({ chargeKwh }) => chargeKwh);
  const chargeKwh = shareByRequest(round.terms.battery?.chargeKwh ?? 0, askedChargeKwh);
  const dischargeKwh = dischargeShares(market, round, requests);
  const importKwh = importLimitsKwh(round, asked, siteNetKwh);
  const pricesFor = pricer(round, unclippedKwh, sum(asked.map(({ optionalKwh }) => optionalKwh)));
  const grants = new Map<string, Grant>();
  for (const [homeId, { optionalKwh }] of requests) {
    const home = grants.size;
    const prices = pricesFor(optionalKwh);
    const grant: Grant = {
      expectedPrice: Math.min(prices[0] as number, Math.max(round.terms.importPrice, round.terms.exportPrice)),
      chargeKwh: chargeKwh[home] as number,
      dischargeKwh: dischargeKwh[home] as number,
      bandPrices: prices,
    };
    if (importKwh) grant.importLimitKwh = importKwh[home] as number;
    grants.set(homeId, grant);
  }
  remember(market, round, requests, grants);
  return grants;
}
