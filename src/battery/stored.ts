import { z } from 'zod';
import type { StateFormat } from '../platform/store/store';

export const MAX_OUTAGES = 100;

const ownerSettingSchema = z.object({
  entityId: z.string(),
  value: z.string(),
  isVolatile: z.boolean(),
  /** It was written back, and only its reading is awaited. Without this, what the entity shows may be out of date. */
  isSentBack: z.boolean().optional(),
});

export type OwnerSetting = z.infer<typeof ownerSettingSchema>;

const storedSchema = z.object({
  /** True from before the first command until the battery is seen to be back to normal. */
  isCommanded: z.boolean(),
  /** The owner's own value of each setting that we changed, in the order of the changes. */
  ownerSettings: z.array(ownerSettingSchema).max(200),
  writes: z.object({ day: z.string(), count: z.number() }),
  /** Raised by message. */
  reserveKwh: z.number().optional(),
  /** Those from the calendar are kept too, since Home Assistant may be down when the power is. */
  outages: z
    .array(z.object({ startMs: z.number(), endMs: z.number(), reserveKwh: z.number(), isFromCalendar: z.boolean() }))
    .max(2 * MAX_OUTAGES),
});

export type StoredBattery = z.infer<typeof storedSchema>;

export const BATTERY_FORMAT: StateFormat<StoredBattery> = {
  kind: 'battery',
  version: 1,
  parse: (data) => storedSchema.parse(data),
};

/** The stored state, which the battery's parts share. */
export interface BatteryStore {
  readonly state: Readonly<StoredBattery>;
  update(changes: Partial<StoredBattery>): void;
  /** Resolves true once it is safely on disk. */
  save(): Promise<boolean>;
}
