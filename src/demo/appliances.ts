import { roundTo } from '../common/numbers';
import { hoursOf, MINUTE_MS } from '../common/time';
import { addPlug, type Device, type DevicePlace, dailyHabit } from '../simulation/devices/device';
import { addHeatPump } from './heat-pump';

/** 300 litres, fully mixed. */
const TANK = { kwhPerDegree: 0.35, heaterKw: 3, lossKw: 0.05, onBelow: 60, offAt: 65, coldWater: 12, bathKwh: 2.5 };

function addWaterHeater(place: DevicePlace): Device {
  const plug = addPlug(place);
  const baths = [dailyHabit(place, 6, 8), dailyHabit(place, 19, 22)];
  let degrees = 55;
  let isCalling = true;
  let powerKw = 0;
  return {
    controls: [plug.entityId],
    step(span) {
      const drawnKwh = baths.filter((isIn) => isIn(span)).length * TANK.bathKwh;
      const gainKwh = (powerKw - TANK.lossKw) * hoursOf(span) - drawnKwh;
      degrees = Math.max(TANK.coldWater, degrees + gainKwh / TANK.kwhPerDegree);
      isCalling = degrees < (isCalling ? TANK.offAt : TANK.onBelow);
      place.house.setState(`sensor.${place.name}_temperature`, roundTo(degrees, 0), { unit_of_measurement: '°C' });
      powerKw = plug.draw(plug.isOn() && isCalling ? TANK.heaterKw : 0);
      return powerKw;
    },
  };
}

const PUMP_KW = 1;

function addPoolPump(place: DevicePlace): Device {
  const plug = addPlug(place);
  return { controls: [plug.entityId], step: () => plug.draw(plug.isOn() ? PUMP_KW : 0) };
}

/** Rinse, heat, wash, heat, dry. */
const PROGRAMME = [
  { untilMinute: 20, powerKw: 0.08 },
  { untilMinute: 40, powerKw: 2 },
  { untilMinute: 80, powerKw: 0.09 },
  { untilMinute: 95, powerKw: 2 },
  { untilMinute: 120, powerKw: 0.04 },
];
const STANDBY_KW = 0.001;

/** Started after breakfast. It carries on where it was when its power comes back. */
function addDishwasher(place: DevicePlace): Device {
  const plug = addPlug(place);
  const isStartedIn = dailyHabit(place, 7.5, 8.5);
  let minute = Number.POSITIVE_INFINITY;
  let hadPower = true;
  return {
    controls: [plug.entityId],
    step(span) {
      if (hadPower) minute += (span.endMs - span.startMs) / MINUTE_MS;
      hadPower = plug.isOn();
      const phase = (): (typeof PROGRAMME)[number] | undefined =>
        PROGRAMME.find(({ untilMinute }) => minute < untilMinute);
      if (isStartedIn(span) && hadPower && !phase()) minute = 0;
      return plug.draw(hadPower ? (phase()?.powerKw ?? STANDBY_KW) : 0);
    },
  };
}

export const CAR = { kwPerAmp: 0.23, lowestAmps: 6, highestAmps: 16, dailyKwh: 10, capacityKwh: 50 };

/** The car is away during working hours. */
function addCarCharger(place: DevicePlace): Device {
  const { house, name } = place;
  const plug = addPlug(place);
  const current = `number.${name}_current`;
  const [leavesIn, returnsIn] = [dailyHabit(place, 7.25, 8), dailyHabit(place, 17, 19)];
  house.setState(current, CAR.highestAmps, {
    min: CAR.lowestAmps,
    max: CAR.highestAmps,
    step: 1,
    unit_of_measurement: 'A',
  });
  let isPluggedIn = false;
  let roomKwh = 0;
  let powerKw = 0;
  return {
    controls: [plug.entityId, current],
    step(span) {
      roomKwh = Math.max(0, roomKwh - powerKw * hoursOf(span));
      if (leavesIn(span)) isPluggedIn = false;
      if (returnsIn(span)) {
        isPluggedIn = true;
        roomKwh = Math.min(CAR.capacityKwh, roomKwh + CAR.dailyKwh);
      }
      house.setState(`binary_sensor.${name}_plugged_in`, isPluggedIn ? 'on' : 'off');
      const percent = Math.floor(100 * (1 - roomKwh / CAR.capacityKwh));
      house.setState(`sensor.${name}_level`, percent, { unit_of_measurement: '%', device_class: 'battery' });
      const isCharging = plug.isOn() && isPluggedIn && roomKwh > 0;
      powerKw = plug.draw(isCharging ? (Number(house.state(current)?.state) || 0) * CAR.kwPerAmp : 0);
      return powerKw;
    },
  };
}

/** By the preset of the node that controls it. `name` is the stem of its entity ids in the example flows. */
export const SIMULATED_APPLIANCES = {
  'water-heater': { name: 'water_heater', add: addWaterHeater },
  'pool-pump': { name: 'pool_pump', add: addPoolPump },
  dishwasher: { name: 'dishwasher', add: addDishwasher },
  'heat-pump': { name: 'heat_pump', add: addHeatPump },
  car: { name: 'car_charger', add: addCarCharger },
};

export type SimulatedAppliance = keyof typeof SIMULATED_APPLIANCES;
