// One decision at 15-minute slots and 36 hours, on generated homes, so that it needs no data.

import { generateDemand, HOUSEHOLD_TYPES } from '../../src/backtest/demand/generator';
import type { Scenario } from '../../src/backtest/scenario';
import { textTable } from '../../src/cli/text-table';
import { sum } from '../../src/common/numbers';
import { between, seededRandom } from '../../src/common/random';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { OUTLOOK_HOURS } from '../../src/sharing/horizon';
import type { Emhass } from './peer';
import { HORIZON_HOURS, PAST_DAYS, playPlanned, range } from './stretch';

const SLOT_MINUTES = 15;
const SLOTS_PER_DAY = (24 * 60) / SLOT_MINUTES;
const PLAYED_DAYS = 7;
/** EMHASS gets every so many of the slots, at all times of day, which keeps the run short. */
const PEER_STRIDE = 21;
const TARGET_RATIO = 50;
/** Its default, which lets the solver stop early. */
const OPTIMALITY_GAP = 0.01;

/** Every quarter-hour has a price of its own, so the planner cannot join slots for having the same. */
function generatedScenario(): Scenario {
  const days = PAST_DAYS + PLAYED_DAYS + 2;
  const grid = {
    timeZone: 'UTC',
    startMs: Date.parse('2026-06-01T00:00:00Z'),
    slotMs: SLOT_MINUTES * MINUTE_MS,
    slotCount: days * SLOTS_PER_DAY,
  };
  const sky = { seed: 1, sunriseHour: 5, sunsetHour: 21, spread: 0.6 };
  const homes = range(1, 12).map((seed) => ({
    id: `home-${seed}`,
    ...generateDemand({ ...HOUSEHOLD_TYPES.low, pvKwhPerDay: 20, ...grid, seed, sky }),
  }));
  const random = seededRandom(1);
  const prices = range(0, grid.slotCount).map((index) => {
    const startMs = grid.startMs + index * grid.slotMs;
    const hour = (startMs % DAY_MS) / HOUR_MS;
    const exportPrice = 0.09 + 0.06 * Math.cos((Math.PI * (hour - 7.5)) / 6) + between(random, -0.02, 0.02);
    return { startMs, endMs: startMs + grid.slotMs, importPrice: exportPrice + 0.18, exportPrice };
  });
  const battery = {
    capacityKwh: 80,
    reserveKwh: 8,
    chargeKw: 40,
    dischargeKw: 40,
    chargeEfficiency: 0.95,
    dischargeEfficiency: 0.95,
    wearPerKwh: 0,
    mayChargeFromGrid: true,
    mayExport: true,
  };
  const terms = { currency: 'EUR', pricesPublishedAtMinute: 13 * 60, sharingFeePerKwh: 0 };
  return { name: 'generated', ...grid, ...terms, homes, prices, battery, notices: [] };
}

const meanMs = (seconds: number[]) => (1000 * sum(seconds)) / seconds.length;
const medianMs = (seconds: number[]) => 1000 * seconds.toSorted((a, b) => a - b)[seconds.length >> 1];

export async function compareSpeed(emhass: Emhass): Promise<void> {
  const scenario = generatedScenario();
  const stretch = { scenario, first: PAST_DAYS * SLOTS_PER_DAY, count: PLAYED_DAYS * SLOTS_PER_DAY };
  // Both sides are timed warm: our first pass is compiled as it runs, and its first solve builds the model.
  playPlanned(stretch, OUTLOOK_HOURS);
  const live = playPlanned(stretch, OUTLOOK_HOURS);
  const batteryOnly = playPlanned(stretch);
  const views = live.views.filter((_, index) => index % PEER_STRIDE === 0);
  const job = { battery: scenario.battery!, slotMinutes: SLOT_MINUTES, finalShare: 0.5, optimalityGap: OPTIMALITY_GAP };
  const [{ cpuSeconds }] = await emhass([{ ...job, views }]);
  const peer = cpuSeconds.slice(1);
  const row = (name: string, seconds: number[]) => [
    name,
    `${seconds.length}`,
    meanMs(seconds).toFixed(2),
    medianMs(seconds).toFixed(2),
    `${(meanMs(peer) / meanMs(seconds)).toFixed(0)}x`,
  ];
  const rows = [
    [
      `${SLOT_MINUTES}-minute slots, ${HORIZON_HOURS} hours`,
      'Decisions',
      'Mean CPU ms',
      'Median',
      'Faster, by the mean',
    ],
    row('EMHASS', peer),
    row('planned, as the nodes run it', live.cpuSeconds),
    row('planned, without prices for appliances', batteryOnly.cpuSeconds),
  ];
  const verdict = meanMs(peer) >= TARGET_RATIO * meanMs(live.cpuSeconds) ? 'met' : 'MISSED';
  console.log(`${textTable(rows)}\nThe target of ${TARGET_RATIO}x is ${verdict}.\n`);
}
