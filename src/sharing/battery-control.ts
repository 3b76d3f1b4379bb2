import type { BatteryIntent } from '../battery/logic/intent';
import { chooseIntent } from '../battery/logic/steering';
import { because, type Reason } from '../common/explanation';
import { hoursOf, MINUTE_MS } from '../common/time';
import { isStandingDown } from './logic/agent';
import type { CoordinatorState } from './logic/state';
import { createPoolControl } from './pool-control';
import type { CoordinatorSite } from './site';

function normal(reason: Reason, nowMs: number): BatteryIntent {
  return { mode: 'normal', powerKw: 0, validUntilMs: nowMs + 15 * MINUTE_MS, reason };
}

export interface BatteryControl {
  steer(nowMs: number, isClipping: boolean): void;
  release(nowMs: number): void;
}

export function createBatteryControl(agent: CoordinatorState, site: CoordinatorSite): BatteryControl {
  const commandPool = createPoolControl();
  let previous: BatteryIntent | undefined;

  function decide(nowMs: number, isClipping: boolean): BatteryIntent | undefined {
    const { open, ended } = agent;
    const battery = site.battery();
    if (!battery) return undefined;
    const storedKwh = battery.storedKwh();
    if (isStandingDown(agent, nowMs)) return normal(because('coordinator/second-coordinator'), nowMs);
    // Between two rounds the last decision stands, so that a new slot does not by itself cause a write to the inverter.
    if (!open && !ended) return normal(because('coordinator/no-prices'), nowMs);
    if (storedKwh === undefined) return normal(because('coordinator/no-state-of-charge'), nowMs);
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
      isClipping,
      writeScarcity: battery.writeScarcity?.(),
      previous,
    });
  }

  return {
    steer(nowMs, isClipping) {
      const intent = decide(nowMs, isClipping);
      if (!intent) return;
      previous = intent;
      // The homes' caps come first, also where they are not drawn yet.
      const { batteryRoomKw } = agent.limit.guard;
      const headroomKw = Math.min(intent.headroomKw ?? Number.POSITIVE_INFINITY, batteryRoomKw ?? 0);
      const limited = batteryRoomKw === undefined ? intent : { ...intent, headroomKw };
      const battery = site.battery();
      if (battery?.parts) commandPool(battery.parts, limited, agent.open?.round, nowMs);
      else battery?.command(limited);
    },
    release: (nowMs) => site.battery()?.command(normal(because('coordinator/coordinator-stopped'), nowMs)),
  };
}
