import { z } from 'zod';
import { HOUR_MS, MINUTE_MS, type Slot, slotAt } from '../common/time';
import type { HomeAssistant } from '../platform/home-assistant/home-assistant';
import type { StatisticsRow } from './logic/gap-energy';

const PERIODS_MS = { '5minute': 5 * MINUTE_MS, hour: HOUR_MS };

const amount = z.number().nullish();
const rowSchema = z.object({
  start: z.number(),
  end: z.number(),
  mean: amount,
  min: amount,
  max: amount,
  change: amount,
});
const replySchema = z.record(z.string(), z.array(rowSchema));

type Recorder = Pick<HomeAssistant, 'command'>;
type RowsById = Map<string, StatisticsRow[]>;

async function readRows(
  recorder: Recorder,
  ids: string[],
  span: Slot,
  period: keyof typeof PERIODS_MS,
): Promise<RowsById> {
  const reply = await recorder.command({
    type: 'recorder/statistics_during_period',
    start_time: new Date(slotAt(span.startMs, PERIODS_MS[period]).startMs).toISOString(),
    end_time: new Date(span.endMs).toISOString(),
    statistic_ids: ids,
    period,
    units: { energy: 'kWh', power: 'kW' },
    types: ['mean', 'min', 'max', 'change'],
  });
  const byId = replySchema.parse(reply);
  const rowsOf = (id: string): StatisticsRow[] =>
    (byId[id] ?? []).map(({ start, end, ...amounts }) => ({ startMs: start, endMs: end, ...amounts }));
  return new Map(ids.map((id) => [id, rowsOf(id)]));
}

/** Five-minute rows, and hourly ones for the time before them: the recorder keeps the short ones for about ten days. */
export async function readGapStatistics(recorder: Recorder, ids: string[], gap: Slot): Promise<RowsById> {
  const short = await readRows(recorder, ids, gap, '5minute');
  const firstMs = Math.min(gap.endMs, ...Array.from(short.values(), (rows) => rows[0]?.startMs ?? gap.endMs));
  const hoursEndMs = slotAt(firstMs, HOUR_MS).startMs;
  if (hoursEndMs <= gap.startMs) return short;
  const hourly = await readRows(recorder, ids, { startMs: gap.startMs, endMs: hoursEndMs }, 'hour');
  return new Map(ids.map((id) => [id, [...(hourly.get(id) ?? []), ...(short.get(id) ?? [])]]));
}
