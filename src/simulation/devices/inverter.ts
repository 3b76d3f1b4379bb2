import { BATTERY_MODES } from '../../battery/logic/intent';
import { roundTo } from '../../common/numbers';
import type { Slot } from '../../common/time';
import type { BatterySpec } from '../../planning/market/terms';
import type { House } from '../stand-in/types';
import { createBatteryModel } from './battery';
import { showPower } from './device';

export const MODE_ENTITY = 'select.battery_mode';
const POWER_LIMIT_ENTITY = 'number.battery_power_limit';
const LEVEL_ENTITY = 'sensor.battery_level';
const POWER_ENTITY = 'sensor.battery_power';

/** How a battery node reaches this inverter. */
export const INVERTER_SETTINGS = {
  stateOfChargeEntity: LEVEL_ENTITY,
  powerEntity: POWER_ENTITY,
  preset: 'select',
  roles: { mode: MODE_ENTITY, powerLimit: POWER_LIMIT_ENTITY },
};

export function batterySettingsOf(battery: BatterySpec): object {
  const { capacityKwh, chargeKw, dischargeKw, wearPerKwh, mayChargeFromGrid, mayExport } = battery;
  return {
    ...{ capacityKwh, chargeKw, dischargeKw, wearPerKwh, mayChargeFromGrid, mayExport },
    reservePercent: (100 * battery.reserveKwh) / capacityKwh,
    chargeEfficiencyPercent: 100 * battery.chargeEfficiency,
    dischargeEfficiencyPercent: 100 * battery.dischargeEfficiency,
    isWatchOnly: false,
  };
}

export interface Inverter {
  controls: string[];
  storedKwh(): number;
  /** Sets, shows and returns its power. It follows `siteNetKw` at its clamp, and keeps the power for `stepMs` at most. */
  follow(siteNetKw: number, stepMs: number): number;
  /** As a device's step: books the span, and then follows. */
  step(span: Slot, siteNetKw: number, stepMs: number): number;
}

/** A battery whose inverter has a mode select and a power number. Charging is positive. */
export function addInverter(house: House, spec: BatterySpec, battery = createBatteryModel(spec)): Inverter {
  const highestWatts = Math.max(spec.chargeKw, spec.dischargeKw) * 1000;
  house.setState(MODE_ENTITY, 'normal', { options: [...BATTERY_MODES] });
  house.setState(POWER_LIMIT_ENTITY, 0, { min: 0, max: highestWatts, step: 1, unit_of_measurement: 'W' });

  function wantedKw(siteNetKw: number): number {
    const limitKw = (Number(house.state(POWER_LIMIT_ENTITY)?.state) || 0) / 1000;
    const mode = house.state(MODE_ENTITY)?.state;
    if (mode === 'charge') return limitKw;
    if (mode === 'discharge') return -limitKw;
    return mode === 'hold' ? Math.max(0, -siteNetKw) : -siteNetKw;
  }

  function follow(siteNetKw: number, stepMs: number): number {
    battery.set(wantedKw(siteNetKw), stepMs);
    showPower(house, POWER_ENTITY, battery.kw);
    const attributes = { unit_of_measurement: '%', device_class: 'battery' };
    house.setState(LEVEL_ENTITY, roundTo((100 * battery.storedKwh) / spec.capacityKwh, 1), attributes);
    return battery.kw;
  }

  return {
    controls: [MODE_ENTITY, POWER_LIMIT_ENTITY],
    storedKwh: () => battery.storedKwh,
    follow,
    step(span, siteNetKw, stepMs) {
      battery.advance(span);
      return follow(siteNetKw, stepMs);
    },
  };
}
