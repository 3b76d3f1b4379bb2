import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { progressOn } from '../../src/cli/backtest/progress';
import { command } from '../../src/cli/commands/backtest';
import { InputError } from '../../src/common/explanation';
import { HOUR_MS, isoSeconds } from '../../src/common/time';
import { battery, isPeak, START_MS, sunKw, timeOfUse } from '../support/scenarios';

const folder = mkdtempSync(join(tmpdir(), 'backtest-'));
afterAll(() => rmSync(folder, { recursive: true }));
const inFolder = (name) => join(folder, name);

const hours = Array.from({ length: 72 }, (_, hour) => ({ hour, time: isoSeconds(START_MS + hour * HOUR_MS) }));
const homeRows = hours.flatMap(({ hour, time }) => [
  `${time},a,${isPeak(hour) ? 3 : 0.5},0,${isPeak(hour) ? 1 : 0}`,
  `${time},b,0.7,${sunKw(2)(hour).toFixed(3)},0`,
]);
writeFileSync(inFolder('homes.csv'), ['time,home,load_kwh,pv_kwh,flexible_kwh', ...homeRows].join('\n'));
writeFileSync(
  inFolder('prices.csv'),
  ['time,import_price,export_price', ...hours.map(({ hour, time }) => `${time},${timeOfUse(hour)}`)].join('\n'),
);
const plain = {
  timeZone: 'UTC',
  currency: 'EUR',
  homes: 'homes.csv',
  prices: 'prices.csv',
  pricesPublishedAt: '13:00',
};
writeFileSync(inFolder('plain.json'), JSON.stringify(plain));
writeFileSync(
  inFolder('street.json'),
  JSON.stringify({ ...plain, battery: battery(), flexible: { maxDelayHours: 9, maxKw: 3 } }),
);
const street = inFolder('street.json');

async function run(...words) {
  let printed = '';
  const out = (text) => {
    printed += text;
  };
  expect(await command.run(words, { out, err() {}, isInteractive: false })).toBe(0);
  return printed;
}

test('--json prints the costs and bills, and nothing else', async () => {
  const number = expect.any(Number);
  expect(JSON.parse(await run(street, '--json', '--report', inFolder('report.html')))).toEqual({
    cost: { alone: number, netted: number, actual: number, hindsight: number },
    homes: ['a', 'b'].map((id) => ({ id, alone: number, bill: number })),
  });
  expect(readFileSync(inFolder('report.html'), 'utf8')).toMatch(/^<!doctype html>/i);
});

test('--trace writes a row per slot that adds up to the actual cost', async () => {
  const { cost } = JSON.parse(await run(street, '--json', '--trace', inFolder('trace.csv')));
  const [header, ...rows] = readFileSync(inFolder('trace.csv'), 'utf8').trim().split('\n');
  expect(header).toBe('time,served_kwh,battery_kwh,stored_kwh,grid_kwh');
  expect(rows).toHaveLength(72);
  expect(rows[1]).toMatch(/^2026-06-01T01:00:00Z(,-?\d+\.\d{6,}){4}$/);
  const gridKwh = rows.map((row) => Number(row.split(',')[4]));
  expect(gridKwh.reduce((total, kwh, hour) => total + kwh * timeOfUse(hour)[kwh > 0 ? 0 : 1], 0)).toBeCloseTo(
    cost.actual,
    2,
  );
});

test('the table goes from homes alone to a battery and shifting, each step cheaper', async () => {
  const table = await run(street);
  const labels = ['Each home alone', 'Neighbours netted', 'With the battery', 'With the battery and shifting'];
  const costs = labels.map((label) => Number(table.match(new RegExp(`^${label} +([\\d.]+)`, 'm'))?.[1]));
  expect(costs.slice(1).map((cost, step) => cost < costs[step])).toEqual([true, true, true]);
  expect(table).toMatch(/Captured: [\d.]+%.*\nBattery cycles: [\d.]+\nDelays: /);
  expect(table).toMatch(/^b +[\d.]+ +-?[\d.]+/m);
});

test('--compare runs every strategy, and the planned one is cheapest', async () => {
  const { strategies } = JSON.parse(await run(street, '--compare', '--json'));
  expect(strategies).toHaveLength(3);
  expect(strategies.toSorted((a, b) => a.cost - b.cost)[0].strategy).toBe('planned');
  expect(await run(street, '--compare')).toMatch(/^self-consumption +[\d.]+/m);
});

test('--sizes shows falling returns, also for homes that have no battery yet', async () => {
  const words = [inFolder('plain.json'), '--sizes', '20,5', '--battery-price', '400'];
  const [small, large] = JSON.parse(await run(...words, '--json')).sizes;
  expect(large.savedPerYear).toBeGreaterThan(small.savedPerYear);
  expect(large.paybackYears).toBeGreaterThan(small.paybackYears);
  expect(small.paybackYears).toBeCloseTo((5 * 400) / small.savedPerYear);
  expect(await run(...words)).toMatch(/Years to pay back\n5 kWh.*\n20 kWh.*\nScaled up from 3 days/);
});

test.each([
  [[], /Name one scenario file/],
  [[street, '--strategy', 'best'], /--strategy is "best".*planned, lyapunov, self-consumption/],
  [[street, '--sharing', 'fair'], /pooled, contribution/],
  [[street, '--sizes', '10,,x'], /like 10,20,40/],
  [[street, '--battery-price', 'cheap'], /price per kWh/],
  [[inFolder('plain.json'), '--battery-price', '400'], /needs --sizes/],
  [[street, '--jsno'], /--jsno.*--help/],
  [[street, '--trace', inFolder('missing/trace.csv')], /trace\.csv/],
  [[street, '--trace', inFolder('homes.csv')], /already used/],
])('bad input %# is refused with its cause', async (words, message) => {
  const error = await run(...words).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test('only a long run logs its progress', () => {
  const lines: string[] = [];
  let nowMs = 0;
  const onProgress = progressOn(
    { out() {}, err: (text) => lines.push(text), isInteractive: false },
    () => nowMs,
  )('planned');
  for (nowMs = 1000; nowMs <= 8000; nowMs += 1000) onProgress(nowMs / 8000);
  expect(lines).toEqual(['Replaying planned: 62%\n']);
});
