import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { command } from '../../src/cli/commands/import';
import { HOUR_MS, isoSeconds } from '../../src/common/time';
import { loadScenario } from '../../src/import/scenario/load-scenario';

export const START_MS = Date.parse('2026-06-01T00:00:00Z');
export const at = (hours) => isoSeconds(START_MS + hours * HOUR_MS);
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
export const csv = (header, lines) => `${[header, ...lines].join('\n')}\n`;

/** Writes the files into a folder that lasts as long as the test, and gives a function for paths in it. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'files-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries<any>(files)) writeFileSync(join(folder, name), content);
  return (name = '') => join(folder, name);
}

// In yen, the whole numbers that stand for prices here are plausible ones.
export const BASE = { timeZone: 'Europe/Berlin', currency: 'JPY', homes: 'homes.csv', prices: 'prices.csv' };
export const homesCsv = (lines) => csv('time,home,load_kwh,pv_kwh', lines);
export const pricesCsv = (lines) => csv('time,import_price,export_price', lines);
export const homeLines = (hours, id = 'a') => times(hours, (hour) => `${at(hour)},${id},${hour + 1},0.5`);
export const priceLines = (hours) => times(hours, (hour) => `${at(hour)},${hour + 10},0.5`);

/** By default one home and its prices for two days. */
export function load({ homes, prices, fields, json, options }: any = {}) {
  const path = folderWith({
    'homes.csv': homes ?? homesCsv(homeLines(48)),
    'prices.csv': prices ?? pricesCsv(priceLines(48)),
    'scenario.json': json ?? JSON.stringify({ ...BASE, ...fields }),
  });
  return loadScenario(path('scenario.json'), options);
}

/** Runs `battery-commons import` into the folder's scenario.json, and loads the result. */
export async function runImport(path, ...words) {
  const printed = { out: '', err: '' };
  const print = (stream) => (text) => {
    printed[stream] += text;
  };
  const terminal = { out: print('out'), err: print('err'), isInteractive: false };
  await command.run([...words, '--out', path('scenario.json')], terminal);
  const scenario = await loadScenario(path('scenario.json'));
  const [home] = scenario.homes;
  return { ...printed, scenario, load: [...home.loadKwh], pv: [...home.pvKwh] };
}
