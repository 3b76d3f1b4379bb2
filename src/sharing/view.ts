import type { Accounts } from '../billing/accounts';
import type { MemberTerms } from '../billing/logic/facts';
import { hoursOf } from '../common/time';
import { clippedEnergyOf } from '../planning/forecast/clipping';
import { expectedPath } from '../planning/market/dispatch';
import type { CoordinatorView, MemberView } from '../platform/services/views';
import { belongsAt, isRecent } from './logic/members';
import type { CoordinatorState } from './logic/state';
import type { CoordinatorSite } from './site';

const MICROS = 1e6;

function memberView(
  { id, name, share }: MemberTerms,
  agent: CoordinatorState,
  accounts: Accounts,
  nowMs: number,
): MemberView {
  const member = agent.members.get(id);
  const { savedTodayMicros, savedThisMonthMicros, balanceMicros } = accounts.totals(id, nowMs);
  const withheld = accounts.withheld(id);
  return {
    id,
    name,
    share,
    isOnline: member !== undefined && belongsAt(member, nowMs) && isRecent(member.lastHeardMs, nowMs),
    lastHeardMs: member?.lastHeardMs,
    savings: { today: savedTodayMicros / MICROS, thisMonth: savedThisMonthMicros / MICROS },
    balance: balanceMicros / MICROS,
    withheld: withheld && { exportKwh: withheld.exportWh / 1000, amount: withheld.soldMicros / MICROS },
  };
}

/** What the homes were told to expect, or before the grants what the offer said. */
export function expectedPriceOf({ grants, round: { terms } }: NonNullable<CoordinatorState['open']>): number {
  return grants.values().next().value?.grant.expectedPrice ?? terms.outlook.prices[0]?.[0] ?? terms.importPrice;
}

type Figures = Omit<CoordinatorView, 'nodeId' | 'name' | 'slot' | 'history' | 'decisions' | 'problems'>;

/** `shown` is the open round, or for the moments between two the last one. */
export function coordinatorFigures(
  agent: CoordinatorState,
  shown: CoordinatorState['open'],
  site: CoordinatorSite,
  accounts: Accounts,
  nowMs: number,
): Figures {
  const { strategy, sharing, timeZone } = site.marketSettings();
  const { currency, members } = site.moneyRules();
  const terms = shown?.round.terms;
  // Of homes elsewhere only their requests are known. For homes here that have no meter, those would be made up.
  const requestedKw = shown && site.isSpread() ? shown.expectedNetKwh / hoursOf(shown.round.terms.slot) : undefined;
  const netKw = site.netKw() ?? requestedKw;
  return {
    strategy,
    sharing,
    timeZone,
    currency,
    prices: shown &&
      terms && { importPrice: terms.importPrice, exportPrice: terms.exportPrice, localPrice: expectedPriceOf(shown) },
    storedValuePerKwh: terms?.battery?.storedValuePerKwh,
    netKw,
    gridKw: site.grid.netKw() ?? (netKw === undefined ? undefined : netKw + (site.battery()?.powerKw() ?? 0)),
    clipped: clippedEnergyOf(agent.market.clippedKw, nowMs),
    forecast: shown ? expectedPath(shown.round) : [],
    members: members.map((member) => memberView(member, agent, accounts, nowMs)),
    refused: { ...agent.refused },
  };
}
