import { describe, expect, test } from 'vitest';
import { costBoundOf, delayBoundOf, levelBoundOf } from '../../../src/backtest/paper/bounds';
import { energyCostOf, figuresByType, figuresOf, summaryOver } from '../../../src/backtest/paper/figures';
import { METHOD_NAMES, METHODS } from '../../../src/backtest/paper/methods';
import { communityOf, PAPER_TUNING, START_MS } from '../../../src/backtest/paper/setting';
import { simulate } from '../../../src/backtest/paper/simulate';
import { sum } from '../../../src/common/numbers';
import { HOUR_MS } from '../../../src/common/time';
import { pricesDuring } from '../../../src/tariff/logic/price-slot';

const DAYS = 7;
const winter = communityOf('winter', 1, DAYS);
const play = (method, changes = {}, community = winter) => simulate(community, method, { ...PAPER_TUNING, ...changes });
const runs: any = Object.fromEntries(METHOD_NAMES.map((name) => [name, play(METHODS[name])]));
const figures = (run) => figuresOf(run, runs.noBattery);
const total = (run, amount) => sum(run.records.map((record) => record[amount]));
const loadOf = ({ firmKwh, flexibleKwh }) => firmKwh + flexibleKwh;
const priceAt = (hour) =>
  pricesDuring(winter.prices, { startMs: START_MS + hour * HOUR_MS, endMs: START_MS + (hour + 1) * HOUR_MS })!
    .importPrice;

describe('the setting', () => {
  test("has the paper's ten homes, with about its daily load and sun", () => {
    const { homes } = communityOf('summer', 2, 60);
    for (const [type, count, loadKwh, pvKwh] of [
      ['low', 4, 29.39, 4.75],
      ['medium', 3, 35.55, 8.21],
      ['high', 3, 43.5, 16.36],
    ] as const) {
      const slots = homes.filter((home) => home.type === type).flatMap((home) => home.slots);
      expect(slots).toHaveLength(count * 60 * 24);
      expect(sum(slots.map(loadOf)) / (count * 60 * loadKwh)).toBeCloseTo(1, 1);
      expect(sum(slots.map((slot) => slot.pvKwh)) / (count * 60 * pvKwh)).toBeCloseTo(1, 1);
    }
  });

  test('has peaks on weekdays only, standard hours on Saturday, and a Sunday that is all off-peak', () => {
    const letters = { 1.15: '.', 1.63: 's', 3.97: 'P' };
    const day = (index) => Array.from({ length: 24 }, (_, hour) => letters[priceAt(24 * index + hour)]).join('');
    expect([0, 5, 6].map(day)).toEqual(['......sPPPssssssssPPss..', '.......sssss......ss....', '.'.repeat(24)]);
  });

  test('a seed gives the same homes in both seasons, and another seed gives others', () => {
    expect(communityOf('summer', 1, DAYS).homes).toEqual(winter.homes);
    expect(communityOf('winter', 2, DAYS).homes[0].slots).not.toEqual(winter.homes[0].slots);
  });
});

describe.each(METHOD_NAMES)('%s', (name) => {
  test('accounts for all load and all stored energy, within the limits of the battery', () => {
    const run = runs[name];
    const missingKwh = total(run, name === 'loadShedding' ? 'deferredKwh' : 'stillWaitingKwh');
    const loadKwh = sum(winter.homes.flatMap((home) => home.slots.map(loadOf)));
    expect(total(run, 'servedKwh') + missingKwh).toBeCloseTo(loadKwh, 4);
    expect(7 + 0.8 * total(run, 'chargedKwh') - 1.25 * total(run, 'dischargedKwh')).toBeCloseTo(run.storedKwh.at(-1));
    expect(levelBoundOf(run).holds).toBe(true);
    const stepsKwh = run.storedKwh.map((kwh, index) => kwh - (run.storedKwh[index - 1] ?? 7));
    expect(Math.max(...stepsKwh)).toBeLessThan(0.8 * 10.5 + 1e-6);
    expect(Math.min(...stepsKwh)).toBeGreaterThan(-1.25 * 10.5 - 1e-6);
  });
});

describe('the comparison', () => {
  test('without a battery each home buys what its own sun does not give', () => {
    const costs = winter.homes.flatMap(({ slots }) =>
      slots.map((slot, hour) => priceAt(hour) * Math.max(0, loadOf(slot) - slot.pvKwh)),
    );
    expect(figures(runs.noBattery).costPerMonth).toBeCloseTo((sum(costs) * 30) / DAYS);
  });

  test('shedding costs less than waiting, which costs less than no battery', () => {
    expect(energyCostOf(runs.loadShedding)).toBeLessThan(energyCostOf(runs.distributed));
    expect(energyCostOf(runs.distributed)).toBeLessThan(energyCostOf(runs.noBattery));
  });

  test('load that never runs is no saving', () => {
    const run = play(METHODS.distributed, { impatiencePerSlotKwh: 0, initialImpatienceKwh: 0 });
    expect(total(run, 'stillWaitingKwh')).toBeGreaterThan(10);
    expect(energyCostOf(run)).toBeCloseTo(total(run, 'energyCost') + 3.97 * total(run, 'stillWaitingKwh'));
  });

  test("the centralised form does not depend on the homes' order, and every type of home gains", () => {
    const reversed = play(METHODS.centralised, {}, { ...winter, homes: winter.homes.toReversed() });
    for (const [position, { energyCost }] of reversed.records.toReversed().entries()) {
      expect(energyCost / runs.centralised.records[position].energyCost).toBeCloseTo(1, 3);
    }
    const byType = Object.values(figuresByType(runs.centralised, runs.noBattery));
    expect(Math.min(...byType.map(({ savedPercent }) => savedPercent))).toBeGreaterThan(0);
  });

  test('under the contribution rule no home takes out more than it put in, but for one slot', () => {
    for (const { chargedKwh, dischargedKwh } of runs.distributed.records) {
      expect(dischargedKwh).toBeGreaterThan(0);
      expect(dischargedKwh).toBeLessThan(chargedKwh + 10.5);
    }
  });

  test('planned keeps its deadline', () => {
    expect(figures(runs.planned).longestDelayHours).toBeGreaterThan(0);
    expect(figures(runs.planned).longestDelayHours).toBeLessThanOrEqual(11);
  });

  test('a larger ε or R(0) shortens the wait', () => {
    const waitHours = (impatiencePerSlotKwh, initialImpatienceKwh) =>
      figures(play(METHODS.distributed, { impatiencePerSlotKwh, initialImpatienceKwh })).meanDelayHours;
    expect(waitHours(0.5, 0)).toBeLessThan(waitHours(0.1, 0));
    expect(waitHours(0.1, 45)).toBeLessThan(waitHours(0.1, 0));
  });

  test('seeds are averaged, but the longest delay is the longest of any', () => {
    const seed = (savedPercent, longestDelayHours) => ({ ...figures(runs.noBattery), savedPercent, longestDelayHours });
    expect(summaryOver([seed(10, 3), seed(20, 9)])).toMatchObject({
      savedPercent: 15,
      savedPercentRange: [10, 20],
      longestDelayHours: 9,
    });
  });
});

describe('the bounds', () => {
  const withRecords = (changes) => ({
    ...runs.distributed,
    records: runs.distributed.records.map((record) => ({ ...record, ...changes })),
  });

  test('(29) holds on a run, and the check notices a wait that is too long', () => {
    expect(delayBoundOf([runs.distributed])).toMatchObject({ holds: true, homeCount: 10 });
    expect(delayBoundOf([withRecords({ longestWaitHours: 500 })])).toMatchObject({ holds: false, tooLongCount: 10 });
  });

  test('(30) fails for a small battery, unless grants are limited by the room left', () => {
    const summer = communityOf('summer', 1, 90);
    const bound = (trustsBound) =>
      levelBoundOf(play({ ...METHODS.distributed, trustsBound }, { capacityKwh: 20 }, summer));
    expect(bound(true).highestKwh).toBeGreaterThan(20.5);
    expect([bound(true).holds, bound(false).holds]).toEqual([false, true]);
  });

  test('(31) is shown from a floor that no method gets under, and not for a run that costs far more', () => {
    const { isShown, floor } = costBoundOf(runs.distributed);
    expect(isShown).toBe(true);
    expect(energyCostOf(runs.planned) / winter.slotCount).toBeGreaterThan(floor);
    expect(costBoundOf(withRecords({ discomfortCost: 1e4 })).isShown).toBe(false);
  });
});
