import { type ApplianceRow, applianceRowOf } from '../../appliances/row';
import { sum } from '../../common/numbers';
import type { Format } from '../../common/sentences/wording';
import { formatOfNode } from '../../platform/services/language';
import type { Host } from '../../platform/services/service';
import type { CoordinatorView, HouseholdView, MemberView, Savings } from '../../platform/services/views';
import type { Community, DecisionRow, PlaceSummary, Power, Snapshot } from './model';
import { byName, findPlace, isSingleHome, type Place, survey } from './places';
import { collectProblems } from './problems';

// The page asks every two seconds, so each list is cut to what a person will read.
const MOST_DECISIONS = 20;
const MOST_LINES = 8;
const MOST_MEMBERS = 100;
const MOST_PROBLEMS = 50;

export function totalSavings(parts: Savings[]): Savings {
  return { today: sum(parts.map(({ today }) => today)), thisMonth: sum(parts.map(({ thisMonth }) => thisMonth)) };
}

function sumOfKnown(values: (number | undefined)[]): number | undefined {
  const known = values.filter((value) => value !== undefined);
  return known.length > 0 ? sum(known) : undefined;
}

function powerOf({ site, homes, battery, market }: Place): Power {
  // Homes elsewhere tell only their net energy, and part of the sun would pass for all of it.
  const seesEveryHome = homes.length >= (site?.view.members.length ?? 0);
  const sunKw = seesEveryHome ? sumOfKnown(homes.map(({ pvKw }) => pvKw)) : undefined;
  const { netKw } = market;
  const homesKw = netKw === undefined ? undefined : netKw + (sunKw ?? 0);
  return { sunKw, homesKw, batteryKw: battery?.powerKw, gridKw: site ? site.view.gridKw : netKw };
}

function applianceRows(home: HouseholdView, homeName: string | undefined, format: Format): ApplianceRow[] {
  return home.appliances.toSorted(byName).map((view) => applianceRowOf(view, homeName, format));
}

function decisionRows({ decisions }: Place['market'], home: string | undefined, format: Format): DecisionRow[] {
  return decisions
    .slice(-MOST_DECISIONS)
    .map(({ atMs, subject, reason }) => ({ atMs, subject, home, reason: format.reason(reason) }));
}

function communityOf({ members, refused }: CoordinatorView): Community {
  const allShares = sum(members.map(({ share }) => share));
  // When the list is cut, the homes that need attention stay on it.
  const urgencyOf = ({ withheld, isOnline }: MemberView): number => (withheld ? 2 : Number(!isOnline));
  const listed = members.toSorted((a, b) => urgencyOf(b) - urgencyOf(a)).slice(0, MOST_MEMBERS);
  return {
    memberCount: members.length,
    onlineCount: members.filter(({ isOnline }) => isOnline).length,
    members: listed.sort(byName).map((member) => ({ ...member, share: allShares > 0 ? member.share / allShares : 0 })),
    refused,
  };
}

function moneyOf(place: Place): Pick<PlaceSummary, 'sharingSavings' | 'shiftingSavings' | 'balance' | 'lines'> {
  const shiftingSavings = totalSavings(place.homes.map((home) => home.shiftingSavings));
  if (place.site) {
    const { members } = place.site.view;
    const sharingSavings = totalSavings(members.map(({ savings }) => savings));
    return { sharingSavings, shiftingSavings, balance: sumOfKnown(members.map(({ balance }) => balance)), lines: [] };
  }
  const [home] = place.homes;
  if (home?.balance === undefined) return { shiftingSavings, lines: [] };
  const lines = home.lines.toSorted((a, b) => b.endMs - a.endMs).slice(0, MOST_LINES);
  return { sharingSavings: home.sharingSavings, shiftingSavings, balance: home.balance, lines };
}

function summarise(place: Place, format: Format): PlaceSummary {
  const { id, name, market, homes, site, battery } = place;
  const labelOf = (home: HouseholdView): string | undefined => (isSingleHome(place) ? undefined : home.name);
  const holdsForAll = (test: (home: HouseholdView) => boolean): boolean => homes.length > 0 && homes.every(test);
  const decisions = [
    ...(site ? decisionRows(site.view, undefined, format) : []),
    ...homes.flatMap((home) => decisionRows(home, labelOf(home), format)),
  ];
  return {
    id,
    name,
    timeZone: market.timeZone,
    currency: market.currency,
    slotStartMs: market.slot.startMs,
    homeCount: site && !isSingleHome(place) ? site.view.members.length : 1,
    hasNeighbours: !site && holdsForAll((home) => home.isCoordinated || home.balance !== undefined),
    isWatchOnly: holdsForAll((home) => home.isWatchOnly),
    isPaused: holdsForAll((home) => home.isPaused),
    power: powerOf(place),
    prices: market.prices,
    battery: battery && {
      name: battery.name,
      capacityKwh: battery.capacityKwh,
      storedKwh: battery.storedKwh,
      mode: battery.mode,
      reason: format.reason(battery.reason),
      isWatchOnly: battery.isWatchOnly,
    },
    ...moneyOf(place),
    peak: isSingleHome(place) ? homes[0]?.peak : undefined,
    clipped: market.clipped,
    curtailment: isSingleHome(place) ? homes[0]?.curtailment : undefined,
    appliances: homes.flatMap((home) => applianceRows(home, labelOf(home), format)),
    decisions: decisions
      .reverse()
      .sort((a, b) => b.atMs - a.atMs)
      .slice(0, MOST_DECISIONS),
    community: site && communityOf(site.view),
  };
}

export function snapshotOf({ directory, clock }: Pick<Host, 'directory' | 'clock'>, placeId: string): Snapshot {
  const seen = survey(directory);
  const place = findPlace(seen, placeId);
  const format = formatOfNode(directory, place?.id);
  return {
    nowMs: clock.nowMs(),
    places: seen.places.map(({ id, name }) => ({ id, name })),
    place: place && summarise(place, format),
    problems: collectProblems(seen, directory, format).slice(0, MOST_PROBLEMS),
  };
}
