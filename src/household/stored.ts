import { z } from 'zod';
import { hearingSchema } from '../metering/gap-filler';
import { CONTRADICTIONS } from '../metering/logic/contradictions';
import { sensorMarkSchema } from '../metering/sensor';
import type { Market } from '../planning/market/coordinator';
import { marketSchema, seriesSchema } from '../planning/market/market-schema';
import { peakRecordSchema } from '../planning/peak/record';
import type { StateFormat } from '../platform/store/store';
import { readingSchema, receiptLineSchema, totalsSchema } from '../sharing/protocol/messages';

const countSchema = z.object({
  meterId: z.string(),
  importKwh: z.number(),
  exportKwh: z.number(),
  marks: z.array(sensorMarkSchema),
  hearing: hearingSchema.optional(),
});
/** The home's cumulative energy, and where its sensors stood at that moment. */
export type MeterCount = z.infer<typeof countSchema>;

const wiringSchema = z.object({
  sensors: z.array(z.string()),
  battery: z.object({ score: z.number(), isSeen: z.boolean().optional() }),
  wasBatteryTakenOut: z.array(z.boolean()),
  contradictions: z.array(z.enum(CONTRADICTIONS)),
});

const exportLimitSchema = z.object({
  /** From before the inverter's limit is lowered until the owner's value has read back. */
  lowered: z.object({ entityId: z.string(), ownerValue: z.number(), value: z.number() }).optional(),
  writes: z.object({ day: z.string(), count: z.number() }),
});

const householdSchema = z.object({
  count: countSchema,
  lastReading: readingSchema.optional(),
  /** Those that no line has covered yet. A clock that is set back makes others for the same times. */
  unbooked: z.array(readingSchema).optional(),
  isPaused: z.boolean(),
  totals: totalsSchema.optional(),
  wiring: wiringSchema.optional(),
  exportLimit: exportLimitSchema.optional(),
  peak: peakRecordSchema.optional(),
  /** The grid operator's limit, while it is in force. */
  dimming: z.object({ limitKw: z.number(), heardAtMs: z.number() }).optional(),
});
export type StoredHousehold = z.infer<typeof householdSchema>;

/** Small, and saved every slot. */
export const householdFormat: StateFormat<StoredHousehold> = {
  kind: 'household',
  version: 1,
  parse: (data) => householdSchema.parse(data),
};

const memorySchema = z.object({
  market: marketSchema,
  /** What the solar forecast said of each past quarter-hour. */
  solarForecastKw: seriesSchema.optional(),
  /** What the coordinator last said. */
  timeZone: z.string().optional(),
  currency: z.string().optional(),
  prices: z.array(
    z.object({ startMs: z.number(), endMs: z.number(), importPrice: z.number(), exportPrice: z.number() }),
  ),
  lines: z.array(receiptLineSchema.extend({ matchesMeter: z.boolean().optional() })),
});
export type HouseholdMemory = Omit<z.infer<typeof memorySchema>, 'market'> & { market: Market };

/** What a home needs to carry on alone, and its latest lines. Saved every few hours. */
export const memoryFormat: StateFormat<HouseholdMemory> = {
  kind: 'household-memory',
  version: 1,
  parse: (data) => memorySchema.parse(data),
};
