// npm run bench -- faults [--days N] [--first-seed N], or --seeds FIRST-LAST, or
// --replay SEED to see all that happened in one run.
import { parseArgs } from 'node:util';
import { DAYS_PER_SEED, simulate } from '../test/support/simulator/simulate';

const { values } = parseArgs({
  options: {
    days: { type: 'string', default: '300' },
    'first-seed': { type: 'string', default: '1' },
    seeds: { type: 'string' },
    replay: { type: 'string' },
  },
});
const PROGRESS_EVERY_SEEDS = 250;

function seedsToPlay(): { firstSeed: number; seedCount: number } {
  const range = values.replay ?? values.seeds;
  if (range === undefined)
    return { firstSeed: Number(values['first-seed']), seedCount: Math.ceil(Number(values.days) / DAYS_PER_SEED) };
  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(range) ?? [];
  return { firstSeed: Number(first), seedCount: Number(last) - Number(first) + 1 };
}

async function main() {
  const isReplay = values.replay !== undefined;
  const { firstSeed, seedCount } = seedsToPlay();
  if (!Number.isInteger(firstSeed) || !(seedCount > 0))
    throw new Error('Seeds and days must be whole numbers, and a range is written as 100-199.');
  const totals: Record<string, number> = {};
  let failedCount = 0;
  for (let played = 1; played <= seedCount; played++) {
    const { failures, counts } = await simulate(firstSeed + played - 1, isReplay ? console.log : undefined);
    for (const failure of failures) console.log(failure);
    if (failures.length > 0) failedCount++;
    for (const [key, amount] of Object.entries(counts)) totals[key] = (totals[key] ?? 0) + amount;
    if (played % PROGRESS_EVERY_SEEDS === 0) console.log(`${played * DAYS_PER_SEED} days, ${failedCount} seeds failed`);
  }
  for (const key of Object.keys(totals).sort()) console.log(key.padEnd(40), Math.round(totals[key]));
  const { user, system } = process.cpuUsage();
  const dayCount = seedCount * DAYS_PER_SEED;
  const perDayMs = Math.round((user + system) / 1000 / dayCount);
  console.log(
    `${dayCount} days from seed ${firstSeed}: ${failedCount} seeds failed. ${perDayMs} ms of processor a day.`,
  );
  if (failedCount > 0) process.exitCode = 1;
}

void main();
