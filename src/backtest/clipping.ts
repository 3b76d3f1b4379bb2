// What the panels may not deliver under a scenario's export limit, AC limit and curtailment.
import { clamp } from '../common/numbers';
import { HOUR_MS } from '../common/time';
import { type ExportLimits, exportLimitKwAt } from '../planning/limits/export-limits';
import type { Scenario } from './scenario';

/** One slot of the whole site. Charging is positive. */
export interface SiteEnergy {
  loadKwh: number;
  pvKwh: number;
  batteryKwh: number;
}

export const isExportLimited = ({
  exportLimitKw,
  acLimitKw,
  curtails,
}: Pick<Scenario, 'exportLimitKw' | 'acLimitKw' | 'curtails'>): boolean =>
  (exportLimitKw ?? acLimitKw) !== undefined || curtails === true;

export function exportLimitsAt(
  { exportLimitKw, acLimitKw, curtails, slotMs }: Scenario,
  loadKwh: number,
): ExportLimits {
  const inverterKw = (acLimitKw ?? Number.POSITIVE_INFINITY) - (loadKwh * HOUR_MS) / slotMs;
  return { gridKw: exportLimitKw ?? Number.POSITIVE_INFINITY, inverterKw, curtails };
}

export function clippedKwhOf(
  scenario: Scenario,
  exportPrice: number,
  { loadKwh, pvKwh, batteryKwh }: SiteEnergy,
): number {
  const limitKwh = (exportLimitKwAt(exportLimitsAt(scenario, loadKwh), exportPrice) * scenario.slotMs) / HOUR_MS;
  return clamp(pvKwh - loadKwh - batteryKwh - limitKwh, 0, pvKwh);
}
