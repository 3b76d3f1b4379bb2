import { BATTERY_MODES } from '../../battery/logic/intent';
import { clamp, roundTo } from '../../common/numbers';
import { HOUR_MS, hoursOf, type Slot } from '../../common/time';
import type { BatterySpec } from '../../planning/market/terms';
import type { House } from '../stand-in/types';
import { showPower } from './device';

export const MODE_ENTITY = 'select.battery_mode';
const POWER_LIMIT_ENTITY = 'number.battery_power_limit';

export interface Inverter {
  controls: string[];
  storedKwh(): number;
  /** As a device's step. It follows `siteNetKw` at its clamp, and keeps the power for `stepMs` at most. */
  step(span: Slot, siteNetKw: number, stepMs: number): number;
}

/** A battery whose inverter has a mode select and a power number. Charging is positive. */
export function addInverter(house: House, spec: BatterySpec): Inverter {
  const { capacityKwh, reserveKwh, chargeEfficiency, dischargeEfficiency } = spec;
  const highestWatts = Math.max(spec.chargeKw, spec.dischargeKw) * 1000;
  house.setState(MODE_ENTITY, 'normal', { options: [...BATTERY_MODES] });
  house.setState(POWER_LIMIT_ENTITY, 0, { min: 0, max: highestWatts, step: 1, unit_of_measurement: 'W' });
  let storedKwh = reserveKwh;
  let powerKw = 0;

  function wantedKw(siteNetKw: number): number {
    const limitKw = (Number(house.state(POWER_LIMIT_ENTITY)?.state) || 0) / 1000;
    const mode = house.state(MODE_ENTITY)?.state;
    if (mode === 'charge') return limitKw;
    if (mode === 'discharge') return -limitKw;
    return mode === 'hold' ? Math.max(0, -siteNetKw) : -siteNetKw;
  }

  return {
    controls: [MODE_ENTITY, POWER_LIMIT_ENTITY],
    storedKwh: () => storedKwh,
    step(span, siteNetKw, stepMs) {
      const flowKwh = powerKw * hoursOf(span);
      const gainKwh = flowKwh > 0 ? flowKwh * chargeEfficiency : flowKwh / dischargeEfficiency;
      storedKwh = clamp(storedKwh + gainKwh, reserveKwh, capacityKwh);
      const hours = stepMs / HOUR_MS;
      const mostInKw = Math.min(spec.chargeKw, (capacityKwh - storedKwh) / chargeEfficiency / hours);
      const mostOutKw = Math.min(spec.dischargeKw, ((storedKwh - reserveKwh) * dischargeEfficiency) / hours);
      powerKw = clamp(wantedKw(siteNetKw), -mostOutKw, mostInKw);
      showPower(house, 'sensor.battery_power', powerKw);
      const attributes = { unit_of_measurement: '%', device_class: 'battery' };
      house.setState('sensor.battery_level', roundTo((100 * storedKwh) / capacityKwh, 1), attributes);
      return powerKw;
    },
  };
}
