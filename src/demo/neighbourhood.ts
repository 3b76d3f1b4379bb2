import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeProblem, type WordedProblem } from '../common/explanation';
import { DAY_MS } from '../common/time';
import type { Clock } from '../platform/clock/clock';
import { createManualClock } from '../platform/clock/manual-clock';
import { paceAt } from '../platform/services/pace';
import { startBroker } from './broker';
import type { SavedNode } from './flow';
import { createHeldClock } from './held-clock';
import { LOOPBACK } from './loopback';
import { launchNodeRed, linkPackage, writeFlow } from './node-red';
import { pastLengthMs, playPast } from './past';
import { serveFlow } from './serve-flow';
import { createSite, type SitePlan } from './site';
import { flowFor, withLevels } from './site-flow';

const CONNECTING_LIMIT_MS = 30_000;
const POLL_MS = 100;

export interface Stage {
  port: number;
  speed: number;
  say(line: string): void;
  /** What is handed in here is called at the end, the latest first. */
  atEnd(cleanUp: () => unknown): void;
}

export interface OpenNeighbourhood {
  url: string;
  /** Resolves if Node-RED ends. */
  ended: Promise<void>;
}

/** Plays the past, then hands the same homes and what was learned of them to a real Node-RED. */
export async function openNeighbourhood(plan: SitePlan, stage: Stage): Promise<OpenNeighbourhood> {
  const { scenario } = plan;
  const userDirectory = mkdtempSync(join(tmpdir(), 'battery-commons-demo-'));
  stage.atEnd(() => rmSync(userDirectory, { recursive: true, force: true }));

  const pastClock = createManualClock(scenario.startMs);
  let clock: Clock = pastClock;
  const site = createSite(plan, { nowMs: () => clock.nowMs(), after: (...timer) => clock.after(...timer) });
  const siteFlow = withLevels(flowFor(site));
  const lengthMs = pastLengthMs(scenario);
  if (lengthMs > 0) {
    const days = Math.floor(lengthMs / DAY_MS);
    stage.say(`Playing the first ${days === 1 ? 'day' : `${days} days`}, so that there is a past to learn from…`);
    const onProblem = ({ name }: SavedNode, problem: WordedProblem): void =>
      stage.say(`${name}: ${describeProblem(problem)}`);
    const disk = await playPast(site, siteFlow, { clock: pastClock, lengthMs, onProblem });
    disk.copyTo(join(userDirectory, 'battery-commons'));
  }

  const liveClock = createHeldClock(pastClock.nowMs(), stage.speed);
  clock = liveClock;
  stage.atEnd(liveClock.stop);
  stage.atEnd(site.run(paceAt(stage.speed).tickMs));
  const broker = await startBroker();
  stage.atEnd(broker.close);
  const served = await serveFlow(siteFlow.tabs.flat(), broker.url, siteFlow.houseOf);
  stage.atEnd(served.close);
  writeFlow(userDirectory, served.flow, served.credentials);
  linkPackage(userDirectory);

  stage.say('Starting Node-RED…');
  let isOpen = false;
  const nodeRed = launchNodeRed({
    userDirectory,
    port: stage.port,
    clock: liveClock,
    onLogLine: (line) => isOpen && /\[(warn|error)]/.test(line) && stage.say(line.replace(/^.*? - /, '')),
  });
  stage.atEnd(nodeRed.stop);
  await nodeRed.started;
  const isConnected = (): boolean => broker.clientCount() >= siteFlow.tabs.length;
  for (let waitedMs = 0; waitedMs < CONNECTING_LIMIT_MS && !isConnected(); waitedMs += POLL_MS) await sleep(POLL_MS);
  isOpen = true;
  liveClock.release();
  return { url: `http://${LOOPBACK}:${stage.port}`, ended: nodeRed.exited };
}
