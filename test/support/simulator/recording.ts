// What the devices really did. The invariants judge by this, and never by what the services believe.

import { HOUR_MS, overlapMs, type Slot } from '../../../src/common/time';
import type { House } from '../../../src/simulation/stand-in/types';
import { firstIndexAfter } from '../../../src/tariff/logic/price-slot';
import type { Machine, Outage } from './machine';

type Stretch = Slot & { state: string };

export function record(house: House) {
  const histories = new Map<string, Stretch[]>();
  function note(entityId: string, state = 'unavailable'): void {
    const history = histories.get(entityId) ?? histories.set(entityId, []).get(entityId);
    const last = history.at(-1);
    if (last?.state === state) return;
    if (last) last.endMs = house.clock.nowMs();
    if (last && last.endMs === last.startMs) history.pop();
    history.push({ startMs: house.clock.nowMs(), endMs: Number.POSITIVE_INFINITY, state });
  }
  for (const { entity_id, state } of house.allStates()) note(entity_id, state);
  house.onChange((entityId, state) => note(entityId, state?.state));

  const history = (entityId: string): Stretch[] => histories.get(entityId) ?? [];
  const stateAt = (entityId: string, timeMs: number) =>
    history(entityId)[firstIndexAfter(history(entityId), timeMs)]?.state;
  return {
    history,
    stateAt,
    numberAt: (entityId: string, timeMs: number) => Number(stateAt(entityId, timeMs)),
    /** Of a sensor in W, this is Wh. */
    hoursTimes(entityId: string, span: Slot, valueFrom: (reading: number) => number): number {
      let total = 0;
      for (const stretch of history(entityId))
        total += (valueFrom(Number(stretch.state)) * overlapMs(stretch, span)) / HOUR_MS;
      return total;
    },
  };
}

export const NOT_IN_CONTROL: Outage['cause'][] = ['down', 'no Home Assistant', 'wrong clock'];

/** A machine's outages of these causes, widened and joined where they overlap. */
export function outagesOf({ outages }: Machine, causes: Outage['cause'][], beforeMs = 0, afterMs = 0): Slot[] {
  const joined: Slot[] = [];
  for (const { startMs, endMs } of outages.filter(({ cause }) => causes.includes(cause))) {
    const last = joined.at(-1);
    if (last && startMs - beforeMs <= last.endMs) last.endMs = Math.max(last.endMs, endMs + afterMs);
    else joined.push({ startMs: startMs - beforeMs, endMs: endMs + afterMs });
  }
  return joined;
}

export const touches = (spans: Slot[], { startMs, endMs }: Slot): boolean =>
  spans.some((span) => span.startMs <= endMs && span.endMs >= startMs);
