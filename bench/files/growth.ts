// What ten times the rows cost, in each format.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MINUTE_MS } from '../../src/common/time';
import { greenButtonOf, nem12Of, workbookOf, zipOf } from '../../test/import/formats';

const START_MS = Date.UTC(2020, 0, 13);
const PER_DAY = 96;
const startOf = (slot) => new Date(START_MS + slot * 15 * MINUTE_MS);
const clockOf = (slot) => startOf(slot).toISOString().slice(0, 16).replace('T', ' ');
const lines = (header, rows) => [header, ...rows].join('\n');
const columns = (kwh) =>
  lines(
    'Start UTC,Import kWh',
    kwh.map((value, slot) => `${clockOf(slot)},${value}`),
  );

const WRITERS = {
  'CSV, a column for each meter': columns,
  'CSV, a row for each register': (kwh) =>
    lines(
      'Start UTC;Register;Volume;Unit',
      kwh.flatMap((value, slot) => ['Offtake', 'Injection'].map((name) => `${clockOf(slot)};${name};${value};kWh`)),
    ),
  'CSV, a row for each day': (kwh) =>
    lines(
      `Day UTC,${kwh.slice(0, PER_DAY).map((_, slot) => `${clockOf(slot).slice(11)} kWh`)}`,
      Array.from(
        { length: kwh.length / PER_DAY },
        (_, day) => `${clockOf(day * PER_DAY).slice(0, 10)},${kwh.slice(day * PER_DAY, (day + 1) * PER_DAY)}`,
      ),
    ),
  'zipped CSV': (kwh) => zipOf({ 'meter.csv': columns(kwh) }),
  xlsx: (kwh) =>
    workbookOf({ Data: [['Start UTC', 'Import kWh'], ...kwh.map((value, slot) => [startOf(slot), value])] }),
  NEM12: (kwh) => nem12Of('2020-01-13', 15, { E1: kwh }),
  'Green Button XML': (kwh) => greenButtonOf(START_MS, 15, [{ values: kwh.map((value) => Math.round(value * 1000)) }]),
  prices: (kwh) =>
    lines(
      'MTU (UTC),Day-ahead Price (EUR/MWh)',
      kwh.map((value, slot) => `${clockOf(slot)} - ${clockOf(slot + 1)},${Math.round(value * 100)}`),
    ),
};

export function showGrowth(folder: string, days: number): void {
  const results = Object.entries(WRITERS).map(([format, write]) => {
    const [warmUp, ...paths] = [2, days, 10 * days].map((count) => {
      const path = join(folder, String(count));
      writeFileSync(path, write(Array.from({ length: count * PER_DAY }, (_, slot) => ((slot * 437) % 900) / 1000)));
      return path;
    });
    const [small, large] = paths.map((path) => {
      const command = ['--import', 'tsx', join(__dirname, 'read-one.ts'), format, warmUp, path];
      return JSON.parse(execFileSync(process.execPath, command, { encoding: 'utf8' }));
    });
    const shown = (value) => Number(value.toFixed(1));
    const figures = { slots: large.slots, s: shown(large.seconds), MB: Math.round(large.mb) };
    return [
      format,
      { ...figures, 'time ratio': shown(large.seconds / small.seconds), 'memory ratio': shown(large.mb / small.mb) },
    ];
  });
  console.table(Object.fromEntries(results));
}
