// A sensor as a polling integration shows it: only now and then, and already old.
import { between, type Random } from '../../../src/common/random';
import { MINUTE_MS, SECOND_MS } from '../../../src/common/time';
import type { House } from '../../../src/simulation/stand-in/types';

export interface PollTiming {
  periodMs: number;
  lagMs: number;
  phaseMs: number;
}

/** Seconds are as likely as minutes. The lag is up to one period. */
export function drawPollTiming(random: Random): PollTiming {
  const periodMs = Math.round(Math.exp(between(random, Math.log(10 * SECOND_MS), Math.log(30 * MINUTE_MS))));
  return { periodMs, lagMs: Math.round(periodMs * random()), phaseMs: Math.round(periodMs * random()) };
}

export const polledIdOf = (entityId: string): string => `${entityId}_polled`;

/** The true sensor stays, for the checks. A poll that would find no change is not played. */
export function addPolledSensor(house: House, entityId: string, { periodMs, lagMs, phaseMs }: PollTiming): void {
  const { clock } = house;
  const show = ({ state, attributes }) => house.setState(polledIdOf(entityId), state, attributes);
  let isPollDue = false;

  function poll(): void {
    isPollDue = false;
    const state = house.state(entityId);
    clock.after(lagMs, () => show(state));
  }

  house.onChange((changedId, state) => {
    if (changedId !== entityId || isPollDue) return;
    if (!house.state(polledIdOf(entityId))) return show(state);
    isPollDue = true;
    clock.after(periodMs - ((clock.nowMs() + phaseMs) % periodMs), poll);
  });
}
