import { clamp } from '../../common/numbers';
import { HOUR_MS, hoursOf, type Slot } from '../../common/time';
import type { BatterySpec } from '../../planning/market/terms';

/** A battery that starts at its reserve, and keeps its power until it is set again. Charging is positive. */
export interface BatteryModel {
  spec: BatterySpec;
  storedKwh: number;
  kw: number;
  advance(span: Slot): void;
  /** What it can give for that long. */
  mostOutKw(stepMs: number): number;
  /** Takes as much of the power as it can keep up for that long. */
  set(wantedKw: number, stepMs: number): void;
}

export function createBatteryModel(spec: BatterySpec): BatteryModel {
  const { capacityKwh, reserveKwh, chargeEfficiency, dischargeEfficiency } = spec;
  const battery: BatteryModel = {
    spec,
    storedKwh: reserveKwh,
    kw: 0,
    advance(span) {
      const flowKwh = battery.kw * hoursOf(span);
      const gainKwh = flowKwh > 0 ? flowKwh * chargeEfficiency : flowKwh / dischargeEfficiency;
      battery.storedKwh = clamp(battery.storedKwh + gainKwh, reserveKwh, capacityKwh);
    },
    mostOutKw: (stepMs) =>
      Math.min(spec.dischargeKw, ((battery.storedKwh - reserveKwh) * dischargeEfficiency) / (stepMs / HOUR_MS)),
    set(wantedKw, stepMs) {
      const mostInKw = Math.min(
        spec.chargeKw,
        (capacityKwh - battery.storedKwh) / chargeEfficiency / (stepMs / HOUR_MS),
      );
      battery.kw = clamp(wantedKw, -battery.mostOutKw(stepMs), mostInKw);
    },
  };
  return battery;
}
