// A power sensor counts only while it is heard. Home Assistant goes on recording it, so the gaps are filled from there.
import { z } from 'zod';
import { DAY_MS, MINUTE_MS } from '../common/time';
import type { Clock } from '../platform/clock/clock';
import type { HomeAssistant } from '../platform/home-assistant/home-assistant';
import { readGapStatistics } from './gap-statistics';
import { type GapEnergy, gapEnergy } from './logic/gap-energy';
import { measureOf } from './logic/units';
import { followRecorderClock } from './recorder-clock';
import type { StatisticSource } from './statistics';

const SHORTEST_GAP_MS = MINUTE_MS;
const LONGEST_GAP_MS = 35 * DAY_MS;
const MOST_GAPS = 20;
const MOST_TRIES = 3;

/** `wasDown`: we were not running, as opposed to not connected. */
const gapSchema = z.object({ startMs: z.number(), endMs: z.number(), wasDown: z.boolean(), tries: z.number() });
type Gap = z.infer<typeof gapSchema>;

/** Save it in one write with the energy that was counted. Times are Home Assistant's. */
export const hearingSchema = z.object({ heardUntilMs: z.number().optional(), gaps: z.array(gapSchema) });
export type Hearing = z.infer<typeof hearingSchema>;

export interface GapFillerOptions {
  clock: Clock;
  homeAssistant: HomeAssistant;
  sources(): StatisticSource[];
  saved: Hearing | undefined;
  /** Whether that counter goes on from a saved reading, and so makes up for a downtime itself. */
  resumes(statisticId: string): boolean;
  slotMs: number;
  /** More than this is a glitch. */
  maxKw: number;
}

export interface FilledGaps {
  energy: GapEnergy[];
  /** Some of the sources are counters that made up for the gap themselves, so `energy` is only a part of the sum. */
  isPartial: boolean;
  hearing: Hearing;
}

export interface GapFiller {
  /** Statistics have been asked for, and have not come yet. */
  isWaiting(): boolean;
  /** What has been filled since the last call. Call it whenever the sensors' own totals are taken. */
  take(): FilledGaps;
  close(): void;
}

export function openGapFiller(options: GapFillerOptions): GapFiller {
  const { clock, homeAssistant, sources, saved, resumes, slotMs, maxKw } = options;
  const entityIds = sources().map(({ statisticId }) => statisticId);
  const recorderClock = followRecorderClock(clock, homeAssistant, entityIds);
  let gaps = [...(saved?.gaps ?? [])];
  let isHeard = false;
  let unheard = saved?.heardUntilMs === undefined ? undefined : { startMs: saved.heardUntilMs, wasDown: true };
  let filled: Omit<FilledGaps, 'hearing'> = { energy: [], isPartial: false };
  let isWaiting = false;

  async function fill(gap: Gap): Promise<void> {
    const all = sources();
    const attributesOf = (id: string): Record<string, unknown> => homeAssistant.state(id)?.attributes ?? {};
    const needsCounting = (id: string): boolean => gap.wasDown && !resumes(id);
    const wanted = all.filter(
      ({ statisticId: id }) =>
        measureOf(attributesOf(id).unit_of_measurement)?.quantity !== 'energy' || needsCounting(id),
    );
    if (wanted.length === 0) return;
    const ids = wanted.map(({ statisticId }) => statisticId);
    const rowsById = await readGapStatistics(homeAssistant, ids, gap);
    // A sensor that sleeps has no rows and no flow. One that is not recorded would make the sum wrong.
    if (ids.some((id) => rowsById.get(id)?.length === 0 && !attributesOf(id).state_class)) return;
    const found = wanted.map(({ statisticId: id, sign }) => ({
      sign,
      rows: (rowsById.get(id) ?? []).filter(({ mean }) => typeof mean === 'number' || needsCounting(id)),
    }));
    filled.energy.push(...gapEnergy(found, gap, slotMs, maxKw));
    filled.isPartial ||= wanted.length < all.length;
  }

  async function fillAll(): Promise<void> {
    if (isWaiting || gaps.length === 0) return;
    isWaiting = true;
    for (let index = 0; index < gaps.length && homeAssistant.isReady(); index++) {
      const gap = gaps[index] as Gap;
      const isDone = await fill(gap).then(
        () => true,
        () => ++gap.tries >= MOST_TRIES,
      );
      if (isDone) gaps.splice(index--, 1);
    }
    isWaiting = false;
  }

  function followConnection(): void {
    if (homeAssistant.isReady() === isHeard) return;
    isHeard = !isHeard;
    if (!isHeard) {
      unheard = { startMs: recorderClock.latestMs(), wasDown: false };
      return;
    }
    const endMs = recorderClock.nowMs();
    if (unheard && endMs - unheard.startMs >= SHORTEST_GAP_MS) {
      const startMs = Math.max(unheard.startMs, endMs - LONGEST_GAP_MS);
      gaps = [...gaps, { ...unheard, startMs, endMs, tries: 0 }].slice(-MOST_GAPS);
    }
    unheard = undefined;
    // At once: rows that exist now cannot reach into the time that is heard, whatever our clock says.
    void fillAll();
  }

  // A battery node that the sources depend on may start just after this one.
  const undos = [clock.after(0, followConnection), homeAssistant.onReadyChange(followConnection), recorderClock.close];

  return {
    isWaiting: () => isWaiting,
    take() {
      const heardUntilMs = isHeard ? recorderClock.latestMs() : unheard?.startMs;
      const taken = { ...filled, hearing: { heardUntilMs, gaps: gaps.map((gap) => ({ ...gap })) } };
      filled = { energy: [], isPartial: false };
      void fillAll();
      return taken;
    },
    close() {
      for (const undo of undos) undo();
    },
  };
}
