import { roundTo } from '../common/numbers';
import { hoursOf, type Slot } from '../common/time';
import { showPower } from '../simulation/devices/device';
import type { House } from '../simulation/stand-in/types';

/** A two-way meter: `sensor.NAME_power`, positive while importing, and the counters `_import` and `_export`. */
export interface Meter {
  importKwh: number;
  exportKwh: number;
  /** Counts the span at the power it had, and shows the new power. */
  step(span: Slot, powerKw: number): void;
}

export function addMeter(house: House, name: string): Meter {
  const attributes = { unit_of_measurement: 'kWh', device_class: 'energy', state_class: 'total_increasing' };
  let presentKw = 0;
  const meter: Meter = {
    importKwh: 0,
    exportKwh: 0,
    step(span, powerKw) {
      meter.importKwh += Math.max(0, presentKw) * hoursOf(span);
      meter.exportKwh += Math.max(0, -presentKw) * hoursOf(span);
      presentKw = powerKw;
      showPower(house, `sensor.${name}_power`, powerKw);
      house.setState(`sensor.${name}_import`, roundTo(meter.importKwh, 3), attributes);
      house.setState(`sensor.${name}_export`, roundTo(meter.exportKwh, 3), attributes);
    },
  };
  return meter;
}
