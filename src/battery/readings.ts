import { describeProblem, failure, InputError, type Problem, warning } from '../common/explanation';
import { clamp } from '../common/numbers';
import { HOUR_MS, MINUTE_MS } from '../common/time';
import { measureOf, numberFrom } from '../metering/logic/units';
import { openFlowSensor, readEntity } from '../metering/sensor';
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

export const READING_TOPICS = ['state-of-charge', 'power', 'charged-energy', 'discharged-energy'];

type Level = { storedKwh: number; problem?: undefined } | { storedKwh?: undefined; problem: Problem };

export interface BatteryReadings {
  level(): Level;
  powerKw(): number | undefined;
  totals(): { chargedKwh: number; dischargedKwh: number };
  /** Those that make commands unsafe. */
  powerProblems(): Problem[];
  hasPowerReading(): boolean;
  feed(message: InputMessage): void;
  close(): void;
}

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

export function openBatteryReadings(context: ServiceContext, settings: BatterySettings): BatteryReadings {
  const { clock } = context.host;
  const { capacityKwh, stateOfChargeEntity } = settings;
  const ratedKw = Math.max(settings.chargeKw, settings.dischargeKw);
  const maxKw = 3 * ratedKw;
  const subject = { entityId: stateOfChargeEntity };
  const isInverted = settings.isPowerInverted;
  const power = openFlowSensor(context, {
    entityId: settings.powerEntity,
    label: 'battery power sensor',
    isInverted,
    maxKw,
  });
  const charged = openFlowSensor(context, { entityId: settings.chargedEnergyEntity, label: 'charging meter', maxKw });
  const discharged = openFlowSensor(context, {
    entityId: settings.dischargedEnergyEntity,
    label: 'discharging meter',
    maxKw,
  });
  const sensorsInUse = (): (typeof power)[] =>
    power.isInUse() ? [power] : [charged, discharged].filter((each) => each.isInUse());
  let fed: { level: Level; atMs: number } | undefined;
  let believed: { storedKwh: number; atMs: number; flowedKwh: number } | undefined;
  let jumpedAtMs: number | undefined;

  function totals(): { chargedKwh: number; dischargedKwh: number } {
    const { forwardKwh, backwardKwh } = power.totals();
    if (power.isInUse()) return { chargedKwh: forwardKwh, dischargedKwh: backwardKwh };
    return { chargedKwh: charged.totals().forwardKwh, dischargedKwh: discharged.totals().forwardKwh };
  }

  function shownLevel(): Level {
    if (stateOfChargeEntity !== '') {
      const { state, problem } = readEntity(context, stateOfChargeEntity, 'state of charge');
      return state ? storedKwhIn(state.state, state.attributes.unit_of_measurement, capacityKwh, subject) : { problem };
    }
    if (fed && clock.nowMs() <= fed.atMs + MESSAGE_LIFE_MS) return fed.level;
    return { problem: warning('battery/stale-reading/no-message', { hasHadOne: fed !== undefined }) };
  }

  function level(): Level {
    const shown = shownLevel();
    if (shown.problem) return shown;
    const { storedKwh } = shown;
    const nowMs = clock.nowMs();
    const { chargedKwh, dischargedKwh } = totals();
    const flowedKwh = chargedKwh - dischargedKwh;
    // At either end the reading rightly stands still, while a trickle flows or the losses add up.
    const isAtEnd = storedKwh >= 0.98 * capacityKwh && flowedKwh >= (believed?.flowedKwh ?? 0);
    if (believed?.storedKwh === storedKwh && !isAtEnd) {
      believed.atMs = nowMs;
      jumpedAtMs = undefined;
      if (Math.abs(flowedKwh - believed.flowedKwh) <= STUCK_SHARE * capacityKwh) return shown;
      return { problem: failure('battery/stale-reading/stuck', subject) };
    }
    const possibleKwh = believed && BELIEVED_JUMP * capacityKwh + (ratedKw * (nowMs - believed.atMs)) / HOUR_MS;
    if (believed && Math.abs(storedKwh - believed.storedKwh) > (possibleKwh ?? 0)) {
      jumpedAtMs ??= nowMs;
      if (nowMs < jumpedAtMs + JUMP_LASTS_MS) return { problem: failure('battery/implausible-reading/jump', subject) };
    }
    jumpedAtMs = undefined;
    believed = { storedKwh, atMs: nowMs, flowedKwh };
    return shown;
  }

  function feedLevel({ payload, unit = '%' }: InputMessage): void {
    if (stateOfChargeEntity !== '')
      throw new InputError(
        `The state of charge is read from ${stateOfChargeEntity}. Empty that field to use messages.`,
      );
    fed = { level: storedKwhIn(payload, unit, capacityKwh, subject), atMs: clock.nowMs() };
    if (fed.level.problem) throw new InputError(describeProblem(fed.level.problem));
  }

  return {
    level,
    totals,
    powerKw() {
      if (power.isInUse()) return power.powerKw();
      const [inKw, outKw] = [charged.powerKw(), discharged.powerKw()];
      return inKw === undefined || outKw === undefined ? undefined : inKw - outKw;
    },
    powerProblems: () => sensorsInUse().flatMap((sensor) => sensor.problem() ?? []),
    hasPowerReading: () => power.isInUse() || (charged.isInUse() && discharged.isInUse()),
    feed(message) {
      if (message.topic === 'state-of-charge') feedLevel(message);
      else if (message.topic === 'power') power.feed(message.payload, message.unit);
      else (message.topic === 'charged-energy' ? charged : discharged).feed(message.payload, message.unit ?? 'kWh');
    },
    close() {
      for (const sensor of [power, charged, discharged]) sensor.close();
    },
  };
}
