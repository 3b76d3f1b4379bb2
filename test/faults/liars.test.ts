// The same street twice, without faults: once honest, and once with a home whose reports are wrong.
import { beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import * as withholding from '../../src/billing/logic/audit/withholding';
import { seededRandom, seedOf } from '../../src/common/random';
import { REPORT_LIES } from '../support/simulator/liar';
import { simulate } from '../support/simulator/simulate';
import { drawWorld } from '../support/simulator/world';

/** The first coarse world with a site meter, in which the battery does not depend on the reports. */
function plainSeed(): number {
  for (let seed = 1; ; seed++) {
    const { siteMeter, slotMinutes, rules } = drawWorld(seededRandom(seedOf(`faults ${seed}`)), seededRandom(seed));
    if (
      siteMeter === 'power' &&
      slotMinutes === 60 &&
      rules.strategy === 'self-consumption' &&
      rules.sharing === 'pooled'
    )
      return seed;
  }
}

const SEED = plainSeed();
/** The bound compares bills for the same energy, and appliances would move theirs with the prices that a lie changes. */
const CALM = { hasFaults: false, hasAppliances: false };
let honest: Awaited<ReturnType<typeof simulate>>;
beforeAll(async () => {
  honest = await simulate(SEED, undefined, { lies: null, ...CALM });
}, 120_000);

it.each(Object.keys(REPORT_LIES))(
  'with the lie "%s", an honest bill rises by no more than its share of the hidden and the passed energy',
  async (report: any) => {
    const { failures, counts, world, statement } = await simulate(SEED, undefined, {
      lies: { report },
      ...CALM,
    });
    // Among them is the bound on the export that passes.
    expect(failures).toEqual([]);
    expect(counts["slots in which a liar's credit was checked"]).toBeGreaterThan(48);
    const [real, booked] = [honest.statement.homes.at(-1), statement.homes.at(-1)];
    const wrongKwh = Math.abs(real.importKwh - booked.importKwh) + Math.abs(booked.exportKwh - real.exportKwh);
    const highestPrice = Math.max(...world.scenario.prices.map(({ importPrice }) => importPrice));
    const [share, ...otherShares] = Object.values<number>(world.scenario.shares);
    const boundAmount = (share / otherShares.reduce((a, b) => a + b, share)) * highestPrice * wrongKwh;
    const [fair, billed] = [honest.statement.homes[0], statement.homes[0]];
    expect(billed.bill - (billed.withheld?.amount ?? 0)).toBeLessThanOrEqual(fair.bill + boundAmount + 0.02);
  },
  120_000,
);

it('the bound is broken when nothing is withheld', async () => {
  vi.spyOn(withholding, 'findWithholdings').mockReturnValue([]);
  onTestFinished(() => void vi.restoreAllMocks());
  const { failures } = await simulate(SEED, undefined, { lies: { report: 'huge export' }, ...CALM });
  expect(failures.join()).toContain('false export stays within its bound');
}, 120_000);
