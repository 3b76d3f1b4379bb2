// What planning for a capacity tariff saves: npm run bench -- peak [MONTH...] [--price EUR_PER_KW]
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { DateTime } from 'luxon';
import { playLive } from '../src/backtest/whole-home/live';
import { textTable } from '../src/cli/text-table';
import { HOUR_MS } from '../src/common/time';
import { peakSettings } from '../src/tariff/peak-settings';
import { costOf, DATA, loadHome, PLANNED, type Trial, trialFrom } from './whole-home/home';
import { optimumOf } from './whole-home/optimum';

const LEARNING_DAYS = 14;
const NO_BATTERY = { capacityKwh: 0, reserveKwh: 0, chargeKw: 0, dischargeKw: 0 };

/** The peak is the highest of the data's own slots. */
async function play(trial: Trial, peakPricePerKw: number, isPlanned: boolean) {
  const { scenario, first, count } = trial;
  const hours = scenario.slotMs / HOUR_MS;
  const capacityTariff = isPlanned ? peakSettings.parse({ peakPricePerKw, peakMinutes: 60 * hours }) : undefined;
  const battery = scenario.battery!.capacityKwh > 0 ? scenario.battery : undefined;
  const run = await playLive({ ...scenario, battery, wholeHome: { ...scenario.wholeHome!, capacityTariff } }, PLANNED);
  const peakKw = Math.max(...run.series.gridKwh.subarray(first, first + count)) / hours;
  // The run's own charges fall in each month's last slot, which no trial counts.
  return { peakKw, cost: costOf(trial, run) + peakPricePerKw * peakKw, late: run.lateJobs };
}

async function main() {
  if (!existsSync(DATA)) return console.log('Skipped: there is no ../shared/data folder.');
  const { values, positionals } = parseArgs({ options: { price: { type: 'string' } }, allowPositionals: true });
  const price = Number(values.price ?? 4.5);
  const year = await loadHome();
  const rows = [['Month', 'Battery', 'Ignored', 'kW', 'Planned', 'kW', 'Hindsight', 'Captured', 'Late']];
  for (const month of positionals.length > 0 ? positionals : ['2016-02', '2016-06']) {
    for (const battery of [{ ...year.battery!, ...NO_BATTERY }, year.battery!]) {
      const days = DateTime.fromISO(month).daysInMonth! - 1;
      const trial = trialFrom({ ...year, battery }, `${month}-01`, days, LEARNING_DAYS);
      const [ignored, planned] = [await play(trial, price, false), await play(trial, price, true)];
      const optimum = await optimumOf(trial, price);
      rows.push([
        month,
        `${battery.capacityKwh} kWh`,
        ...[ignored, planned].flatMap(({ cost, peakKw }) => [cost.toFixed(2), peakKw.toFixed(1)]),
        optimum.toFixed(2),
        `${((100 * (ignored.cost - planned.cost)) / (ignored.cost - optimum)).toFixed(0)}%`,
        `${ignored.late}, ${planned.late}`,
      ]);
    }
  }
  console.log(textTable(rows));
}

main();
