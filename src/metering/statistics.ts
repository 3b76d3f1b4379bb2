// Home Assistant's long-term statistics: one row an hour, kept for ever.
import { z } from 'zod';
import { DAY_MS, HOUR_MS, hoursOf, type Slot } from '../common/time';
import { type HomeAssistant, HomeAssistantError } from '../platform/home-assistant/home-assistant';
import { plausibleKw } from './logic/plausible';

/** A small Home Assistant answers for this much well within a command's time-out. */
const PAGE_MS = 90 * DAY_MS;
/** An inverter that sleeps through the night leaves a gap this long. Longer ones say nothing about single hours. */
const LONGEST_SPREAD_HOURS = 24;

const amount = z.number().nullish();
const replySchema = z.record(z.string(), z.array(z.object({ start: z.number(), change: amount, mean: amount })));

export interface StatisticRow extends Slot {
  kwh: number;
}

export interface StatisticSource {
  statisticId: string;
  /** 1 for what adds to the net load, such as grid import, and -1 for what takes from it. */
  sign: 1 | -1;
  /** An hour that it lacks counts as zero. */
  isOptional?: boolean;
}

type Recorder = Pick<HomeAssistant, 'command'>;

async function readPage(recorder: Recorder, ids: string[], page: Slot): Promise<z.infer<typeof replySchema>> {
  const reply = replySchema.safeParse(
    await recorder.command({
      type: 'recorder/statistics_during_period',
      start_time: new Date(page.startMs).toISOString(),
      end_time: new Date(page.endMs).toISOString(),
      statistic_ids: ids,
      period: 'hour',
      units: { energy: 'kWh', power: 'kW' },
      types: ['change', 'mean'],
    }),
  );
  if (reply.success) return reply.data;
  throw new HomeAssistantError('invalid_format', 'Home Assistant sent statistics in a form that is not known.');
}

/** Each statistic's energy in order of time, from a meter's change or a power sensor's mean. */
export async function readStatistics(
  recorder: Recorder,
  statisticIds: string[],
  span: Slot,
): Promise<Map<string, StatisticRow[]>> {
  const rowsById = new Map(statisticIds.map((id): [string, StatisticRow[]] => [id, []]));
  for (let pageMs = span.startMs; pageMs < span.endMs && rowsById.size > 0; pageMs += PAGE_MS) {
    const page = { startMs: pageMs, endMs: Math.min(pageMs + PAGE_MS, span.endMs) };
    const reply = await readPage(recorder, [...rowsById.keys()], page);
    for (const [id, rows] of rowsById) {
      for (const { start, change, mean } of reply[id] ?? []) {
        const lastEndMs = rows.at(-1)?.endMs ?? start;
        if (start < lastEndMs) continue;
        // A meter's first row after an outage holds all that it counted meanwhile.
        if (typeof change === 'number') rows.push({ startMs: lastEndMs, endMs: start + HOUR_MS, kwh: change });
        else if (typeof mean === 'number') rows.push({ startMs: start, endMs: start + HOUR_MS, kwh: mean });
      }
    }
  }
  return rowsById;
}

function believableHours(rows: StatisticRow[]): Map<number, number> {
  const limitKw = plausibleKw(rows.map((row) => row.kwh / hoursOf(row)));
  const kwhByHour = new Map<number, number>();
  for (const row of rows) {
    const kw = row.kwh / hoursOf(row);
    if (Math.abs(kw) > limitKw || hoursOf(row) > LONGEST_SPREAD_HOURS) continue;
    for (let hourMs = row.startMs; hourMs < row.endMs; hourMs += HOUR_MS) kwhByHour.set(hourMs, kw);
  }
  return kwhByHour;
}

/** The signed sum of the sources, for each hour in which all of them are known. Rejects as `command` does. */
export async function netLoadHistory(
  recorder: Recorder,
  sources: StatisticSource[],
  span: Slot,
): Promise<(Slot & { netKwh: number })[]> {
  const ids = sources.map(({ statisticId }) => statisticId);
  const rowsById = await readStatistics(recorder, ids, span);
  const known = sources.map(({ statisticId, sign, isOptional }) => ({
    sign,
    missingKwh: isOptional ? 0 : Number.NaN,
    hours: believableHours(rowsById.get(statisticId) ?? []),
  }));
  return [...(known[0]?.hours.keys() ?? [])]
    .map((startMs) => ({
      startMs,
      endMs: startMs + HOUR_MS,
      netKwh: known.reduce(
        (total, { sign, hours, missingKwh }) => total + sign * (hours.get(startMs) ?? missingKwh),
        0,
      ),
    }))
    .filter(({ netKwh }) => !Number.isNaN(netKwh));
}
