import { z } from 'zod';
import type { StateFormat } from '../platform/store/store';
import { MAX_ROWS } from './logic/price-rows';

const seriesSchema = z.object({
  /** The entity's id, or "" for messages. Prices saved from another source are not used. */
  source: z.string(),
  rates: z.array(z.object({ startMs: z.number(), endMs: z.number(), price: z.number() })).max(MAX_ROWS),
});

const storedSchema = z.object({
  imports: seriesSchema,
  exports: seriesSchema,
  /** Home Assistant's, for a start while it is away. */
  locale: z.object({ timeZone: z.string(), currency: z.string() }).optional(),
});

export type StoredTariff = z.infer<typeof storedSchema>;

export const TARIFF_FORMAT: StateFormat<StoredTariff> = {
  kind: 'tariff',
  version: 1,
  parse: (data) => storedSchema.parse(data),
};
