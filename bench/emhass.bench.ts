// The planned strategy beside EMHASS's model-predictive control: npm run bench -- emhass [speed|savings|whole-home [speed|savings]]
import { openEmhass } from './emhass/peer';
import { compareSavings } from './emhass/savings';
import { compareSpeed } from './emhass/speed';
import { compareWholeHome } from './emhass/whole-home';

const PARTS = { speed: compareSpeed, savings: compareSavings, 'whole-home': compareWholeHome };

async function main(chosen?: string, part?: string) {
  if (chosen && !Object.hasOwn(PARTS, chosen)) {
    console.error(`There is no part "${chosen}". Choose from: ${Object.keys(PARTS).join(', ')}.`);
    process.exit(2);
  }
  const emhass = openEmhass();
  for (const compare of chosen ? [PARTS[chosen]] : Object.values(PARTS)) await compare(emhass, part);
}

main(process.argv[2], process.argv[3]);
