// What an appliance says: its status, its decisions, and its entities in Home Assistant.

import type { Problem, Reason } from '../common/explanation';
import { ENGLISH } from '../common/sentences/format';
import { DAY_MS, type Slot } from '../common/time';
import type { HomeAssistant, OwnEntity } from '../platform/home-assistant/home-assistant';
import type { ServiceContext } from '../platform/services/service';
import type { Decision } from '../platform/services/views';
import { drawnKw } from './logic/appliance';
import type { Appliance } from './logic/kind';
import { runsAhead } from './logic/plan/home-plan';
import type { Run } from './logic/plan/price-view';
import { type ReasonCode, reasonOf, stateOf } from './logic/reasons';
import { type ApplianceView, isoOrNull } from './view';

const SHOWN_ENTITIES: OwnEntity[] = [
  { key: 'state', name: 'State', platform: 'sensor' },
  { key: 'reason', name: 'Reason', platform: 'sensor' },
  { key: 'planned_start', name: 'Planned start', platform: 'sensor', deviceClass: 'timestamp' },
  { key: 'deadline', name: 'Deadline', platform: 'sensor', deviceClass: 'timestamp' },
];

/** A new plan for a wait or a run that goes on is worth a message, but no line in the journal. */
const SAME_ACTIVITY: ReasonCode[][] = [
  ['waiting-for-solar', 'waiting-for-price', 'minimum-off'],
  ['best-time', 'following-surplus', 'minimum-on'],
  ['tank-waiting', 'tank-waiting-for-solar', 'minimum-off'],
  ['tank-heating', 'minimum-on'],
];

export interface AnnouncerOptions {
  id: string;
  name: string;
  householdId: string;
  appliance: Appliance;
  homeAssistant: HomeAssistant | undefined;
  onDecision(decision: Decision): void;
  runNow(): void;
}

export interface Announcer {
  /** In watch-only mode the shadow's decision is shown. Returns the reason. */
  update(shadow: Appliance | undefined, problems: Problem[], timeZone: string): Reason;
  view(): ApplianceView;
  close(isRemoved: boolean): void;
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

export function openAnnouncer({ nodeId, host, outlet }: ServiceContext, options: AnnouncerOptions): Announcer {
  const { id, name, householdId, appliance, homeAssistant } = options;
  const device = homeAssistant?.expose({
    id: `appliance-${householdId}-${id}`,
    name,
    model: 'Appliance',
    entities: [...SHOWN_ENTITIES, { key: 'run_now', name: 'Run now', platform: 'button', onCommand: options.runNow }],
  });
  let shown = appliance;
  let problems: Problem[] = [];
  let said = {
    key: '',
    status: 'starting',
    reason: reasonOf(appliance.why, { nowMs: 0, timeZone: 'UTC', isWatchOnly: false }),
  };
  let format = ENGLISH;
  let announced: { code: ReasonCode; startMs?: number } | undefined;

  function announce(nowMs: number): void {
    const { code, startMs, deadlineMs } = shown.why;
    const isPassing = code === 'starting' || (code === 'unavailable' && !announced);
    if (isPassing || (code === announced?.code && startMs === announced.startMs)) return;
    const isSameActivity = SAME_ACTIVITY.some(
      (codes) => announced && codes.includes(code) && codes.includes(announced.code),
    );
    const isNewDecision = code !== announced?.code && !isSameActivity;
    announced = { code, startMs };
    const { reason } = said;
    const state = stateOf(shown.why);
    const [plannedStart, deadline] = [startMs, deadlineMs].map(isoOrNull);
    const isWatchOnly = shown !== appliance;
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
      reason: format.reason(reason),
    });
  }

  function rephrase(key: string, timeZone: string): void {
    const nowMs = host.clock.nowMs();
    const { why } = shown;
    const isWatchOnly = shown !== appliance;
    const state = stateOf(why);
    const { startMs } = why;
    const status =
      startMs === undefined ? state : `starts ${ENGLISH.time(startMs, timeZone, startMs - nowMs > DAY_MS)}`;
    const reason = reasonOf(why, { nowMs, timeZone, isWatchOnly });
    said = { key, status: isWatchOnly ? `watch: ${status}`.slice(0, 19) : status, reason };
    const [planned_start = null, deadline = null] = [why.startMs, why.deadlineMs].map(isoOrNull);
    device?.update({ state, reason: format.reason(reason), planned_start, deadline });
    announce(nowMs);
  }

  return {
    update(shadow, current, timeZone) {
      shown = shadow ?? appliance;
      problems = current;
      const { code, startMs, deadlineMs, isLate, saving = 0, values } = shown.why;
      const named = values && Object.values(values);
      const key = [
        code,
        startMs,
        deadlineMs,
        isLate,
        named,
        Math.round(saving * 100),
        timeZone,
        shadow === undefined,
      ].join();
      const earlierFormat = format;
      format = outlet.format();
      if (key !== said.key || format !== earlierFormat) rephrase(key, timeZone);
      outlet.show(said.status, problems);
      return said.reason;
    },
    view() {
      const nowMs = host.clock.nowMs();
      const { tally } = appliance.memory;
      const planned = spansOf(runsAhead(shown, nowMs), nowMs);
      return {
        id,
        nodeId,
        name,
        kind: appliance.kind.name,
        state: stateOf(shown.why),
        reason: said.reason,
        isWatchOnly: shown !== appliance,
        plannedStartMs: shown.why.startMs,
        deadlineMs: shown.why.deadlineMs,
        powerKw: drawnKw(appliance),
        runs: [
          ...tally.runs.map((run) => ({ ...run, isPlanned: false })),
          ...planned.map((run) => ({ ...run, isPlanned: true })),
        ],
        curve: shown.kind.curve?.(shown),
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
