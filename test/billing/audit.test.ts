import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../src/common/random';
import { createMeteredStreet, member, sun } from './support';

const FLATS = { a: 500, b: 500, c: 500 };
const solar = (peakW) => (hour) => 500 - sun(peakW)(hour);
const withheldIds = ({ homes }) => homes.filter(({ withheld }) => withheld).map(({ id }) => id);
function randomLift(seed) {
  const random = seededRandom(seed);
  return (hour) => (hour % 24 > 6 && hour % 24 < 23 ? 6000 : 500) * random();
}

describe('export that no one received', () => {
  // A day of 500 W costs 3.60, so a third of the liar's real use is 1.20.
  test.each([
    ['5 kW', -5000],
    ['99 kW', -99_000],
    ['an inverted sensor', -500],
    ['a trickle', -300],
  ])('%s is withheld, and the neighbours bear only a share of what the home really used', async (_, claimedW) => {
    const street = createMeteredStreet(FLATS, { feePerSharedKwh: 0.05 });
    street.claimedW.c = claimedW;
    await street.pass(24);
    const bills = await street.checkedBills();
    expect([bills.a.bill, bills.b.bill, bills.site.fees]).toEqual([4.8, 4.8, 0]);
    expect(bills.c).toMatchObject({ sold: 0, withheld: { exportKwh: (-24 * claimedW) / 1000 } });
    expect(street.findings()).toMatchObject([{ code: 'export-withheld', cause: expect.stringContaining('from c.') }]);
  });

  test.each([0, 3000])(
    'is laid on the liar and not on a solar neighbour, with a common load of %i W',
    async (commonW) => {
      const street = createMeteredStreet({ a: 500, b: solar(6000), c: 500 });
      Object.assign(street, { commonW, claimedW: { c: -5000 } });
      await street.pass(72);
      const bills = await street.checkedBills();
      expect(withheldIds(bills)).toEqual(['c']);
      expect(bills.c.withheld.exportKwh).toBe(360);
    },
  );

  test('is found when it begins later, beside a lift and across a restart', async () => {
    const street = createMeteredStreet({ a: 500, b: solar(6000), c: 500 });
    street.commonW = 3000;
    await street.pass(60);
    street.restart();
    street.claimedW.c = -5000;
    await street.pass(24);
    const bills = await street.checkedBills();
    expect(withheldIds(bills)).toEqual(['c']);
    expect(bills.c.withheld.exportKwh).toBeGreaterThan(115);
  });

  test('from a roof that claims three times its yield costs it only the excess', async () => {
    const street = createMeteredStreet({ a: 500, b: 500, c: (hour) => -sun(3000)(hour) });
    street.claimedW.c = (hour) => -sun(9000)(hour);
    await street.pass(48);
    const { c } = await street.checkedBills();
    expect(c.exportKwh).toBeCloseTo((2 * 3 * 24) / Math.PI, 0);
  });

  test('is found in two homes at once', async () => {
    const street = createMeteredStreet(FLATS);
    street.claimedW = { b: -2000, c: -7000 };
    await street.pass(24);
    const bills = await street.checkedBills();
    expect([bills.b.exportKwh, bills.c.exportKwh]).toEqual([0, 0]);
  });

  test('is found when it is always reported late', async () => {
    const street = createMeteredStreet(FLATS);
    street.claimedW.c = -5000;
    await street.pass(48, { beforeReport: (index) => (street.silent = index % 4 === 3 ? [] : ['c']) });
    expect((await street.checkedBills()).c.exportKwh).toBeLessThan(0.2 * 24 * 5);
  });

  test("is not paid for the time of a neighbour's outage either", async () => {
    const street = createMeteredStreet(FLATS);
    street.claimedW.c = -5000;
    await street.pass(4);
    street.silent = ['a'];
    await street.pass(10);
    street.silent = [];
    await street.pass(1);
    expect((await street.checkedBills()).c.exportKwh).toBe(0);
  });

  test('stops being a problem when it stops, and stays withheld', async () => {
    const street = createMeteredStreet(FLATS);
    street.claimedW.c = -5000;
    await street.pass(10);
    street.claimedW = {};
    await street.pass(72);
    street.restart();
    expect([street.accounts.withheld('c').exportWh, street.findings()]).toEqual([50_000, []]);
  });
});

describe('an honest street loses nothing', () => {
  test.each([
    ['a steady 20 kW', 20_000],
    ['a lift that runs at random, mostly by day', randomLift(1)],
  ])('with %s of common load', async (_, commonW) => {
    const street = createMeteredStreet({ a: 500, b: solar(4000), c: solar(9000) });
    street.commonW = commonW;
    await street.pass(24);
    street.seen.clear();
    await street.pass(6 * 24);
    expect([withheldIds(await street.checkedBills()), [...street.seen]]).toEqual([[], []]);
  });

  test('when its first hours are sunny, once the night has shown the common load', async () => {
    const street = createMeteredStreet({ a: 500, b: (hour) => solar(9000)(hour + 10) });
    street.commonW = 3000;
    await street.pass(4);
    expect(street.accounts.withheld('b')).toBeDefined();
    await street.pass(8);
    expect([withheldIds(await street.checkedBills()), street.findings()]).toEqual([[], []]);
  });

  test('with a common load that runs only in the sun, if it is stated', async () => {
    const street = createMeteredStreet({ a: 500, b: solar(9000) }, { commonLoadKw: 4 });
    street.commonW = sun(4000);
    await street.pass(72);
    expect([...street.seen]).toEqual([]);
  });

  test.each(['a', 'b'])('while %s is silent for a sunny day', async (id) => {
    const street = createMeteredStreet({ a: sun(8000), b: solar(9000) });
    street.commonW = 1000;
    await street.pass(4);
    street.silent = [id];
    await street.pass(20);
    street.silent = [];
    await street.pass(2);
    expect([...street.seen]).toEqual([]);
  });

  test('with counters that move in steps of a kWh', async () => {
    const inSteps = (wattsAt) => {
      let [trueWh, shownWh] = [0, 0];
      return (hour) => {
        trueWh += wattsAt(hour) / 4;
        const stepWh = 1000 * Math.trunc((trueWh - shownWh) / 1000);
        shownWh += stepWh;
        return 4 * stepWh;
      };
    };
    const street = createMeteredStreet({ a: 700, b: solar(7000) });
    street.claimedW = { a: inSteps(() => 700), b: inSteps(solar(7000)) };
    await street.pass(96);
    expect([...street.seen]).toEqual([]);
  });

  test('with a battery sensor that is half an hour late', async () => {
    const street = createMeteredStreet({ a: 500, b: solar(12_000) });
    const isCharging = (hour) => hour % 24 >= 11 && hour % 24 < 14;
    street.commonW = (hour) => (isCharging(hour) ? 10_000 : 0);
    for (let hour = 0; hour < 48; hour += 0.25)
      await street.pass(0.25, {
        facts: { batteryChargedWh: isCharging(hour - 0.5) ? 2500 : 0, batteryLagMs: 1_800_000 },
      });
    expect([...street.seen]).toEqual([]);
  });

  test('while the battery that takes the export is not heard', async () => {
    const street = createMeteredStreet({ a: 500, b: -5000 });
    street.commonW = 4500;
    await street.pass(6, { facts: { isIncomplete: true } });
    expect([...street.seen]).toEqual([]);
  });
});

describe("a member's own limits", () => {
  const limited = (limits) => ({ members: [member('a'), member('b', limits)] });

  test.each([{ exportLimitKw: 0 }, { exportLimitKw: 3 }, { connectionKw: 3 }])(
    'withhold export beyond %j, also without a site meter',
    async (limits) => {
      const street = createMeteredStreet({ a: 500, b: -5000 }, limited(limits));
      await street.pass(24, { facts: { site: undefined } });
      expect(await street.checkedBills()).toMatchObject({
        b: { exportKwh: 0, withheld: { exportKwh: 120 } },
        site: { gridImportKwh: 12, gridExportKwh: 0, grid: 3.6 },
      });
      expect(street.findings()[0].cause).toMatch(/^b reports more export than its limit/);
    },
  );

  test('leave export at the limit alone', async () => {
    const street = createMeteredStreet({ a: 500, b: -5100 }, limited({ exportLimitKw: 5 }));
    await street.pass(24);
    expect([...street.seen]).toEqual([]);
  });

  test('bill import beyond the connection, and say so', async () => {
    const street = createMeteredStreet({ a: 500, b: 500 }, limited({ connectionKw: 10 }));
    street.claimedW.b = 50_000;
    await street.pass(1);
    expect([(await street.checkedBills()).b.importKwh, [...street.seen]]).toEqual([50, ['beyond-connection']]);
  });
});

describe('a new meter id with each report', () => {
  test('does not make the energy free while the count goes on', async () => {
    const street = createMeteredStreet(FLATS);
    await street.pass(24, { beforeReport: (index) => (street.meter('c').meterId = `id-${index}`) });
    const bills = await street.checkedBills();
    // All but the slot of the first change.
    expect(bills.c.importKwh).toBe(12 - 0.125);
    expect(street.findings()).toMatchObject([{ code: 'repeated-baselines', cause: expect.stringMatching(/^c keeps/) }]);
  });

  test('from zero names the home, and casts no doubt on a solar neighbour', async () => {
    const street = createMeteredStreet({ a: 500, b: solar(6000), c: sun(5000) });
    const beforeReport = (index) => Object.assign(street.meter('c'), { meterId: `id-${index}`, importWh: 0 });
    await street.pass(24, { beforeReport });
    expect([...street.seen]).toEqual(['repeated-baselines']);
  });
});

describe('a gap beyond the common load names the home', () => {
  test('whose meter stands still', async () => {
    const street = createMeteredStreet(FLATS);
    street.claimedW.b = 0;
    await street.pass(13);
    expect(street.findings()).toMatchObject([
      { code: 'unexplained-gap', cause: expect.stringContaining('meter of b ') },
    ]);
  });

  test('whose reported use has fallen', async () => {
    const street = createMeteredStreet({ a: 500, b: 2000, c: 500 });
    street.commonW = 1000;
    await street.pass(5 * 24);
    street.claimedW.b = 700;
    await street.pass(20);
    expect(street.findings()).toMatchObject([
      { code: 'unexplained-gap', cause: expect.stringContaining('that b reports') },
    ]);
  });

  test('whose readings are all impossible', async () => {
    const street = createMeteredStreet(FLATS, { maxHomeKw: 100 });
    street.claimedW.b = 500_000;
    await street.pass(2);
    expect(street.findings()).toMatchObject([{ code: 'readings-refused', cause: expect.stringContaining('of b ') }]);
  });
});
