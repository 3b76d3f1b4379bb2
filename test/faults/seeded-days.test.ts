import { expect, it } from 'vitest';
import { FAULT_KINDS } from '../support/simulator/faults';
import { DAYS_PER_SEED, simulate } from '../support/simulator/simulate';

const DAY_COUNT = 200;
const SEEDS = Array.from({ length: DAY_COUNT / DAYS_PER_SEED }, (_, index) => index + 1);

it(`every invariant holds through ${DAY_COUNT} seeded days, in which every kind of fault occurs`, async () => {
  const failures: string[] = [];
  const totals: Record<string, number> = {};
  for (const seed of SEEDS) {
    const run = await simulate(seed);
    failures.push(...run.failures);
    for (const [key, count] of Object.entries(run.counts)) if (count > 0) totals[key] = (totals[key] ?? 0) + count;
  }
  expect(failures).toEqual([]);
  const effects = [
    'messages lost',
    'messages repeated',
    'messages delayed',
    'crashes within a write',
    'torn ledger lines',
    'lies in requests',
    'lies in profiles',
    'lies in reports',
  ];
  expect(totals['Wh booked to homes with power'] / totals['Wh through homes with power']).toBeGreaterThan(0.98);
  expect(totals['Wh booked to the battery'] / totals['Wh through the battery']).toBeGreaterThan(0.97);
  expect(Object.keys(totals)).toEqual(
    expect.arrayContaining([...FAULT_KINDS.map((kind) => `faults: ${kind}`), ...effects, 'deadlines']),
  );
}, 900_000);

it('plays a seed the same way again', async () => {
  const logs: string[][] = [[], []];
  for (const log of logs) await simulate(1, (line) => log.push(line));
  expect(logs[0].length).toBeGreaterThan(100);
  expect(logs[1]).toEqual(logs[0]);
});

it('books a steady battery power over five-minute slots without drifting', async () => {
  const log: string[] = [];
  const { failures, counts } = await simulate(1339, (line) => log.push(line));
  expect(JSON.parse(log[0]).slotMinutes).toBe(5);
  expect(Math.abs(counts['Wh booked to the battery'] - counts['Wh through the battery'])).toBeLessThan(2);
  expect(failures).toEqual([]);
}, 120_000);

it.each([
  ['an overload while the disk is full', 4834],
  ['a count that falls back while the coordinator is away', 4710],
  ['a restart on a clock that was set back', 1569],
])(
  'every invariant holds through %s',
  async (_, seed) => {
    expect((await simulate(seed)).failures).toEqual([]);
  },
  120_000,
);
