// A layered tank with irregular draws. Comfort is the water that reaches the tap, whatever the sensor lower down reads.
import { fullTank, irregularDraws, stepTank, TANK } from '../../test/support/heat/layered-tank';
import { createRig, STEP_MS } from '../../test/support/heat/rig';
import { bestTimer, hindsight, type Plant, play, report, TIME_ZONE, type Year } from './year';

const LOWEST_C = 45;

export function benchTank(year: Year, title: string, changes = {}) {
  const tank = { ...TANK, ...changes };
  const draws = irregularDraws(367, 1);
  const plant: Plant = {
    start: () => fullTank(tank),
    copy: ({ layers, isCalling }) => ({ layers: layers.slice(), isCalling }),
    step(state, step, choice) {
      const coldC = 12 + 4 * Math.cos((2 * Math.PI * (year.firstDay + step / 96)) / 365);
      const kwh = stepTank(tank, state, choice === 1, draws[year.localStep(step)], coldC, 0.25);
      return { kwh, isOutside: state.layers.at(-1) < LOWEST_C };
    },
    storedKwh: ({ layers }) => (layers.reduce((a, b) => a + b) * tank.litres * 0.00116) / tank.layers / tank.cop,
  };
  const rig = createRig({ preset: 'water-heater', minTemperature: LOWEST_C }, { ...year, timeZone: TIME_ZONE });
  let isOn = true;
  const startedUs = process.cpuUsage().user;
  const ours = play(year, plant, (step, state, totalKwh) => {
    const values = { temperature: Math.round(10 * state.layers[tank.sensorLayer]) / 10 };
    rig.tick(
      year.startMs + step * STEP_MS,
      () => ({ isOn, powerKw: isOn && state.isCalling ? tank.kw : 0, totalKwh, values }),
      (effect) => {
        isOn = effect.isOn;
      },
    );
    return Number(isOn);
  });
  const stepMs = (process.cpuUsage().user - startedUs) / 1000 / year.steps;
  const thermostat = play(year, plant, () => 1);
  const timer = bestTimer(year, plant, [0, 1], 1, thermostat.outsideShare + 0.01);
  const results = { thermostat, 'best timer': timer, ours, hindsight: hindsight(year, plant, [0, 1], 0.25 / tank.cop) };
  report(
    `${title}. A step with its plan takes ${stepMs.toFixed(2)} ms. The timer's hours: ${timer.hours.join('')}`,
    results,
  );
}
