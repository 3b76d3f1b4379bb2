// Runs each bench/NAME.bench.ts in a process of its own: npm run bench [-- NAME [its arguments]]
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';

const SUFFIX = '.bench.ts';
const names = readdirSync('bench')
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const [chosen, ...itsArguments] = process.argv.slice(2);
if (chosen && !names.includes(chosen)) {
  console.error(`There is no benchmark "${chosen}". Choose from: ${names.join(', ')}.`);
  process.exit(2);
}
for (const name of chosen ? [chosen] : names) {
  console.log(`\n== ${name} ==`);
  const command = ['--expose-gc', '--import', 'tsx', `bench/${name}${SUFFIX}`, ...itsArguments];
  if (spawnSync(process.execPath, command, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
