import { describe, expect, test } from 'vitest';
import { cents, createSite, factsFor, member, timeOf } from './support';

const metered = (importWh, more = {}) => ({ site: { importWh, exportWh: 0 }, ...more });

describe('readings', () => {
  test("a member's first reading is only a baseline", async () => {
    const site = createSite();
    site.rules.members.push(member('c'));
    await site.play(0, { c: 5_000_000 });
    const { receipts } = await site.play(1, { c: 1000 });
    expect(receipts.get('c').lines).toEqual([
      {
        ...factsFor(1).slot,
        importWh: 1000,
        exportWh: 0,
        localPrice: 0.3,
        paidMicros: 300_000,
        aloneMicros: 300_000,
        isEstimated: false,
      },
    ]);
    expect((await site.bills()).c.importKwh).toBe(1);
  });

  test('repeated and older ones are refused, also after a restart', async () => {
    const site = createSite();
    await site.play(0, { a: 1000 });
    site.restart();
    expect([site.report('a', 1), site.report('a', 0), site.report('a', 1, { importWh: 7 })]).toEqual([
      'repeated',
      'stale',
      'stale',
    ]);
  });

  test('a new count books nothing for the jump, and all that follows', async () => {
    const site = createSite();
    await site.play(0, { a: 9000 });
    Object.assign(site.meter('a'), { meterId: 'second', importWh: 0 });
    expect(site.report('a', 1)).toBe('accepted');
    expect(site.report('a', 1, { meterId: 'first', importWh: 9000 })).toBe('stale');
    await site.play(1, { a: 1000 });
    expect((await site.bills()).a.importKwh).toBe(10);
  });

  test.each([{ importWh: 0 }, { importWh: 9e9 }, { exportWh: -1 }, { importWh: 2000.5 }, { atMs: timeOf(900) }])(
    'one impossible reading %j is refused, and the next makes it good',
    async (glitch) => {
      const site = createSite();
      await site.play(0, { a: 1000 });
      site.use({ a: 1000 });
      expect(site.report('a', 2, glitch)).toBe('impossible');
      await site.play(1, {});
      await site.play(2, { a: 1000 });
      expect((await site.bills()).a).toMatchObject({ importKwh: 3, estimatedKwh: 2 });
    },
  );

  test.each([0, 40_000, 9e9])('a count that jumps to %i for good is followed, without booking the jump', async (wh) => {
    const site = createSite({ maxHomeKw: 100 });
    await site.play(0, { a: 5000 });
    site.meter('a').importWh = wh;
    await site.play(1, { a: 0 });
    await site.play(2, { a: 1000 });
    await site.play(3, { a: 1000 });
    expect((await site.bills()).a.importKwh).toBe(7);
  });

  test('when only the export falls back, the import since is still booked', async () => {
    const site = createSite();
    await site.play(0, { a: -3000 });
    site.meter('a').exportWh = 1000;
    await site.play(1, { a: 7000 });
    await site.play(2, { a: 1000 });
    await site.play(3, { a: -500 });
    expect((await site.bills()).a).toMatchObject({ importKwh: 8, exportKwh: 3.5 });
  });

  test('one that comes before its slot is closed waits for it', async () => {
    const site = createSite();
    for (const index of [1, 2]) {
      site.use({ a: 10_000 });
      site.report('a', index);
    }
    await site.accounts.closeSlot(factsFor(0));
    await site.accounts.closeSlot(factsFor(1, { importPrice: 0.5 }));
    expect((await site.bills()).a).toMatchObject({ bought: 8, estimatedKwh: 0 });
  });

  test('a flood of them is bounded without losing energy', async () => {
    const site = createSite();
    await site.play(0, { a: 0 });
    for (let index = 2; index <= 500; index++) {
      site.use({ a: 100 });
      site.report('a', index);
    }
    const { receipts } = await site.accounts.closeSlot(factsFor(499));
    expect(receipts.get('a').lines.length).toBeLessThanOrEqual(100);
    expect((await site.bills()).a.importKwh).toBe(49.9);
  });
});

describe('a late report', () => {
  test("for one slot is booked exactly, at that slot's price, by a new entry", async () => {
    const site = createSite();
    site.use({ b: 10_000 });
    await site.play(0, { a: 10_000 }, metered(20_000, { importPrice: 0.5 }));
    const written = site.disk.files.get(site.segments()[0]);
    expect((await site.bills()).site.gapKwh).toBe(10);
    site.report('b', 1);
    await site.play(1, { a: 0, b: 0 }, metered(0));
    expect(site.disk.files.get(site.segments()[0]).startsWith(written)).toBe(true);
    expect(await site.bills(factsFor(0).slot)).toMatchObject({
      a: { bill: 5 },
      b: { bill: 5, estimatedKwh: 0 },
      site: { grid: 10, gapKwh: 0, gapCost: 0 },
    });
  });

  test("for several slots is estimated, and falls where the site's meter saw it", async () => {
    const site = createSite();
    await site.play(0, { a: 1000 }, metered(21_000, { importPrice: 0.5 }));
    await site.play(1, { a: 1000 }, metered(1000));
    const { receipts } = await site.play(2, { a: 1000, b: 20_000 }, metered(1000));
    expect(receipts.get('b').lines).toMatchObject([
      { startMs: timeOf(0), endMs: timeOf(3), importWh: 20_000, paidMicros: 10_000_000, isEstimated: true },
    ]);
    expect(await site.bills()).toMatchObject({ a: { bill: 1.1 }, b: { bill: 10, estimatedKwh: 20 } });
  });

  test('without a site meter adds to the grid cost, and gains nothing by being late', async () => {
    const site = createSite();
    site.use({ b: 20_000 });
    await site.play(0, { a: 0 }, { batteryDischargedWh: 10_000 });
    site.report('b', 1);
    await site.play(1, {});
    expect(await site.bills()).toMatchObject({ b: { bought: 6 }, site: { grid: 3, gridExportKwh: 0 } });
  });

  test('covers days when the coordinator was down, and so do the standing charges', async () => {
    const site = createSite({ standingChargePerDay: 1 });
    await site.play(0, { a: 0, b: 0 });
    site.restart();
    await site.play(3 * 96 - 1, { a: 28_700, b: 0 });
    expect(await site.bills()).toMatchObject({
      a: { importKwh: 28.7, estimatedKwh: 28.7, bought: 8.61, standingCharge: 1.5 },
      site: { grid: 8.61, standingCharges: 3 },
    });
    const secondDay = await site.bills({ startMs: timeOf(96), endMs: timeOf(192) });
    expect(secondDay).toMatchObject({ a: { importKwh: 9.6 }, site: { standingCharges: 1 } });
  });

  test('from before the remembered slots does not pay the grid twice', async () => {
    const site = createSite();
    for (let index = 0; index < 1300; index++) await site.play(index, { a: 100 }, metered(200));
    site.restart();
    await site.play(1300, { a: 100, b: 130_100 }, metered(200));
    const bills = await site.bills();
    expect(bills.site).toMatchObject({ gridImportKwh: 260.2, gapKwh: 0 });
    expect([bills.a.bill, bills.b.bill].map(cents)).toEqual([3903, 3903]);
    expect((await site.verify()).faults).toEqual([]);
  });

  test('among many owners is joined into one entry a day', async () => {
    const members = Array.from({ length: 200 }, (_, index) => member(`home-${index}`));
    const site = createSite({ members });
    for (let index = 0; index < 60; index++) await site.play(index, {});
    await site.play(60, { 'home-0': 61_000 });
    const booking = JSON.parse(site.disk.files.get(site.segments().at(-1)).trim().split('\n').at(-1)).data.booking;
    expect(booking.entries).toHaveLength(2);
    expect(await site.bills()).toMatchObject({ 'home-0': { bill: 18.3 }, site: { grid: 18.3 }, warnings: [] });
  });

  test('never changes a statement that is older than 35 days', async () => {
    const site = createSite();
    for (let day = 0; day < 60; day++) await site.play(96 * day, { a: 100 });
    const firstWeeks = { startMs: timeOf(0), endMs: timeOf(96 * 20) };
    const before = await site.bills(firstWeeks);
    await site.play(96 * 60, { b: 600_000 });
    expect(await site.bills(firstWeeks)).toEqual(before);
    expect((await site.bills()).b.importKwh).toBe(600);
  });
});

test("a home's totals start afresh each local day and month, and survive a restart", async () => {
  const site = createSite({ timeZone: 'America/New_York' });
  await site.play(0, { a: 30_000, b: -10_000 });
  await site.play(1, { a: 10_000, b: 0 }, { batteryDischargedWh: 4000 });
  site.restart();
  const totals = { savedTodayMicros: 600_000, savedThisMonthMicros: 600_000, balanceMicros: 11_400_000 };
  expect(site.accounts.totals('a', timeOf(15))).toEqual({ ...totals, fromBatteryWh: 4000, toBatteryWh: 0 });
  expect(site.accounts.totals('a', timeOf(16))).toMatchObject({ balanceMicros: 0, fromBatteryWh: 4000 });
});
