// Hands each of several batteries its part of the coordinator's intent.
import type { BatteryIntent } from '../battery/logic/intent';
import { chargingShares, crossFlowKw, divideIntent, type PoolPrices } from '../battery/logic/pool';
import { because } from '../common/explanation';
import { sum } from '../common/numbers';
import { MINUTE_MS } from '../common/time';
import type { Round } from '../planning/market/round';
import { steeredOf } from '../platform/services/battery-pool';
import type { BatteryHandle } from '../platform/services/directory';

const NOTICEABLE_KW = 0.2;
const IDLE_KW = 0.1;
/** A holding battery would go on storing what another gives. Only a set power stops that. */
const TRICKLE_SHARE = 0.01;
/** Inverters and their sensors take this long to settle after a change. */
const SETTLING_MS = 2 * MINUTE_MS;
/** Each new try costs writes. */
const REST_MS = 60 * MINUTE_MS;

export type PoolControl = (
  parts: BatteryHandle[],
  intent: BatteryIntent,
  round: Round | undefined,
  nowMs: number,
) => void;

function pricesOf({ terms: { importPrice, exportPrice }, plan }: Round): PoolPrices {
  const sources = plan.map(({ step, netsKwh }) => (sum(netsKwh) < 0 ? step.exportPrice : step.importPrice));
  const uses = plan.map(({ step }) => Math.max(step.importPrice, step.exportPrice));
  return { importPrice, exportPrice, lowest: Math.min(...sources), highest: Math.max(...uses) };
}

/** The modes keep steered batteries apart. What is measured catches the rest, such as two inverters that chase each other. */
export function createPoolControl(): PoolControl {
  let prices: PoolPrices | undefined;
  let isFedByOutsider = false;
  let crossesSinceMs: number | undefined;
  let rest: { sinceMs: number; mode: BatteryIntent['mode']; held: BatteryHandle[] } | undefined;

  function watchCrossFlow(
    parts: BatteryHandle[],
    steered: BatteryHandle[],
    intent: BatteryIntent,
    nowMs: number,
  ): void {
    const powersKw = parts.map((part) => part.powerKw() ?? 0);
    const isCrossing = intent.siteNetKw !== undefined && crossFlowKw(powersKw, intent.siteNetKw) > NOTICEABLE_KW;
    crossesSinceMs = isCrossing ? Math.min(crossesSinceMs ?? nowMs, nowMs) : undefined;
    if (rest && (rest.mode !== intent.mode || Math.abs(nowMs - rest.sinceMs) >= REST_MS)) rest = undefined;
    const isOutsiderGiving = parts.some((part) => !steered.includes(part) && (part.powerKw() ?? 0) < -IDLE_KW);
    // Once the site imports, that battery has no more to give.
    isFedByOutsider &&= isOutsiderGiving && (intent.siteNetKw ?? 0) + sum(powersKw) <= NOTICEABLE_KW;
    if (nowMs - (crossesSinceMs ?? nowMs) < SETTLING_MS) return;
    isFedByOutsider ||= isOutsiderGiving;
    if (isOutsiderGiving) return;
    const held = steered.filter((part) => intent.mode !== 'normal' || (part.powerKw() ?? 0) < 0);
    [rest, crossesSinceMs] = [{ sinceMs: nowMs, mode: intent.mode, held }, undefined];
  }

  return (parts, intent, round, nowMs) => {
    const steered = steeredOf(parts);
    const handles = steered.map(({ handle }) => handle);
    // Between two rounds the last prices stand, as the last decision does.
    if (round) prices = pricesOf(round);
    const normal: BatteryIntent = { ...intent, mode: 'normal', powerKw: 0 };
    const isPlanned = prices && intent.siteNetKw !== undefined;
    const intents = isPlanned && prices ? divideIntent(intent, steered, prices) : steered.map(() => normal);
    const shares = chargingShares(steered);
    const allKw = sum(parts.map((part) => part.powerKw() ?? 0));
    const { headroomKw, siteNetKw } = intent;
    watchCrossFlow(parts, handles, intent, nowMs);
    for (const part of parts) {
      const index = handles.indexOf(part);
      let own = intents[index] ?? { ...normal, reason: because('battery/left-out') };
      if (index >= 0 && rest?.held.includes(part) && (headroomKw ?? 0) >= 0) {
        const mode = intent.mode === 'discharge' ? 'normal' : 'hold';
        own = { ...normal, mode, reason: because('battery/would-feed-another') };
      }
      if (index >= 0 && isFedByOutsider && (headroomKw ?? 0) >= 0) {
        const powerKw = TRICKLE_SHARE * part.spec().chargeKw;
        own = { ...normal, mode: 'charge', powerKw, reason: because('battery/would-feed-another') };
      }
      part.command({
        ...own,
        // Its own clamp sees the other batteries as load.
        ...(siteNetKw !== undefined && { siteNetKw: siteNetKw + allKw - (part.powerKw() ?? 0) }),
        ...(headroomKw !== undefined && { headroomKw: headroomKw * (shares[index] ?? 1 / parts.length) }),
      });
    }
  };
}
