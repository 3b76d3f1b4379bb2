// Stored-setting writes of the live battery control, and what the dwell time and the daily cap cost.
// npm run bench -- battery-writes [FIRST_DAY [DAYS]]
import { costWithIdealBattery, costWithoutBattery, loadMonth, playLive } from '../test/support/live-battery';
import { hasSharedData } from '../test/support/shared-data';

const MOST_WRITES_A_DAY = 25;
const NO_CAP = 100_000;
const VARIANTS = {
  'defaults: dwell 10 min, cap 40': {},
  'no dwell, no cap': { dwellMinutes: 0, maxWritesPerDay: NO_CAP },
  'dwell 60 min, no cap': { dwellMinutes: 60, maxWritesPerDay: NO_CAP },
  'no dwell, cap 8': { dwellMinutes: 0, maxWritesPerDay: 8 },
};

async function main() {
  const [firstDay = '2026-04-01', days = '30'] = process.argv.slice(2);
  const month = loadMonth(firstDay, Number(days));
  const withoutBattery = costWithoutBattery(month);
  const ideal = costWithIdealBattery(month, 'planned');
  const figures = (cost) => ({
    cost: cost.toFixed(2),
    'share of ideal saving': `${((100 * (withoutBattery - cost)) / (withoutBattery - ideal)).toFixed(1)}%`,
  });
  const rows = {
    'no battery': figures(withoutBattery),
    'always normal': figures(costWithIdealBattery(month, 'self-consumption')),
    'ideal dispatch': figures(ideal),
  };
  for (const [name, settings] of Object.entries(VARIANTS)) {
    const { cost, writesByDay } = await playLive(month, settings);
    const mean = writesByDay.reduce((a, b) => a + b) / writesByDay.length;
    rows[name] = { ...figures(cost), 'writes a day': mean.toFixed(1), 'most in a day': Math.max(...writesByDay) };
    if (Object.keys(settings).length === 0 && mean >= MOST_WRITES_A_DAY) process.exitCode = 1;
    console.error(`Played: ${name}`);
  }
  console.log(`${days} days from ${firstDay}. The defaults must stay under ${MOST_WRITES_A_DAY} writes a day.`);
  console.table(rows);
}

if (hasSharedData) void main();
