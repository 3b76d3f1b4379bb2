// A machine that runs one programme in one go, and is never cut once it has begun: a dishwasher, a washer, a dryer.

import { InputError, type Problem, warning } from '../../../common/explanation';
import type { ApplianceCommand, ApplianceKind } from '../../logic/kind';
import { flagIn } from '../../logic/payloads';
import { adoptHold } from '../../logic/plug';
import type { Moment } from '../../logic/types';
import { awaitTurn, isSensorTooSlow, observeProgramme, profileFor, startCertainInMs } from './cycle';
import { type Programme, programmeMemory } from './memory';
import { PROGRAMME_PRESETS } from './presets';
import { BIN_MS } from './profile';
import { type ProgrammeSettings, programmeFields, programmeSpec } from './spec';
import { hasFailedToRun, programmeWish, switchProgramme } from './wish';

const REFUSALS: Record<string, string> = {
  floor: 'Set a floor in the node before sending "floor".',
  'plugged-in': 'A programme is not plugged in: send "power", or "loaded".',
  loaded: 'Only a programme with a start action takes "loaded".',
  need: 'A programme takes no "need": it runs to its end.',
};

function command(appliance: Programme, topic: ApplianceCommand, moment: Moment): void {
  const { programme, plug, skipUntilMs } = appliance.memory;
  if (topic === 'skip-today' && programme.waiting) programme.waiting.isRushed = false;
  if (topic === 'skip-today' || topic === 'pause') return;
  // A skip may have moved its deadline, which is now worked out again.
  if (programme.waiting && moment.nowMs < skipUntilMs) programme.waiting.ruleKey = '';
  if (topic !== 'run-now') return;
  if (appliance.spec.usesStartAction && !programme.running && !programme.waiting) awaitTurn(appliance, moment);
  if (programme.waiting) programme.waiting.isRushed = true;
  // People may switch on through us what they switched off by hand.
  if ((programme.waiting || programme.running) && plug.isOn === false) adoptHold(plug);
}

function plannedKw({ memory, plan }: Programme, timeMs: number): number | undefined {
  return memory.programme.running && plan?.runs.find(({ endMs }) => endMs > timeMs)?.kw;
}

function problems(appliance: Programme, { nowMs }: Moment): Problem[] {
  const isNeverHeld = isSensorTooSlow(appliance);
  return [
    hasFailedToRun(appliance, nowMs) && warning('appliance/nothing-ran'),
    isNeverHeld && warning('appliance/slow-power-sensor'),
    !isNeverHeld && appliance.memory.programme.heatsAtOnce === true && warning('appliance/opens-under-load'),
  ].filter((problem) => problem !== false);
}

export const programme: ApplianceKind<Programme, ProgrammeSettings> = {
  name: 'programme',
  presets: PROGRAMME_PRESETS,
  fields: programmeFields,
  specOf: programmeSpec,
  memory: programmeMemory,
  isInterruptible: false,

  observe: observeProgramme,
  wish: programmeWish,
  claim({ memory, wish }) {
    const isReleased = memory.programme.running || memory.plug.pending?.isOn;
    return { minKw: wish.kw, reservedKw: isReleased ? wish.kw : 0, stops: 'never' };
  },
  effects: (appliance, grantedKw, moment) =>
    appliance.wish.power === 'leave' ? [] : switchProgramme(appliance, grantedKw > 0, moment),

  pendingLoad(appliance, nowMs) {
    const { waiting, running } = appliance.memory.programme;
    const { peakKw, longestMs, quietMs } = profileFor(appliance);
    const ranMs = Math.min(longestMs, nowMs - (running?.startedAtMs ?? nowMs));
    // A cycle that outlasts all before it is still running.
    const runMs = waiting || running ? Math.max(BIN_MS, longestMs - ranMs) : 0;
    return { kw: peakKw, minKw: peakKw, runMs, restartMs: quietMs, request: waiting ?? running?.request };
  },
  assumedKw: (appliance) => plannedKw(appliance, appliance.memory.seenAtMs) ?? 0,
  currentRun({ spec, memory }, kw) {
    const { running } = memory.programme;
    return running && kw > spec.startKw ? { joinsFromMs: running.startedAtMs, request: running.request } : undefined;
  },
  isCommitted: ({ memory }) => memory.programme.running !== undefined,
  nextStepInMs: startCertainInMs,

  command,
  topics: Object.keys(REFUSALS),
  receive({ spec, memory }, topic, payload) {
    if (topic !== 'loaded' || !spec.usesStartAction) throw new InputError(REFUSALS[topic]);
    memory.told.isPresent = flagIn(topic, payload);
    memory.programme.isLoadHandled = false;
  },
  watch(shadow, real, realKw, nowMs) {
    const { programme } = shadow.memory;
    programme.cycles = real.memory.programme.cycles;
    if (programme.waiting?.hasWaited) return 0;
    if (!programme.running?.request?.hasWaited) return realKw;
    // The real machine did not wait, so a shadow that did can only follow its profile.
    const kw = plannedKw(shadow, nowMs);
    return kw === undefined ? 0 : Math.max(kw, 2 * shadow.spec.startKw);
  },
  problems,
};
