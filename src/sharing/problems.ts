import { failure, type Problem, warning } from '../common/explanation';
import { hasRival, isStandingDown } from './logic/agent';
import { belongsAt, hasDuplicate, isRecent } from './logic/members';
import type { CoordinatorState } from './logic/state';
import type { CoordinatorSettings } from './settings';
import type { CoordinatorSite } from './site';

function homesOf(site: CoordinatorSite, ids: string[]): { names: string[]; moreCount: number } {
  const names = ids.slice(0, 3).map((id) => site.members().find((member) => member.id === id)?.name ?? id);
  return { names, moreCount: ids.length - names.length };
}

function memberProblems(agent: CoordinatorState, site: CoordinatorSite, nowMs: number): Problem[] {
  const doubled: string[] = [];
  const silent: string[] = [];
  for (const [id, member] of agent.members) {
    if (hasDuplicate(member, nowMs)) doubled.push(id);
    if (belongsAt(member, nowMs) && !isRecent(member.lastHeardMs ?? agent.config.sinceMs, nowMs)) silent.push(id);
  }
  const problems: Problem[] = [];
  if (doubled.length > 0) problems.push(failure('coordinator/duplicate-id', homesOf(site, doubled)));
  if (silent.length > 0) problems.push(warning('coordinator/member-silent', homesOf(site, silent)));
  return problems;
}

/** Only a household plans for a peak, and only for its own. */
function isPeakUnplanned(site: CoordinatorSite): boolean {
  return site.tariff()?.peak !== undefined && (site.members().length !== 1 || site.isSpread());
}

/** `hasSettled` is false in the first moments, while the other nodes and the connections are still starting. */
export function coordinatorProblems(
  agent: CoordinatorState,
  site: CoordinatorSite,
  {
    settings,
    nowMs,
    hasSettled,
    batteryCount,
  }: { settings: CoordinatorSettings; nowMs: number; hasSettled: boolean; batteryCount: number },
): Problem[] {
  if (isStandingDown(agent, nowMs)) return [failure('coordinator/second-coordinator', { isStandingDown: true })];
  return [
    hasRival(agent, nowMs) && failure('coordinator/second-coordinator', { isStandingDown: false }),
    hasSettled && !agent.open && !agent.ended && failure('coordinator/no-prices'),
    hasSettled && !site.battery() && (settings.battery !== '' || batteryCount > 0) && warning('coordinator/no-battery'),
    hasSettled && agent.members.size === 0 && warning('coordinator/no-members'),
    hasSettled && isPeakUnplanned(site) && warning('coordinator/peak-not-planned'),
    ...site.grid.problems(),
    ...memberProblems(agent, site, nowMs),
  ].filter((problem) => problem !== false);
}
