// The messages of docs/protocol.md. Unknown fields are dropped, so a later release may add some.
import { IANAZone } from 'luxon';
import { type ZodType, z } from 'zod';
import type { PriceSlot } from '../../tariff/logic/price-slot';
import {
  grantSchema,
  powerKw,
  powerNeedSchema,
  profileSchema,
  requestSchema,
  tableSchema,
  termsSchema,
} from './market-schemas';
import { PROTOCOL_VERSION } from './topics';

/** Two days of five-minute prices. */
export const MAX_TARIFF_ROWS = 576;
export const MAX_RECEIPT_LINES = 200;

const MAX_TIME_MS = 8e12;
const MAX_PRICE = 1e6;

const timeMs = z.int().min(0).max(MAX_TIME_MS);
const countWh = z.int().min(0).max(1e13);
const price = z.number().min(-MAX_PRICE).max(MAX_PRICE);
const randomId = z.string().regex(/^[\w-]{1,64}$/);
const version = z.literal(PROTOCOL_VERSION);
/** `instance` is new at each start of a sender, which shows up two senders under one name. */
const envelope = { v: version, instance: randomId };

const isTime = (value: number): boolean => Number.isInteger(value) && value <= MAX_TIME_MS;
const tariffSchema = tableSchema<[number, number, number, number]>(
  MAX_TARIFF_ROWS,
  (row) =>
    row.length === 4 && row.every((value, column) => (column < 2 ? isTime(value) : Math.abs(value) <= MAX_PRICE)),
).refine((rows) => rows.every(([startMs, endMs], index) => startMs < endMs && startMs >= (rows[index - 1]?.[1] ?? 0)));

const offerSchema = z.object({
  ...envelope,
  /** When this instance started. Of two coordinators, the later one stands down. */
  sinceMs: timeMs,
  /** Rises when the terms change within their slot. */
  revision: z.int().min(0),
  timeZone: z
    .string()
    .max(64)
    .refine((zone) => IANAZone.create(zone).isValid),
  currency: z.string().max(16),
  terms: termsSchema,
  /** Rows of start, end, import price and export price, for homes that have to carry on alone. */
  tariff: tariffSchema,
  /** Reports may carry a profile. The first release would refuse one that long. */
  takesProfiles: z.boolean().optional(),
  /** Each home's guaranteed part of the site's limit. With it the coordinator takes `power`, and sends caps. */
  equalShareKw: powerKw.optional(),
});

const requestMessageSchema = z.object({
  ...envelope,
  slotStartMs: timeMs,
  revision: z.int().min(0),
  request: requestSchema,
  /** The home could not read its meter, and may ask once more when it can. */
  isGuess: z.boolean().optional(),
  /** It may be revised within the slot, under a higher `sequence`. */
  power: powerNeedSchema.optional(),
  sequence: z.int().min(0).optional(),
});

const grantMessageSchema = z.object({
  ...envelope,
  slotStartMs: timeMs,
  revision: z.int().min(0),
  grant: grantSchema,
  isDuplicate: z.boolean().optional(),
  /** The most that the home's steered loads may draw, until a cap with a higher `sequence` comes. */
  capKw: powerKw.optional(),
  sequence: z.int().min(0).optional(),
});

export const readingSchema = z.object({ meterId: randomId, atMs: timeMs, importWh: countWh, exportWh: countWh });
const reportSchema = z.object({
  ...envelope,
  reading: readingSchema,
  profile: profileSchema.optional(),
  /** With a profile: the part of the last slot's net energy that the home placed there itself. */
  shiftKwh: z.number().min(0).max(1e6).optional(),
});

export const receiptLineSchema = z.object({
  startMs: timeMs,
  endMs: timeMs,
  importWh: countWh,
  exportWh: countWh,
  localPrice: price,
  paidMicros: z.int(),
  aloneMicros: z.int(),
  isEstimated: z.boolean(),
});
export const totalsSchema = z.object({
  savedTodayMicros: z.int(),
  savedThisMonthMicros: z.int(),
  balanceMicros: z.int(),
  fromBatteryWh: countWh,
  toBatteryWh: countWh,
});
const receiptSchema = z.object({
  v: version,
  lines: z.array(receiptLineSchema).max(MAX_RECEIPT_LINES),
  totals: totalsSchema,
});

export type OfferMessage = z.infer<typeof offerSchema>;
export type RequestMessage = z.infer<typeof requestMessageSchema>;
export type GrantMessage = z.infer<typeof grantMessageSchema>;
export type ReportMessage = z.infer<typeof reportSchema>;
export type ReceiptMessage = z.infer<typeof receiptSchema>;

export type Decoded<Message> =
  { message: Message; refusal?: undefined } | { message?: undefined; refusal: 'oversized' | 'malformed' };

/** Within one process a message comes as it is, and is checked all the same. */
function decoder<Message>(schema: ZodType<Message>, maxLength: number): (payload: string | object) => Decoded<Message> {
  return (payload) => {
    if (typeof payload === 'string' && payload.length > maxLength) return { refusal: 'oversized' };
    try {
      return { message: schema.parse(typeof payload === 'string' ? JSON.parse(payload) : payload) };
    } catch {
      return { refusal: 'malformed' };
    }
  };
}

export const decode = {
  offer: decoder(offerSchema, 131_072),
  request: decoder(requestMessageSchema, 2048),
  grant: decoder(grantMessageSchema, 8192),
  report: decoder(reportSchema, 8192),
  receipt: decoder(receiptSchema, 65_536),
};

export function packTariff(rows: readonly PriceSlot[]): OfferMessage['tariff'] {
  return rows.slice(0, MAX_TARIFF_ROWS).map((row) => [row.startMs, row.endMs, row.importPrice, row.exportPrice]);
}

export function unpackTariff(rows: OfferMessage['tariff']): PriceSlot[] {
  return rows.map(([startMs, endMs, importPrice, exportPrice]) => ({ startMs, endMs, importPrice, exportPrice }));
}
