import type { Rules } from '../../backtest/replay';
import { InputError } from '../../common/explanation';
import { READING_FLAGS, READING_USAGE, type ReadingOptions, readingOptionsFrom } from '../../import/reading-options';
import { SHARING_RULES, STRATEGIES } from '../../planning/market/terms';
import { parseFlags } from '../parse-flags';

const MAX_SIZES = 12;
const MAX_SIZE_KWH = 1_000_000;

export const USAGE = `Usage: battery-commons backtest SCENARIO.json [options]

Replays measured homes through the controller, and shows what they would have paid.
A scenario that lists appliances is compared with running them at once, and with timers.

  --strategy NAME         planned (default), self-consumption, or lyapunov: the paper's rule,
                          which saves less than an unmanaged inverter and can lose money
  --sharing NAME          pooled (default) or contribution
  --compare               Run all three strategies
  --sizes 10,20,40        Try these battery capacities, in kWh
  --battery-price PRICE   Per kWh of capacity, installed: shows the years to pay back
  --json                  Print the costs and bills as JSON
  --trace FILE.csv        Write the site's energy, a row per slot
  --report FILE.html      Write a page to show the neighbours
${READING_USAGE}`;

export interface Flags {
  scenarioPath: string;
  rules: Rules;
  compare: boolean;
  sizesKwh: number[] | undefined;
  batteryPricePerKwh: number | undefined;
  json: boolean;
  tracePath: string | undefined;
  reportPath: string | undefined;
  reading: ReadingOptions;
}

const OPTIONS = {
  strategy: { type: 'string', default: 'planned' },
  sharing: { type: 'string', default: 'pooled' },
  compare: { type: 'boolean', default: false },
  sizes: { type: 'string' },
  'battery-price': { type: 'string' },
  json: { type: 'boolean', default: false },
  trace: { type: 'string' },
  report: { type: 'string' },
  ...READING_FLAGS,
} as const;

function oneOf<Name extends string>(flag: string, given: string, names: readonly Name[]): Name {
  const name = names.find((candidate) => candidate === given);
  if (!name) throw new InputError(`${flag} is "${given}", but must be one of: ${names.join(', ')}.`);
  return name;
}

const isPositiveNumber = (text: string): boolean => /^\s*\d*\.?\d+\s*$/.test(text) && Number(text) > 0;

function sizesFrom(text: string): number[] {
  const parts = text.split(',');
  if (!parts.every((part) => isPositiveNumber(part) && Number(part) <= MAX_SIZE_KWH)) {
    throw new InputError(
      `--sizes is "${text}", but must list capacities above 0 and up to ${MAX_SIZE_KWH} kWh, like 10,20,40.`,
    );
  }
  if (parts.length > MAX_SIZES)
    throw new InputError(`--sizes takes up to ${MAX_SIZES} capacities, not ${parts.length}.`);
  return [...new Set(parts.map(Number))].sort((a, b) => a - b);
}

function priceFrom(text: string): number {
  if (isPositiveNumber(text)) return Number(text);
  throw new InputError(`--battery-price is "${text}", but must be a price per kWh of capacity, like 450.`);
}

export function readFlags(commandArguments: string[]): Flags {
  const { values, positionals } = parseFlags('backtest', commandArguments, OPTIONS);
  const [scenarioPath] = positionals;
  if (scenarioPath === undefined || positionals.length > 1) {
    throw new InputError(`Name one scenario file, not ${positionals.length}.\n\n${USAGE}`);
  }
  return {
    scenarioPath,
    rules: {
      strategy: oneOf('--strategy', values.strategy, STRATEGIES),
      sharing: oneOf('--sharing', values.sharing, SHARING_RULES),
    },
    compare: values.compare,
    sizesKwh: values.sizes === undefined ? undefined : sizesFrom(values.sizes),
    batteryPricePerKwh: values['battery-price'] === undefined ? undefined : priceFrom(values['battery-price']),
    json: values.json,
    tracePath: values.trace,
    reportPath: values.report,
    reading: readingOptionsFrom(values),
  };
}
