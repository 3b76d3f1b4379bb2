import { roundTo } from '../common/numbers';
import { isoSeconds } from '../common/time';
import type { SiteSeries } from './result';
import type { Scenario } from './scenario';

/** Enough that years of rows can be added up without drifting. */
const DECIMALS = 9;

export function traceCsv(
  { startMs, slotMs }: Scenario,
  series: SiteSeries,
  more: Record<string, Float64Array> = {},
): string {
  const { servedKwh: served_kwh, batteryKwh: battery_kwh, storedKwh: stored_kwh, gridKwh: grid_kwh } = series;
  const named = { served_kwh, battery_kwh, stored_kwh, grid_kwh, ...more };
  const columns = Object.values(named);
  const rows = Array.from(series.gridKwh, (_, index) => {
    const values = columns.map((column) => roundTo(column[index] as number, DECIMALS).toFixed(DECIMALS));
    return `${isoSeconds(startMs + index * slotMs)},${values.join(',')}\n`;
  });
  return `time,${Object.keys(named).join(',')}\n${rows.join('')}`;
}
