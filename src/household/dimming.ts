// A grid operator's signal to draw less, from an entity or by message.
import { because, failure, InputError, type Problem, warning } from '../common/explanation';
import { roundTo } from '../common/numbers';
import { DAY_MS } from '../common/time';
import { measureOf, numberFrom } from '../metering/logic/units';
import { isLasting, overloadSinceMs } from '../planning/limits/overload';
import { readEntity } from '../platform/home-assistant/entity';
import { guarded } from '../platform/services/callbacks';
import type { InputMessage } from '../platform/services/service';
import type { RunningHousehold } from './home';

/** A signal that is heard no more must not keep the home dimmed for ever. */
const HOLDS_MS = DAY_MS;
const DRAWING_KW = 0.1;
const CONTACT_STATES = new Map([
  ...['on', 'true', '1'].map((word) => [word, true] as const),
  ...['off', 'false', '0'].map((word) => [word, false] as const),
]);

/** Keeps `stored.dimming` current. */
export interface Dimming {
  feed(message: InputMessage): void;
  /** Call it on every tick. `drawingKw` gives what the appliances draw. */
  update(drawingKw: () => number): void;
  problem(): Problem | undefined;
  close(): void;
}

export function openDimming(home: RunningHousehold, onSignal: () => void): Dimming {
  const { context, settings, stored, storedFile, meter } = home;
  const { dimmingEntity, dimmedLimitKw, isDimmingInverted } = settings;
  const { clock } = context.host;
  let announcedKw: number | undefined;
  let overSinceMs: number | undefined;
  let problem: Problem | undefined;

  /** A contact, or a power that is the limit itself. Undefined for anything else. */
  function signalOf(value: unknown, unit: unknown): { limitKw?: number } | undefined {
    const measure = measureOf(unit);
    if (measure) {
      const power = numberFrom(value) ?? -1;
      if (measure.quantity !== 'power' || power < 0) return undefined;
      return power === 0 ? {} : { limitKw: roundTo(power * measure.factor, 3) };
    }
    const isOn = CONTACT_STATES.get(String(numberFrom(value) ?? value).toLowerCase());
    if (isOn === undefined) return undefined;
    return isOn === isDimmingInverted ? {} : { limitKw: dimmedLimitKw };
  }

  function take({ limitKw }: { limitKw?: number }): void {
    const isNew = limitKw !== stored.dimming?.limitKw;
    stored.dimming = limitKw === undefined ? undefined : { limitKw, heardAtMs: clock.nowMs() };
    if (isNew) void storedFile.save(stored);
  }

  function readSignal(): Problem | undefined {
    const { state, problem } = readEntity(context, dimmingEntity, 'role/dimming');
    if (!state) return problem;
    const signal = signalOf(state.state, state.attributes.unit_of_measurement);
    if (!signal) return failure('household/dimming-unreadable', { entityId: dimmingEntity, state: state.state });
    take(signal);
    return undefined;
  }

  const unfollow = dimmingEntity
    ? context.homeAssistant?.onState(dimmingEntity, guarded(context, onSignal))
    : undefined;

  return {
    feed({ payload, unit }) {
      if (dimmingEntity) throw new InputError(`The dimming signal comes from ${dimmingEntity}, not by message.`);
      const signal = signalOf(payload, unit);
      if (!signal) throw new InputError('A dimming signal is true or false, or a limit with msg.unit W or kW.');
      take(signal);
      onSignal();
    },
    update(drawingKw) {
      const nowMs = clock.nowMs();
      problem = dimmingEntity ? readSignal() : undefined;
      if (stored.dimming && Math.abs(nowMs - stored.dimming.heardAtMs) > HOLDS_MS) take({});
      const limitKw = stored.dimming?.limitKw;
      if (limitKw !== announcedKw) {
        announcedKw = limitKw;
        const reason = limitKw === undefined ? because('household/undimmed') : because('household/dimmed', { limitKw });
        context.outlet.send({ topic: 'dimming', payload: { isDimmed: limitKw !== undefined, limitKw }, reason });
      }
      if (limitKw === undefined) {
        overSinceMs = undefined;
        return;
      }
      // The cooker alone may pass it: only controllable loads are dimmed.
      const steeredKw = drawingKw() + meter.chargingKw();
      const overKw = (steeredKw > DRAWING_KW ? (meter.fuseKw() ?? steeredKw) : 0) - limitKw;
      overSinceMs = overloadSinceMs(overSinceMs, overKw, nowMs);
      if (isLasting(overSinceMs, nowMs)) problem ??= warning('household/dimming-passed', { limitKw });
    },
    problem: () => problem,
    close: () => unfollow?.(),
  };
}
