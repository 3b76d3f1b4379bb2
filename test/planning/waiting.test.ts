import { describe, expect, test } from 'vitest';
import { replayAndSettle } from '../../src/backtest/backtest';
import { replay } from '../../src/backtest/replay';
import { sum } from '../../src/common/numbers';
import { seededRandom } from '../../src/common/random';
import { carriedOver } from '../../src/household/guidance';
import { grantRequests } from '../../src/planning/market/coordinator';
import { outlookFor } from '../../src/planning/market/own-outlook';
import { STRATEGIES } from '../../src/planning/market/terms';
import { isNight, PLANNED, priceRows, scenarioOf, sunKw } from '../support/scenarios';
import { hourSlot, learn, marketWith, requestOf, roundAt } from './rounds';

const flat = () => [0.3, 0.05];
const atHour = (chosen, kw) => (hour) => (Math.floor(hour % 24) === chosen ? kw : 0);
const waiting = (changes) =>
  scenarioOf({ battery: undefined, loadKw: () => 0.3, flexible: { maxDelayHours: 12, maxKw: 3 }, ...changes });
const sunnyMarket = () => marketWith((hour) => 0.5 - sunKw(3)(hour));

describe('waiting loads', () => {
  test('an evening load runs in the cheap night', () => {
    const { servedKwh } = replay(waiting({ days: 2, flexibleKw: atHour(18, 3) }), PLANNED);
    expect(sum(servedKwh.slice(24, 30))).toBeCloseTo(6 * 0.3 + 3);
  });

  test('nothing waits when waiting gains nothing', () => {
    const { delays } = replayAndSettle(waiting({ homeCount: 5, flexibleKw: atHour(18, 3), priceAt: flat }), PLANNED);
    expect(delays?.shiftedKwh).toBe(0);
  });

  test('homes spread over equally cheap slots', () => {
    const { servedKwh } = replay(
      waiting({ days: 2, homeCount: 12, loadKw: () => 0, flexibleKw: atHour(18, 3) }),
      PLANNED,
    );
    expect(sum(servedKwh.filter((_, hour) => isNight(hour)))).toBeCloseTo(36);
    expect(Math.max(...servedKwh.slice(0, 30))).toBeLessThan(36 / 3);
  });

  test('homes share a surplus instead of each taking all of it', () => {
    const pvKw = (hour, home) => (home === 0 ? sunKw(9)(hour) : 0);
    const { gridKwh } = replay(waiting({ homeCount: 8, pvKw, flexibleKw: atHour(6, 3), priceAt: flat }), PLANNED);
    expect(Math.max(...gridKwh.slice(3 * 24 + 8, 3 * 24 + 17))).toBeLessThan(0.3);
  });

  test('homes keep within the import limit when one slot is by far the cheapest', () => {
    const priceAt = (hour) => [hour % 24 === 3 ? 0.01 : 0.3, 0];
    const { gridKwh } = replay(
      waiting({ homeCount: 10, flexibleKw: atHour(18, 3), priceAt, importLimitKw: 10 }),
      PLANNED,
    );
    expect(Math.max(...gridKwh)).toBeLessThan(10 + 1e-6);
    expect(gridKwh[27]).toBeCloseTo(10);
  });

  test.each(STRATEGIES)('under %s no deadline or power limit is broken on random days', (strategy) => {
    for (let seed = 1; seed <= 12; seed++) {
      const random = seededRandom(seed);
      const slotMinutes = [15, 30, 60][seed % 3];
      const maxDelayHours = [0.4, 1, 3.5, 8][seed % 4];
      const flexibleKw = () => (random() < 0.4 ? 3 * random() : 0);
      const priceAt = () => [random() - 0.2, 0.4 * random() - 0.1];
      const changes = {
        days: 2,
        slotMinutes,
        flexibleKw,
        priceAt,
        pvKw: sunKw(3),
        flexible: { maxDelayHours, maxKw: 3 },
      };
      const { delays, series } = replayAndSettle(scenarioOf({ ...changes, loadKw: () => 0 }), { ...PLANNED, strategy });
      expect(delays?.longestHours).toBeLessThanOrEqual(maxDelayHours);
      expect(delays?.stillWaitingKwh).toBeLessThanOrEqual(3 * maxDelayHours);
      expect(Math.max(...series.servedKwh)).toBeLessThan((3 * slotMinutes) / 60 + 1e-9);
    }
  });

  test('load that comes faster than the power limit is spread so as to end in time', () => {
    const { delays, series } = replayAndSettle(waiting({ loadKw: () => 0, flexibleKw: atHour(8, 20) }), PLANNED);
    expect(delays?.longestHours).toBeLessThanOrEqual(12);
    expect(Math.max(...series.servedKwh)).toBeLessThan(3 + 1e-9);
  });
});

describe('the outlook of a home alone', () => {
  const alone = { battery: undefined, priceAt: flat };

  test('its usual surplus costs the export price, and what exceeds it the import price', () => {
    const { bandsKw, prices } = roundAt(0, { ...alone, market: sunnyMarket() }).terms.outlook;
    expect(prices).toHaveLength(25);
    expect(prices[12][bandsKw.indexOf(2)]).toBeCloseTo(0.05);
    expect(prices[12].at(-1)).toBeCloseTo(0.3);
    expect(prices[22][0]).toBeCloseTo(0.3);
  });

  test('a dull morning makes noon dearer, and leaves tomorrow morning nearly as it was', () => {
    const pricesAfter = (sunShare) => {
      const market = sunnyMarket();
      for (let hour = 0; hour < 11; hour++) learn(market, hourSlot(hour), 0.5 - sunShare * sunKw(3)(hour));
      const { bandsKw, prices } = roundAt(11, { ...alone, market }).terms.outlook;
      return prices.map((row) => row[bandsKw.indexOf(1.5)]);
    };
    const [dull, bright] = [pricesAfter(0.1), pricesAfter(1)];
    expect(dull[1]).toBeGreaterThan(bright[1] + 0.15);
    expect(dull[24]).toBeLessThan(0.12);
  });

  test('its spread is large where the sun is doubtful, and nothing where the price is certain', () => {
    const spreadsOf = (market) => roundAt(0, { ...alone, market }).terms.outlook.spreads;
    const fickle = spreadsOf(marketWith((hour) => 0.5 - (Math.floor(hour / 24) % 2) * sunKw(4)(hour)));
    expect(fickle).toHaveLength(25);
    expect(fickle[12]).toBeGreaterThan(0.05);
    expect(fickle[12]).toBeLessThanOrEqual((0.3 - 0.05) / 2);
    expect([fickle[22], spreadsOf(sunnyMarket())[12]]).toEqual([0, 0]);
  });

  test('what is carried over into the next slot keeps each spread with its prices', () => {
    const { terms } = roundAt(0, { ...alone, market: marketWith((hour) => Math.sin(hour)) });
    const { outlook } = carriedOver({ terms, outlook: terms.outlook } as any, hourSlot(1), priceRows(flat, 2));
    expect(new Set(outlook.spreads).size).toBeGreaterThan(1);
    expect([outlook.prices, outlook.spreads]).toEqual([terms.outlook.prices.slice(1), terms.outlook.spreads.slice(1)]);
  });

  test('the grant corrects the running slot', () => {
    const market = sunnyMarket();
    const round = roundAt(12, { ...alone, market });
    const grant = grantRequests(market, round, new Map([['a', requestOf({ netKwh: -4, optionalKwh: 5 })]])).get('a');
    const { bandsKw, prices } = outlookFor(round.terms, grant, 'a');
    expect(prices[0][bandsKw.indexOf(3)]).toBeCloseTo(0.05);
    expect(outlookFor(round.terms, undefined, 'a').prices[0][bandsKw.indexOf(3)]).toBeGreaterThan(0.1);
  });

  test('homes favour different slots among equals, and keep their favourite as time passes', () => {
    const favourite = (homeId, hour) => {
      const nightPrices = outlookFor(roundAt(hour, { battery: undefined }).terms, undefined, homeId).prices.slice(
        24 - hour,
        29 - hour,
      );
      return nightPrices.findIndex(([price]) => price === Math.min(...nightPrices.map((row) => row[0])));
    };
    const homeIds = Array.from({ length: 12 }, (_, home) => `flat-${home}`);
    expect(new Set(homeIds.map((id) => favourite(id, 18))).size).toBeGreaterThan(3);
    expect(homeIds.map((id) => favourite(id, 22))).toEqual(homeIds.map((id) => favourite(id, 18)));
  });
});
