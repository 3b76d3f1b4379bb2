import { existsSync } from 'node:fs';
import { DateTime } from 'luxon';
import type { Scenario } from '../../backtest/scenario';
import { InputError } from '../../common/explanation';
import { sum } from '../../common/numbers';
import { HOUR_MS, MINUTE_MS } from '../../common/time';
import { counted, quoted } from '../../import/messages';
import { combineMeters, type ImportedHome, neededMeters } from '../../import/meters/combine';
import type { Meter } from '../../import/meters/meter';
import { periodOf } from '../../import/scenario/load-scenario';
import { saveScenario } from '../../import/scenario/save-scenario';
import { scenarioFields } from '../../import/scenario/scenario-fields';
import { checkScenario, readScenarioJson } from '../../import/scenario/scenario-file';
import type { SlotGrid } from '../../import/series/slots';
import type { Command, Terminal } from '../command';
import { type ImportRequest, importRequestFrom, USAGE } from '../import/flags';
import { type Origin, readOrigin } from '../import/origin';

type HomeWithMeters = ImportedHome & { meters: Meter[] };

function homesOf(
  origin: Origin,
  request: ImportRequest,
  zone: string | undefined,
  notices: string[],
): HomeWithMeters[] {
  if (request.homeId !== undefined && origin.homes.length > 1) {
    throw new InputError(`The file names ${origin.homes.length} homes itself, so leave out --home.`);
  }
  const period = periodOf({ ...request, timeZone: zone ?? origin.found.timeZone ?? 'system' });
  return origin.homes.map((home) => {
    const meters = neededMeters(home.meters);
    const id = (request.homeId ?? home.id ?? origin.defaultHomeId).normalize();
    return { ...combineMeters(id, meters, { ...request, period }, notices), meters };
  });
}

function highestFlexibleKw(homes: ImportedHome[]): number {
  const peakKw = ({ flexibleKwh, slotMs }: ImportedHome): number =>
    ((flexibleKwh?.reduce((a, b) => Math.max(a, b)) ?? 0) * HOUR_MS) / slotMs;
  return Math.max(...homes.map(peakKw));
}

function describePeriod({ startMs, slotMs, slotCount }: SlotGrid, zone: string): string {
  const local = (timeMs: number): string => DateTime.fromMillis(timeMs, { zone }).toFormat('yyyy-MM-dd HH:mm');
  const slots = `${counted(slotCount, 'slot')} of ${slotMs / MINUTE_MS} minutes`;
  return `${local(startMs)} to ${local(startMs + slotCount * slotMs)}, ${slots}`;
}

function summary(path: string, homes: HomeWithMeters[], scenario: Scenario): string {
  const total = (values: Float64Array): string =>
    `${sum(values).toLocaleString('en-US', { maximumFractionDigits: 1 })} kWh`;
  const lines = homes.flatMap((home) => [
    `Imported ${quoted(home.id)}: ${describePeriod(home, scenario.timeZone)}`,
    ...home.meters.map(({ role, name, readAs }) => `  ${role.padEnd(18)}${quoted(name)} (${readAs})`),
    `  Load ${total(home.loadKwh)}, PV ${total(home.pvKwh)}`,
  ]);
  const battery = scenario.battery ? `a ${scenario.battery.capacityKwh} kWh battery` : 'no battery (see --battery-kwh)';
  return [
    ...lines,
    `${path} has ${counted(scenario.homes.length, 'home')} and ${battery}: ${describePeriod(scenario, scenario.timeZone)}`,
    `Next: battery-commons backtest ${/^[\w./-]+$/.test(path) ? path : `"${path}"`}\n`,
  ].join('\n');
}

async function run(commandArguments: string[], terminal: Terminal): Promise<number> {
  const request = importRequestFrom(commandArguments);
  const { scenarioPath: path, chosen, reading, mayReplace } = request;
  const notices: string[] = [];
  const existing = existsSync(path) ? readScenarioJson(path, { notices }) : undefined;
  const scenarioZone = existing && checkScenario(path, existing).timeZone;
  const zone = chosen.timeZone ?? scenarioZone;
  const origin = await readOrigin(request, zone, notices);
  const homes = homesOf(origin, request, zone, notices);
  const update = { path, existing, chosen, found: origin.found, reading, flexibleKw: highestFlexibleKw(homes) };
  const json = scenarioFields(update, notices);
  const sourcePath = 'path' in request.origin ? request.origin.path : undefined;
  const scenario = saveScenario({ scenarioPath: path, json, homes, sourcePath, mayReplace }, notices);
  for (const notice of new Set(notices)) terminal.err(`Notice: ${notice}\n`);
  terminal.out(summary(path, homes, scenario));
  return 0;
}

export const command: Command = { usage: USAGE, run };
