import { describe, expect, it } from 'vitest';
import { between, seededRandom } from '../../../src/common/random';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../src/common/time';
import { fullTank, stepTank, TANK } from '../../support/heat/layered-tank';
import { createRig, hourOf } from '../../support/heat/rig';

const START_MS = Date.parse('2026-02-02T05:00:00Z');
const TICK_MS = 5 * MINUTE_MS;
const within = (timeMs, from, until) => hourOf(timeMs) >= from && hourOf(timeMs) < until;
const twoWindows = (timeMs) => (within(timeMs, 1, 5) ? 0.1 : within(timeMs, 12, 16) ? 0.15 : 0.4);

/** A stirred tank. `draws` are the kWh taken in the half hour from each hour. Days from `scoredFrom` on count. */
function play({
  draws = { 7: 3, 20: 3.2 } as Record<number, number>,
  tank: changes = {},
  settings = {},
  price = twoWindows,
  days = 6,
  scoredFrom = 4,
  hasPower = true,
  shown = (celsius, _nowMs): number | undefined => Math.round(celsius * 10) / 10,
  each = (_rig, _nowMs) => {},
} = {}) {
  const tank = { ...TANK, litres: 200, layers: 1, stopC: 65, ...changes };
  const state = fullTank(tank);
  const rig = createRig(
    { preset: 'water-heater', minTemperature: 44, ...settings },
    { startMs: START_MS, tickMs: TICK_MS, expectedPrice: price },
  );
  const result = { lowestC: 100, kwh: 0, dearKwh: 0, longestCoolHours: 0, problems: new Set(), codes: new Set(), rig };
  let [isOn, totalKwh, hotAtMs] = [true, 0, START_MS];
  for (let nowMs = START_MS; nowMs < START_MS + days * DAY_MS; nowMs += TICK_MS) {
    each(rig, nowMs);
    const temperature = shown(state.layers[0], nowMs);
    const power = () => hasPower && { powerKw: isOn && state.isCalling ? tank.kw : 0, totalKwh };
    rig.tick(
      nowMs,
      () => ({ isOn, ...power(), values: { temperature } }),
      (effect) => {
        isOn = effect.isOn;
      },
    );
    const drawnKwh = hourOf(nowMs) % 1 < 0.49 ? (draws[Math.floor(hourOf(nowMs))] ?? 0) / 6 : 0;
    state.layers[0] -= drawnKwh / (tank.litres * 0.00116);
    const kwh = stepTank(tank, state, isOn, 0, 10, TICK_MS / HOUR_MS);
    totalKwh += kwh;
    if (state.layers[0] > tank.stopC - 0.5) hotAtMs = nowMs;
    if (nowMs < START_MS + scoredFrom * DAY_MS) continue;
    result.lowestC = Math.min(result.lowestC, state.layers[0]);
    result.kwh += kwh;
    if (price(nowMs) > 0.25) result.dearKwh += kwh;
    result.longestCoolHours = Math.max(result.longestCoolHours, (nowMs - hotAtMs) / HOUR_MS);
    result.codes.add(rig.appliance.why.code);
    for (const key of rig.problems(nowMs)) result.problems.add(key);
  }
  return result;
}

describe('a tank that is planned by temperature', () => {
  it.each([
    ['two draws that need both cheap windows', {}],
    ['draws that nearly empty it', { draws: { 8: 3.8, 19: 3.7 } }],
    ['three draws', { draws: { 6: 1.5, 9: 2, 22: 3 } }],
    ['a small tank', { tank: { litres: 120, kw: 2 }, draws: { 7: 1.8, 21: 1.9 } }],
    [
      'one cheap window',
      { tank: { litres: 300 }, draws: { 7: 2, 19: 2.5 }, price: (t) => (within(t, 0, 6) ? 0.2 : 0.3) },
    ],
    ['a heat pump', { tank: { litres: 300, kw: 0.5, cop: 3, stopC: 60 } }],
    ['no power sensor', { hasPower: false }],
    ['whole degrees', { shown: Math.round }],
    ['settings in °F', { settings: { minTemperature: 111.2 } }],
  ])('stays warm on cheap hours with %s', (_, options) => {
    const { lowestC, dearKwh, kwh, problems } = play(options);
    expect(lowestC).toBeGreaterThan(43.5);
    expect(dearKwh / kwh).toBeLessThan(0.1);
    expect([...problems]).toEqual([]);
  });

  it('leaves the tank to its thermostat for two days, and has then learned it', () => {
    expect([...play({ days: 1.9, scoredFrom: 0 }).codes]).toEqual(['tank-learning']);
    const { topC, kw } = play({ days: 3 }).rig.appliance.memory.tank;
    expect(topC).toBeCloseTo(65, 0);
    expect(kw).toBeCloseTo(3, 1);
  });

  it('pays the dear price rather than run cold', () => {
    const { lowestC, dearKwh } = play({ draws: { 18: 3.5, 21: 3.5 } });
    expect(lowestC).toBeGreaterThan(43.5);
    expect(dearKwh).toBeGreaterThan(3);
  });

  it('has a margin for a draw that it has never seen', () => {
    const draws = { 7: 1.5, 20: 1.5 };
    const each = (_rig, nowMs) => nowMs === START_MS + 5 * DAY_MS && Object.assign(draws, { 10: 1.8 });
    expect(play({ draws, each }).lowestC).toBeGreaterThan(43.5);
  });

  it('heats fully each week in a cheap hour, even when no water is drawn', () => {
    const { longestCoolHours, dearKwh, codes } = play({ draws: {}, days: 18, settings: { longestHoldHours: 0 } });
    expect(codes).toContain('full-heat-up');
    expect(longestCoolHours).toBeLessThanOrEqual(7 * 24);
    expect(dearKwh).toBeLessThan(0.5);
  });

  it('says so when its thermostat is set too low', () => {
    expect(play({ tank: { stopC: 46 }, days: 5 }).problems).toContain('appliance/thermostat-too-low');
  });

  const FAULTS = {
    silent: () => undefined,
    frozen: (_celsius, lastC) => lastC,
    jumped: (celsius) => celsius + 20,
  };
  it.each(Object.keys(FAULTS).flatMap((fault) => [1, 2, 3, 4].map((seed) => [fault, seed] as const)))(
    'never runs cold with a %s sensor and restarts, seed %i',
    (fault, seed) => {
      const random = seededRandom(seed);
      const fromMs = START_MS + between(random, 3, 4) * DAY_MS;
      let lastC = 0;
      const { lowestC, problems } = play({
        scoredFrom: 3,
        shown(celsius, nowMs) {
          if (nowMs < fromMs) lastC = Math.round(celsius * 10) / 10;
          return nowMs < fromMs ? lastC : FAULTS[fault](celsius, lastC);
        },
        each: (rig, nowMs) => random() < 0.005 && rig.restart(nowMs),
      });
      expect(lowestC).toBeGreaterThan(43);
      expect(problems).toContain(`appliance/temperature-doubted/${fault}`);
    },
  );

  it('plans again soon after a single wild reading', () => {
    const wildMs = START_MS + 4 * DAY_MS + 5 * HOUR_MS;
    const shown = (celsius, nowMs) => (nowMs === wildMs ? 85 : celsius);
    expect([...play({ shown, scoredFrom: 4.3, days: 5 }).problems]).toEqual([]);
  });
});
