import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { command } from '../../src/cli/commands/backtest';
import { sum } from '../../src/common/numbers';
import { HOUR_MS, isoSeconds } from '../../src/common/time';
import { loadScenario } from '../../src/import/scenario/load-scenario';
import { battery, START_MS, timeOfUse } from '../support/scenarios';

const folder = mkdtempSync(join(tmpdir(), 'whole-home-'));
afterAll(() => rmSync(folder, { recursive: true }));

function write(name, lines) {
  writeFileSync(join(folder, name), lines.join('\n'));
  return join(folder, name);
}

const timeOf = (hour) => isoSeconds(START_MS + hour * HOUR_MS);
const hours = Array.from({ length: 36 }, (_, hour) => hour);
write('homes.csv', ['time,home,load_kwh,pv_kwh', ...hours.map((hour) => `${timeOf(hour)},a,0.5,0`)]);
write('prices.csv', ['time,import_price,export_price', ...hours.map((hour) => `${timeOf(hour)},${timeOfUse(hour)}`)]);
const plain = { timeZone: 'UTC', currency: 'EUR', homes: 'homes.csv', prices: 'prices.csv' };
const scenarioWith = (fields) => write('home.json', [JSON.stringify({ ...plain, ...fields })]);
const home = { battery: battery(), appliances: [{ preset: 'car' }], powerLimitKw: 9.2 };

async function run(...words) {
  const printed: string[] = [];
  await command.run(words, { out: (text) => void printed.push(text), err() {}, isInteractive: false });
  return printed.join('');
}

test('the JSON, the trace and the report compare with at once and with timers', async () => {
  const [trace, report] = [join(folder, 'trace.csv'), join(folder, 'report.html')];
  const json = JSON.parse(await run(scenarioWith(home), '--json', '--trace', trace, '--report', report));
  const { alone, atOnce, nightTimers, middayTimers, actual } = json.cost;
  expect(actual).toBeLessThan(atOnce);
  expect(json).toMatchObject({ homes: [{ id: 'a', alone, bill: actual }], jobs: 1, lateJobs: { actual: 0 } });
  const [header, ...rows] = readFileSync(trace, 'utf8').trim().split('\n');
  expect(header).toBe(
    'time,served_kwh,battery_kwh,stored_kwh,grid_kwh,car_kwh,cost,at_once_cost,night_timers_cost,midday_timers_cost',
  );
  [15, actual, atOnce, nightTimers, middayTimers].forEach((total, offset) => {
    expect(sum(rows.map((row) => Number(row.split(',')[5 + offset])))).toBeCloseTo(total, 1);
  });
  expect(readFileSync(report, 'utf8')).toMatch(new RegExp(`Night timers</th><td>€${nightTimers.toFixed(2)}`));
});

test('the summary has the timers, the strategies and the sizes', async () => {
  const text = await run(scenarioWith(home), '--compare', '--sizes', '10');
  expect(text).toContain('With a car and a power limit of 9.2 kW');
  for (const row of ['At once', 'Night timers', 'Battery Commons', 'self-consumption', '10 kWh'])
    expect(text).toMatch(new RegExp(`^${row} +\\d`, 'm'));
});

test('a scenario without the fields is no whole home', async () => {
  expect((await loadScenario(scenarioWith({}))).wholeHome).toBeUndefined();
});

test('a forecast file is laid on the slots, and says nothing where it has no row', async () => {
  write('sun.csv', ['time;pv_kwh', ...[10, 10.5, 11, 11.5].map((hour) => `${timeOf(hour)};0,75`)]);
  const { wholeHome, sourcePaths }: any = await loadScenario(scenarioWith({ solarForecast: 'sun.csv' }));
  expect([...wholeHome.solarForecast.kwhByHome.get('a').slice(9, 13)]).toEqual([Number.NaN, 1.5, 1.5, Number.NaN]);
  expect(sourcePaths).toContain(join(folder, 'sun.csv'));
});

write('old.csv', ['time,pv_kwh', `${timeOf(-48)},1`]);
write('stranger.csv', ['time,home,pv_kwh', `${timeOf(10)},b,1`]);

test.each([
  [{ appliances: { preset: 'car' } }, 'appliances must be a list'],
  [{ appliances: ['car'] }, 'appliances.0 must be an object such as'],
  [{ appliances: [{ preset: 'fridge' }] }, 'appliances.0.preset must be one of car, water-heater'],
  [{ appliances: [{ preset: 'car', energy: 9 }] }, 'Did you mean energyKwh?'],
  [{ appliances: [{ preset: 'car', readyBy: '7am' }] }, 'appliances.0.readyBy must be a time'],
  [{ appliances: [{ preset: 'car', powerKw: 1 }] }, 'must be from 1.38 to 44 for a car (found 1)'],
  [{ appliances: [{ preset: 'car', from: '06:00' }] }, 'needs 2.04 hours, but has only 1 from 06:00 to 07:00'],
  [{ appliances: [{ preset: 'dryer', energyKwh: 2 }] }, 'energyKwh must be left out'],
  [{ appliances: [{ preset: 'car', home: 'b' }] }, 'appliances names "b", but the homes are "a"'],
  [{ appliances: Array(51).fill({ preset: 'car' }) }, 'must list at most 50'],
  [{ powerLimitKw: 0 }, 'powerLimitKw must be a number from 0.1'],
  [{ powerLimitKw: 9, flexible: { maxDelayHours: 8, maxKw: 3 } }, 'flexible cannot stand beside'],
  [{ solarForecast: true }, 'solarForecast must be the path of a CSV file, or a synthetic forecast'],
  [{ solarForecast: { error: 25 } }, 'Did you mean errorPercent?'],
  [{ solarForecast: 'old.csv' }, 'has no forecast for the period'],
  [{ solarForecast: 'stranger.csv' }, 'names "b", but the homes are "a"'],
])('%j is refused', async (fields, message) => {
  await expect(loadScenario(scenarioWith(fields))).rejects.toThrow(message);
});
