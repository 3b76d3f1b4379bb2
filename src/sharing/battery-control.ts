import type { BatteryIntent } from '../battery/logic/intent';
import { chooseIntent } from '../battery/logic/steering';
import type { Reason } from '../common/explanation';
import { hoursOf, MINUTE_MS } from '../common/time';
import { isStandingDown } from './logic/agent';
import type { CoordinatorState } from './logic/state';
import type { Site } from './site';

const REASONS = {
  noPrices: { code: 'no-prices', text: 'Running as normal, because no price is known for now.' },
  noCharge: { code: 'no-state-of-charge', text: 'Running as normal, because the state of charge is unknown.' },
  standingDown: { code: 'second-coordinator', text: 'Running as normal, because another coordinator is in charge.' },
  stopped: { code: 'coordinator-stopped', text: 'Running as normal, because the coordinator has stopped.' },
} satisfies Record<string, Reason>;

function normal(reason: Reason, nowMs: number): BatteryIntent {
  return { mode: 'normal', powerKw: 0, validUntilMs: nowMs + 15 * MINUTE_MS, reason };
}

export interface BatteryControl {
  steer(nowMs: number): void;
  release(nowMs: number): void;
}

export function createBatteryControl(agent: CoordinatorState, site: Site): BatteryControl {
  let previous: BatteryIntent | undefined;

  function decide(nowMs: number): BatteryIntent | undefined {
    const { open, ended } = agent;
    const battery = site.battery();
    if (!battery) return undefined;
    const storedKwh = battery.storedKwh();
    if (isStandingDown(agent, nowMs)) return normal(REASONS.standingDown, nowMs);
    // Between two rounds the last decision stands, so that a slot's edge costs no write.
    if (!open && !ended) return normal(REASONS.noPrices, nowMs);
    if (storedKwh === undefined) return normal(REASONS.noCharge, nowMs);
    const measuredKw = site.netKw();
    if (!open?.round.terms.battery || (measuredKw === undefined && open.awaited.size > 0)) {
      return (
        previous && { ...previous, validUntilMs: Math.max(previous.validUntilMs, nowMs + 2 * agent.config.replyMs) }
      );
    }
    const siteNetKw = measuredKw ?? open.expectedNetKwh / hoursOf(open.round.terms.slot);
    return chooseIntent({
      round: open.round,
      nowMs,
      storedKwh,
      siteNetKw,
      seesWholeSite: battery.seesWholeSite(),
      previous,
    });
  }

  return {
    steer(nowMs) {
      const intent = decide(nowMs);
      if (!intent) return;
      previous = intent;
      site.battery()?.command(intent);
    },
    release: (nowMs) => site.battery()?.command(normal(REASONS.stopped, nowMs)),
  };
}
