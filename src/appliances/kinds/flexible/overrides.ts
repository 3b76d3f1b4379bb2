// Notices what a person does to an interruptible or adjustable appliance, so that we never fight them.
import { MINUTE_MS, SECOND_MS } from '../../../common/time';
import { isConfirmedOn, retryMs } from '../../logic/plug';
import { SLOWEST_ANSWER_MS } from '../../logic/reporting';
import type { Moment, SinceLastSeen } from '../../logic/types';
import { wholeNeedMs } from './job';
import type { Flexible, Job } from './memory';

/** Many chargers switch themselves as a car is plugged in. */
const PLUGGING_IN_MS = MINUTE_MS;
/** Home Assistant attributes any change this soon after our command to our user. */
const OUR_USER_MS = 10 * SECOND_MS;

function overrideOn(appliance: Flexible, job: Job, nowMs: number, kw?: number): void {
  const untilMs = Math.max(job.deadlineMs, nowMs + wholeNeedMs(appliance));
  appliance.memory.flexible.override = { isOn: true, sinceMs: nowMs, untilMs, kw };
}

function readsSetpoint({ spec, readings }: Flexible, kw = Number.NaN): boolean {
  const offKw = Math.abs((readings.setpointKw ?? Number.NaN) - kw);
  return offKw < (spec.setpoint?.stepKw ?? 0) / 2;
}

/** Whether a new reading of the setpoint is an earlier one of ours, shown late. That one and all before it are then done with. */
function takeEcho(appliance: Flexible, nowMs: number): boolean {
  const { flexible } = appliance.memory;
  const unshown = flexible.unshown?.filter(({ atMs }) => nowMs - atMs < SLOWEST_ANSWER_MS) ?? [];
  const index = unshown.findIndex(({ kw }) => readsSetpoint(appliance, kw));
  flexible.unshown = unshown.slice(index + 1);
  return index >= 0;
}

/** A current that we did not set, and that it can run on. */
function ownersKw(appliance: Flexible): number | undefined {
  const { spec, memory, readings } = appliance;
  const isOurs =
    readsSetpoint(appliance, memory.setpoint?.kw ?? spec.setpoint?.fallbackKw) ||
    Boolean(memory.flexible.unshown?.length);
  return !isOurs && (readings.setpointKw ?? 0) >= spec.minKw ? readings.setpointKw : undefined;
}

function followSwitch(appliance: Flexible, job: Job, nowMs: number, toggle: boolean | undefined): void {
  const { flexible, plug } = appliance.memory;
  const { isPresent, wasSwitchedByUser } = appliance.readings;
  const { override } = flexible;
  const isChargersOwn = isPresent && nowMs - job.openedAtMs <= (wasSwitchedByUser ? OUR_USER_MS : PLUGGING_IN_MS);
  if (toggle === true && !isChargersOwn) {
    // It must not go off again just after they switched it on, even if that only undid their own "off".
    overrideOn(appliance, job, nowMs, ownersKw(appliance));
  } else if (toggle === false && !isChargersOwn) {
    // Ending a boost of their own ends this run, which for a car lasts until it is unplugged. Anything else stays off.
    const untilMs = override?.isOn && !isPresent ? override.untilMs : undefined;
    flexible.override = { isOn: false, sinceMs: nowMs, untilMs };
    flexible.rush = undefined;
  } else if (override && (nowMs >= (override.untilMs ?? Number.POSITIVE_INFINITY) || override.isOn !== plug.isOn)) {
    if (!override.isOn || !plug.isHeld || nowMs >= (override.untilMs ?? 0)) flexible.override = undefined;
  }
}

function followSetpoint(appliance: Flexible, job: Job, moment: Moment, wasOn: boolean, isEcho: boolean): void {
  const { spec, memory, readings } = appliance;
  const { setpoint } = memory;
  if (!setpoint || !spec.setpoint) return;
  const wasConfirmed = setpoint.isConfirmed;
  setpoint.isConfirmed = readsSetpoint(appliance, setpoint.kw);
  if (!wasConfirmed || setpoint.isConfirmed || isEcho || readings.setpointKw === undefined) return;
  // Some chargers go back to a current of their own just after a start or a write.
  const isSettled = moment.nowMs - Math.max(setpoint.sentAtMs, memory.plug.changedAtMs) > retryMs(moment);
  const isNamed = readings.wasSetByUser && moment.nowMs - setpoint.sentAtMs > OUR_USER_MS;
  if (!wasOn || !isConfirmedOn(memory.plug) || !(isSettled || isNamed)) return;
  overrideOn(appliance, job, moment.nowMs, readings.setpointKw);
  Object.assign(setpoint, { kw: readings.setpointKw, isConfirmed: true });
}

/** With no setpoint of ours in force, a change is a person's, and the fuse must give that current back. */
function followOwnersSetpoint(
  appliance: Flexible,
  job: Job,
  nowMs: number,
  { wasOn, setpointKw }: SinceLastSeen,
): void {
  const { memory, readings } = appliance;
  if (!readings.mayShed || memory.setpoint || !wasOn || !isConfirmedOn(memory.plug)) return;
  if (setpointKw !== undefined && readings.setpointKw !== undefined && readings.setpointKw !== setpointKw)
    overrideOn(appliance, job, nowMs, readings.setpointKw);
}

export function followPeople(appliance: Flexible, moment: Moment, since: SinceLastSeen): void {
  const { job } = appliance.memory.flexible;
  const isEcho = appliance.readings.setpointKw !== since.setpointKw && takeEcho(appliance, moment.nowMs);
  if (!job) return;
  followSwitch(appliance, job, moment.nowMs, since.toggle);
  followSetpoint(appliance, job, moment, since.wasOn, isEcho);
  if (!isEcho) followOwnersSetpoint(appliance, job, moment.nowMs, since);
}
