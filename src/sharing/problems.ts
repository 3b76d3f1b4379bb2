import type { Problem } from '../common/explanation';
import { hasRival, isStandingDown } from './logic/agent';
import { belongsAt, hasDuplicate, isRecent } from './logic/members';
import type { CoordinatorState } from './logic/state';
import type { CoordinatorSettings } from './settings';
import type { Site } from './site';

const NO_PRICES: Problem = {
  code: 'no-prices',
  severity: 'error',
  status: 'no prices',
  cause: 'The coordinator knows no price for now, so it makes no offer and the battery runs as normal.',
  cure: 'Add a tariff node and choose it in the coordinator, or mend the problem that the tariff node shows.',
};

const NO_BATTERY: Problem = {
  code: 'no-battery',
  severity: 'warning',
  status: 'no battery',
  cause: 'The coordinator finds no single running battery node, so it only nets the homes.',
  cure: 'Choose the battery node in the coordinator, and check that it is deployed.',
};

const NO_MEMBERS: Problem = {
  code: 'no-members',
  severity: 'warning',
  status: 'no members',
  cause: 'The coordinator has no members.',
  cure: 'Add a household node, or list the homes that connect through the broker.',
};

function secondCoordinator(isStopped: boolean): Problem {
  const outcome = isStopped ? 'This one started later and stands down.' : 'It started later and should stand down.';
  const cause = `Another coordinator is making offers in this neighbourhood. ${outcome}`;
  return {
    code: 'second-coordinator',
    severity: 'error',
    status: 'two coordinators',
    cause,
    cure: 'Remove one of them.',
  };
}

function namesOf(site: Site, ids: string[]): string {
  const names = ids.slice(0, 3).map((id) => site.members().find((member) => member.id === id)?.name ?? id);
  return `${names.join(', ')}${ids.length > 3 ? ` and ${ids.length - 3} more` : ''}`;
}

function memberProblems(agent: CoordinatorState, site: Site, nowMs: number): Problem[] {
  const doubled: string[] = [];
  const silent: string[] = [];
  for (const [id, member] of agent.members) {
    if (hasDuplicate(member, nowMs)) doubled.push(id);
    if (belongsAt(member, nowMs) && !isRecent(member.lastHeardMs ?? agent.config.sinceMs, nowMs)) silent.push(id);
  }
  const problems: Problem[] = [];
  if (doubled.length > 0) {
    const cause = `Two households are using the id of ${namesOf(site, doubled)}. Only one of them is heard.`;
    problems.push({
      code: 'duplicate-id',
      severity: 'error',
      status: 'duplicate id',
      cause,
      cure: 'Give each home its own name and join code.',
    });
  }
  if (silent.length > 0) {
    const cause = `Nothing has been heard from ${namesOf(site, silent)} for over an hour.`;
    const cure = 'Check their Node-RED and its connection. Their energy is booked when they are back.';
    problems.push({ code: 'member-silent', severity: 'warning', status: 'member silent', cause, cure });
  }
  return problems;
}

/** `hasSettled` is false in the first moments, while the other nodes and the connections are still starting. */
export function coordinatorProblems(
  agent: CoordinatorState,
  site: Site,
  {
    settings,
    nowMs,
    hasSettled,
    batteryCount,
  }: { settings: CoordinatorSettings; nowMs: number; hasSettled: boolean; batteryCount: number },
): Problem[] {
  const isStopped = isStandingDown(agent, nowMs);
  if (isStopped) return [secondCoordinator(true)];
  return [
    hasRival(agent, nowMs) && secondCoordinator(false),
    hasSettled && !agent.open && !agent.ended && NO_PRICES,
    hasSettled && !site.battery() && (settings.battery !== '' || batteryCount > 0) && NO_BATTERY,
    hasSettled && agent.members.size === 0 && NO_MEMBERS,
    ...site.grid.problems(),
    ...memberProblems(agent, site, nowMs),
  ].filter((problem) => problem !== false);
}
