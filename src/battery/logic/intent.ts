import type { Reason } from '../../common/explanation';

export const BATTERY_MODES = ['normal', 'hold', 'charge', 'discharge'] as const;
/** `normal` is the owner's own settings. `hold` stops discharging and still lets solar charge. */
export type BatteryMode = (typeof BATTERY_MODES)[number];

/** What the coordinator wants of the battery. Past `validUntilMs` it means `normal`. */
export interface BatteryIntent {
  mode: BatteryMode;
  /** Never negative. Zero for `normal` and `hold`. */
  powerKw: number;
  validUntilMs: number;
  reason: Reason;
  /** All homes together, without the battery. */
  siteNetKw?: number;
  /** What it was chosen on. `step` is the plan's first, and is only compared. */
  basis?: { step: unknown; atMs: number; siteNetKw: number; storedKwh: number };
  /** What the site's import limit leaves for charging. */
  headroomKw?: number;
}
