// What a household with five appliances costs: npm run bench -- footprint [--hours N] [--days N]. 0 leaves a part out.
import { parseArgs } from 'node:util';
import { measureInNodeRed } from './footprint/in-node-red';
import { measureYear } from './footprint/year';

const { values } = parseArgs({
  options: { hours: { type: 'string', default: '24' }, days: { type: 'string', default: '365' } },
});

async function main() {
  const [hours, days] = [Number(values.hours), Number(values.days)];
  if (hours > 0) console.table(await measureInNodeRed(hours));
  if (days > 0) console.table(await measureYear(days));
}

void main();
