// Hot water and heating for a year on fontana-dynamic prices, against a thermostat, the best fixed timer and hindsight.
// npm run bench -- heat [CASE [DAYS [FIRST_DAY]]]
import { hasSharedData } from '../test/support/shared-data';
import { benchHouse } from './heat/house';
import { benchTank } from './heat/tank';
import { loadYear } from './heat/year';

const CASES = {
  tank: (year) => benchTank(year, 'A 250 litre tank with a 3 kW element'),
  house: benchHouse,
};

const [chosen, days = '365', firstDay = '0'] = process.argv.slice(2);
if (chosen && !(chosen in CASES)) throw new Error(`Choose from: ${Object.keys(CASES).join(', ')}.`);
if (hasSharedData) {
  const year = loadYear(Number(days), Number(firstDay));
  for (const [name, run] of Object.entries(CASES)) if (name === (chosen ?? name)) run(year);
}
