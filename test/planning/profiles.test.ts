import { describe, expect, test } from 'vitest';
import { sum } from '../../src/common/numbers';
import { DAY_MS, HOUR_MS } from '../../src/common/time';
import { createMarket, openRound, warmUp } from '../../src/planning/market/coordinator';
import { expectedPath } from '../../src/planning/market/dispatch';
import { outlookFor, siteRoomFor } from '../../src/planning/market/own-outlook';
import { boundedProfile, withMetered } from '../../src/planning/market/profile-bounds';
import { battery, PLANNED, priceRows, START_MS, sunKw, timeOfUse } from '../support/scenarios';

const profileOf = (kwAt) => ({ startMs: START_MS, shiftKw: Array.from({ length: 144 }, (_, bin) => kwAt(bin / 4)) });
const between = (from, until, kw) => profileOf((hour) => (hour >= from && hour < until ? kw : 0));

/** The second night is the cheaper, so nothing is bought for it in the first. */
const priceAt = (hour) => (hour >= 24 && hour < 30 ? [0.08, 0.05] : timeOfUse(hour));

function roundWith(profiles, { netKw = (_hour) => 0.2, ...changes }: any = {}) {
  const settings = { ...PLANNED, timeZone: 'UTC', ...changes };
  const market = createMarket();
  const past = Array.from({ length: 14 * 24 }, (_, hour) => {
    const startMs = START_MS - 14 * DAY_MS + hour * HOUR_MS;
    return { startMs, endMs: startMs + HOUR_MS, netKwh: netKw(hour) };
  });
  warmUp(market, settings, past);
  const slot = { startMs: START_MS, endMs: START_MS + HOUR_MS / 4 };
  const storedKwh = settings.battery && 1;
  const opening = { slot, prices: priceRows(priceAt, 2), storedKwh, memberCount: profiles.length, outlookHours: 36 };
  return openRound(market, settings, { ...opening, profiles });
}

describe('the coordinator', () => {
  const atDawnKwh = (round) => expectedPath(round).find(({ endMs }) => endMs === START_MS + 6 * HOUR_MS)!.storedKwh!;
  const home = { battery: battery({ mayExport: false }) };

  test('fills the battery at night for a load that is announced for the dear evening', () => {
    expect(atDawnKwh(roundWith([], home))).toBeLessThan(6);
    expect(atDawnKwh(roundWith([between(18, 20, 3)], home))).toBeGreaterThan(9.5);
  });

  test('leaves room for sun that is announced', () => {
    const busy = { ...home, netKw: () => 0.6 };
    expect(atDawnKwh(roundWith([], busy))).toBeGreaterThan(9.5);
    expect(atDawnKwh(roundWith([profileOf((hour) => -sunKw(4)(hour))], busy))).toBeLessThan(4);
  });

  test("foresees that the battery gives way to the home's fuse", () => {
    const car = between(0, 6, 5);
    const busy = { ...home, netKw: () => 0.6 };
    expect(atDawnKwh(roundWith([car], busy))).toBeGreaterThan(9.5);
    expect(atDawnKwh(roundWith([car], { ...busy, fuseKw: 5.75 }))).toBeLessThan(2.5);
  });
});

describe('a home', () => {
  const sunny = { netKw: (hour) => 0.2 - sunKw(3.5)(hour) };
  const heater = between(11, 14, 3);
  const noonPrice = ({ prices, bandsKw }) => prices[48][bandsKw.indexOf(2)];

  test('is not priced against its own announced load, but its neighbour is', () => {
    const { terms } = roundWith([heater], sunny);
    expect(noonPrice(outlookFor(terms, undefined, 'a', { announced: heater, requestedKw: 0 }))).toBeCloseTo(0.05, 2);
    expect(noonPrice(outlookFor(terms, undefined, 'b'))).toBeCloseTo(0.25, 2);
  });

  test("keeps the site's room that it has announced, and gives up its part of an overload", () => {
    const [early, both] = [between(1, 2, 4), between(1, 3, 4)];
    const { terms } = roundWith([early, both], { importLimitKw: 6.2 });
    const { expectedKw, sureKw } = siteRoomFor(terms, both)!;
    expect([expectedKw[5], expectedKw[9], expectedKw[20], sureKw[9]]).toEqual([3, 5, 3, 3]);
  });
});

describe('a profile among neighbours', () => {
  function rangeAfterDays(netKw) {
    let range;
    for (let bin = 0; bin < 4 * 96; bin++) range = withMetered(range, netKw((bin / 4) % 24), 0.25);
    return range;
  }
  const announcedKwh = (profile, range) => sum(boundedProfile(profile, range).shiftKw.map(Math.abs)) / 4;

  test('counts in full for a home whose meter shows such runs', () => {
    const range = rangeAfterDays((hour) => (hour < 2 ? 7.9 : 0.5));
    expect(announcedKwh(between(1, 3, 7.4), range)).toBeCloseTo(14.8);
  });

  test.each([20, -20])('of %i kW counts for nothing from a home that meters a steady 0.5', (kw) => {
    const range = rangeAfterDays(() => 0.5);
    expect(announcedKwh(between(0, 36, kw), range)).toBe(0);
  });

  test('is bounded from the start', () => {
    expect(announcedKwh(between(0, 36, 99), undefined)).toBeCloseTo(36);
  });
});
