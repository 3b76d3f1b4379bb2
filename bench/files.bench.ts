// Reads a generated scenario, against csv-parse alone on the same file: npm run bench -- files [HOMES] [YEARS]
// Then reads 100 and 1,000 days of quarter-hours in each format that the import takes.
import { appendFileSync, createReadStream, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
import { parse } from 'csv-parse';
import { HOUR_MS, isoSeconds } from '../src/common/time';
import { loadScenario } from '../src/import/scenario/load-scenario';

import { showGrowth } from './files/growth';

const [homeCount = 100, years = 10] = process.argv.slice(2).map(Number);

function writeScenario(folder) {
  const homes = join(folder, 'homes.csv');
  writeFileSync(homes, 'time,home,load_kwh,pv_kwh\n');
  for (let day = 0; day < years * 365; day++) {
    let text = '';
    for (let hour = day * 24; hour < (day + 1) * 24; hour++) {
      const time = isoSeconds(Date.UTC(2010, 0) + hour * HOUR_MS);
      for (let home = 0; home < homeCount; home++) {
        text += `${time},home-${home},${((hour * 7 + home * 13) % 3000) / 1000},${((hour + home) % 2000) / 1000}\n`;
      }
    }
    appendFileSync(homes, text);
  }
  const scenario = { timeZone: 'Europe/Berlin', currency: 'EUR', homes, prices: { importPrice: 0.3 } };
  writeFileSync(join(folder, 'scenario.json'), JSON.stringify(scenario));
  return homes;
}

async function processorSeconds(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

async function main() {
  const folder = mkdtempSync(join(tmpdir(), 'files-bench-'));
  try {
    const homes = writeScenario(folder);
    const loading = await processorSeconds(() => loadScenario(join(folder, 'scenario.json')));
    const peakMb = process.resourceUsage().maxRSS / 1000;
    const parsing = await processorSeconds(() => finished(createReadStream(homes).pipe(parse()).resume()));
    console.table({
      rows: homeCount * years * 8760,
      'file, MB': Math.round(statSync(homes).size / 1e6),
      'loadScenario, s': Number(loading.toFixed(2)),
      'csv-parse alone, s': Number(parsing.toFixed(2)),
      ratio: Number((loading / parsing).toFixed(2)),
      'peak memory, MB': Math.round(peakMb),
    });
    showGrowth(folder, 100);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

void main();
