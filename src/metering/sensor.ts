import { z } from 'zod';
import { describeProblem, failure, InputError, type Problem, warning } from '../common/explanation';
import { ENGLISH } from '../common/sentences/format';
import { HOUR_MS } from '../common/time';
import type { Clock } from '../platform/clock/clock';
import { readEntity } from '../platform/home-assistant/entity';
import { guarded } from '../platform/services/callbacks';
import type { ServiceContext } from '../platform/services/service';
import { type Freshness, freshnessOf, timeStates } from './freshness';
import {
  createFlowMeter,
  type FlowTotals,
  powerAt,
  recordEnergy,
  recordPower,
  recordUnknown,
  totalsAt,
} from './logic/flow-meter';
import { createReportTiming, noteOutage, noteReport } from './logic/report-timing';
import { currentAsPower, measureOf, numberFrom, type Quantity } from './logic/units';

export { numberIn, readEntity } from '../platform/home-assistant/entity';

const DEFAULT_MAX_KW = 100;
/** Home Assistant says when a sensor is gone. A flow that sends readings can only fall silent. */
const MESSAGE_LIFE_MS = HOUR_MS;

/** Where a counter stood, so that the energy used while we were down is still counted. */
export const sensorMarkSchema = z.object({ entityId: z.string(), kwh: z.number(), atMs: z.number() });
export type SensorMark = z.infer<typeof sensorMarkSchema>;

export interface FlowSensorOptions {
  /** Empty when readings come by message. */
  entityId: string;
  /** The catalogue's key for its role, such as "role/load". */
  label: string;
  isInverted?: boolean;
  /** An energy counter that may run backwards. */
  isSigned?: boolean;
  /** It measures one phase, and may do so in amps. */
  isPhase?: boolean;
  /** More than this is a glitch. */
  maxKw?: number;
  marks?: readonly SensorMark[];
  /** From `freshness.gapsMs`, before a restart. */
  savedGapsMs?: readonly number[];
}

export interface FlowSensor {
  /** Undefined while unknown. */
  powerKw(): number | undefined;
  /** What its latest usable reading was. */
  quantity(): Quantity | 'current' | undefined;
  freshness: Freshness;
  /** Counted since it was opened, or since its mark. */
  totals(): FlowTotals;
  /** Takes a reading from a message, in W unless a unit is given. Throws an `InputError`. */
  feed(payload: unknown, unit: unknown): void;
  /** It has an entity, or has been fed. */
  isInUse(): boolean;
  marks(): SensorMark[];
  problem(): Problem | undefined;
  close(): void;
}

/** Power times a leap of the clock, as when a machine finds network time, would be energy that never flowed. */
function withoutLeaps(clock: Clock): Pick<Clock, 'nowMs'> {
  const { steadyMs } = clock;
  if (!steadyMs) return clock;
  const originMs = clock.nowMs() - steadyMs();
  return { nowMs: () => Math.round(originMs + steadyMs()) };
}

/** Reads a flow from a power or an energy sensor. The unit is looked at on every reading. */
export function openFlowSensor(context: ServiceContext, options: FlowSensorOptions): FlowSensor {
  const { entityId, label, isInverted = false, isSigned = false, maxKw = DEFAULT_MAX_KW } = options;
  const wallClock = context.host.clock;
  const clock = withoutLeaps(wallClock);
  const meter = createFlowMeter(options.marks?.find((mark) => mark.entityId === entityId));
  const timing = createReportTiming(options.savedGapsMs);
  const freshness = freshnessOf(timing, wallClock);
  const noteState = timeStates(timing, wallClock);
  let fault: Problem | undefined;
  let quantity: ReturnType<FlowSensor['quantity']>;
  let fedAtMs: number | undefined;

  /** Returns what is wrong with the reading, if anything. */
  function record(value: unknown, unit: unknown, mayFall: boolean): Problem | undefined {
    const current = options.isPhase ? currentAsPower(unit) : undefined;
    const measure = current ?? measureOf(unit);
    const number = numberFrom(value);
    if (!measure && !unit) return failure('metering/unknown-unit/none', { label, entityId });
    if (!measure) return failure('metering/unknown-unit', { label, entityId, unit: String(unit).slice(0, 40) });
    if (number === undefined || (measure.quantity === 'power' && Math.abs(number * measure.factor) > maxKw)) {
      const shown = { value: String(value).slice(0, 40), unit: String(unit) };
      return failure('metering/implausible-reading', { label, entityId, ...shown, maxKw });
    }
    quantity = current ? 'current' : measure.quantity;
    if (measure.quantity === 'power') recordPower(meter, number * measure.factor, clock.nowMs());
    else
      recordEnergy(
        meter,
        { kwh: number * measure.factor, atMs: clock.nowMs() },
        { maxKw, isSigned: mayFall },
        entityId ? freshness.ageMs() : 0,
      );
    return undefined;
  }

  function readFromHomeAssistant(): void {
    const { state, problem } = readEntity(context, entityId, label);
    noteState(state);
    const mayFall = isSigned && state?.attributes.state_class === 'total';
    fault = state ? record(state.state, state.attributes.unit_of_measurement, mayFall) : problem;
    if (fault) recordUnknown(meter, clock.nowMs());
    if (fault) noteState(undefined);
  }

  function expireMessage(): void {
    if (fedAtMs === undefined || fault || clock.nowMs() <= fedAtMs + MESSAGE_LIFE_MS) return;
    recordUnknown(meter, fedAtMs + MESSAGE_LIFE_MS);
    noteOutage(timing);
    fault = warning('metering/stale-reading', { label });
  }

  const onChange = guarded(context, readFromHomeAssistant);
  const homeAssistant = entityId === '' ? undefined : context.homeAssistant;
  const undos = [homeAssistant?.onState(entityId, onChange), homeAssistant?.onReadyChange(onChange)];
  if (entityId !== '') readFromHomeAssistant();

  return {
    freshness,
    quantity: () => quantity,
    powerKw() {
      expireMessage();
      const kw = powerAt(meter, clock.nowMs());
      return kw !== undefined && isInverted ? 0 - kw : kw;
    },
    totals() {
      expireMessage();
      const totals = totalsAt(meter, clock.nowMs());
      return isInverted ? { forwardKwh: totals.backwardKwh, backwardKwh: totals.forwardKwh } : totals;
    },
    feed(payload, unit) {
      if (entityId !== '')
        throw new InputError(
          `The ${ENGLISH.reason({ code: label, key: label })} is read from ${entityId}. Empty that field to use messages.`,
        );
      expireMessage();
      const refusal = record(payload, unit ?? 'W', isSigned);
      if (refusal) throw new InputError(describeProblem(refusal));
      fault = undefined;
      fedAtMs = clock.nowMs();
      noteReport(timing, wallClock.nowMs());
    },
    isInUse: () => entityId !== '' || fedAtMs !== undefined,
    marks() {
      const leapMs = wallClock.nowMs() - clock.nowMs();
      return meter.counter ? [{ entityId, kwh: meter.counter.kwh, atMs: meter.counter.atMs + leapMs }] : [];
    },
    problem() {
      expireMessage();
      // The connection's own problem changes without any entity changing.
      return fault && entityId !== '' ? (readEntity(context, entityId, label).problem ?? fault) : fault;
    },
    close() {
      for (const undo of undos) undo?.();
    },
  };
}
