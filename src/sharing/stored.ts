import { z } from 'zod';
import { hearingSchema } from '../metering/gap-filler';
import type { Market } from '../planning/market/coordinator';
import { marketSchema } from '../planning/market/market-schema';
import type { StateFormat } from '../platform/store/store';

const coordinatorSchema = z.object({
  market: marketSchema,
  /** The last ones known, for starting before Home Assistant has answered. */
  timeZone: z.string().optional(),
  currency: z.string().optional(),
  /** Slots that were opened and are not yet in the ledger, as far as they were measured. */
  unbooked: z.array(
    z.object({
      slot: z.object({ startMs: z.number(), endMs: z.number() }),
      importPrice: z.number(),
      exportPrice: z.number(),
      storedValuePerKwh: z.number().optional(),
      batteryChargedWh: z.number(),
      batteryDischargedWh: z.number(),
      site: z.object({ importWh: z.number(), exportWh: z.number() }).optional(),
      isIncomplete: z.boolean().optional(),
      batteryLagMs: z.number().optional(),
      batteryEstimates: z
        .array(z.object({ startMs: z.number(), endMs: z.number(), chargedWh: z.number(), dischargedWh: z.number() }))
        .optional(),
      batteryCountedUntilMs: z.number().optional(),
    }),
  ),
  batteryHearing: hearingSchema.optional(),
});
export type StoredCoordinator = Omit<z.infer<typeof coordinatorSchema>, 'market'> & { market: Market };

export const coordinatorFormat: StateFormat<StoredCoordinator> = {
  kind: 'coordinator',
  version: 1,
  parse: (data) => coordinatorSchema.parse(data),
};
