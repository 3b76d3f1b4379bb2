// A house with air and walls, radiators that lag, sun, and a heat pump that is less efficient in the cold.
import { between, seededRandom } from '../../../src/common/random';

/** kW per kelvin and kWh per kelvin. The air's time constant is under two hours, and the walls' about three days. */
export const HOUSE = {
  airLoss: 0.08,
  wallLoss: 0.11,
  coupling: 1.2,
  air: 2,
  walls: 14,
  kw: 2.6,
  sunKw: 2.5,
  gainsKw: 0.35,
};
const RADIATOR_HOURS = 0.4;
const DEADBAND_K = 0.25;

export const settledHouse = (celsius) => ({ air: celsius, walls: celsius - 1, radiatorKw: 0, isCalling: false });

export const copAt = (outdoorC, sign) => (sign > 0 ? (0.42 * 313) / Math.max(25, 45 - outdoorC) : 6.5 - 0.1 * outdoorC);

export function followThermostat(state, targetC: number, sign = 1): void {
  state.isCalling = sign * (targetC - state.air) > (state.isCalling ? -DEADBAND_K : DEADBAND_K);
}

/** Up to about five minutes. `sign` is -1 for cooling. Returns the electricity. */
export function stepHouse(
  house,
  state,
  targetC: number,
  outdoorC: number,
  sun: number,
  hours: number,
  sign = 1,
): number {
  followThermostat(state, targetC, sign);
  const kw = state.isCalling ? house.kw : 0;
  state.radiatorKw += ((sign * kw * copAt(outdoorC, sign) - state.radiatorKw) * hours) / RADIATOR_HOURS;
  const toWallsKw = house.coupling * (state.air - state.walls);
  const sunKw = sun * house.sunKw;
  const airKw = state.radiatorKw + house.gainsKw + 0.4 * sunKw - toWallsKw - house.airLoss * (state.air - outdoorC);
  state.air += (airKw * hours) / house.air;
  state.walls += ((toWallsKw + 0.6 * sunKw - house.wallLoss * (state.walls - outdoorC)) * hours) / house.walls;
  return kw * hours;
}

/** Invented central European weather for each quarter-hour, from the first of August: seasons, spells and clouds. */
export function inventWeather(days: number, seed: number) {
  const random = seededRandom(seed);
  const [outdoorC, sun] = [new Float64Array(days * 96), new Float64Array(days * 96)];
  let [spellK, nextSpellK] = [0, 0];
  for (let day = 0; day < days; day++) {
    const summer = Math.cos((2 * Math.PI * (day + 14)) / 365);
    const clearness = between(random, 0.1, 1);
    [spellK, nextSpellK] = [nextSpellK, 0.8 * nextSpellK + between(random, -3.5, 3.5)];
    for (let step = 0; step < 96; step++) {
      const swingK = (2 + 3 * clearness) * Math.cos((2 * Math.PI * (step / 4 - 15)) / 24);
      outdoorC[day * 96 + step] = 9 + 9 * summer + spellK + ((nextSpellK - spellK) * step) / 96 + swingK;
      const height = Math.cos((2 * Math.PI * (step / 4 - 12.5)) / 24) + 0.35 * summer;
      sun[day * 96 + step] = Math.max(0, 0.75 * height) * clearness;
    }
  }
  return { outdoorC, sun };
}
