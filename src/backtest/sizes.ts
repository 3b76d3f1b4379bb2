import { DAY_MS } from '../common/time';
import type { BatterySpec } from '../planning/market/terms';
import type { Outcome } from './backtest';
import type { SizeResult } from './result';
import type { Scenario } from './scenario';

const YEAR_MS = 365 * DAY_MS;

/** Per kWh of capacity, for scenarios without a battery: a common home battery. */
const USUAL_BATTERY: BatterySpec = {
  capacityKwh: 1,
  reserveKwh: 0.1,
  chargeKw: 0.5,
  dischargeKw: 0.5,
  chargeEfficiency: 0.95,
  dischargeEfficiency: 0.95,
  wearPerKwh: 0,
  mayChargeFromGrid: true,
  mayExport: true,
};

/** The scenario's battery at another capacity, with its power and reserve in proportion. */
export function batteryOfSize({ battery = USUAL_BATTERY }: Scenario, capacityKwh: number): BatterySpec {
  const scale = capacityKwh / battery.capacityKwh;
  const { reserveKwh, chargeKw, dischargeKw } = battery;
  return {
    ...battery,
    capacityKwh,
    reserveKwh: reserveKwh * scale,
    chargeKw: chargeKw * scale,
    dischargeKw: dischargeKw * scale,
  };
}

export function sizeResultOf(
  scenario: Scenario,
  battery: BatterySpec,
  { actual, batteryCycles }: Pick<Outcome, 'actual' | 'batteryCycles'>,
  { costWithout, pricePerKwh }: { costWithout: number; pricePerKwh: number | undefined },
): SizeResult {
  const years = (scenario.slotCount * scenario.slotMs) / YEAR_MS;
  const savedPerYear = (costWithout - actual) / years;
  const paysBack = pricePerKwh !== undefined && savedPerYear > 0;
  const paybackYears = paysBack ? (pricePerKwh * battery.capacityKwh) / savedPerYear : undefined;
  return { battery, cost: actual, savedPerYear, cyclesPerYear: batteryCycles / years, paybackYears };
}
