// What the interruptible and the adjustable kind share: a need in hours or kWh, to be met by each deadline.
import { InputError, type Problem, warning } from '../../../common/explanation';
import { DAY_MS, MINUTE_MS } from '../../../common/time';
import { drawnKw } from '../../logic/appliance';
import type { ApplianceCommand, KindLogic } from '../../logic/kind';
import { flagIn, numberInPayload } from '../../logic/payloads';
import { adoptHold, isConfirmedOn, mayDraw } from '../../logic/plug';
import type { Moment } from '../../logic/types';
import { countRunning, isStalled, judgePower } from './counting';
import { powerFlexible, restoreSetpoint } from './effects';
import { doneInMs, fullKw, isDormant, isWorking, leftMs, observeFlexible, setNeed, wholeNeedMs } from './job';
import { type Flexible, flexibleMemory, settleShelvedJob } from './memory';
import { followPeople } from './overrides';
import { flexibleWish } from './wish';

const MAX_NEED_KWH = 1000;

const REFUSALS: Record<string, string> = {
  floor: 'Set a floor in the node before sending "floor".',
  loaded: 'Only a programme with a start action takes "loaded".',
};

function command(appliance: Flexible, topic: ApplianceCommand): void {
  const { flexible, plug } = appliance.memory;
  if (topic === 'resume') flexible.override = undefined;
  else if (topic === 'skip-today') {
    flexible.rush = undefined;
    if (flexible.override?.isOn) flexible.override = undefined;
  } else if (topic === 'run-now' && flexible.job) {
    const owedMs = leftMs(appliance, flexible.job);
    flexible.rush = { cause: 'run-now', leftMs: owedMs > 0 ? owedMs : wholeNeedMs(appliance) };
    flexible.override = undefined;
    flexible.idleMs = 0;
    // People may switch on through us what they switched off by hand.
    if (plug.isOn === false) adoptHold(plug);
  }
}

function problems(appliance: Flexible, { nowMs }: Moment): Problem[] {
  const { override } = appliance.memory.flexible;
  return [
    appliance.wish.why.code === 'floor-unseen' && warning('appliance/floor-unseen'),
    appliance.isMakingUp === true && !appliance.isLate && warning('appliance/deadline-missed'),
    isStalled(appliance, nowMs) && warning('appliance/nothing-ran/stalled'),
    override?.isOn === false && nowMs - override.sinceMs > DAY_MS && warning('appliance/left-off'),
  ].filter((problem) => problem !== false);
}

export const flexibleLogic: KindLogic<Flexible> = {
  memory: flexibleMemory,
  isInterruptible: true,

  observe(appliance, moment, since) {
    settleShelvedJob(appliance.memory, moment.nowMs, since.hasLeapt);
    countRunning(appliance, since, moment);
    observeFlexible(appliance, moment);
    judgePower(appliance, since, moment);
    followPeople(appliance, moment, since);
  },
  wish: flexibleWish,
  claim(appliance, { nowMs }) {
    const { spec, memory, readings } = appliance;
    const { plug, setpoint } = memory;
    const reservedKw = mayDraw(plug)
      ? Math.max(drawnKw(appliance), setpoint?.kw ?? readings.setpointKw ?? spec.maxKw)
      : 0;
    const isPastMinimumOn = isConfirmedOn(plug) && nowMs >= plug.changedAtMs + spec.minOnMs;
    const stops = !readings.mayShed && isPastMinimumOn ? 'freely' : 'overload';
    return { minKw: spec.minKw, reservedKw, stops: plug.isUnseen ? 'never' : stops };
  },
  effects: powerFlexible,
  release: (appliance) => restoreSetpoint(appliance, appliance.memory.plug.isHeld),

  pendingLoad(appliance) {
    const { job, rush } = appliance.memory.flexible;
    const { spec } = appliance;
    const kw = fullKw(appliance);
    return {
      kw,
      minKw: Math.min(kw, spec.minKw),
      runMs: Math.max(job ? leftMs(appliance, job) : 0, rush?.leftMs ?? 0),
      restartMs: spec.minOnMs + spec.minOffMs,
      request: job,
      windows: spec.allowedHours && appliance.allowed?.windows,
    };
  },
  assumedKw: ({ spec, memory, readings }) =>
    isConfirmedOn(memory.plug) && readings.isPresent !== false ? (memory.setpoint?.kw ?? spec.maxKw) : 0,
  currentRun(appliance, kw) {
    const { seenAtMs, flexible } = appliance.memory;
    return isWorking(appliance, kw) ? { joinsFromMs: seenAtMs - MINUTE_MS, request: flexible.job } : undefined;
  },
  isDormant,
  nextStepInMs: doneInMs,

  command,
  topics: ['plugged-in', 'need', ...Object.keys(REFUSALS)],
  receive(appliance, topic, payload, nowMs) {
    if (topic === 'need') setNeed(appliance, numberInPayload(topic, payload, 0, MAX_NEED_KWH), nowMs);
    else if (topic === 'plugged-in') appliance.memory.told.isPresent = flagIn(topic, payload);
    else throw new InputError(REFUSALS[topic]);
  },
  watch(_shadow, real) {
    // The home's own timers switch it meanwhile, which must not count as an override once we take over.
    Object.assign(real.memory.flexible, { override: undefined, rush: undefined });
    return undefined;
  },
  problems,
};
