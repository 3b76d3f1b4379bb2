import { existsSync } from 'node:fs';
import type { Scenario } from '../../backtest/scenario';
import { InputError } from '../../common/explanation';
import { HOUR_MS } from '../../common/time';
import { counted } from '../../import/messages';
import type { ImportedHome } from '../../import/meters/combine';
import { describeHome, describePeriod, describePrices } from '../../import/reading-summary';
import { earlierHomes, saveScenario } from '../../import/scenario/save-scenario';
import { scenarioFields } from '../../import/scenario/scenario-fields';
import { checkScenario, readScenarioJson } from '../../import/scenario/scenario-file';
import type { Command, Terminal } from '../command';
import { importRequestFrom } from '../import/flags';
import { type HomeWithMeters, homesOf } from '../import/homes';
import { readOrigin } from '../import/origin';
import { convertedPrices } from '../import/prices';
import { USAGE } from '../import/usage';

function highestFlexibleKw(homes: ImportedHome[]): number {
  const peakKw = ({ flexibleKwh, slotMs }: ImportedHome): number =>
    ((flexibleKwh?.reduce((a, b) => Math.max(a, b)) ?? 0) * HOUR_MS) / slotMs;
  return Math.max(...homes.map(peakKw));
}

function summary(path: string, homes: HomeWithMeters[], scenario: Scenario, pricesReadAs?: string): string {
  const { timeZone, currency, prices } = scenario;
  const battery = scenario.battery ? `a ${scenario.battery.capacityKwh} kWh battery` : 'no battery (see --battery-kwh)';
  return [
    ...homes.flatMap((home) => describeHome(home, timeZone)),
    ...(pricesReadAs ? [`Prices: ${pricesReadAs}`] : []),
    describePrices(prices, currency),
    `${path} has ${counted(scenario.homes.length, 'home')} and ${battery}: ${describePeriod(scenario, timeZone)}`,
    `Next: battery-commons backtest ${/^[\w./-]+$/.test(path) ? path : `"${path}"`}\n`,
  ].join('\n');
}

async function run(commandArguments: string[], terminal: Terminal): Promise<number> {
  const request = importRequestFrom(commandArguments);
  const { scenarioPath: path, chosen, reading, mayReplace } = request;
  const notices: string[] = [];
  const existing = existsSync(path) ? readScenarioJson(path, { notices }) : undefined;
  const file = existing && checkScenario(path, existing);
  const sourcePaths = 'paths' in request.origin ? request.origin.paths : undefined;
  if (!file && sourcePaths?.length === 0)
    throw new InputError(`There is no ${path} to add prices to. Name a meter's file too.`);
  const zone = chosen.timeZone ?? file?.timeZone;
  const origin = await readOrigin(request, { zone, isNew: !file }, notices);
  const earlier = file ? earlierHomes(path, file, notices) : undefined;
  const homes = homesOf(origin, request, zone, earlier ?? [], notices);
  const currency = chosen.currency ?? file?.currency ?? origin.found.currency;
  const prices = convertedPrices(request, origin, currency, {
    timeZone: zone ?? origin.found.timeZone,
    ...reading,
    notices,
  });
  const found = { ...origin.found, currency: currency ?? prices?.currency };
  const update = { path, existing, chosen, found, reading, homes, writesPrices: prices !== undefined };
  const json = scenarioFields({ ...update, flexibleKw: highestFlexibleKw(homes) }, notices);
  const inputPaths = [...(sourcePaths ?? []), ...(prices && chosen.pricesPath ? [chosen.pricesPath] : [])];
  const scenario = saveScenario(
    { scenarioPath: path, json, homes, earlier, prices: prices?.rows, inputPaths, mayReplace },
    notices,
  );
  for (const notice of new Set(notices)) terminal.err(`Notice: ${notice}\n`);
  terminal.out(summary(path, homes, scenario, prices?.readAs));
  return 0;
}

export const command: Command = { usage: USAGE, run };
