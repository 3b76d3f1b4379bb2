// What an appliance says: its status, its decisions, and its entities in Home Assistant.

import type { Problem, Reason } from '../common/explanation';
import { wordReason } from '../common/explanation';
import { isoSeconds, type Slot } from '../common/time';
import type { HomeAssistant, OwnEntity } from '../platform/home-assistant/home-assistant';
import type { ServiceContext } from '../platform/services/service';
import type { ApplianceView, Decision } from '../platform/services/views';
import { drawnKw } from './logic/appliance';
import { runsAhead } from './logic/home';
import type { Run } from './logic/plan/price-view';
import { type ReasonCode, reasonOf, stateOf, timeText } from './logic/reasons';
import type { Appliance } from './logic/types';

const SHOWN_ENTITIES: OwnEntity[] = [
  { key: 'state', name: 'State', platform: 'sensor' },
  { key: 'reason', name: 'Reason', platform: 'sensor' },
  { key: 'planned_start', name: 'Planned start', platform: 'sensor', deviceClass: 'timestamp' },
  { key: 'deadline', name: 'Deadline', platform: 'sensor', deviceClass: 'timestamp' },
];

/** A new plan for a wait or a run that goes on is worth a message, but no line in the journal. */
const COURSES: ReasonCode[][] = [
  ['waiting-for-solar', 'waiting-for-price', 'minimum-off'],
  ['best-time', 'following-surplus', 'minimum-on'],
];

export interface VoiceOptions {
  id: string;
  name: string;
  householdId: string;
  appliance: Appliance;
  homeAssistant: HomeAssistant | undefined;
  onDecision(decision: Decision): void;
  runNow(): void;
}

export interface Voice {
  /** `twin` speaks for it in watch-only mode. Returns the reason. */
  speak(twin: Appliance | undefined, problems: Problem[], timeZone: string): Reason;
  view(): ApplianceView;
  close(isRemoved: boolean): void;
}

function isoOrNull(timeMs: number | undefined): string | null {
  return timeMs === undefined ? null : isoSeconds(timeMs);
}

function spansOf(runs: readonly Run[], fromMs: number): Slot[] {
  const spans: Slot[] = [];
  for (const { startMs, endMs } of runs.filter((run) => run.endMs > fromMs)) {
    const last = spans.at(-1);
    if (last?.endMs === startMs) last.endMs = endMs;
    else spans.push({ startMs: Math.max(startMs, fromMs), endMs });
  }
  return spans;
}

export function openVoice({ nodeId, host, outlet }: ServiceContext, options: VoiceOptions): Voice {
  const { id, name, householdId, appliance, homeAssistant } = options;
  const device = homeAssistant?.expose({
    id: `appliance-${householdId}-${id}`,
    name,
    model: 'Appliance',
    entities: [...SHOWN_ENTITIES, { key: 'run_now', name: 'Run now', platform: 'button', onCommand: options.runNow }],
  });
  let speaker = appliance;
  let problems: Problem[] = [];
  let said = { key: '', status: 'starting', reason: reasonOf(appliance.why, 0, 'UTC') };
  let announced: { code: ReasonCode; startMs?: number } | undefined;

  function announce(nowMs: number): void {
    const { code, startMs, deadlineMs } = speaker.why;
    const isPassing = code === 'starting' || (code === 'unavailable' && !announced);
    if (isPassing || (code === announced?.code && startMs === announced.startMs)) return;
    const isSameCourse = COURSES.some((codes) => announced && codes.includes(code) && codes.includes(announced.code));
    const isNewDecision = code !== announced?.code && !isSameCourse;
    announced = { code, startMs };
    const { reason } = said;
    const state = stateOf(speaker.why);
    const [plannedStart, deadline] = [startMs, deadlineMs].map(isoOrNull);
    const isWatchOnly = speaker !== appliance;
    outlet.send({ topic: 'decision', payload: { id, state, plannedStart, deadline, isWatchOnly }, reason });
    if (!isNewDecision) return;
    options.onDecision({ atMs: nowMs, subject: name, reason });
    homeAssistant?.fireEvent('battery_commons_decision', {
      node_id: nodeId,
      subject: name,
      household: householdId,
      appliance: id,
      state,
      planned_start: plannedStart,
      deadline,
      watch_only: isWatchOnly,
      code,
      reason: wordReason(reason).text,
    });
  }

  function rephrase(key: string, timeZone: string): void {
    const nowMs = host.clock.nowMs();
    const { why } = speaker;
    const { code, text } = wordReason(reasonOf(why, nowMs, timeZone));
    const state = stateOf(why);
    const status = why.startMs === undefined ? state : `starts ${timeText(why.startMs, nowMs, timeZone)}`;
    said =
      speaker === appliance
        ? { key, status, reason: { code, text } }
        : { key, status: `watch: ${status}`.slice(0, 19), reason: { code, text: `Watch-only: ${text}` } };
    const [planned_start = null, deadline = null] = [why.startMs, why.deadlineMs].map(isoOrNull);
    device?.update({ state, reason: wordReason(said.reason).text, planned_start, deadline });
    announce(nowMs);
  }

  return {
    speak(twin, current, timeZone) {
      speaker = twin ?? appliance;
      problems = current;
      const { code, startMs, deadlineMs, isLate, saving = 0 } = speaker.why;
      const key = [code, startMs, deadlineMs, isLate, Math.round(saving * 100), timeZone, twin === undefined].join();
      if (key !== said.key) rephrase(key, timeZone);
      outlet.show(said.status, problems);
      return said.reason;
    },
    view() {
      const nowMs = host.clock.nowMs();
      const { tally } = appliance.memory;
      const planned = spansOf(runsAhead(speaker, nowMs), nowMs);
      return {
        id,
        nodeId,
        name,
        kind: appliance.spec.kind,
        state: stateOf(speaker.why),
        reason: said.reason,
        isWatchOnly: speaker !== appliance,
        plannedStartMs: speaker.why.startMs,
        deadlineMs: speaker.why.deadlineMs,
        powerKw: drawnKw(appliance),
        runs: [
          ...tally.runs.map((run) => ({ ...run, isPlanned: false })),
          ...planned.map((run) => ({ ...run, isPlanned: true })),
        ],
        deferredKwh: tally.deferredKwh,
        saved: tally.saved,
        savedToday: tally.today.saved,
        savedThisMonth: tally.month.saved,
        problems,
      };
    },
    close: (isRemoved) => device?.close(isRemoved),
  };
}
