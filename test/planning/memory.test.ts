import { describe, expect, test } from 'vitest';
import { HOUR_MS } from '../../src/common/time';
import { meanBetween } from '../../src/planning/forecast/series';
import { createMarket, grantRequests, warmUp } from '../../src/planning/market/coordinator';
import { expectedPath } from '../../src/planning/market/dispatch';
import { createQueues, requestEnergy } from '../../src/planning/market/household';
import { marketSchema } from '../../src/planning/market/market-schema';
import { STRATEGIES } from '../../src/planning/market/terms';
import { grantSchema, requestSchema, termsSchema } from '../../src/sharing/protocol/market-schemas';
import { battery, priceRows, START_MS, sunKw, timeOfUse } from '../support/scenarios';
import { demandOf, hourSlot, learn, marketWith, requestOf, roundAt, settingsOf } from './rounds';

const viaJson = (value) => JSON.parse(JSON.stringify(value));
const learnedKw = (market, hour) => meanBetween(market.netKw, hourSlot(hour).startMs, hourSlot(hour).endMs);

describe('what the market learns', () => {
  test('it makes the same offer after being saved and loaded', () => {
    const market = marketWith((hour) => 1 - sunKw(3)(hour));
    grantRequests(market, roundAt(0, { market }), new Map([['a', requestOf({ netKwh: 1, optionalKwh: 1 })]]));
    learn(market, hourSlot(3), 2);
    const loaded = marketSchema.parse(viaJson(market));
    expect(roundAt(4, { market: loaded }).terms).toEqual(roundAt(4, { market }).terms);
  });

  test('it stays bounded', () => {
    const market = createMarket();
    for (let hour = 0; hour < 24 * 90; hour++) learn(market, hourSlot(hour), Math.sin(hour));
    expect(marketSchema.safeParse(viaJson(market)).success).toBe(true);
    expect(JSON.stringify(market).length).toBeLessThan(60_000);
  });

  test('it keeps its past through a change of slot length', () => {
    const market = createMarket();
    learn(market, hourSlot(0), 2);
    for (let step = 0; step < 12; step++) learn(market, hourSlot(1 + step / 12, 1 / 12), step < 7 ? 0 : 0.2);
    expect([learnedKw(market, 0), learnedKw(market, 1)]).toEqual([2, expect.closeTo(1)]);
  });

  test('a gap is not taken for zero load', () => {
    const market = marketWith(() => -2);
    learn(market, hourSlot(24 * 6), -2);
    learn(market, hourSlot(24 * 6 + 1), Number.NaN);
    const { prices } = roundAt(24 * 6 + 5, { market, battery: undefined }).terms.outlook;
    expect(prices.map((row) => row[2])).toEqual(prices.map(() => 0.05));
  });

  test('a clock that went back costs only what lay in the future', () => {
    const market = marketWith(() => 1);
    learn(market, hourSlot(48), 9);
    learn(market, hourSlot(0), 2);
    expect([-1, 0, 48].map((hour) => learnedKw(market, hour))).toEqual([1, 2, Number.NaN]);
  });

  test('a warm-up fills gaps, and never replaces what was metered', () => {
    const market = createMarket();
    learn(market, hourSlot(1), 5);
    warmUp(
      market,
      settingsOf(),
      [1, -400 * 24, 0].map((hour) => ({ ...hourSlot(hour), netKwh: 1 })),
    );
    expect([learnedKw(market, 0), learnedKw(market, 1)]).toEqual([1, 5]);
  });

  test('load that chose its own time is not expected again', () => {
    const market = createMarket();
    grantRequests(market, roundAt(0, { market }), new Map([['a', requestOf({ netKwh: 1, optionalKwh: 3 })]]));
    learn(market, hourSlot(0), 3, { netKwhByHome: new Map([['a', 3]]) });
    expect(learnedKw(market, 0)).toBe(1);
  });
});

describe('unpublished prices', () => {
  function guessesAfter(days, priceAt, timeZone = 'UTC', startHour = 0) {
    const market = createMarket();
    const nowHour = startHour + 24 * days;
    for (let hour = startHour; hour < nowHour; hour++) {
      learn(market, hourSlot(hour), 1, { prices: { importPrice: priceAt(hour), exportPrice: 0 } });
    }
    const prices = [{ ...hourSlot(nowHour), importPrice: priceAt(nowHour), exportPrice: 0 }];
    const path = expectedPath(roundAt(nowHour, { market, timeZone, opening: { prices } })).slice(1);
    expect(path.every(({ isEstimated }) => isEstimated)).toBe(true);
    return path.map(({ startMs, importPrice }) => Math.abs(importPrice - priceAt((startMs - START_MS) / HOUR_MS)));
  }

  test.each([
    ['Saturday', 19],
    ['Monday', 21],
  ])('a %s is guessed from days of its kind', (_, days) => {
    const priceAt = (hour) => (Math.floor(hour / 24) % 7 >= 5 ? 0.1 : timeOfUse(hour)[0]);
    expect(Math.max(...guessesAfter(days, priceAt))).toBeLessThan(0.05);
  });

  test('the peak is expected at its local time after a clock change', () => {
    const changeHour = (Date.parse('2026-10-25T01:00:00Z') - START_MS) / HOUR_MS;
    const priceAt = (hour) => timeOfUse(hour + (hour < changeHour ? 2 : 1))[0];
    expect(Math.max(...guessesAfter(8, priceAt, 'Europe/Berlin', changeHour + 7 - 8 * 24))).toBeLessThan(1e-9);
  });
});

describe('messages', () => {
  test.each(STRATEGIES)('under %s they fit their schemas whatever the prices and limits', (strategy) => {
    const sites = [
      {},
      { battery: undefined },
      { importLimitKw: 0 },
      { battery: battery({ reserveKwh: 10 }) },
      { storedKwh: 10.4 },
    ];
    for (const priceAt of [timeOfUse, () => [0, 0], () => [-0.2, 0.1], () => [25_000, 1400]]) {
      for (const site of sites) {
        const market = createMarket();
        const round = roundAt(7, { market, strategy, priceAt, ...site });
        const demand = demandOf({ firmKwh: 1, flexibleKwh: 2 });
        const request = requestEnergy(createQueues(), { homeId: 'a', maxDelayHours: 4, maxKw: 3 }, demand, round.terms);
        const grant = grantRequests(market, round, new Map([['a', request]])).get('a');
        expect(termsSchema.parse(viaJson(round.terms))).toEqual(viaJson(round.terms));
        expect(requestSchema.parse(viaJson(request))).toEqual(viaJson(request));
        expect(grantSchema.parse(viaJson(grant))).toEqual(viaJson(grant));
      }
    }
  });

  test('an offer for 36 hours of quarter-hours is under 12 kB, and a ragged one is refused', () => {
    const prices = priceRows((hour) => [0.3 + Math.sin(hour) / 7, Math.cos(hour) / 13], 2, 15);
    const opening = { slot: hourSlot(0, 0.25), prices, outlookHours: 36 };
    const terms = viaJson(roundAt(0, { market: marketWith(Math.sin), opening }).terms);
    expect(terms.outlook.prices).toHaveLength(145);
    expect(JSON.stringify(terms).length).toBeLessThan(12_000);
    terms.outlook.prices[3].pop();
    expect(termsSchema.safeParse(terms).success).toBe(false);
  });
});
