import type { Prices } from '../../tariff/logic/price-slot';
import type { BatterySpec, MarketSettings, QueueRule } from '../market/terms';

/** Import prices closer than this part of their level count as flat. */
const FLAT_SHARE = 0.05;
/** Without a battery (28) says nothing. A backlog of this size then spans the price range. */
const NOMINAL_KWH = 10;
/** The most of the usable capacity that one slot's charge and one slot's discharge may take together. */
const MAX_SWING_SHARE = 0.5;

/** p_min and p_max from known prices. Under a flat tariff the cheap energy is the surplus, at its export price. */
export function priceRangeOf(prices: readonly Prices[]): Pick<QueueRule, 'lowestPrice' | 'highestPrice'> {
  let lowestImport = Number.POSITIVE_INFINITY;
  let lowestExport = Number.POSITIVE_INFINITY;
  let highestPrice = Number.NEGATIVE_INFINITY;
  for (const { importPrice, exportPrice } of prices) {
    lowestImport = Math.min(lowestImport, importPrice);
    lowestExport = Math.min(lowestExport, exportPrice);
    highestPrice = Math.max(highestPrice, importPrice);
  }
  const flatBelow = highestPrice - FLAT_SHARE * (Math.abs(highestPrice) || 1);
  return { lowestPrice: lowestImport < flatBelow ? lowestImport : Math.min(lowestExport, flatBelow), highestPrice };
}

function swingKwh(battery: BatterySpec, slotHours: number): number {
  return (battery.chargeKw * battery.chargeEfficiency + battery.dischargeKw / battery.dischargeEfficiency) * slotHours;
}

/** (28) is negative for a battery that fills in about two slots, so the rule runs such a battery more slowly. */
export function pacedBattery(battery: BatterySpec, slotHours: number): BatterySpec {
  const pace = (MAX_SWING_SHARE * (battery.capacityKwh - battery.reserveKwh)) / swingKwh(battery, slotHours);
  return pace < 1
    ? { ...battery, chargeKw: battery.chargeKw * pace, dischargeKw: battery.dischargeKw * pace }
    : battery;
}

/** V at its upper bound (28), unless the settings give it. */
export function queueRuleFor(settings: MarketSettings, prices: readonly Prices[], slotHours: number): QueueRule {
  const { lowestPrice, highestPrice } = priceRangeOf(settings.priceRange ?? prices);
  const battery = settings.battery && pacedBattery(settings.battery, slotHours);
  const spanKwh = battery
    ? battery.chargeEfficiency * (battery.capacityKwh - battery.reserveKwh - swingKwh(battery, slotHours))
    : 0;
  const costWeight = settings.costWeight ?? (spanKwh > 0 ? spanKwh : NOMINAL_KWH) / (highestPrice - lowestPrice);
  return { costWeight, lowestPrice, highestPrice };
}

/** θ (27). It can exceed the capacity. */
export function targetLevelKwh(battery: BatterySpec, rule: QueueRule, slotHours: number): number {
  const dischargeKwh = (battery.dischargeKw * slotHours) / battery.dischargeEfficiency;
  return battery.reserveKwh + dischargeKwh + rule.costWeight * rule.highestPrice;
}

/** −K / V, where K = s − θ (17). */
export function storedWorth(storedKwh: number, targetKwh: number, rule: QueueRule): number {
  return (targetKwh - storedKwh) / rule.costWeight;
}
