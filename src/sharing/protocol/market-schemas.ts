import { z } from 'zod';
import { sum } from '../../common/numbers';
import { DAY_MS, SECOND_MS } from '../../common/time';
import { MAX_PROFILE_BINS, type NetProfile } from '../../planning/forecast/announced';
import { MAX_RANGES, type PowerNeed } from '../../planning/limits/power-need';
import { MAX_OUTLOOK_SLOTS } from '../../planning/market/outlook';
import { type EnergyRequest, type Grant, type OutlookStep, STRATEGIES, type Terms } from '../../planning/market/terms';

const MAX_BANDS = 16;
const MAX_KWH = 1e6;
/** Wide enough for any currency, and for the value of energy that is kept back for the import limit. */
const MAX_PRICE = 1e12;

const price = z.number().min(-MAX_PRICE).max(MAX_PRICE);
const energyKwh = z.number().min(0).max(MAX_KWH);
const efficiency = z.number().positive().max(1);
const timeMs = z.int().nonnegative();
const bandPrices = z.array(price).min(1).max(MAX_BANDS);

/** Rows of numbers are most of an offer, and a schema for each number took a third of a home's time in a round. */
export function tableSchema<Row extends number[]>(
  maxRows: number,
  isRow: (row: number[]) => boolean,
): z.ZodType<Row[]> {
  // Within one process, the slots of one planned step share their row.
  const isSound = (row: unknown, index: number, rows: unknown[]): boolean =>
    (index > 0 && row === rows[index - 1]) || (Array.isArray(row) && row.every(Number.isFinite) && isRow(row));
  return z.custom<Row[]>((rows) => Array.isArray(rows) && rows.length <= maxRows && rows.every(isSound));
}

const isSpread = (each: number): boolean => Number.isFinite(each) && each >= 0 && each <= MAX_PRICE;

const isPrice = (each: number): boolean => Number.isFinite(each) && Math.abs(each) <= MAX_PRICE;
const isKw = (each: number): boolean => Number.isFinite(each) && Math.abs(each) <= MAX_KWH;
const isListOf = (list: unknown, maxLength: number, isSound: (each: number) => boolean): boolean =>
  Array.isArray(list) && list.length <= maxLength && list.every(isSound);

function isStep(step: Partial<OutlookStep> | null): boolean {
  const { slotCount = 0, importPrice = Number.NaN, lowerPrices, freeKw = 0, sureKw = 0 } = step ?? {};
  const isCounted = Number.isInteger(slotCount) && slotCount > 0;
  return isCounted && isPrice(importPrice) && isListOf(lowerPrices, MAX_BANDS, isPrice) && isKw(freeKw) && isKw(sureKw);
}

const outlookSchema = z
  .object({
    startMs: timeMs,
    slotMs: z.int().min(SECOND_MS).max(DAY_MS),
    bandsKw: z.array(z.number().positive().max(MAX_KWH)).min(1).max(MAX_BANDS),
    prices: tableSchema<number[]>(MAX_OUTLOOK_SLOTS, (row) => row.every((each) => Math.abs(each) <= MAX_PRICE)),
    spreads: z.custom<number[]>((spreads) => Array.isArray(spreads) && spreads.every(isSpread)).optional(),
    steps: z.custom<OutlookStep[]>((steps) => Array.isArray(steps) && steps.every(isStep)).optional(),
  })
  .refine(
    ({ bandsKw, prices }) => prices.length > 0 && prices.every((row) => row.length === bandsKw.length),
    'needs one price per band',
  )
  .refine(({ prices, spreads = prices }) => spreads.length === prices.length, 'needs one spread per slot')
  .refine(
    ({ prices, bandsKw, steps }) =>
      !steps ||
      (sum(steps.map(({ slotCount }) => slotCount)) === prices.length &&
        steps.every(({ lowerPrices }) => lowerPrices.length <= bandsKw.length)),
    'needs steps that match its slots and bands',
  );

const profileKw = z.custom<number[]>((values) => isListOf(values, MAX_PROFILE_BINS, isKw));

export const profileSchema: z.ZodType<NetProfile> = z.object({
  startMs: timeMs,
  shiftKw: profileKw,
  knownKw: profileKw.optional(),
});

export const termsSchema: z.ZodType<Terms> = z.object({
  slot: z
    .object({ startMs: timeMs, endMs: timeMs })
    .refine(({ startMs, endMs }) => endMs > startMs && endMs - startMs <= DAY_MS, 'must last up to a day'),
  strategy: z.enum(STRATEGIES),
  importPrice: price,
  exportPrice: price,
  battery: z
    .object({
      chargeKwh: energyKwh,
      dischargeKwh: energyKwh,
      chargeEfficiency: efficiency,
      dischargeEfficiency: efficiency,
      wearPerKwh: price,
      storedValuePerKwh: price,
      mayChargeFromGrid: z.boolean().optional(),
      mayExport: z.boolean().optional(),
    })
    .optional(),
  queueRule: z.object({ costWeight: z.number().positive(), lowestPrice: price, highestPrice: price }),
  outlook: outlookSchema,
});

export const requestSchema: z.ZodType<EnergyRequest> = z.object({
  netKwh: z.number().min(-MAX_KWH).max(MAX_KWH),
  optionalKwh: energyKwh,
  shiftKwh: energyKwh.optional(),
  chargeKwh: energyKwh,
  dischargeKwh: energyKwh,
});

export const powerKw = z.number().min(0).max(MAX_KWH);

export const powerNeedSchema: z.ZodType<PowerNeed> = z.object({
  firmKw: z.number().min(-MAX_KWH).max(MAX_KWH),
  steeredKw: powerKw,
  urgentKw: powerKw,
  rangesKw: z
    .array(z.tuple([powerKw, powerKw]))
    .max(MAX_RANGES)
    .refine((ranges) => ranges.flat().every((kw, index, all) => kw >= (all[index - 1] ?? 0)), 'must rise'),
});

export const grantSchema: z.ZodType<Grant> = z.object({
  expectedPrice: price,
  chargeKwh: energyKwh,
  dischargeKwh: energyKwh,
  importLimitKwh: energyKwh.optional(),
  bandPrices: bandPrices.optional(),
});
