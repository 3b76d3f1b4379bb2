import { describe, expect, test } from 'vitest';
import { replay } from '../../src/backtest/replay';
import { sum } from '../../src/common/numbers';
import { queueRuleFor, targetLevelKwh } from '../../src/planning/lyapunov/battery-queue';
import { impatienceAfter, impatienceFor, waitingWorth } from '../../src/planning/lyapunov/impatience';
import { backlogKwhOf } from '../../src/planning/lyapunov/queues';
import { shareByContribution } from '../../src/planning/lyapunov/shares';
import { solveSubproblem } from '../../src/planning/lyapunov/subproblem';
import { createMarket, grantRequests } from '../../src/planning/market/coordinator';
import { batteryFlowKwh } from '../../src/planning/market/dispatch';
import { createQueues, requestEnergy, serveDemand } from '../../src/planning/market/household';
import { battery, scenarioOf, sunKw } from '../support/scenarios';
import { demandOf, hourSlot, learn, requestOf, roundAt, settingsOf } from './rounds';

const LYAPUNOV = { strategy: 'lyapunov', sharing: 'pooled' } as const;
const paperBattery = battery({
  capacityKwh: 70,
  reserveKwh: 7,
  chargeKw: 10.5,
  dischargeKw: 10.5,
  chargeEfficiency: 0.8,
  dischargeEfficiency: 0.8,
});
const paperPrices = [1.07, 1.73].map((importPrice) => ({ importPrice, exportPrice: 0 }));
const problemOf = (changes) => ({
  importPrice: 1,
  exportPrice: 0,
  netKwh: 1,
  freshKwh: 2,
  freshWorth: 0,
  discomfort: 0,
  backlogKwh: 0,
  backlogWorth: 0,
  minServedKwh: 0,
  maxServedKwh: 10,
  ...changes,
});
const batteryTerms = (changes) => ({
  chargeKwh: 3,
  dischargeKwh: 3,
  chargeEfficiency: 1,
  dischargeEfficiency: 1,
  wearPerKwh: 0,
  ...changes,
});

describe('the paper as written', () => {
  test('V and θ follow (28) and (27), and a stored kWh is worth −K/V', () => {
    const settings = { ...LYAPUNOV, battery: paperBattery, priceRange: paperPrices };
    const costWeight = (0.8 * (70 - 7 - 0.8 * 10.5 - 1.25 * 10.5)) / (1.73 - 1.07);
    const target = 7 + 1.25 * 10.5 + costWeight * 1.73;
    const { terms } = roundAt(0, { ...settings, storedKwh: 30 });
    expect(terms.queueRule.costWeight).toBeCloseTo(costWeight);
    expect(terms.battery?.storedValuePerKwh).toBeCloseTo((target - 30) / costWeight);
  });

  test('given values replace V and θ', () => {
    const { terms } = roundAt(0, { ...LYAPUNOV, costWeight: 20, targetLevelKwh: 9, storedKwh: 5 });
    expect(terms.battery?.storedValuePerKwh).toBeCloseTo(0.2);
  });

  test('Q, R and H follow (4), (18) and (19), and the backlog is served once Q + R exceeds V·p', () => {
    const flexibility = {
      homeId: 'a',
      maxDelayHours: Infinity,
      maxKw: Infinity,
      impatiencePerSlotKwh: 1,
      deferrableShare: 0.4,
    };
    const queues = createQueues();
    const seen = [2, 0, 0, 0, 0, 0].map((flexibleKwh, hour) => {
      const { terms } = roundAt(hour, { ...LYAPUNOV, battery: undefined, costWeight: 10, priceAt: () => [0.45, 0] });
      serveDemand(queues, flexibility, demandOf({ flexibleKwh }), terms, undefined);
      return [backlogKwhOf(queues), queues.impatienceKwh, +queues.serviceDebt.toFixed(6)];
    });
    expect(seen).toEqual([
      [2, 0, 1],
      [2, 1, 0.6],
      [2, 2, 0.2],
      [2, 3, 0],
      [0, 2, 0],
      [0, 2, 0],
    ]);
  });

  test('the load-shedding baseline drops what it does not serve', () => {
    const queues = createQueues();
    const flexibility = { homeId: 'a', maxDelayHours: Infinity, maxKw: Infinity, discomfort: 0.25, isShedding: true };
    const { terms } = roundAt(18, { ...LYAPUNOV, battery: undefined });
    expect(serveDemand(queues, flexibility, demandOf({ flexibleKwh: 3 }), terms, undefined).servedKwh).toBeCloseTo(2);
    expect(queues.backlog).toEqual([]);
  });
});

describe('faults and gaps in the paper', () => {
  test('discomfort is quadratic: load is put off until 2·α·x reaches the price', () => {
    expect(solveSubproblem(problemOf({ discomfort: 2 })).freshKwh).toBeCloseTo(2 - 1 / (2 * 2));
  });

  test('a larger α minds waiting more', () => {
    const served = [0.5, 1.5, 3.5].map((discomfort) => solveSubproblem(problemOf({ discomfort })).freshKwh);
    expect(served[0]).toBeLessThan(served[1]);
    expect(served[1]).toBeLessThan(served[2]);
  });

  test('the battery stays within its limits although θ exceeds its capacity', () => {
    const settings = settingsOf({ ...LYAPUNOV, battery: paperBattery });
    expect(targetLevelKwh(paperBattery, queueRuleFor(settings, paperPrices, 1), 1)).toBeGreaterThan(70);
    const scenario = scenarioOf({
      battery: paperBattery,
      pvKw: sunKw(30),
      priceAt: (hour) => [hour % 24 < 6 ? 1.07 : 1.73, 0],
    });
    const { storedKwh } = replay(scenario, LYAPUNOV);
    expect(Math.max(...storedKwh)).toBeCloseTo(70, 9);
    expect(Math.min(...storedKwh)).toBeGreaterThanOrEqual(7);
    expect(roundAt(0, { ...LYAPUNOV, battery: paperBattery, storedKwh: 69.2 }).terms.battery?.chargeKwh).toBeCloseTo(1);
  });

  test.each([
    ['a flat tariff', { priceAt: () => [0.3, 0.08] }],
    ['net metering at one price', { priceAt: () => [0.3, 0.3] }],
    ['free energy', { priceAt: () => [0, 0] }],
    ['negative prices', { priceAt: () => [-0.1, -0.2] }],
    ['a battery that fills in one slot', { battery: battery({ chargeKw: 20, dischargeKw: 20 }) }],
    ['no battery', { battery: undefined }],
  ])('V is positive and finite for %s', (_, changes) => {
    const { costWeight, lowestPrice, highestPrice } = roundAt(0, { ...LYAPUNOV, ...changes }).terms.queueRule;
    expect(costWeight).toBeGreaterThan(0);
    expect(costWeight).toBeLessThan(1e4);
    expect(lowestPrice).toBeLessThan(highestPrice);
  });

  test('the price range comes from prices already seen or published', () => {
    const market = createMarket();
    learn(market, hourSlot(-30), 1, { prices: { importPrice: 0.9, exportPrice: 0 } });
    expect(roundAt(0, { ...LYAPUNOV, market }).terms.queueRule).toMatchObject({ lowestPrice: 0.1, highestPrice: 0.9 });
  });

  test('a slot with nothing elastic adds no service debt', () => {
    const queues = { ...createQueues(), serviceDebt: 1 };
    const flexibility = { homeId: 'a', maxDelayHours: 4, maxKw: 3, deferrableShare: 0.25 };
    const { servedKwh } = serveDemand(
      queues,
      flexibility,
      demandOf({ firmKwh: 1 }),
      roundAt(0, LYAPUNOV).terms,
      undefined,
    );
    expect([servedKwh, queues.serviceDebt]).toEqual([1, 0.75]);
  });

  test('when nobody has contributed the discharge rate goes by request', () => {
    expect(shareByContribution(3, [4, 2], [0, 0])).toEqual([2, 1]);
  });

  test('homes in deficit share the charge rate with homes in surplus', () => {
    const market = createMarket();
    const round = roundAt(0, { ...LYAPUNOV, market, battery: paperBattery, storedKwh: 7 });
    const demands = [demandOf({ pvKwh: 4 }), demandOf({ firmKwh: 2 }), demandOf({ firmKwh: 1 })];
    const requests = new Map(
      demands.map((demand, home) => [`${home}`, requestEnergy(createQueues(), undefined, demand, round.terms)]),
    );
    const grants = [...grantRequests(market, round, requests).values()];
    expect([...requests.values()].map(({ chargeKwh }) => chargeKwh)).toEqual([10.5, 10.5, 10.5]);
    const taken = demands.map((demand, home) =>
      serveDemand(createQueues(), undefined, demand, round.terms, grants[home]),
    );
    expect(sum(taken.map(({ choice }) => choice.batteryKwh))).toBeCloseTo(10.5);
  });

  test('the discharge rate goes by contribution, and what a home does not need goes to the others', () => {
    expect(shareByContribution(4, [9, 9, 9], [30, 10, -1])).toEqual([3, 1, 0]);
    expect(shareByContribution(4, [1, 9, 9], [30, 10, -1])).toEqual([1, 3, 0]);
  });

  test('contributions ignore losses, and only the contribution rule bars a home in debt', () => {
    const flowUnder = (sharing) => {
      const market = createMarket();
      const settings = settingsOf({ sharing });
      learn(market, hourSlot(10), -3, {
        settings,
        batteryKwh: 3,
        netKwhByHome: new Map([
          ['giver', -3],
          ['taker', 0],
        ]),
      });
      learn(market, hourSlot(11), 1, {
        settings,
        batteryKwh: -1,
        netKwhByHome: new Map([
          ['giver', 0],
          ['taker', 1],
        ]),
      });
      const round = roundAt(18, { market, sharing, strategy: 'self-consumption', opening: { memberCount: 2 } });
      const asking = (kwh) => requestOf({ netKwh: kwh, dischargeKwh: kwh });
      grantRequests(
        market,
        round,
        new Map([
          ['giver', asking(1)],
          ['taker', asking(2)],
        ]),
      );
      return [batteryFlowKwh(round, { storedKwh: 5, siteNetKwh: 3, hours: 1 }), market.contributions];
    };
    expect(flowUnder('pooled')).toEqual([expect.closeTo(-3), []]);
    expect(flowUnder('contribution')).toEqual([
      -1,
      [
        { homeId: 'giver', kwh: 3 },
        { homeId: 'taker', kwh: -1 },
      ],
    ]);
  });

  test('ε and R(0) take a waiting kWh from the lowest price to the highest by its deadline', () => {
    const rule = { costWeight: 40, lowestPrice: 0.1, highestPrice: 0.5 };
    const worthAfter = (hours) => waitingWorth(rule, 0, impatienceAfter(impatienceFor(rule, 8), hours));
    expect([0, 4, 8].map(worthAfter)).toEqual([0.1, 0.3, 0.5].map((price) => expect.closeTo(price)));
  });

  test('the deadline holds when the queues would never serve the load', () => {
    const flexibility = { homeId: 'a', maxDelayHours: 3, maxKw: 2, impatiencePerSlotKwh: 1e-6 };
    const queues = createQueues();
    const served = [3, 0, 0, 0, 0].map((flexibleKwh, hour) => {
      const { terms } = roundAt(hour, { ...LYAPUNOV, battery: undefined, costWeight: 1e6 });
      return serveDemand(queues, flexibility, demandOf({ flexibleKwh }), terms, undefined).servedKwh;
    });
    expect(sum(served.slice(0, 4))).toBeCloseTo(3);
    expect(Math.max(...served)).toBeLessThanOrEqual(2);
  });

  test('export prices, wear and negative prices change the merit order', () => {
    const flowAt = (changes, terms = {}) =>
      solveSubproblem(
        problemOf({ freshKwh: 0, battery: batteryTerms({ storedValuePerKwh: 0.5, ...terms }), ...changes }),
      ).batteryKwh;
    expect(flowAt({})).toBe(-1);
    expect(flowAt({ exportPrice: 0.7 })).toBe(-3);
    expect(flowAt({}, { wearPerKwh: 0.6 })).toBeCloseTo(0);
    expect(flowAt({ importPrice: -0.1, exportPrice: -0.2 }, { storedValuePerKwh: 0 })).toBe(3);
  });

  test('the import limit holds back charging from the grid', () => {
    const round = roundAt(0, { ...LYAPUNOV, battery: paperBattery, storedKwh: 7, importLimitKw: 6 });
    expect(batteryFlowKwh(round, { storedKwh: 7, siteNetKwh: 2, hours: 1 })).toBeCloseTo(4);
  });

  test('a real appliance is not divided: its wish reaches the request, and it is left to decide', () => {
    const { terms } = roundAt(0, LYAPUNOV);
    const demand = demandOf({ firmKwh: 1, optionalKwh: 2 });
    expect(requestEnergy(createQueues(), undefined, demand, terms)).toMatchObject({ netKwh: 1, optionalKwh: 2 });
    expect(serveDemand(createQueues(), undefined, demand, terms, undefined).servedKwh).toBe(1);
  });
});
