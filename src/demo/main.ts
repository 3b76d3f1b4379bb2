// npm start
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf } from '../common/explanation';
import { clamp } from '../common/numbers';
import { MINUTE_MS, SECOND_MS } from '../common/time';
import { loadScenario } from '../import/scenario/load-scenario';
import { createNarrator, type Status } from './narrator';
import { openNeighbourhood } from './neighbourhood';
import { choosePort, readOptions, USAGE } from './options';
import { generatedPlan, measuredPlan } from './plans';
import type { SitePlan } from './site';

const MOST_HOMES = 100;

const cleanUps: (() => unknown)[] = [];
let isEnding = false;

function say(line: string): void {
  if (!isEnding) console.log(line);
}

async function end(exitCode: number): Promise<void> {
  if (isEnding) return;
  isEnding = true;
  for (let cleanUp = cleanUps.pop(); cleanUp; cleanUp = cleanUps.pop()) {
    try {
      await cleanUp();
    } catch (error) {
      console.error(messageOf(error));
    }
  }
  process.exit(exitCode);
}

function fail(error: unknown): void {
  if (!isEnding) console.error(`battery-commons: ${messageOf(error)}`);
  void end(1);
}

function endWhenTold(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => end(0));
  process.on('uncaughtException', fail);
  process.stdout.on('error', () => end(0));
  // npm passes a signal only to the shell that it started us in, which dies without passing it on.
  const shellId = process.ppid;
  if (process.env.npm_lifecycle_event) setInterval(() => process.ppid !== shellId && end(0), 250).unref();
}

async function planFor(scenarioPath: string | undefined): Promise<SitePlan> {
  if (scenarioPath === undefined) return generatedPlan();
  const scenario = await loadScenario(scenarioPath);
  for (const notice of scenario.notices) console.error(notice);
  const { length } = scenario.homes;
  if (length > MOST_HOMES)
    throw new InputError(
      `The demo plays at most ${MOST_HOMES} homes, not ${length}. "battery-commons backtest" takes more.`,
    );
  return measuredPlan(scenario);
}

async function narrate({ scenario }: SitePlan, url: string, speed: number): Promise<void> {
  const newsIn = createNarrator(scenario);
  while (!isEnding) {
    await sleep(clamp((10 * MINUTE_MS) / speed, SECOND_MS / 2, 2 * SECOND_MS));
    // It has no answer during a deploy from the editor.
    const status = await fetch(`${url}/battery-commons/api/status`).then(
      (response) => (response.ok ? (response.json() as Promise<Status>) : undefined),
      () => undefined,
    );
    for (const line of status ? newsIn(status) : []) say(line);
  }
}

async function main(): Promise<void> {
  const options = readOptions(process.argv.slice(2), process.env.INIT_CWD ?? process.cwd());
  if (options.wantsHelp) return say(USAGE);
  const { speed } = options;
  const port = await choosePort(options.port);
  const plan = await planFor(options.scenarioPath);
  const { url, ended } = await openNeighbourhood(plan, { port, speed, say, atEnd: (step) => cleanUps.push(step) });
  const { homes, battery } = plan.scenario;
  const who = homes.length === 1 ? 'One home' : `${homes.length} homes`;
  say(`\n${who} with ${battery ? `a ${battery.capacityKwh} kWh` : 'no'} battery, at ${speed} times real speed.`);
  say(`\n  Dashboard:  ${url}/battery-commons\n  Node-RED:   ${url}\n\nCtrl-C stops it. Nothing is kept.\n`);
  await Promise.race([narrate(plan, url, speed), ended]);
  // Ctrl-C reaches Node-RED too, and may be handled there first.
  await sleep(SECOND_MS);
  throw new Error('Node-RED has stopped.');
}

endWhenTold();
main().catch(fail);
