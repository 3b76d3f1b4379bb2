import { truncateSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { HOUR_MS } from '../../src/common/time';
import { readingOptionsFrom } from '../../src/import/reading-options';
import { loadScenario } from '../../src/import/scenario/load-scenario';
import { gridCost, pricesDuring } from '../../src/tariff/logic/price-slot';
import { hasSharedData, sharedPath } from '../support/shared-data';
import {
  at,
  BASE,
  csv,
  folderWith,
  homeLines,
  homesCsv,
  load,
  priceLines,
  pricesCsv,
  START_MS,
  times,
} from './support';

const priceAt = ({ prices }, hour) =>
  pricesDuring(prices, { startMs: START_MS + hour * HOUR_MS, endMs: START_MS + (hour + 1) * HOUR_MS });
const FLAT = { prices: { importPrice: 0.3 } };

describe('a scenario', () => {
  it('of version 1 opens with every field', async () => {
    const scenario = await loadScenario(resolve(__dirname, '../fixtures/stored/scenario-v1/scenario.json'));
    expect(scenario).toMatchObject({
      name: 'Two flats',
      startMs: START_MS + 10 * HOUR_MS,
      slotMs: HOUR_MS,
      slotCount: 2,
      pricesPublishedAtMinute: 780,
      battery: { capacityKwh: 10, dischargeKw: 4, wearPerKwh: 0.02, mayChargeFromGrid: false, mayExport: false },
      flexible: { maxDelayHours: 6, maxKw: 3 },
      sharingFeePerKwh: 0.01,
      importLimitKw: 20,
      shares: { '007': 2, '=1+1': 1 },
      notices: [],
    });
    expect([...scenario.homes.find(({ id }) => id === '007')!.flexibleKwh]).toEqual([0.25, 0]);
    expect(priceAt(scenario, 11)).toEqual({ importPrice: -0.02, exportPrice: -0.1 });
  });

  it('has all its faults reported together', async () => {
    const battery = { capacityKwh: 5, reserveKwh: 6, chargeKW: 2, dischargeKw: 2, chargeEfficiency: 95 };
    const prices = { importPrice: 0.3, periods: [{ from: '25:00', importPrice: 1 }] };
    const { message } = await load({ fields: { timeZone: 'Berlin', flexibel: {}, battery, prices } }).catch((e) => e);
    for (const fault of [
      'timeZone must be a time zone such as Europe/Berlin (found "Berlin")',
      '"flexibel" is not a field of a scenario. Did you mean flexible?',
      '"chargeKW" is not a field of battery. Did you mean chargeKw?',
      'battery.chargeKw is missing',
      'battery.reserveKwh must not be more than capacityKwh',
      'battery.chargeEfficiency must be a number above 0 and at most 1',
      'prices.periods.0.from must be a time',
    ])
      expect(message).toContain(fault);
  });

  it('may state its tariff as a timetable, in local time', async () => {
    const periods = [{ from: '17:00', to: '20:00', importPrice: 0.5 }];
    const scenario = await load({ fields: { prices: { importPrice: 0.2, exportPrice: 0.05, periods } } });
    expect([14, 15, 17, 18].map((hour) => priceAt(scenario, hour)?.importPrice)).toEqual([0.2, 0.5, 0.5, 0.2]);
  });

  it('may be narrowed to local days', async () => {
    const { startMs, slotCount } = await load({ fields: { from: '2026-06-02', until: '2026-06-02' } });
    expect([startMs, slotCount]).toEqual([START_MS + 22 * HOUR_MS, 24]);
  });

  it.skipIf(!hasSharedData)('of measured homes costs what the independent audit found', async () => {
    const { homes, prices } = await loadScenario(sharedPath('data/fontana-tou.json'));
    const costs = homes.flatMap(({ loadKwh, pvKwh }) =>
      prices.map((row, slot) => gridCost(row, loadKwh[slot] - pvKwh[slot])),
    );
    expect(costs.reduce((a, b) => a + b)).toBeCloseTo(23302.02, 2);
  });
});

describe('homes', () => {
  it.each([5, 15, 30, 60])('may have slots of %i minutes', async (minutes) => {
    const { slotMs, slotCount } = await load({ homes: homesCsv(times(6, (n) => `${at((n * minutes) / 60)},a,1,0`)) });
    expect([slotMs, slotCount]).toEqual([minutes * 60_000, 6]);
  });

  it('are summed to the longest slots, over the period that all cover', async () => {
    const { homes, startMs, notices } = await load({
      homes: homesCsv([...homeLines(4), ...times(16, (n) => `${at(1 + n / 4)},b,0.25,0`)]),
    });
    expect([startMs, [...homes[0].loadKwh], [...homes[1].loadKwh]]).toEqual([START_MS + HOUR_MS, [2, 3, 4], [1, 1, 1]]);
    expect(notices.join()).toMatch(/only the period that all homes cover.*summed to the 60 minutes/);
  });

  it('keep their energy when a meter moves from hours to quarter-hours', async () => {
    const lines = [...times(24, (n) => `${at(n)},a,1,0`), ...times(96, (n) => `${at(24 + n / 4)},a,0.5,0`)];
    const { homes } = await load({ homes: homesCsv(lines) });
    expect([...homes[0].loadKwh]).toEqual(times(48, (hour) => (hour < 24 ? 1 : 2)));
  });

  it('have missing rows and empty cells filled from the day before, never with zero', async () => {
    const lines = homeLines(48)
      .with(40, `${at(40)},a,,0.5`)
      .toSpliced(30, 2);
    const { homes, notices } = await load({ homes: homesCsv(lines) });
    expect([30, 31, 32, 40].map((slot) => homes[0].loadKwh[slot])).toEqual([7, 8, 33, 17]);
    expect(notices).toEqual([expect.stringMatching(/3 missing slots.*first at 2026-06-02T06:00:00Z.*a day earlier/)]);
  });

  it('count a duplicate once, and say so', async () => {
    const { homes, notices } = await load({ homes: homesCsv([...homeLines(3), `${at(0)},a,1,0.5`, `${at(1)},a,9,0`]) });
    expect([...homes[0].loadKwh]).toEqual([1, 9, 3]);
    expect(notices.join()).toMatch(
      /1 duplicate row \(first on line 5\).*1 duplicate time \(first on line 6\).*last row/,
    );
  });
});

describe('prices', () => {
  it('may change from hours to quarter-hours', async () => {
    const lines = [...priceLines(24), ...times(96, (n) => `${at(24 + n / 4)},${n % 4},0`)];
    const scenario = await load({ prices: pricesCsv(lines) });
    expect([priceAt(scenario, 23)?.importPrice, priceAt(scenario, 24)?.importPrice]).toEqual([33, 1.5]);
    expect(scenario.notices).toEqual([]);
  });

  it.each([
    ['wholly empty', pricesCsv(times(48, (hour) => `${at(hour)},0.3,`))],
    [
      'absent',
      csv(
        'time,import_price',
        times(48, (hour) => `${at(hour)},0.3`),
      ),
    ],
  ])('pay zero for export, with a notice, where that column is %s', async (_, prices) => {
    const scenario = await load({ prices });
    expect(priceAt(scenario, 5)).toEqual({ importPrice: 0.3, exportPrice: 0 });
    expect(scenario.notices).toEqual([expect.stringContaining('export is paid zero')]);
  });

  it('are estimated for one empty cell or row, and later rows keep their times', async () => {
    const scenario = await load({
      prices: pricesCsv(
        priceLines(48)
          .with(3, `${at(3)},13,`)
          .toSpliced(7, 1),
      ),
    });
    expect([3, 7, 8].map((hour) => priceAt(scenario, hour))).toEqual(
      [13, 16, 18].map((importPrice) => ({ importPrice, exportPrice: 0.5 })),
    );
    expect(scenario.prices.filter(({ isEstimated }) => isEstimated)).toHaveLength(2);
    expect(scenario.notices).toEqual([expect.stringContaining('2 missing prices')]);
  });

  it('repeat the day before in a long gap', async () => {
    expect(priceAt(await load({ prices: pricesCsv(priceLines(48).toSpliced(30, 8)) }), 35)?.importPrice).toBe(21);
  });
});

describe('what is ambiguous', () => {
  const slashed = { homes: homesCsv(['01/06/2026 10:00,a,1,0', '01/06/2026 11:00,a,1,0']), fields: FLAT };
  const grouped = { homes: `time;home;load_kwh;pv_kwh\n${at(0)};a;1.234;0\n${at(1)};a;2;0\n`, fields: FLAT };

  it('names the flag that settles day or month first', async () => {
    await expect(load(slashed)).rejects.toThrow(/line 2, column "time".*day or the month first.*--date-order dmy/);
    const byFlag = await load({ ...slashed, options: readingOptionsFrom({ 'date-order': 'mdy' }) });
    const byField = await load({ ...slashed, fields: { ...FLAT, reading: { dateOrder: 'dmy' } } });
    expect([byFlag.startMs, byField.startMs]).toEqual([
      Date.parse('2026-01-06T09:00Z'),
      Date.parse('2026-06-01T08:00Z'),
    ]);
  });

  it('names the flag that settles 1.234', async () => {
    await expect(load(grouped)).rejects.toThrow(/line 2, column "load_kwh": "1.234".*--decimal point/);
    expect((await load({ ...grouped, options: { decimal: 'point' } })).homes[0].loadKwh[0]).toBe(1.234);
    expect((await load({ ...grouped, options: { decimal: 'comma' } })).homes[0].loadKwh[0]).toBe(1234);
  });

  it('names the flag for a code page', async () => {
    const homes = Buffer.from(homesCsv(homeLines(2, '\xc4\xee\xec')), 'latin1');
    expect((await load({ homes })).notices.join()).toContain('--encoding');
    expect((await load({ homes, options: { encoding: 'windows-1251' } })).homes[0].id).toBe('Дом');
  });

  it('names the flag for a time that the clocks skipped', async () => {
    const spring = { homes: homesCsv(times(4, (hour) => `2026-03-29 0${hour}:00,a,1,0`)), fields: FLAT };
    await expect(load(spring)).rejects.toThrow(/line 4.*does not exist in Europe\/Berlin.*--file-time-zone/);
    expect((await load({ ...spring, options: { fileTimeZone: 'UTC+1' } })).slotCount).toBe(4);
  });
});

describe('bad input is refused with its place and cause', () => {
  const withRow = (row) => ({ homes: homesCsv(homeLines(48).with(20, row)) });
  it.each([
    [
      'a word for a number',
      withRow(`${at(20)},a,abc,0`),
      /homes.csv, line 22, column "load_kwh": "abc" is not a number/,
    ],
    ['a negative load', withRow(`${at(20)},a,-1,0`), /line 22, column "load_kwh": "-1" is outside/],
    ['an endless number', withRow(`${at(20)},a,1,1e999`), /line 22, column "pv_kwh"/],
    ['a bare decimal comma', withRow(`${at(20)},a,1,5,0`), /line 22: this row has 5 cells/],
    ['an open quote', withRow(`${at(20)},"a,1,0`), /line 22: a quotation mark/],
    ['a day that does not exist', withRow('2026-02-30T00:00:00Z,a,1,0'), /line 22, column "time".*not a date/],
    ['a time out of step', withRow(`${at(20.25)},a,1,0`), /line 22, column "time".*out of step/],
    ['an extra time out of step', { homes: homesCsv([...homeLines(48), `${at(20.5)},a,1,0`]) }, /line 50.*out of step/],
    ['the year 9999', withRow('9999-01-01T00:00:00Z,a,1,0'), /line 22.*limit of the years/],
    ['a span over the limit', withRow('2096-01-01T00:00:00Z,a,1,0'), /line 22.*limit of 30 years/],
    ['a mistyped year', withRow('2025-06-01T20:00:00Z,a,1,0'), /line 22.*more than half/],
    ['daily rows', { homes: homesCsv(times(9, (day) => `${at(24 * day)},a,1,0`)) }, /1440 minutes apart/],
    [
      'another unit',
      { homes: csv('time,home,load_kwh,pv_wh', homeLines(2)) },
      /column "pv_wh": name this column pv_kwh/,
    ],
    ['a missing column', { homes: csv('time,home,load', []) }, /no column "load_kwh". The header has "time"/],
    [
      'more flexible load than load',
      { homes: csv('time,home,load_kwh,flexible_kwh', [`${at(0)},a,1,2`]) },
      /line 2.*more than the load/,
    ],
    ['too many homes', { homes: homesCsv(times(2001, (n) => `${at(0)},h${n},1,0`)) }, /line 2002.*limit of 2000/],
    ['a huge line', { homes: `${homesCsv(homeLines(200))}${'x'.repeat(5e6)}` }, /line 202: this line is longer/],
    ['a line of delimiters', { homes: ','.repeat(3e6) }, /line 1.*limit of 100,000 columns/],
    ['too many lines', { homes: Buffer.alloc(25_000_001, '\n') }, /limit of 25,000,000 lines/],
    ['a damaged workbook', { homes: 'PK\x03\x04...' }, /damaged workbook.*save it as CSV/],
    ['a binary file', { homes: Buffer.from([1, 2, 0, 0, 3]) }, /binary file/],
    ['a folder', { fields: { homes: '.' } }, /is a folder/],
    ['a missing file', { fields: { prices: 'none.csv' } }, /none.csv cannot be read: there is no such file/],
    ['a header alone', { prices: pricesCsv([]) }, /prices.csv has a header but no rows/],
    ['a bad price', { prices: pricesCsv([`${at(0)},0.3,x`]) }, /prices.csv, line 2, column "export_price"/],
    ['prices that end early', { prices: pricesCsv(priceLines(24)) }, /no import prices from 2026-06-02T00:00:00Z/],
    ['a share of no home', { fields: { shares: { b: 1 } } }, /shares names "b", but the homes are "a"/],
    ['broken JSON', { json: '{\n"a": 1\n"b": 2}' }, /scenario.json, line 3, column 1: this is not valid JSON/],
    ['a newer format', { fields: { version: 2 } }, /version is not one that this release/],
  ])('for %s', async (_, files, message) => {
    await expect(load(files)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
  });

  it('for a file over the size limit', async () => {
    const path = folderWith({ 'scenario.json': JSON.stringify({ ...BASE, ...FLAT }), 'homes.csv': 'time' });
    truncateSync(path('homes.csv'), 2.1e9);
    await expect(loadScenario(path('scenario.json'))).rejects.toThrow('the limit is 2000 MB');
  });
});
