// A heated house. Time above the band counts against comfort too, also where the summer sun alone is to blame.
import { between, seededRandom } from '../../src/common/random';
import { HOUR_MS } from '../../src/common/time';
import { copAt, HOUSE, inventWeather, settledHouse, stepHouse } from '../../test/support/heat/house';
import { createRig, STEP_MS } from '../../test/support/heat/rig';
import { bestTimer, hindsight, type Plant, play, report, TIME_ZONE, type Year } from './year';

const [LOW_C, OWNERS_C, HIGH_C] = [20, 21, 23];
const TARGETS = [20.5, 21, 21.5, 22, 22.5];
const RANGE = { min: 7, max: 35, step: 0.5 };

export function benchHouse(year: Year) {
  const weather = inventWeather(370, 1);
  const at = (step) => year.firstDay * 96 + year.localStep(Math.min(step, year.steps - 1));
  const plant: Plant = {
    start: () => settledHouse(OWNERS_C),
    copy: ({ air, walls, radiatorKw, isCalling }) => ({ air, walls, radiatorKw, isCalling }),
    step(state, step, targetC) {
      const [outdoorC, sun] = [weather.outdoorC[at(step)], weather.sun[at(step)]];
      let kwh = 0;
      for (let part = 0; part < 3; part++) kwh += stepHouse(HOUSE, state, targetC, outdoorC, sun, 1 / 12);
      return { kwh, isOutside: state.air < LOW_C || state.air > HIGH_C };
    },
    storedKwh: ({ air, walls, radiatorKw }, step) =>
      (HOUSE.air * air + HOUSE.walls * walls + 0.4 * radiatorKw) / copAt(weather.outdoorC[at(step)], 1),
  };
  const settings = { preset: 'heat-pump', thermostatEntity: 'climate.house', comfortLow: LOW_C, comfortHigh: HIGH_C };
  const rig = createRig(settings, { ...year, timeZone: TIME_ZONE });
  const random = seededRandom(2);
  let [targetC, outdoorForecast] = [OWNERS_C, [] as number[][]];
  const codes = {};
  const startedUs = process.cpuUsage().user;
  const ours = play(year, plant, (step, state, totalKwh) => {
    const nowMs = year.startMs + step * STEP_MS;
    if (step % 24 === 0) {
      // A forecast every six hours, off by up to 3 K after a day.
      const offK = between(random, -3, 3);
      outdoorForecast = Array.from({ length: 48 }, (_, hour) => [
        nowMs + hour * HOUR_MS,
        weather.outdoorC[at(step + 4 * hour)] + offK * Math.sqrt(hour / 24),
      ]);
    }
    const values = { temperature: Math.round(10 * state.air) / 10, outdoor: weather.outdoorC[at(step)] };
    const powerKw = state.isCalling ? HOUSE.kw : 0;
    const target = () => ({ value: targetC, isByUser: false, mode: 'heat', unit: '°C', range: RANGE });
    rig.tick(
      nowMs,
      () => ({ isOn: true, powerKw, totalKwh, values, outdoorForecast, target: target() }),
      (effect) => {
        targetC = effect.value;
      },
    );
    codes[rig.appliance.why.code] = (codes[rig.appliance.why.code] ?? 0) + 1;
    return targetC;
  });
  const stepMs = (process.cpuUsage().user - startedUs) / 1000 / year.steps;
  const thermostat = play(year, plant, () => OWNERS_C);
  const timer = bestTimer(
    year,
    plant,
    [TARGETS[0], TARGETS[2], TARGETS[4]],
    TARGETS[0],
    thermostat.outsideShare + 0.01,
  );
  report(
    `A house at ${OWNERS_C} °C, with a band from ${LOW_C} to ${HIGH_C}. A step with its plan takes ${stepMs.toFixed(2)} ms.`,
    {
      thermostat,
      [`thermostat at ${TARGETS[0]}`]: play(year, plant, () => TARGETS[0]),
      'best timer': timer,
      ours,
      hindsight: hindsight(year, plant, [20, TARGETS[0], TARGETS[2], TARGETS[4]], 0.4),
    },
  );
  console.log('Quarter-hours by reason:', codes);
}
