// The state of charge, and whether it can be believed.
import { describeProblem, failure, InputError, type Problem, warning } from '../common/explanation';
import { clamp } from '../common/numbers';
import { HOUR_MS, MINUTE_MS } from '../common/time';
import { followEntity, freshnessOf } from '../metering/freshness';
import { createReportTiming, noteReport, SLOWEST_PERIOD_MS } from '../metering/logic/report-timing';
import { measureOf, numberFrom } from '../metering/logic/units';
import { readEntity } from '../metering/sensor';
import type { InputMessage, ServiceContext } from '../platform/services/service';
import type { BatterySettings } from './settings';

const MESSAGE_LIFE_MS = HOUR_MS;
/** A battery's management corrects its estimate in jumps. A larger one is believed only once it has lasted. */
const BELIEVED_JUMP = 0.2;
const JUMP_LASTS_MS = 5 * MINUTE_MS;
/** A state of charge that stands still while this share of the capacity flows is stuck. */
const STUCK_SHARE = 0.2;
/** The stated capacity is seldom exact. */
const OVERFULL_SHARE = 1.1;

export type Level = { storedKwh: number; problem?: undefined } | { storedKwh?: undefined; problem: Problem };

export interface LevelReading {
  level(): Level;
  periodMs(): number | undefined;
  feed(message: InputMessage): void;
  close(): void;
}

/** How long a source may go on showing what was before a change: until a late poll, of data that is a period old. */
export const delayOf = (periodMs = SLOWEST_PERIOD_MS): number => 2.25 * periodMs;

/** Reads an amount in % or in an energy unit. */
export function storedKwhIn(
  value: unknown,
  unit: unknown,
  capacityKwh: number,
  subject: { entityId?: string; isReserve?: boolean },
): Level {
  const measure = measureOf(unit);
  if (unit !== '%' && measure?.quantity !== 'energy') {
    return { problem: failure('battery/unknown-unit', { ...subject, unit: String(unit || '').slice(0, 40) }) };
  }
  const kwh = (numberFrom(value) ?? Number.NaN) * (measure?.factor ?? capacityKwh / 100);
  if (kwh >= 0 && kwh <= capacityKwh * (measure ? OVERFULL_SHARE : 1.01))
    return { storedKwh: clamp(kwh, 0, capacityKwh) };
  const values = { ...subject, shown: String(value).slice(0, 40), unit: String(unit), capacityKwh };
  return { problem: failure('battery/implausible-reading/range', values) };
}

/** `netFlowKwh` is what has gone into the battery so far, less what has come out. */
export function openLevelReading(
  context: ServiceContext,
  settings: BatterySettings,
  netFlowKwh: () => number,
): LevelReading {
  const { clock } = context.host;
  const { capacityKwh, stateOfChargeEntity } = settings;
  const ratedKw = Math.max(settings.chargeKw, settings.dischargeKw);
  const subject = { entityId: stateOfChargeEntity };
  const followed = stateOfChargeEntity === '' ? undefined : followEntity(context, stateOfChargeEntity);
  const messageTiming = createReportTiming();
  const { periodMs, ageMs } = followed ?? freshnessOf(messageTiming, clock);
  // A clock that is set back must not make a normal change look like a jump.
  const steadyMs = clock.steadyMs ?? clock.nowMs;
  let fed: { level: Level; atMs: number } | undefined;
  let believed: { storedKwh: number; changedAtMs: number; seenAtMs: number; flowedKwh: number } | undefined;
  let jumpedAtMs: number | undefined;
  let stuckAtMs: number | undefined;

  function shownLevel(): Level {
    if (stateOfChargeEntity !== '') {
      const { state, problem } = readEntity(context, stateOfChargeEntity, 'role/state-of-charge');
      return state ? storedKwhIn(state.state, state.attributes.unit_of_measurement, capacityKwh, subject) : { problem };
    }
    if (fed && clock.nowMs() <= fed.atMs + MESSAGE_LIFE_MS) return fed.level;
    return { problem: warning('battery/stale-reading/no-message', { hasHadOne: fed !== undefined }) };
  }

  /** The most that the level can have moved since it was last believed, given that it was old by then. */
  function possibleKwh({ changedAtMs, seenAtMs }: NonNullable<typeof believed>): number {
    const unseenMs = steadyMs() - Math.max(changedAtMs - (periodMs() ?? 0), seenAtMs - delayOf(periodMs()));
    return BELIEVED_JUMP * capacityKwh + (ratedKw * unseenMs) / HOUR_MS;
  }

  function level(): Level {
    const shown = shownLevel();
    if (shown.problem) return shown;
    const { storedKwh } = shown;
    const nowMs = steadyMs();
    const flowedKwh = netFlowKwh();
    // At either end the reading rightly stands still, while a trickle flows or the losses add up.
    const isAtEnd = storedKwh >= 0.98 * capacityKwh && flowedKwh >= (believed?.flowedKwh ?? 0);
    if (believed?.storedKwh === storedKwh && !isAtEnd) {
      believed.seenAtMs = nowMs;
      jumpedAtMs = undefined;
      stuckAtMs =
        Math.abs(flowedKwh - believed.flowedKwh) > STUCK_SHARE * capacityKwh ? (stuckAtMs ?? nowMs) : undefined;
      if (stuckAtMs === undefined || nowMs < stuckAtMs + delayOf(periodMs())) return shown;
      return { problem: failure('battery/stale-reading/stuck', subject) };
    }
    if (believed && Math.abs(storedKwh - believed.storedKwh) > possibleKwh(believed)) {
      jumpedAtMs ??= nowMs;
      if (nowMs < jumpedAtMs + JUMP_LASTS_MS) return { problem: failure('battery/implausible-reading/jump', subject) };
    }
    [jumpedAtMs, stuckAtMs] = [undefined, undefined];
    const changedAtMs = believed?.storedKwh === storedKwh ? believed.changedAtMs : nowMs - (ageMs() ?? 0);
    believed = { storedKwh, changedAtMs, seenAtMs: nowMs, flowedKwh };
    return shown;
  }

  function feed({ payload, unit = '%' }: InputMessage): void {
    if (stateOfChargeEntity !== '')
      throw new InputError(
        `The state of charge is read from ${stateOfChargeEntity}. Empty that field to use messages.`,
      );
    fed = { level: storedKwhIn(payload, unit, capacityKwh, subject), atMs: clock.nowMs() };
    noteReport(messageTiming, fed.atMs);
    if (fed.level.problem) throw new InputError(describeProblem(fed.level.problem));
  }

  return { level, periodMs, feed, close: () => followed?.close() };
}
