import { z } from 'zod';
import { DAY_MS, SECOND_MS } from '../../common/time';
import { MAX_OUTLOOK_SLOTS } from '../../planning/market/outlook';
import { type EnergyRequest, type Grant, STRATEGIES, type Terms } from '../../planning/market/terms';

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

const outlookSchema = z
  .object({
    startMs: timeMs,
    slotMs: z.int().min(SECOND_MS).max(DAY_MS),
    bandsKw: z.array(z.number().positive().max(MAX_KWH)).min(1).max(MAX_BANDS),
    prices: tableSchema<number[]>(MAX_OUTLOOK_SLOTS, (row) => row.every((each) => Math.abs(each) <= MAX_PRICE)),
    spreads: z.custom<number[]>((spreads) => Array.isArray(spreads) && spreads.every(isSpread)).optional(),
  })
  .refine(
    ({ bandsKw, prices }) => prices.length > 0 && prices.every((row) => row.length === bandsKw.length),
    'needs one price per band',
  )
  .refine(({ prices, spreads = prices }) => spreads.length === prices.length, 'needs one spread per slot');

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
  chargeKwh: energyKwh,
  dischargeKwh: energyKwh,
});

export const grantSchema: z.ZodType<Grant> = z.object({
  expectedPrice: price,
  chargeKwh: energyKwh,
  dischargeKwh: energyKwh,
  importLimitKwh: energyKwh.optional(),
  bandPrices: bandPrices.optional(),
});
