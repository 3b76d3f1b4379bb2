import { describe, expect, it } from 'vitest';
import { pastPrices } from '../../src/cli/what-if/prices';
import { flagWords } from '../../src/cli/what-if/scenario';
import { DAY_MS, HOUR_MS } from '../../src/common/time';
import { tariffSettings } from '../../src/tariff/settings';

const START_MS = Date.parse('2026-01-01T00:00Z');
const days = (from, until) => ({ startMs: START_MS + from * DAY_MS, endMs: START_MS + until * DAY_MS });
const hours = (from, until, fields) =>
  Array.from({ length: (until - from) * 24 }, (_, hour) => {
    const startMs = START_MS + from * DAY_MS + hour * HOUR_MS;
    return { startMs, endMs: startMs + HOUR_MS, ...fields(hour % 24) };
  });

describe("the dashboard's back-test", () => {
  const tariff = tariffSettings.parse({ priceEntity: 'sensor.spot', feePerKwh: 0.1, vatPercent: 50 });
  const recent = hours(99, 100, (hour) => ({ importPrice: hour, exportPrice: 0 }));
  const pricesWithHistoryFrom = (day, notices) =>
    pastPrices(
      { tariff, imports: hours(day, 100, () => ({ price: 0.1 })), exports: [], recent },
      days(0, 100),
      'UTC',
      notices,
    );

  it("charges the entity's past with the node's fees, over the days that it covers", () => {
    const { rows, period } = pricesWithHistoryFrom(60, []);
    expect([rows[0].importPrice, period]).toEqual([0.3, days(60, 100)]);
  });

  it('repeats the latest prices where that past is short, and says so', () => {
    const notices = [];
    const { rows, period } = pricesWithHistoryFrom(95, notices);
    expect([period, rows[4 * 7].importPrice, notices]).toEqual([
      days(0, 100),
      7,
      [expect.stringContaining('repeated')],
    ]);
  });

  it('takes options as a phone types them, and none that names a path or an address', () => {
    expect(flagWords('—load “Usage (kWh)” --unit=Wh')).toEqual(['--load=Usage (kWh)', '--unit=Wh']);
    for (const text of ['other.csv', '--out a.json', '--unit Wh --prices a.csv', '--home-assistant x'])
      expect(() => flagWords(text)).toThrow('is not an option here');
  });
});
