import { sum } from '../common/numbers';
import { HOUR_MS } from '../common/time';
import { NEGLIGIBLE_KWH, type Parcel, takeOldest } from '../planning/lyapunov/queues';
import type { ReplayedSlot } from './replay';
import type { Delays } from './result';

export interface DelayMeter {
  addSlot(slot: ReplayedSlot): void;
  delays(): Delays;
}

/** Measures waiting from outside the homes: what was asked for first counts as served first. */
export function createDelayMeter(homeCount: number): DelayMeter {
  const backlogs = Array.from({ length: homeCount }, (): Parcel[] => []);
  let flexibleKwh = 0;
  let shiftedKwh = 0;
  let waitedKwhHours = 0;
  let longestHours = 0;
  return {
    addSlot({ facts: { slot }, homes }) {
      homes.forEach(({ demand, servedKwh }, position) => {
        const backlog = backlogs[position] as Parcel[];
        flexibleKwh += demand.flexibleKwh;
        if (demand.flexibleKwh > NEGLIGIBLE_KWH) backlog.push({ arrivedMs: slot.startMs, kwh: demand.flexibleKwh });
        for (const { arrivedMs, kwh } of takeOldest(backlog, servedKwh - demand.firmKwh)) {
          const hours = (slot.startMs - arrivedMs) / HOUR_MS;
          if (hours > 0) shiftedKwh += kwh;
          waitedKwhHours += kwh * hours;
          // Crumbs left by rounding would otherwise set the record.
          if (kwh > 1e-6) longestHours = Math.max(longestHours, hours);
        }
      });
    },
    delays: () => ({
      flexibleKwh,
      shiftedKwh,
      meanHours: shiftedKwh > 0 ? waitedKwhHours / shiftedKwh : 0,
      longestHours,
      stillWaitingKwh: sum(backlogs.flat().map(({ kwh }) => kwh)),
    }),
  };
}
