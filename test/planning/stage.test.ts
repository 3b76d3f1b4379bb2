import { expect, test } from 'vitest';
import { between, seededRandom } from '../../src/common/random';
import { bestLevel, flowFor, moveCost, stepBack } from '../../src/planning/battery/moves';
import { prepareStage, slopingCurve } from '../../src/planning/battery/stage';
import { battery } from '../support/scenarios';

function randomCases(count) {
  const random = seededRandom(7);
  const pick = (lowest, highest) => between(random, lowest, highest);
  return Array.from({ length: count }, () => {
    const spec = battery({
      chargeKw: pick(0, 12),
      dischargeKw: pick(0, 12),
      chargeEfficiency: pick(0.7, 1),
      dischargeEfficiency: pick(0.7, 1),
      wearPerKwh: random() < 0.5 ? 0 : pick(0, 0.1),
      mayChargeFromGrid: random() < 0.7,
      mayExport: random() < 0.7,
    });
    const site = {
      battery: spec,
      importLimitKw: random() < 0.6 ? Infinity : pick(0, 5),
      overloadPrice: 20,
      isSelfConsuming: false,
    };
    const bumps = random() < 0.3 ? 0.2 : 0;
    const later = slopingCurve(spec, 12, pick(0.2, 0.6), pick(-0.1, 0.2)).map((cost) => cost + bumps * random());
    const stage = prepareStage(site, { importPrice: pick(-0.1, 0.6), exportPrice: pick(-0.1, 0.3) }, 1, later);
    return { stage, storedKwh: pick(1, 10), netKwh: pick(-6, 6) };
  });
}

function isAllowed({ battery: spec, limitKwh }, storedKwh, netKwh, levelKwh) {
  const flowKwh = flowFor(spec, levelKwh - storedKwh);
  const gridKwh = netKwh + flowKwh;
  const isAtItsLimit = flowKwh < 1e-9 - spec.dischargeKw || levelKwh < 1 + 1e-9;
  return (
    levelKwh > 1 - 1e-9 &&
    levelKwh < 10 + 1e-9 &&
    flowKwh < spec.chargeKw + 1e-9 &&
    -flowKwh < spec.dischargeKw + 1e-9 &&
    (spec.mayChargeFromGrid || flowKwh < 1e-9 || gridKwh < 1e-9) &&
    (spec.mayExport || flowKwh > -1e-9 || gridKwh > -1e-9) &&
    (gridKwh < limitKwh + 1e-9 || isAtItsLimit)
  );
}

test('the chosen level is allowed, and a search finds none cheaper, whether or not cost is convex', () => {
  const cases = randomCases(1500);
  expect(new Set(cases.map(({ stage }) => stage.turningLevelsKwh === undefined)).size).toBe(2);
  const levels = Array.from({ length: 181 }, (_, index) => 1 + index / 20);
  for (const { stage, storedKwh, netKwh } of cases) {
    const chosen = bestLevel(stage, storedKwh, netKwh);
    const allowed = levels.filter((level) => isAllowed(stage, storedKwh, netKwh, level));
    const cheapest = Math.min(...allowed.map((level) => moveCost(stage, storedKwh, netKwh, level)));
    expect(isAllowed(stage, storedKwh, netKwh, chosen)).toBe(true);
    expect(moveCost(stage, storedKwh, netKwh, chosen)).toBeLessThan(cheapest + 1e-7);
  }
});

test('the quick step back gives the cost of the chosen level', () => {
  for (const { stage, netKwh } of randomCases(500)) {
    const errors = stepBack(stage, [netKwh]).map((cost, cell) => {
      const storedKwh = 1 + (9 * cell) / 12;
      return Math.abs(cost - moveCost(stage, storedKwh, netKwh, bestLevel(stage, storedKwh, netKwh)));
    });
    expect(Math.max(...errors)).toBeLessThan(1e-9);
  }
});
