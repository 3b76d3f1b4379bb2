// The planned strategy beside EMHASS's model-predictive control: npm run bench -- emhass [speed|savings]
import { openEmhass } from './emhass/peer';
import { compareSavings } from './emhass/savings';
import { compareSpeed } from './emhass/speed';

const PARTS = { speed: compareSpeed, savings: compareSavings };

async function main(chosen?: string) {
  if (chosen && !Object.hasOwn(PARTS, chosen)) {
    console.error(`There is no part "${chosen}". Choose from: ${Object.keys(PARTS).join(', ')}.`);
    process.exit(2);
  }
  const emhass = openEmhass();
  for (const compare of chosen ? [PARTS[chosen]] : Object.values(PARTS)) await compare(emhass);
}

main(process.argv[2]);
