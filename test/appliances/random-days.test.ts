// Whole services in random homes. Everything is judged by what the devices themselves went through.
import { DateTime } from 'luxon';
import { expect, test } from 'vitest';
import { between, seededRandom } from '../../src/common/random';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { createApplianceHome, cycleOf, wired } from '../support/appliance-home';
import { polled } from '../support/polled';
import { drawPollTiming } from '../support/simulator/slow-sensor';

const DAYS_PER_HOME = 5;
const DAYS = Number(process.env.APPLIANCE_DAYS ?? 2000);
const SEEDS = process.env.APPLIANCE_SEED
  ? [Number(process.env.APPLIANCE_SEED)]
  : Array.from({ length: DAYS / DAYS_PER_HOME }, (_, seed) => seed);
/** Ticks are what a day costs, so most homes get few. Switches and power sensors are followed between them anyway. */
const tickMsOf = (seed) => Number(process.env.APPLIANCE_TICK_MS ?? (seed % 8 === 0 ? 5 : 15) * MINUTE_MS);
/** Each begins just before a clock change, or has none. */
const PLACES = [
  ['Europe/Berlin', '2026-03-26'],
  ['Europe/Berlin', '2026-10-22'],
  ['America/Los_Angeles', '2026-10-29'],
  ['Australia/Lord_Howe', '2026-10-01'],
  ['Asia/Kathmandu', '2026-06-01'],
];
/** None of these devices is ever satisfied, stalled, disobedient or switched off by hand. */
const ACCUSATIONS = ['satisfied', 'second-try', 'nothing-ran', 'switch-not-obeying', 'switched-off', 'run-ended'];
const KW = { pump: 1, heater: 3, machine: 2.2, car: 3.68 };

/** Each leaves the appliances about the same room. The home's own load is at most 1 kW. */
const LIMITS = [
  { name: 'the fuse', apply: ({ conditions }, powerLimitKw) => Object.assign(conditions, { powerLimitKw }) },
  {
    name: 'a phase',
    apply({ conditions, netKw }, phaseLimitKw) {
      Object.defineProperty(conditions, 'phaseKw', { enumerable: true, get: () => [0, netKw(), 0] });
      Object.assign(conditions, { phaseLimitKw });
    },
  },
  {
    name: "the site's cap",
    isOnSteered: true,
    apply({ conditions }, limitKw, startMs) {
      const siteRoom = { startMs, slotMs: DAY_MS, expectedKw: [limitKw - 1], sureKw: [limitKw - 1] };
      Object.assign(conditions, { siteShareKw: limitKw, capKw: limitKw - 1, siteRoom });
    },
  },
];

async function playHome(seed) {
  const random = seededRandom(seed);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const [timeZone, date] = pick(PLACES);
  const startMs = DateTime.fromISO(date, { zone: timeZone }).toMillis();
  const hourly = (make) => {
    const values = Array.from({ length: 24 * (DAYS_PER_HOME + 3) }, make);
    return (timeMs) => values[Math.floor((timeMs - startMs) / HOUR_MS)] as number;
  };
  const ids = Object.keys(KW).filter(() => random() < 0.4);
  if (ids.length === 0) ids.push(pick(Object.keys(KW)));
  const baseKw = hourly(() => between(random, 0.2, 1));
  // The home's own load always leaves room for any one appliance, and often for no second.
  const powerLimitKw =
    random() < 0.4 ? 1 + Math.max(...ids.map((id) => KW[id])) + between(random, 0.01, 1.5) : undefined;
  const limit = LIMITS[seed % LIMITS.length];
  const queueRule = random() < 0.15 ? { costWeight: 100, lowestPrice: 0, highestPrice: 0.6 } : undefined;
  const home = createApplianceHome({
    start: new Date(startMs).toISOString(),
    timeZone,
    tickMs: tickMsOf(seed),
    outlookHours: pick([3, 12]),
    price: hourly(() => between(random, -0.05, 0.6)),
    pvKw: hourly((_, hour) => (hour % 24 > 8 && hour % 24 < 17 ? between(random, 0, 5) : 0)),
    spread: seed % 2 === 0 ? hourly(() => between(random, 0, 0.3)) : undefined,
    conditions: { queueRule },
  });
  if (powerLimitKw) limit.apply(home, powerLimitKw, startMs);
  const { clock, house } = home;
  const faults: string[] = [];
  const fault = (text) => faults.push(`seed ${seed} at ${new Date(clock.nowMs()).toISOString()}: ${text}`);
  /** While we are away only the watchdog can act, and it keeps no minimum times. */
  const absences: { startMs: number; endMs: number }[] = [];
  const wasAway = (fromMs, toMs) => absences.some(({ startMs, endMs }) => startMs <= toMs && endMs >= fromMs);
  const steered: { kw(): number }[] = [];
  const checks: (() => void)[] = [];
  const lastChecks: (() => void)[] = [];

  // Two homes in three have polled power sensors, and half of those polled controls too.
  const pollRandom = seededRandom(1_000_000 + seed);
  const polling = Math.floor(seed / 3) % 3;
  /** Polled sensors that have yet to show a stop. Nothing can know yet that they are slow. */
  const unheard = new Set<string>();
  house.onChange((entityId, state) => state?.state === '0' && unheard.delete(entityId));
  function sensed(id) {
    const [power, control] = [drawPollTiming(pollRandom), drawPollTiming(pollRandom)];
    const settings = { ...wired(id), ...(id === 'car' && { setpointEntity: 'number.car' }) };
    if (polling === 0) return { settings, delayMs: 0 };
    settings.powerEntity = polled(house, settings.powerEntity, power);
    if (id !== 'machine') unheard.add(settings.powerEntity);
    if (polling === 2) settings.switchEntity = polled(house, settings.switchEntity, control);
    if (polling === 2 && id === 'car') settings.setpointEntity = polled(house, 'number.car', control);
    return { settings, delayMs: power.periodMs + power.lagMs };
  }
  checks.push(() => {
    const said = [...ids.flatMap(home.problems), ...home.decisions.splice(0).map(({ reason }) => reason.code)];
    for (const code of said.filter((one) => ACCUSATIONS.includes(one))) fault(`an obedient device got "${code}"`);
  });

  async function addFlexible(id, preset) {
    const options = { confirmMs: pick([0, 0, 8000, 25_000, 70_000]), isOn: random() < 0.5 };
    const device = id === 'car' ? home.addCharger(id, options) : home.addDevice(id, () => KW[id], options);
    steered.push(device);
    const [hour, minute] = [14 + Math.floor(random() * 10), pick([0, 10, 30])];
    const [runHours, minOnMinutes, minOffMinutes] = [between(random, 0.3, 2.5), pick([0, 15, 40]), pick([0, 15, 40])];
    await home.deploy(id, {
      preset,
      ...sensed(id).settings,
      ...(id === 'car' ? { energyKwh: runHours * KW.car } : { runHours }),
      readyBy: `${hour}:${String(minute).padStart(2, '0')}`,
      minOnMinutes,
      minOffMinutes,
      maxStartsPerDay: pick([1, 3, 12]),
      priority: pick([1, 5, 9]),
      longestHoldHours: pick([0, 10]),
      fullHeatUpDays: 0,
    });
    for (let day = 0, countedKwh = 0; day < DAYS_PER_HOME; day++) {
      const deadlineMs = DateTime.fromMillis(startMs, { zone: timeZone })
        .plus({ days: day })
        .set({ hour, minute })
        .toMillis();
      clock.after(deadlineMs - startMs, () => {
        device.step();
        if (device.kwh - countedKwh < runHours * KW[id] - 0.01)
          fault(`${id} had ${device.kwh - countedKwh} of ${runHours * KW[id]} kWh`);
        countedKwh = device.kwh;
      });
    }
    lastChecks.push(() => {
      for (const [index, { atMs, isOn }] of device.changes.slice(1).entries()) {
        const sinceMs = device.changes[index].atMs;
        const leastMs = (isOn ? minOffMinutes : minOnMinutes) * MINUTE_MS;
        const isExcused = isOn
          ? wasAway(atMs - options.confirmMs, atMs)
          : overloadsMs.some((ms) => ms >= sinceMs && ms <= atMs);
        if (atMs - sinceMs < leastMs && !isExcused)
          fault(`${id} was ${isOn ? 'off' : 'on'} too briefly from ${new Date(sinceMs).toISOString()}`);
      }
    });
  }

  async function addMachine() {
    const machine = home.addMachine('machine', { confirmMs: pick([0, 8000, 25_000]), stepMs: 5 * MINUTE_MS });
    const withinHours = between(random, powerLimitKw ? 10 : 3, 14);
    const { settings, delayMs } = sensed('machine');
    await home.deploy('machine', { ...settings, withinHours, cycleMinutes: 120 });
    let [startedMs, nextMs, seenChanges] = [0, startMs + between(random, 1, 12) * HOUR_MS, 0];
    checks.push(() => {
      const cuts = machine.changes.slice(seenChanges).filter(({ isOn }) => !isOn);
      seenChanges = machine.changes.length;
      if (cuts.some(({ atMs }) => atMs > startedMs + delayMs + 2 * MINUTE_MS)) fault('a running programme was cut');
      if (machine.isBusy() && clock.nowMs() > startedMs + withinHours * HOUR_MS + MINUTE_MS)
        fault('the programme is late');
      if (machine.isBusy() || clock.nowMs() < nextMs) return;
      [startedMs, nextMs] = [clock.nowMs(), clock.nowMs() + between(random, 18, 26) * HOUR_MS];
      machine.start(cycleOf([5, 0.1], [20, 2], [pick([0, 30]), 0.002], [between(random, 20, 25), 0.1], [15, 2]));
    });
  }

  async function goAway() {
    const absence = { startMs: clock.nowMs(), endMs: Number.POSITIVE_INFINITY };
    absences.push(absence);
    const how = pick(['stop', 'crash', 'lost connection']);
    if (how === 'stop') {
      await home.stop();
    } else if (how === 'crash') home.kill();
    else house.setOnline(false);
    const minutes = pick([0, 2, 10, 60, 240]);
    await home.minutes(Math.min(3, minutes));
    if (minutes > 3) {
      if (how !== 'stop') await house.runWatchdog();
      await home.minutes(3);
      for (const id of ids) if (!home.isOn(id)) fault(`${id} is stranded after a ${how}`);
      await home.minutes(minutes - 6);
    }
    if (how === 'lost connection') house.setOnline(true);
    else await home.restart();
    absence.endMs = clock.nowMs();
  }

  const overloadsMs: number[] = [];
  let overSinceMs: number | undefined;
  const noteOverload = () => {
    const nowMs = clock.nowMs();
    const steeredKw = steered.reduce((kw, device) => kw + device.kw(), 0);
    const isOver =
      (limit.isOnSteered ? 1 + steeredKw : home.netKw()) > (powerLimitKw ?? Number.POSITIVE_INFINITY) + 1e-6;
    // It needs a tick to see an overload, and the slowest plug takes over a minute.
    const answerMs = tickMsOf(seed) + 2 * MINUTE_MS;
    if (overSinceMs !== undefined && nowMs - overSinceMs > answerMs && !wasAway(nowMs - answerMs, nowMs))
      fault(`${limit.name} has been passed since ${new Date(overSinceMs).toISOString()}`);
    const isUnseen = [...unheard].some((id) => Number(house.state(id.replace('_polled', '')).state) > 0);
    overSinceMs = isOver && !isUnseen ? (overSinceMs ?? nowMs) : undefined;
    if (isOver) overloadsMs.push(nowMs);
  };
  if (powerLimitKw) house.onChange(noteOverload);
  for (const id of ids)
    await (id === 'machine'
      ? addMachine()
      : addFlexible(id, { pump: 'pool-pump', heater: 'water-heater', car: 'car' }[id]));
  while (clock.nowMs() < startMs + DAYS_PER_HOME * DAY_MS && faults.length === 0) {
    home.baseKw = baseKw(clock.nowMs());
    noteOverload();
    for (const check of checks) check();
    await home.minutes(15);
    if (random() < 0.012) await goAway();
  }
  for (const check of lastChecks) check();
  await home.stop();
  await home.minutes(3);
  for (const id of ids) if (!home.isOn(id)) fault(`${id} is stranded at the end`);
  return faults;
}

test(`${DAYS} random days bring no missed deadline, no lasting overload, no broken minimum time and no stranded device`, async () => {
  const faults: string[] = [];
  for (const seed of SEEDS) faults.push(...(await playHome(seed)).slice(0, 1));
  expect(faults).toEqual([]);
}, 900_000);
