// What must stay in the battery: the owner's reserve, one raised by message, and what coming power cuts need.

import { z } from 'zod';
import { describeProblem, InputError, messageOf, type Problem, warning } from '../common/explanation';
import { DAY_MS, isoSeconds, MINUTE_MS } from '../common/time';
import { readEntity } from '../platform/home-assistant/entity';
import type { InputMessage, ServiceContext } from '../platform/services/service';
import { isFields, timeIn } from '../tariff/logic/price-rows';
import { storedKwhIn } from './level-reading';
import { neededNowKwh, type Outage, runningOutage } from './logic/backup';
import type { BatterySettings } from './settings';
import { type BatteryStore, MAX_OUTAGES, type StoredBattery } from './stored';
import { siteTimeZone } from './write-counter';

const CALENDAR_EVERY_MS = 10 * MINUTE_MS;
const CALENDAR_AHEAD_MS = 2 * DAY_MS;
const eventsSchema = z.record(
  z.string(),
  z.object({ events: z.array(z.object({ start: z.string(), end: z.string() })) }),
);

export interface Reserve {
  /** Never below the owner's own. */
  floorKwh: number;
  /** Set while a raised reserve is the floor: what to charge to, and for which power cut. */
  goal?: { reserveKwh: number; startMs?: number };
  /** The grid is off, so the reserve is there to be used. */
  isOutage: boolean;
}

export interface ReserveKeeper {
  now(): Reserve;
  /** Reads the calendar when it is due. Once charging for a power cut has begun, its whole reserve holds. */
  tick(storedKwh: number | undefined, fillKw: number): void;
  input(message: InputMessage): void;
  problem(): Problem | undefined;
}

export function createReserveKeeper(
  context: ServiceContext,
  settings: BatterySettings,
  store: BatteryStore,
): ReserveKeeper {
  const { homeAssistant, host } = context;
  const { capacityKwh, outageCalendarEntity: calendar } = settings;
  const { state } = store;
  const ownKwh = (capacityKwh * settings.reservePercent) / 100;
  const backupKwh = (capacityKwh * settings.backupPercent) / 100;
  let fillKw = settings.chargeKw;
  let begunForMs: number | undefined;
  let readAtMs = Number.NEGATIVE_INFINITY;
  let calendarProblem: Problem | undefined;

  function replaceOutages(isFromCalendar: boolean, outages: Outage[]): void {
    const coming = outages.filter(({ endMs }) => endMs > host.clock.nowMs()).sort((a, b) => a.startMs - b.startMs);
    const others = state.outages.filter((outage) => outage.isFromCalendar !== isFromCalendar);
    const own: StoredBattery['outages'] = coming.slice(0, MAX_OUTAGES).map((outage) => ({ ...outage, isFromCalendar }));
    store.update({ outages: isFromCalendar ? [...others, ...own] : [...own, ...others] });
    void store.save();
  }

  function outageIn(row: unknown): Outage {
    const { start, end, percent = settings.backupPercent } = isFields(row) ? row : ({} as Record<string, unknown>);
    const [startMs, endMs] = [start, end].map((time) => timeIn(time, siteTimeZone(context)));
    if (startMs === undefined || endMs === undefined || endMs <= startMs)
      throw new InputError('A power cut needs a start and a later end, such as 2026-06-01T18:00:00+02:00.');
    return { startMs, endMs, reserveKwh: amountIn(percent, '%') };
  }

  function amountIn(value: unknown, unit: unknown): number {
    const { storedKwh, problem } = storedKwhIn(value, unit, capacityKwh, { isReserve: true });
    if (problem) throw new InputError(describeProblem(problem));
    return storedKwh;
  }

  async function readCalendar(nowMs: number): Promise<void> {
    const data = { start_date_time: isoSeconds(nowMs), end_date_time: isoSeconds(nowMs + CALENDAR_AHEAD_MS) };
    try {
      const result = await homeAssistant?.callAction({
        action: 'calendar.get_events',
        entityId: calendar,
        data,
        returnsResponse: true,
      });
      const events = eventsSchema.parse(result?.response)[calendar]?.events ?? [];
      replaceOutages(true, events.filter(({ start, end }) => start !== end).map(outageIn));
      calendarProblem = undefined;
    } catch (error) {
      const message = messageOf(error).slice(0, 200);
      calendarProblem = warning('battery/calendar-unreadable', { entityId: calendar, message });
    }
  }

  function now(): Reserve {
    const nowMs = host.clock.nowMs();
    if (runningOutage(state.outages, nowMs)) return { floorKwh: ownKwh, isOutage: true };
    let reserve: Reserve = { floorKwh: ownKwh, isOutage: false };
    const raise = (floorKwh: number, goal: Reserve['goal']): void => {
      if (floorKwh > reserve.floorKwh) reserve = { floorKwh: Math.min(floorKwh, capacityKwh), goal, isOutage: false };
    };
    raise(state.reserveKwh ?? 0, { reserveKwh: state.reserveKwh ?? 0 });
    for (const outage of state.outages) {
      const isBegun = outage.startMs === begunForMs && nowMs < outage.startMs;
      raise(isBegun ? outage.reserveKwh : neededNowKwh(outage, nowMs, fillKw), outage);
    }
    return reserve;
  }

  const keptOutages = state.outages.flatMap((outage) => {
    if (!outage.isFromCalendar) return [outage];
    return calendar === '' ? [] : [{ ...outage, reserveKwh: backupKwh }];
  });
  store.update({ outages: keptOutages });

  return {
    now,
    tick(storedKwh, availableKw) {
      fillKw = availableKw;
      const { floorKwh, goal } = now();
      if (goal?.startMs !== undefined && storedKwh !== undefined && storedKwh <= floorKwh) begunForMs = goal.startMs;
      const nowMs = host.clock.nowMs();
      if (calendar === '' || nowMs < readAtMs + CALENDAR_EVERY_MS || !readEntity(context, calendar, '').state) return;
      readAtMs = nowMs;
      void readCalendar(nowMs);
    },
    input({ topic, payload, unit = '%' }) {
      if (topic === 'reserve') {
        store.update({ reserveKwh: payload === null ? undefined : amountIn(payload, unit) });
        void store.save();
        return;
      }
      const rows = Array.isArray(payload) ? payload : [payload];
      if (rows.length > MAX_OUTAGES)
        throw new InputError(`There are ${rows.length} power cuts, and ${MAX_OUTAGES} is the most.`);
      replaceOutages(false, rows.map(outageIn));
    },
    problem: () =>
      calendar === ''
        ? undefined
        : (readEntity(context, calendar, 'role/power-cut-calendar').problem ?? calendarProblem),
  };
}
