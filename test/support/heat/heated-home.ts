// A simulated house behind a `climate` entity or an SG Ready select, steered through the services.
import { HOUR_MS, MINUTE_MS } from '../../../src/common/time';
import { createApplianceHome } from '../appliance-home';
import { HOUSE, settledHouse, stepHouse } from './house';
import { hourOf } from './rig';

export const CLIMATE = 'climate.house';
export const SELECT = 'select.sg_ready';
const TICK_MS = 5 * MINUTE_MS;
const SG_READY_TARGETS = { block: -99, off: 21, plus: 24, max: 26 };

export const isDear = (timeMs) => hourOf(timeMs) >= 17 && hourOf(timeMs) < 20;

export async function heatedHome({ isFahrenheit = false, isCooling = false, isSgReady = false, settings = {} } = {}) {
  const home = createApplianceHome({ tickMs: TICK_MS, price: (timeMs) => (isDear(timeMs) ? 0.6 : 0.2) });
  const { house, clock } = home;
  const shown = (celsius) => (isFahrenheit ? celsius * 1.8 + 32 : celsius);
  const unit = isFahrenheit ? '°F' : '°C';
  const outdoorC = (timeMs) => (isCooling ? 33 : 3) + 3 * Math.cos((Math.PI * (hourOf(timeMs) - 15)) / 12);
  const attributes = () => house.state(CLIMATE)!.attributes as any;
  const state = settledHouse(21);
  const room = {
    home,
    state,
    /** What the separate sensor makes of the temperature. */
    sense: (celsius): number | string => celsius,
    extraLossKw: 0,
    log: [] as { atMs: number; celsius: number; kw: number; target: any }[],
    target: () => (isSgReady ? house.state(SELECT)!.state : attributes().temperature),
    set: (changes, mode = house.state(CLIMATE)!.state) =>
      house.setState(CLIMATE, mode, { ...attributes(), ...changes }),
    code: () => home.view('house').reason.code,
    days: (count) => home.minutes(count * 24 * 60),
  };
  const range = { min_temp: shown(7), max_temp: shown(35), supported_features: 1 };
  house.setState(CLIMATE, isCooling ? 'cool' : 'heat', { ...range, temperature: isFahrenheit ? 70 : 21 });
  house.setState(SELECT, 'off', { options: Object.keys(SG_READY_TARGETS) });
  house.onAction('climate.set_temperature', ({ data }) => room.set({ temperature: data?.temperature }));
  house.onAction(
    'weather.get_forecasts',
    ({ entityId }) => {
      const times = Array.from({ length: 48 }, (_, hour) => clock.nowMs() + hour * HOUR_MS);
      const forecast = times.map((ms) => ({ datetime: new Date(ms).toISOString(), temperature: shown(outdoorC(ms)) }));
      return { [String(entityId)]: { forecast } };
    },
    'always',
  );
  (function step() {
    const nowMs = clock.nowMs();
    const target = room.target();
    const targetC = isSgReady ? SG_READY_TARGETS[target] : isFahrenheit ? (target - 32) / 1.8 : target;
    const building = { ...HOUSE, gainsKw: HOUSE.gainsKw - room.extraLossKw };
    const kw = 12 * stepHouse(building, state, targetC, outdoorC(nowMs), 0, 1 / 12, isCooling ? -1 : 1);
    home.baseKw = kw;
    room.log.push({ atMs: nowMs, celsius: state.air, kw, target });
    const sensed = room.sense(state.air);
    const rounded = (celsius) => Math.round(10 * shown(celsius)) / 10;
    house.setState('sensor.room', typeof sensed === 'number' ? rounded(sensed) : sensed, { unit_of_measurement: unit });
    house.setState('sensor.house_power', Math.round(kw * 1000), { unit_of_measurement: 'W' });
    house.setState('weather.home', 'cloudy', {
      temperature: rounded(outdoorC(nowMs)),
      temperature_unit: unit,
      supported_features: 3,
    });
    room.set({ current_temperature: rounded(state.air) });
    clock.after(TICK_MS, step);
  })();
  await home.deploy('house', {
    preset: 'heat-pump',
    thermostatEntity: isSgReady ? SELECT : CLIMATE,
    temperatureEntity: isSgReady ? 'sensor.room' : '',
    powerEntity: 'sensor.house_power',
    comfortLow: shown(isCooling ? 19 : 20),
    comfortHigh: shown(23),
    ...settings,
  });
  return room;
}
