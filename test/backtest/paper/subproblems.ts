// Random subproblems, for the property test and the benchmark.
import fc from 'fast-check';

/** In hundredths, so that ties and exact zeros are common. */
const amount = (least, most) => fc.integer({ min: 100 * least, max: 100 * most }).map((value) => value / 100);
const oftenZero = (most) =>
  fc.oneof({ arbitrary: fc.constant(0), weight: 1 }, { arbitrary: amount(0, most), weight: 3 });
const efficiency = fc.constantFrom(0.8, 0.95, 1);

const loads = {
  netKwh: amount(-6, 6),
  freshKwh: oftenZero(4),
  freshWorth: amount(0, 3),
  discomfort: oftenZero(4),
  backlogKwh: oftenZero(6),
  backlogWorth: amount(0, 3),
};
const rates = {
  chargeKwh: oftenZero(8),
  dischargeKwh: oftenZero(8),
  chargeEfficiency: efficiency,
  dischargeEfficiency: efficiency,
};

/** As in the paper: no export price, wear, deadline or power limit. */
export const paperSubproblem = fc
  .record({
    ...loads,
    importPrice: amount(1, 4),
    battery: fc.record({ ...rates, storedValuePerKwh: amount(0, 4), wearPerKwh: fc.constant(0) }),
  })
  .map((problem) => ({
    ...problem,
    exportPrice: 0,
    minServedKwh: 0,
    maxServedKwh: problem.freshKwh + problem.backlogKwh,
  }));

/** Also negative prices, export above import, wear, deadlines, power limits and both prohibitions. */
export const anySubproblem = fc
  .record({
    ...loads,
    importPrice: amount(-1, 3),
    exportPrice: amount(-1, 2),
    servedShares: fc.tuple(oftenZero(1), oftenZero(1)),
    battery: fc.option(
      fc.record({
        ...rates,
        storedValuePerKwh: amount(-1, 3),
        wearPerKwh: oftenZero(0.5),
        mayChargeFromGrid: fc.boolean(),
        mayExport: fc.boolean(),
      }),
      { nil: undefined },
    ),
  })
  .map(({ servedShares: [dueShare, barredShare], ...problem }) => {
    const totalKwh = problem.freshKwh + problem.backlogKwh;
    const minServedKwh = dueShare * totalKwh;
    return { ...problem, minServedKwh, maxServedKwh: totalKwh - barredShare * (totalKwh - minServedKwh) };
  });
