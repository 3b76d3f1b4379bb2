// Turns the power that was granted into commands for the switch and the setpoint.
import { clamp } from '../../../common/numbers';
import { mayDraw, retryMs, switchPlug } from '../../logic/plug';
import { SLOWEST_ANSWER_MS } from '../../logic/reporting';
import { handsOffCode } from '../../logic/request';
import type { Effect, Moment } from '../../logic/types';
import { leftMs } from './job';
import type { Flexible } from './memory';

/** Enough for half an hour of following the sun. */
const MOST_UNSHOWN = 64;

function write({ memory, readings }: Flexible, kw: number, nowMs: number): Effect[] {
  const { flexible } = memory;
  const unshown = flexible.unshown ?? [];
  const isShown = Math.abs(kw - (unshown.at(-1)?.kw ?? readings.setpointKw ?? 0)) < 1e-9;
  if (!isShown) flexible.unshown = [...unshown, { kw, atMs: nowMs }].slice(-MOST_UNSHOWN);
  return [{ type: 'setpoint', kw }];
}

/** A write that has not read back is repeated ever more seldom, since the device may only be slow to report. */
function repeatAfterMs({ memory }: Flexible, moment: Moment): number {
  const { setpoint, flexible } = memory;
  const firstSentMs = flexible.unshown?.at(-1)?.atMs ?? Number.POSITIVE_INFINITY;
  return clamp((setpoint?.sentAtMs ?? 0) - firstSentMs, retryMs(moment), Math.max(retryMs(moment), SLOWEST_ANSWER_MS));
}

/** Rounds down to the device's step, lets small wobbles pass, and keeps the device's time between writes. */
function steerSetpoint(appliance: Flexible, grantedKw: number, moment: Moment): Effect[] {
  const { spec, memory, wish } = appliance;
  if (!spec.setpoint) return [];
  const { stepKw, writeGapMs = 0 } = spec.setpoint;
  const { plug, flexible, setpoint: last } = memory;
  const { nowMs } = moment;
  const isLimited = grantedKw < wish.kw;
  const isExact = grantedKw === spec.maxKw || (!isLimited && wish.urgency !== 'price');
  let kw = isExact ? grantedKw : clamp(Math.floor(grantedKw / stepKw + 1e-6) * stepKw, spec.minKw, spec.maxKw);
  if (last && mayDraw(plug)) {
    const isSame = Math.abs(kw - last.kw) < 1e-9 || (!isLimited && kw < last.kw && last.kw - grantedKw < stepKw / 2);
    const wasJustCut = nowMs - (flexible.cutAtMs ?? 0) < writeGapMs;
    if (isLimited && kw < last.kw - 1e-9) {
      // A cut never waits. The second in a row goes all the way, so that there is no third.
      if (wasJustCut) kw = spec.minKw;
      flexible.cutAtMs = nowMs;
    } else {
      const isUrgent = wish.urgency !== 'price' && !isLimited && !wasJustCut;
      const gapMs = isSame ? repeatAfterMs(appliance, moment) : Math.max(retryMs(moment), isUrgent ? 0 : writeGapMs);
      if ((isSame && last.isConfirmed) || nowMs - last.sentAtMs < gapMs) return [];
    }
  }
  memory.setpoint = { kw, sentAtMs: nowMs, isConfirmed: false };
  return write(appliance, kw, nowMs);
}

/** A charger starts or waits by its own rules when a car is plugged in, and buttons do not show which. */
function tellOnArrival(appliance: Flexible, isOn: boolean): Effect[] {
  const { spec, memory, readings, toldJob } = appliance;
  appliance.toldJob = memory.flexible.job;
  const isNewCar = readings.isPresent && appliance.toldJob !== toldJob;
  return spec.switching.stopEntity !== '' && isNewCar && !memory.plug.pending ? [{ type: 'switch', isOn }] : [];
}

/** Hands back a setpoint that we have changed, or that of a charger which we release. */
export function restoreSetpoint(appliance: Flexible, isReleased = false): Effect[] {
  const { spec, memory } = appliance;
  const isOurs = memory.setpoint !== undefined || isReleased;
  if (!spec.setpoint || !isOurs || memory.flexible.override?.kw !== undefined) return [];
  memory.setpoint = undefined;
  return write(appliance, spec.setpoint.fallbackKw, memory.seenAtMs);
}

export function powerFlexible(appliance: Flexible, grantedKw: number, moment: Moment): Effect[] {
  const { memory, wish } = appliance;
  const { plug, setpoint } = memory;
  const { job } = memory.flexible;
  if (plug.isUnseen) return [];
  if (wish.power === 'leave') return job ? [] : restoreSetpoint(appliance);
  if (job && grantedKw === 0 && leftMs(appliance, job) > 0) job.hasWaited = true;
  const isStarting = !mayDraw(plug);
  const switching = [...switchPlug(plug, grantedKw > 0, moment), ...tellOnArrival(appliance, grantedKw > 0)];
  if (job && isStarting && switching.length > 0) job.starts++;
  if (grantedKw === 0 || !mayDraw(plug)) return switching;
  // While it is paused or faulty, a setpoint is written only with a release, to undo one of our own, or for the fuse.
  const isHandsOff = handsOffCode(appliance, moment) !== undefined && wish.urgency !== 'person';
  const { mayShed, setpointKw = wish.kw } = appliance.readings;
  const isShed = mayShed && grantedKw < Math.min(wish.kw, setpointKw);
  if (isHandsOff && !isShed && !isStarting && (!setpoint || (setpoint.isConfirmed && setpoint.kw === wish.kw))) {
    memory.setpoint = undefined;
    return switching;
  }
  if (isStarting) memory.setpoint = undefined;
  return [...steerSetpoint(appliance, grantedKw, moment), ...switching];
}
