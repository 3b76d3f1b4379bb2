import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { divideExactly, roundByLargestRemainder } from '../../src/billing/logic/apportion';
import { createTally } from '../../src/billing/logic/bookkeeper/tally';
import { standingChargeMicros } from '../../src/billing/logic/calendar';
import { imbalanceMicrosOf, paidMicrosOf } from '../../src/billing/logic/entry';
import { sum } from '../../src/common/numbers';
import { cents, createSite, factsFor, member, rulesWith, SLOT_MS, timeOf } from './support';

describe('the local price', () => {
  const priceOf = async (homes, facts = {}) => (await createSite().play(0, homes, facts)).localPrice;
  const balanced = [{ a: 1000, b: 1000 }, { batteryDischargedWh: 1995 }] as const;

  test('is the import price when the site imports, and the export price when it exports', async () => {
    expect(await priceOf({ a: 2000, b: -1000 })).toBe(0.3);
    expect(await priceOf({ a: 1000, b: -2000 })).toBe(0.1);
  });

  test('is the value of stored energy inside the dead band, kept between the two prices', async () => {
    expect(await priceOf(balanced[0], { ...balanced[1], storedValuePerKwh: 0.22 })).toBe(0.22);
    expect(await priceOf(balanced[0], { ...balanced[1], storedValuePerKwh: 0.9 })).toBe(0.3);
    expect(await priceOf(balanced[0], { ...balanced[1], storedValuePerKwh: -1 })).toBe(0.1);
  });

  test('is the midpoint when stored energy has no value', async () => {
    expect(await priceOf(...balanced)).toBe(0.2);
  });

  test("follows the site's meter where there is one", async () => {
    expect(await priceOf({ a: 0, b: -500 }, { site: { importWh: 400, exportWh: 0 } })).toBe(0.3);
  });
});

describe('bills', () => {
  test('a seller gets the import price for what a neighbour would have imported', async () => {
    const site = createSite();
    await site.play(0, { a: 30_000, b: -10_000 });
    expect(await site.bills()).toMatchObject({
      a: { bill: 9, alone: 9, saved: 0 },
      b: { bill: -3, alone: -1, saved: 2 },
      site: { grid: 6, total: 6, sharedKwh: 10 },
    });
  });

  test("the battery's earnings go by ownership, after wear and fees", async () => {
    const members = [member('a', { share: 3 }), member('b')];
    const site = createSite({ members, wearPerKwh: 0.03, feePerSharedKwh: 0.01 });
    await site.play(0, { a: 0, b: 0 }, { importPrice: 0.1, batteryChargedWh: 10_000 });
    await site.play(1, { a: 0, b: 20_000 }, { batteryDischargedWh: 10_000 });
    expect(await site.bills()).toMatchObject({
      a: { earnings: 1.2, bill: -1.2 },
      b: { earnings: 0.4, bill: 5.6, alone: 6, fromBatteryKwh: 10 },
      site: { grid: 4, wear: 0.3, fees: 0.1, total: 4.4, earnings: 1.6 },
    });
  });

  test('a loss is divided like earnings, and shown as a loss', async () => {
    const site = createSite();
    await site.play(0, { a: 0, b: 0 }, { batteryChargedWh: 10_000 });
    expect((await site.bills()).a).toMatchObject({ earnings: -1.5, bill: 1.5, saved: -1.5 });
  });

  test('when export pays more than import, each home keeps the better price', async () => {
    const site = createSite();
    await site.play(0, { a: 10_000, b: -4000 }, { exportPrice: 0.5 });
    expect(await site.bills()).toMatchObject({ a: { bought: 3 }, b: { sold: 2 }, site: { grid: 1.8 } });
  });

  test("a home's own export never cancels its own import within a slot", async () => {
    const site = createSite({ members: [member('a')] });
    site.use({ a: -10_000 });
    await site.play(0, { a: 10_000 });
    expect(await site.bills()).toMatchObject({ a: { bill: 2, saved: 0 }, site: { grid: 2, sharedKwh: 0 } });
  });

  test("the gap to the site's meter is borne by the common account, and shown", async () => {
    const site = createSite();
    await site.play(0, { a: 6000, b: 2000 }, { site: { importWh: 10_000, exportWh: 0 } });
    expect(await site.bills()).toMatchObject({
      a: { bought: 1.8, earnings: -0.3 },
      site: { grid: 3, gapKwh: 2, gapCost: 0.6 },
    });
  });

  test("with separate meters the common account repays each home its supplier's bill", async () => {
    const site = createSite({ metering: 'separate', members: ['a', 'b', 'c'].map((id) => member(id)) });
    await site.play(0, { a: 30_000, b: 10_000, c: -20_000 });
    expect(await site.bills()).toMatchObject({
      a: { bill: 9, paidToSupplier: 4.5, dueToCommons: 4.5 },
      b: { bill: 3, paidToSupplier: 1.5, dueToCommons: 1.5 },
      c: { bill: -6, paidToSupplier: 0, dueToCommons: -6 },
    });
  });

  test('a home shares energy, earnings and standing charges only while it is a member', async () => {
    const members = [member('a', { leftMs: timeOf(3) }), member('b', { joinedMs: timeOf(2) })];
    const site = createSite({ members, standingChargePerDay: 96 });
    for (let index = 0; index < 4; index++)
      await site.play(index, { a: 10_000, b: 10_000 }, { batteryDischargedWh: 1000 });
    expect(await site.bills()).toMatchObject({
      a: { importKwh: 30, standingCharge: 2.5, earnings: 0.75 },
      b: { importKwh: 20, standingCharge: 1.5, earnings: 0.45 },
    });
  });

  test("costs from a time without members are on nobody's bill, and are shown", async () => {
    const site = createSite({ members: [member('a', { joinedMs: timeOf(9) })] });
    await site.play(0, {}, { batteryChargedWh: 10_000 });
    expect(await site.bills()).toMatchObject({ a: { bill: 0 }, site: { total: 3, unassigned: 3 } });
  });

  test.each([
    ['JPY', [34, 33, 33]],
    ['EUR', [33.34, 33.33, 33.33]],
    ['KWD', [33.334, 33.333, 33.333]],
    ['kr.', [33.34, 33.33, 33.33]],
  ])('in %s they are rounded to its smallest coin, and still add up', async (currency, expected) => {
    const site = createSite({ currency, members: ['a', 'b', 'c'].map((id) => member(id)) });
    await site.play(0, {}, { importPrice: 100, batteryChargedWh: 1000 });
    const bills = (await site.bills()).homes.map(({ bill }) => bill);
    expect(bills.sort((x, y) => y - x)).toEqual(expected);
  });

  test.each([
    ['2026-03-28T23:00:00Z', 92],
    ['2026-10-24T22:00:00Z', 100],
  ])('the day from %s has %i slots and one standing charge', (start, slotCount) => {
    const starts = Array.from({ length: slotCount }, (_, index) => Date.parse(start) + index * SLOT_MS);
    const charges = starts.map((startMs) =>
      standingChargeMicros({ startMs, endMs: startMs + SLOT_MS }, 0.61, 'Europe/Berlin'),
    );
    expect(sum(charges)).toBe(610_000);
  });
});

describe('for any homes, prices and battery', () => {
  const price = fc.integer({ min: -500, max: 900 }).map((thousandths) => thousandths / 1000);
  const slot = fc.record({
    importPrice: price,
    exportPrice: price,
    storedValuePerKwh: fc.option(price, { nil: undefined }),
    netKwh: fc.array(fc.double({ min: -9, max: 9, noNaN: true }), { minLength: 5, maxLength: 5 }),
    batteryKwh: fc.option(fc.double({ min: -20, max: 20, noNaN: true })),
  });
  const shares = fc.array(fc.integer({ min: 0, max: 7 }), { minLength: 5, maxLength: 5 });

  test('no slot costs a home more than alone, and the bills sum to the costs to the cent', () => {
    const property = fc.property(fc.array(slot, { maxLength: 30 }), shares, (slots, weights) => {
      const members = weights.map((share, index) => member(`home-${index}`, { share }));
      const tally = createTally(rulesWith({ members, feePerSharedKwh: 0.02, wearPerKwh: 0.04 }));
      let cost = 0;
      slots.forEach(({ netKwh, batteryKwh: chosenKwh, ...prices }, index) => {
        // Without a choice the battery follows the meter, which tries the dead band.
        const batteryKwh = chosenKwh ?? -sum(netKwh);
        const [chargedKwh, dischargedKwh] = [Math.max(0, batteryKwh), Math.max(0, -batteryKwh)];
        const battery = { batteryChargedWh: 1000 * chargedKwh, batteryDischargedWh: 1000 * dischargedKwh };
        const entry = tally.addSlot(factsFor(index, { ...prices, ...battery }), netKwh);
        const gridKwh = sum(netKwh) + batteryKwh;
        const drawnKwh = sum(netKwh.filter((kwh) => kwh > 0));
        cost += gridKwh * (gridKwh > 0 ? prices.importPrice : prices.exportPrice) + 0.04 * dischargedKwh;
        cost += 0.02 * Math.min(drawnKwh, drawnKwh - sum(netKwh) + dischargedKwh);
        expect(imbalanceMicrosOf(entry)).toBe(0);
        expect([...entry.homes.values()].filter((home) => paidMicrosOf(home) > home.aloneMicros)).toEqual([]);
      });
      const { homes, site } = tally.bills();
      expect(Math.abs(site.total - cost)).toBeLessThan(0.0051);
      expect(sum(homes.map(({ bill }) => cents(bill)))).toBe(sum([site.grid, site.fees, site.wear].map(cents)));
      for (const { bought, sold, earnings, bill } of homes)
        expect(cents(bought) - cents(sold) - cents(earnings) + 0).toBe(cents(bill));
    });
    fc.assert(property, { seed: 6, numRuns: 300 });
  });

  test('dividing and rounding lose nothing, and move no part by a whole unit', () => {
    const amounts = fc.array(fc.integer({ min: -1e9, max: 1e9 }), { minLength: 1 });
    const property = fc.property(amounts, shares, (micros, weights) => {
      const total = Math.round(sum(micros) / 10_000) + 0;
      const rounded = roundByLargestRemainder(micros, 10_000, total);
      expect(sum(rounded)).toBe(total);
      expect(rounded.every((units, index) => Math.abs(units - micros[index] / 10_000) < 1)).toBe(true);
      fc.pre(sum(weights) > 0);
      const parts = divideExactly(total, weights);
      expect(sum(parts)).toBe(total);
      expect(parts.every((part, index) => Math.abs(part - (total * weights[index]) / sum(weights)) <= 1)).toBe(true);
    });
    fc.assert(property, { seed: 6, numRuns: 300 });
  });
});
