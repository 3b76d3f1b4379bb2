// How much surplus can leave the site. What is beyond that is stored, used or lost.
import { BINS_PER_DAY, type Series } from '../forecast/series';
import type { MarketSettings } from '../market/terms';

/** An inverter holds its limit this closely. */
const TOLERANCE_SHARE = 0.03;
const LEAST_TOLERANCE_KW = 0.1;

/** Each is infinite where there is no such limit. */
export interface ExportLimits {
  gridKw: number;
  /** A hybrid inverter's AC limit, less the load that the site usually takes of it. */
  inverterKw: number;
  curtails?: boolean | undefined;
}

/** The net load hides the load by day, so the median of the last two days' imports stands for it. */
function baseLoadKw({ values }: Series): number {
  const importsKw = values.slice(-2 * BINS_PER_DAY).filter((kw): kw is number => kw !== null && kw > 0);
  return importsKw.sort((a, b) => a - b)[importsKw.length >> 1] ?? 0;
}

export function exportLimitsOf(
  { exportLimitKw, battery, curtails }: MarketSettings,
  netKw: Series,
): ExportLimits | undefined {
  const acLimitKw = battery?.acLimitKw;
  if (exportLimitKw === undefined && acLimitKw === undefined && !curtails) return undefined;
  return {
    curtails,
    gridKw: exportLimitKw ?? Number.POSITIVE_INFINITY,
    inverterKw: acLimitKw === undefined ? Number.POSITIVE_INFINITY : Math.max(0, acLimitKw - baseLoadKw(netKw)),
  };
}

export function exportLimitKwAt({ gridKw, inverterKw, curtails }: ExportLimits, exportPrice: number): number {
  return curtails && exportPrice < 0 ? 0 : Math.min(gridKw, inverterKw);
}

export const toleranceKwOf = (limitKw: number): number => Math.max(LEAST_TOLERANCE_KW, TOLERANCE_SHARE * limitKw);

export interface ExportReading {
  /** Importing is positive. */
  gridKw: number;
  /** A battery is following the meter, and has power to spare. */
  isBalanced: boolean;
}

/** Whether the inverter seems to be holding its production back. */
export function isClipping(limits: ExportLimits, exportPrice: number, { gridKw, isBalanced }: ExportReading): boolean {
  const limitKw = exportLimitKwAt(limits, exportPrice);
  if (isBalanced || !Number.isFinite(limitKw)) return false;
  const beyondKw = -gridKw - limitKw;
  // Export well beyond the grid's limit shows that nothing enforces it. The inverter's is only known roughly.
  return (limitKw === limits.inverterKw ? -beyondKw : Math.abs(beyondKw)) <= toleranceKwOf(limitKw);
}
