import { DateTime } from 'luxon';
import { clamp } from '../common/numbers';
import { DAY_MS } from '../common/time';
import type { ServiceContext } from '../platform/services/service';
import { writeScarcity } from './logic/write-budget';
import type { StoredBattery } from './stored';

interface WriteStore {
  readonly state: Readonly<Pick<StoredBattery, 'writes'>>;
  update(changes: Pick<StoredBattery, 'writes'>): void;
}

/** Counts the stored writes of the local day. */
export interface WriteCounter {
  add(): void;
  today(): number;
  left(): number;
  /** See `writeScarcity`. */
  scarcity(): number;
}

export const siteTimeZone = ({ homeAssistant, host }: ServiceContext): string =>
  homeAssistant?.locale()?.timeZone ?? host.timeZone;

export function createWriteCounter(context: ServiceContext, store: WriteStore, maxPerDay: number): WriteCounter {
  const { state } = store;
  let dayEndMs = 0;

  function today(): number {
    const nowMs = context.host.clock.nowMs();
    // Until Home Assistant has told its zone, the day is not known and the saved count stands.
    if (nowMs >= dayEndMs && (!context.homeAssistant || context.homeAssistant.locale())) {
      const now = DateTime.fromMillis(nowMs, { zone: siteTimeZone(context) });
      const day = now.toISODate() ?? '';
      dayEndMs = now.endOf('day').toMillis() + 1;
      if (day !== state.writes.day) store.update({ writes: { day, count: 0 } });
    }
    return state.writes.count;
  }

  return {
    add() {
      const count = today() + 1;
      store.update({ writes: { ...state.writes, count } });
    },
    today,
    left: () => maxPerDay - today(),
    scarcity: () =>
      writeScarcity(today(), maxPerDay, clamp(1 - (dayEndMs - context.host.clock.nowMs()) / DAY_MS, 0, 1)),
  };
}
