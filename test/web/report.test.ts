import { expect, test } from 'vitest';
import { backtestReport } from '../../src/web/report/backtest-report';
import { lineChart } from '../../src/web/report/line-chart';
import { table } from '../../src/web/report/table';
import { typicalWeek } from '../../src/web/report/typical-week';

const HOUR_MS = 3_600_000;
const MONDAY_MS = Date.parse('2026-06-01T00:00:00+02:00');
const battery = {
  capacityKwh: 10,
  reserveKwh: 1,
  chargeKw: 5,
  chargeEfficiency: 0.95,
  dischargeEfficiency: 0.95,
  wearPerKwh: 0,
};

function reportFor(
  slotCount,
  { loadAt = (_slot) => 1, ids = ['<b>Flat 2</b>', 'a/#'], startMs = MONDAY_MS } = {},
): any {
  const column = (valueAt) => Float64Array.from({ length: slotCount }, (_, slot) => valueAt(slot));
  const homes = ids.map((id) => ({
    id,
    loadKwh: column(loadAt),
    pvKwh: column(() => 0),
    flexibleKwh: column(() => 0),
  }));
  const prices = [{ startMs, endMs: startMs + slotCount * HOUR_MS, importPrice: 0.3, exportPrice: 0 }];
  const site = {
    name: '<i>Block</i>',
    timeZone: 'Europe/Berlin',
    currency: 'EUR',
    sharingFeePerKwh: 0,
    notices: ['2 gaps <filled>.'],
  };
  const series = {
    servedKwh: column(loadAt),
    batteryKwh: column(() => 0),
    storedKwh: column(() => 1),
    gridKwh: column(loadAt),
  };
  return {
    scenario: { ...site, startMs, slotMs: HOUR_MS, slotCount, homes, prices, battery },
    result: {
      strategy: 'planned',
      sharing: 'pooled',
      cost: { alone: 1000, netted: 900, actual: 700, hindsight: 650 },
      capturedPercent: 80,
      homes: [
        { id: ids[0], alone: 600, bill: 280 },
        { id: ids[1], alone: 400, bill: 420 },
      ],
      series,
      batteryCycles: 12,
      overLimitKwh: 0,
    },
  };
}

const textOf = (page) =>
  page
    .replace(/<style>.*<\/style>/s, '')
    .replace(/<[^>]+>/g, ' ')
    .replace(/\s+/g, ' ');

test("the report gives each home's saving, and does not hide a home that loses", () => {
  const text = textOf(backtestReport(reportFor(24 * 28)));
  expect(text).toContain('saved in 28 days, 30% of the bills €300');
  expect(text).toContain('&lt;b&gt;Flat 2&lt;/b&gt; €600.00 €280.00 €320.00 53%');
  expect(text).toContain('a/# €400.00 €420.00 −€20.00 −5%');
  expect(text).toContain('1 home would pay more than alone.');
  expect(text).toContain('2 gaps &lt;filled&gt;.');
});

test('the report is one file that runs and fetches nothing', () => {
  expect(backtestReport(reportFor(48))).not.toMatch(/<script|<link|<b>|<i>|src=|href=|url\(/);
});

test('a strategy that loses money is shown as a loss', () => {
  const report = reportFor(48);
  const losing = {
    ...report.result,
    strategy: 'lyapunov',
    cost: { ...report.result.cost, actual: 1100 },
    capturedPercent: -80,
  };
  const text = textOf(backtestReport({ ...report, result: losing, comparison: [report.result, losing] }));
  expect(text).toContain('lost in 2 days');
  expect(text).toMatch(/Planned .* €700.00 €200.00 80.0% Lyapunov .* €1,100.00 −€200.00 −80.0% Hindsight .* €650.00/);
});

test('sizes show a payback only with a price, and warn when the year is scaled up', () => {
  const size = (capacityKwh, savedPerYear, paybackYears?) => ({
    battery: { ...battery, capacityKwh },
    savedPerYear,
    cyclesPerYear: 300,
    paybackYears,
  });
  const report = { ...reportFor(24 * 28), sizes: [size(20, -5), size(10, 500, 8)] };
  const priced = textOf(backtestReport({ ...report, batteryPricePerKwh: 400 }));
  expect(priced).toContain('10 kWh €500 300 €4,000 8.0 years 20 kWh −€5 300 €8,000 never');
  expect(priced).toContain('A year is scaled up from 28 days.');
  expect(textOf(backtestReport(report))).toContain('10 kWh €500 300 20 kWh −€5 300 No battery price');
});

test('the typical week is the Monday-to-Sunday week nearest the average', () => {
  const loadAt = (slot) => [5, 1, 2.1, 3][Math.floor((slot + 168 - 24) / 168)]!;
  const { scenario } = reportFor(24 + 3 * 168, { loadAt, startMs: MONDAY_MS - 24 * HOUR_MS });
  expect(typicalWeek(scenario)).toEqual({ first: 24 + 168, end: 24 + 2 * 168 });
});

test.each([1, 5, 24, 200])('%i hours of nothing but zeros still make a whole page', (slotCount) => {
  const report = reportFor(slotCount, { loadAt: () => 0 });
  report.result.cost = { alone: 0, netted: 0, actual: 0, hindsight: 0 };
  report.result.capturedPercent = undefined;
  expect(backtestReport(report)).not.toMatch(/NaN|undefined|Infinity|∞/);
});

test('bars share one scale, and a loss runs left of zero', () => {
  const bars = String(
    table({
      headings: ['Home'],
      rows: [
        { cells: ['a'], bar: 30 },
        { cells: ['b'], bar: -10 },
      ],
    }),
  );
  expect(bars.match(/x="[^"]+" width="[^"]+"/g)).toEqual(['x="25%" width="75%"', 'x="0%" width="25%"']);
});

test("a line chart's axis takes in zero and all the data, in round steps", () => {
  const series: any = [
    {
      label: '',
      colour: 'blue',
      points: [
        [0, -0.04],
        [1, 0.31],
      ],
    },
  ];
  const chart = lineChart({
    title: 'Price',
    series,
    xTicks: [],
    formatY: (value, decimals) => value.toFixed(decimals),
  });
  expect(textOf(String(chart))).toBe(' Price -0.1 0.0 0.1 0.2 0.3 0.4 ');
});
