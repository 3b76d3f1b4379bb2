// Turns the power that was granted into commands for the switch and the setpoint.
import { clamp } from '../../../common/numbers';
import { mayDraw, retryMs, switchPlug } from '../../logic/plug';
import { handsOffCode } from '../../logic/request';
import type { Effect, Moment } from '../../logic/types';
import { leftMs } from './job';
import type { Flexible } from './memory';

/** Rounds down to the device's step, and lets small wobbles pass. */
function steerSetpoint({ spec, memory, wish }: Flexible, grantedKw: number, moment: Moment): Effect[] {
  if (!spec.setpoint) return [];
  const { stepKw } = spec.setpoint;
  const { plug } = memory;
  const last = memory.setpoint;
  const isLimited = grantedKw < wish.kw;
  const isExact = grantedKw === spec.maxKw || (!isLimited && wish.urgency !== 'price');
  const kw = isExact ? grantedKw : clamp(Math.floor(grantedKw / stepKw + 1e-6) * stepKw, spec.minKw, spec.maxKw);
  if (last && mayDraw(plug)) {
    const isSame = Math.abs(kw - last.kw) < 1e-9 || (!isLimited && kw < last.kw && last.kw - grantedKw < stepKw / 2);
    const mustFall = isLimited && kw < last.kw - 1e-9;
    if (!mustFall && ((isSame && last.isConfirmed) || moment.nowMs - last.sentAtMs < retryMs(moment))) return [];
  }
  memory.setpoint = { kw, sentAtMs: moment.nowMs, isConfirmed: false };
  return [{ type: 'setpoint', kw }];
}

/** Hands back a setpoint that we have changed, or that of a charger which we release. */
export function restoreSetpoint({ spec, memory }: Flexible, isReleased = false): Effect[] {
  const isOurs = memory.setpoint !== undefined || isReleased;
  if (!spec.setpoint || !isOurs || memory.flexible.override?.kw !== undefined) return [];
  memory.setpoint = undefined;
  return [{ type: 'setpoint', kw: spec.setpoint.fallbackKw }];
}

export function powerFlexible(appliance: Flexible, grantedKw: number, moment: Moment): Effect[] {
  const { memory, wish } = appliance;
  const { plug, setpoint } = memory;
  const { job } = memory.flexible;
  if (plug.isUnseen) return [];
  if (wish.power === 'leave') return job ? [] : restoreSetpoint(appliance);
  if (job && grantedKw === 0 && leftMs(appliance, job) > 0) job.hasWaited = true;
  const isStarting = !mayDraw(plug);
  const switching = switchPlug(plug, grantedKw > 0, moment);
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
