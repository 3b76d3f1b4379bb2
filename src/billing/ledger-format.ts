// The ledger as it is stored: see docs/stored-data.md. Data per home is stored as arrays, to keep lines short.
import { z } from 'zod';
import type { LogLine } from '../platform/store/store';
import { DOUBT_CAUSES } from './logic/adjustment';
import type { Book, Booking } from './logic/bookkeeper/book';
import { type Entry, HOME_AMOUNTS, SITE_AMOUNTS } from './logic/entry';
import type { MeterReading, MoneyRules } from './logic/facts';
import type { Exporter, SlotAccount } from './logic/slot-account';

/** Version 2 only adds optional fields. It is a new version because the first release would miss what they mean. */
export const LEDGER_FORMAT = { kind: 'ledger', version: 2 };

/** Each segment begins with a checkpoint: the whole book before its first booking. */
export type LedgerRecord = { checkpoint: Book } | { booking: Booking };
export type LedgerLine = LedgerRecord | Extract<LogLine, { fault: unknown }>;

const number = z.number();
const slot = z.object({ startMs: number, endMs: number });
const pricedSlot = slot.extend({ importPrice: number, exportPrice: number });

const rulesSchema = z.object({
  currency: z.string(),
  timeZone: z.string(),
  metering: z.enum(['site', 'separate']),
  feePerSharedKwh: number,
  wearPerKwh: number,
  standingChargePerDay: number,
  commonLoadKw: number.optional(),
  members: z.array(
    z.object({
      id: z.string(),
      name: z.string(),
      share: number.min(0),
      joinedMs: number.optional(),
      leftMs: number.optional(),
      connectionKw: number.optional(),
      exportLimitKw: number.optional(),
    }),
  ),
});

const exporterSchema = z
  .tuple([z.string(), number, number, number])
  .transform(([homeId, exportWh, price, withheldWh]): Exporter => ({ homeId, exportWh, price, withheldWh }));

const accountSchema = pricedSlot.extend({
  storedValuePerKwh: number.optional(),
  chargedWh: number,
  dischargedWh: number,
  site: z.object({ importWh: number, exportWh: number }).optional(),
  homesImportWh: number,
  homesExportWh: number,
  busiestHomeWh: number,
  isGuessed: z.boolean(),
  isIncomplete: z.boolean().optional(),
  batteryLagMs: number.optional(),
  exporters: z.array(exporterSchema).optional(),
  lateHomes: z.array(z.string()).optional(),
  unmeteredHomes: z.array(z.string()).optional(),
});

function amountsFrom<Key extends string>(keys: readonly Key[], values: readonly number[]): Record<Key, number> {
  const amounts = {} as Record<Key, number>;
  keys.forEach((key, index) => {
    amounts[key] = values[index] as number;
  });
  return amounts;
}

const cause = z.enum(DOUBT_CAUSES);
const signed = z.object({ homeId: z.string(), note: z.string(), atMs: number });
const adjustmentSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('withheld'), homeId: z.string(), cause }),
  signed.extend({ kind: z.enum(['released', 'rejected']), exportWh: number, micros: number }),
  signed.extend({ kind: z.literal('meter-reading'), period: slot }),
]);

const entrySchema = pricedSlot.extend({
  localPrice: number,
  estimatedBatteryWh: number.optional(),
  adjustment: adjustmentSchema.optional(),
  site: z
    .array(number)
    .length(SITE_AMOUNTS.length)
    .transform((values) => amountsFrom(SITE_AMOUNTS, values)),
  homes: z
    .array(z.tuple([z.string(), z.array(number).length(HOME_AMOUNTS.length)]))
    .transform((rows) => new Map(rows.map(([homeId, values]) => [homeId, amountsFrom(HOME_AMOUNTS, values)]))),
});

const readingSchema = z
  .tuple([z.string(), number, number, number])
  .transform(([meterId, atMs, importWh, exportWh]): MeterReading => ({ meterId, atMs, importWh, exportWh }));

const eventsSchema = z.object({ restartsMs: z.array(number).optional(), overLimitAtMs: number.optional() });

const homeRecordSchema = eventsSchema.extend({
  usage: z.object({ recentW: number, usualW: number, hours: number }).optional(),
  movedAtMs: number.optional(),
  withheld: z
    .object({
      exportWh: number,
      soldMicros: number,
      aloneMicros: number,
      site: z.record(z.enum(SITE_AMOUNTS), number),
      cause,
      untilMs: number,
    })
    .optional(),
  decidedUntilMs: number.optional(),
  correctedUntilMs: number.optional(),
});

const homeSchema = z.object({
  record: homeRecordSchema.optional(),
  reading: readingSchema.optional(),
  totals: z.object({
    savedTodayMicros: number,
    savedThisMonthMicros: number,
    balanceMicros: number,
    fromBatteryWh: number,
    toBatteryWh: number,
  }),
});

const byHome = <Value>(value: z.ZodType<Value>): z.ZodType<Map<string, Value>> =>
  z.array(z.tuple([z.string(), value])).transform((rows) => new Map(rows as [string, Value][]));

const common = z.object({
  number: z.int().min(0),
  rules: rulesSchema.optional(),
  accounts: z.array(accountSchema),
  batteryCountedUntilMs: number.optional(),
});

const bookingLine = z.object({
  booking: common.extend({
    slot,
    entries: z.array(entrySchema),
    readings: byHome(readingSchema),
    events: z.array(z.tuple([z.string(), eventsSchema])).optional(),
  }),
});
const checkpointLine = z.object({
  checkpoint: common.extend({
    day: slot,
    month: slot,
    homes: byHome(homeSchema),
    commonLoadPeaks: z.array(z.object({ untilMs: number, watts: number })).optional(),
  }),
});

export function decodeLine(line: LogLine): LedgerLine {
  if ('fault' in line) return line;
  const schema = 'checkpoint' in Object(line.data) ? checkpointLine : bookingLine;
  return schema.safeParse(line.data).data ?? { fault: 'damaged' };
}

/** A copy with its keys in the stored order, so that two can be compared as text. Throws if it could not be read back. */
export function storableRules(rules: MoneyRules): MoneyRules {
  return rulesSchema.parse(rules);
}

const readingRow = ({ meterId, atMs, importWh, exportWh }: MeterReading): unknown => [
  meterId,
  atMs,
  importWh,
  exportWh,
];

function encodeAccount(account: SlotAccount): unknown {
  const exporters = account.exporters?.map(({ homeId, exportWh, price, withheldWh }) => [
    homeId,
    exportWh,
    price,
    withheldWh,
  ]);
  return exporters ? { ...account, exporters } : account;
}

function encodeEntry({ site, homes, ...rest }: Entry): unknown {
  return {
    ...rest,
    site: SITE_AMOUNTS.map((key) => site[key]),
    homes: Array.from(homes, ([homeId, amounts]) => [homeId, HOME_AMOUNTS.map((key) => amounts[key])]),
  };
}

export function encodeBooking(booking: Booking): unknown {
  const readings = Array.from(booking.readings, ([homeId, reading]) => [homeId, readingRow(reading)]);
  return {
    booking: {
      ...booking,
      accounts: booking.accounts.map(encodeAccount),
      entries: booking.entries.map(encodeEntry),
      readings,
    },
  };
}

export function encodeCheckpoint(book: Book): unknown {
  const homes = Array.from(book.homes, ([homeId, { reading, totals, record }]) => [
    homeId,
    { reading: reading && readingRow(reading), totals, record },
  ]);
  return { checkpoint: { ...book, accounts: book.accounts.map(encodeAccount), homes } };
}

/** Like "000042-2026-06-01": its place in the ledger, and the day in UTC on which its first slot began. */
export function nextSegment(previous: string | undefined, startMs: number): string {
  const place = (Number.parseInt(previous ?? '', 10) || 0) + 1;
  return `${String(place).padStart(6, '0')}-${new Date(startMs).toISOString().slice(0, 10)}`;
}

export function dayStartMsOf(segment: string): number {
  return Date.parse(`${segment.slice(-10)}T00:00:00Z`);
}
