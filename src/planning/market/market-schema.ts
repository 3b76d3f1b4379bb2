import { z } from 'zod';
import { MAX_BINS } from '../forecast/series';

/** A slot is learned from shortly after the next one has been granted. */
export const REMEMBERED_ROUNDS = 2;
const MAX_HOMES = 10_000;

export const seriesSchema = z.object({
  firstBin: z.int(),
  values: z.array(z.number().nullable()).max(MAX_BINS),
  lastSeenMs: z.number().nonnegative(),
});

const dealSchema = z.object({
  homeId: z.string(),
  netKwh: z.number(),
  optionalKwh: z.number(),
  shiftKwh: z.number().optional(),
  chargeKwh: z.number(),
  dischargeKwh: z.number(),
});

/** All that a coordinator has learned. */
export const marketSchema = z.object({
  /** The site's net load, without the battery and without load that chose its own time. */
  netKw: seriesSchema,
  /** The estimated production that was held back. Absent until some was. */
  clippedKw: seriesSchema.optional(),
  importPrices: seriesSchema,
  exportPrices: seriesSchema,
  /** What the site usually takes beyond the homes' requests, such as a lift or the stair lights. */
  unrequestedKw: z.number(),
  /** How many homes usually have load waiting at once. */
  waitingHomes: z.number().min(1),
  /** EC (34), under the `contribution` rule. */
  contributions: z.array(z.object({ homeId: z.string(), kwh: z.number() })).max(MAX_HOMES),
  /** What each home asked for and was granted, until the meters are in. */
  rounds: z.array(z.object({ startMs: z.number(), deals: z.array(dealSchema).max(MAX_HOMES) })).max(REMEMBERED_ROUNDS),
});

export type Market = z.infer<typeof marketSchema>;
export type Deal = z.infer<typeof dealSchema>;
