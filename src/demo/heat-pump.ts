import { roundTo } from '../common/numbers';
import { DAY_MS, HOUR_MS, hoursOf } from '../common/time';
import { type Device, type DevicePlace, showPower } from '../simulation/devices/device';

/** A flat under the roof, in kW per kelvin and kWh per kelvin. Its heat pump modulates. */
const FLAT = { loss: 0.12, coupling: 0.5, air: 2, walls: 6, gainsKw: 0.9, mostKw: 1.2, cop: 3.5, kwPerKelvin: 1.5 };
const WARMEST_UTC_HOUR = 14;

/** The demo plays in summer, so it cools. */
export function addHeatPump({ house, name }: DevicePlace): Device {
  const entityId = `climate.${name}`;
  const flat = { airC: 24, wallsC: 24, powerKw: 0 };
  house.setState(entityId, 'cool', {
    temperature: 24,
    min_temp: 16,
    max_temp: 30,
    target_temp_step: 0.5,
    supported_features: 1,
  });
  house.onAction('climate.set_temperature', ({ entityId: id = '', data }, context) => {
    const state = house.state(id);
    if (state) house.setState(id, state.state, { ...state.attributes, temperature: data?.temperature }, context);
  });
  return {
    controls: [],
    step(span) {
      const hours = Math.min(0.5, hoursOf(span));
      const outdoorC = 25 + 5 * Math.cos((2 * Math.PI * (span.endMs - WARMEST_UTC_HOUR * HOUR_MS)) / DAY_MS);
      const toWallsKw = FLAT.coupling * (flat.airC - flat.wallsC);
      const gainKw = FLAT.gainsKw + FLAT.loss * (outdoorC - flat.airC) - toWallsKw - FLAT.cop * flat.powerKw;
      flat.airC += (gainKw * hours) / FLAT.air;
      flat.wallsC += (toWallsKw * hours) / FLAT.walls;
      const { state = 'cool', attributes = {} } = house.state(entityId) ?? {};
      const wantedKw = FLAT.kwPerKelvin * (flat.airC - Number(attributes.temperature) + 0.2);
      flat.powerKw = Math.max(0, Math.min(FLAT.mostKw, wantedKw));
      house.setState(entityId, state, { ...attributes, current_temperature: roundTo(flat.airC, 2) });
      house.setState(`sensor.${name}_outdoors`, roundTo(outdoorC, 1), { unit_of_measurement: '°C' });
      showPower(house, `sensor.${name}_power`, flat.powerKw);
      return flat.powerKw;
    },
  };
}

/** The example flows have no node for it. */
export const HEAT_PUMP_SETTINGS = {
  name: 'Heat pump',
  preset: 'heat-pump',
  thermostatEntity: 'climate.heat_pump',
  powerEntity: 'sensor.heat_pump_power',
  outdoorEntity: 'sensor.heat_pump_outdoors',
  powerKw: FLAT.mostKw,
  comfortLow: 21.5,
  comfortHigh: 25.5,
};
