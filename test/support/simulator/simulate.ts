// Plays one seed: the production services on simulated machines, two days of faults, some hours of calm, then the checks.

import { seededRandom, seedOf } from '../../../src/common/random';
import { DAY_MS, HOUR_MS, isoSeconds, MINUTE_MS } from '../../../src/common/time';
import { createSite } from '../../../src/demo/site';
import { createManualClock } from '../../../src/platform/clock/manual-clock';
import { homeIdIn } from '../../../src/sharing/protocol/topics';
import { checkDeadlines } from './deadline-checks';
import { checkBatteryLimits, checkFuses, checkNothingStranded } from './device-checks';
import { scheduleFaults } from './faults';
import { checkHomesEnergy, checkLedger, checkMoney, checkSiteEnergy, readLedger } from './ledger-checks';
import { createLiar, drawLies, type Lies } from './liar';
import { checkLiarsCredit, checkNothingWithheld } from './liar-checks';
import { createMachine } from './machine';
import { createNetwork } from './network';
import { addRecorder } from './recorder';
import { record } from './recording';
import { addPolledSensor } from './slow-sensor';
import { drawWorld, flowsOf } from './world';

export const DAYS_PER_SEED = 2;
/** A home's first reading is only a baseline, so there is nothing to conserve until that has been booked. */
const CALM_START_MS = 2.5 * HOUR_MS;
/** The last fault may end an hour into it, and a pump that missed its day then makes up six hours, and says so. */
const CALM_END_MS = 7.5 * HOUR_MS;

/** The simulated battery always obeys, and its sensors are only slow. */
const ACCUSATIONS = ['battery-not-obeying', 'battery-idle', 'stale-reading', 'implausible-reading'];

const APPLIANCE_ACCUSATIONS = ['switch-not-obeying', 'nothing-ran', 'left-off'];
/** True of a dishwasher behind a slow sensor, whatever heals. */
const SLOW_PLUG_STATUSES = ['power sensor slow', 'opens under load'];

const INVARIANTS = {
  "the homes' energy is conserved": checkHomesEnergy,
  "the site's energy is conserved": checkSiteEnergy,
  'money is conserved, and nobody pays more than alone': checkMoney,
  'false export stays within its bound': checkLiarsCredit,
  'an honest street loses nothing': checkNothingWithheld,
  'the ledger is whole, and books nothing twice': checkLedger,
  "the battery's limits hold": checkBatteryLimits,
  'no obedient battery is accused': ({ accusations }) => accusations,
  'the fuses hold': checkFuses,
  'deadlines are met': checkDeadlines,
  'no device is stranded': checkNothingStranded,
  'no error escapes': ({ errors }) => errors,
  'problems clear after healing': ({ lastingProblems }) => lastingProblems,
};

/** What the coordinator says of a liar may rightly outlast the lie. */
const FINDINGS = ['unexplained gap', 'count restarts'];

export interface Variation {
  /** What the last home does wrong. Null for nothing. By default it follows from the seed. */
  lies?: Lies | null;
  hasFaults?: boolean;
  /** Without any, the homes use the same energy whatever the prices. */
  hasAppliances?: boolean;
}

function faultySpanOf({ scenario: { startMs } }) {
  return { startMs: startMs + CALM_START_MS, endMs: startMs + CALM_START_MS + DAYS_PER_SEED * DAY_MS };
}

function lyingThrough(network, alter) {
  return {
    connect(name: string) {
      const bus = network.connect(name);
      return { ...bus, publish: (topic, payload) => bus.publish(topic, alter(topic, payload)) };
    },
  };
}

function assemble(random, world, lies: Lies | undefined, log: ((text: string) => void) | undefined, count) {
  const clock = createManualClock(world.scenario.startMs);
  const site = createSite({ scenario: world.scenario, appliances: world.homes.map((home) => home.appliances) }, clock);
  for (const [name, timing] of Object.entries(world.batterySensors))
    addPolledSensor(site.building, `sensor.battery_${name}`, timing);
  for (const [index, { house }] of site.homes.entries())
    for (const [entityId, timing] of Object.entries(world.applianceSensors[index]))
      addPolledSensor(house, entityId, timing);
  const errors: string[] = [];
  const accusations: string[] = [];
  const receiptLines = new Map();
  const tell = (text: string) => log?.(`${isoSeconds(clock.nowMs())} ${text}`);
  const network = createNetwork(clock, random, (topic, payload) => {
    if (!topic.endsWith('/receipt')) return;
    const homeId = homeIdIn(topic);
    receiptLines.set(homeId, [...(receiptLines.get(homeId) ?? []), ...JSON.parse(payload).lines]);
  });
  function onEvent({ machineName, text, problem, isTornWrite }): void {
    tell(`${machineName}: ${text}`);
    if (isTornWrite) count('crashes within a write');
    if (['internal-error', 'bad-settings'].includes(problem?.code)) errors.push(`${machineName}: ${text}`);
    if (
      APPLIANCE_ACCUSATIONS.includes(problem?.code) ||
      (text.startsWith('Battery:') && ACCUSATIONS.includes(problem?.code))
    )
      accusations.push(`${isoSeconds(clock.nowMs())} ${text}`);
  }
  const houses = [site.building, ...site.homes.map(({ house }) => house)];
  const [building, ...homes] = flowsOf(world, site).map((flow, index) => {
    const [name, house] = [index === 0 ? 'building' : `flat-${index}`, houses[index]];
    const ownLies = index === world.homes.length ? lies : undefined;
    const own = ownLies
      ? lyingThrough(network, createLiar(ownLies, faultySpanOf(world), world.slotMinutes, { clock, count }))
      : network;
    const machine = createMachine({ name, flow, house, clock, pace: world.pace, network: own, onEvent });
    const recording = record(house);
    addRecorder(house, recording);
    return { ...world.homes[index - 1], machine, recording, lies: ownLies };
  });
  const machines = [building, ...homes].map(({ machine }) => machine);
  const liar = homes.find((home) => home.lies);
  return {
    world,
    clock,
    site,
    network,
    building,
    homes,
    liar,
    machines,
    errors,
    accusations,
    receiptLines,
    tell,
    count,
  };
}

async function play(parts, random, hasFaults: boolean) {
  const { world, clock, site, network, machines, liar, tell, count } = parts;
  const { startMs } = world.scenario;
  const slotMs = world.slotMinutes * MINUTE_MS;
  const faulty = faultySpanOf(world);
  const faultSpans = [];
  const span = { startMs, endMs: Math.ceil((faulty.endMs + CALM_END_MS) / slotMs) * slotMs };
  function onFault(kind, machine, lengthMs): void {
    count(`faults: ${kind}`);
    // A torn write may wait an hour for its moment.
    const endMs = clock.nowMs() + lengthMs + (kind === 'torn write' ? HOUR_MS : 0);
    faultSpans.push({ startMs: clock.nowMs(), endMs, shiftMs: Math.abs(machine.aheadMs) });
    tell(`FAULT ${kind} at ${machine.name} for ${Math.round(lengthMs / 1000)} s (clock ${machine.aheadMs} ms ahead)`);
  }
  site.run(world.pace.tickMs);
  for (const machine of machines) machine.start();
  if (hasFaults) scheduleFaults({ random, clock, network, machines, onFault }, faulty, slotMs);
  await clock.advance(span.endMs + slotMs / 2 - startMs);

  const isOfTheLie = (name: string, text: string): boolean =>
    liar?.lies.report && (name === liar.machine.name ? text === 'booking differs' : FINDINGS.includes(text));
  // No healing gives a site a meter.
  const isUnmeasured = world.siteMeter === 'none' && world.scenario.importLimitKw !== undefined;
  const lastingProblems = machines.flatMap(({ name, statuses }) =>
    [...statuses]
      .filter(
        ([, { level, text }]) =>
          level !== 'ok' &&
          !SLOW_PLUG_STATUSES.includes(text) &&
          !(isUnmeasured && name === 'building' && text === 'limit not guarded'),
      )
      .filter(([, { text }]) => !isOfTheLie(name, text))
      .map(([node, { text }]) => `${name}: ${node}: ${text}`),
  );
  for (const machine of machines) void machine.stop();
  // Less than the watchdog waits, so that it cannot make good what the stop left undone.
  await clock.advance(MINUTE_MS);
  for (const [key, amount] of Object.entries(network.counts)) count(`messages ${key}`, amount);
  return {
    span,
    faultSpans,
    lastingProblems,
    stoppedAtMs: clock.nowMs(),
    ledger: await readLedger(machines[0].disk()),
  };
}

/** The same seed always plays the same. `failures` is empty when every invariant held. */
export async function simulate(seed: number, log?: (text: string) => void, variation: Variation = {}) {
  const { lies = drawLies(seed), hasFaults = true, hasAppliances = true } = variation;
  const random = seededRandom(seedOf(`faults ${seed}`));
  const counts: Record<string, number> = {};
  const count = (key: string, amount = 1): void => {
    counts[key] = (counts[key] ?? 0) + amount;
  };
  const drawn = drawWorld(random, seededRandom(seedOf(`sensors ${seed}`)));
  const bare = {
    homes: drawn.homes.map((home) => ({ ...home, appliances: [] })),
    applianceSensors: drawn.homes.map(() => ({})),
  };
  const parts = assemble(random, hasAppliances ? drawn : { ...drawn, ...bare }, lies ?? undefined, log, count);
  const { homes, rules, pace, slotMinutes, siteMeter, reservePercent, batterySensors, scenario } = parts.world;
  const { timeZone, battery, importLimitKw } = scenario;
  log?.(
    JSON.stringify({
      timeZone,
      pace,
      slotMinutes,
      rules,
      siteMeter,
      importLimitKw,
      battery,
      reservePercent,
      batterySensors,
      homes,
      lies,
    }),
  );

  const onEscape = (error) => parts.errors.push(error?.stack ?? String(error));
  process.on('unhandledRejection', onEscape);
  const played = await play(parts, random, hasFaults).catch((error) => void onEscape(error));
  process.off('unhandledRejection', onEscape);

  const invariants = played ? INVARIANTS : { 'no error escapes': INVARIANTS['no error escapes'] };
  const failures = Object.entries(invariants).flatMap(([invariant, check]) =>
    [...check({ ...parts, ...played })]
      .slice(0, 3)
      .map((text) => `Seed ${seed} breaks "${invariant}": ${text}. Replay: npm run bench -- faults --replay ${seed}`),
  );
  return {
    failures,
    counts,
    world: parts.world,
    statement: played?.ledger.statement,
    liar: parts.liar,
    span: played?.span,
  };
}
