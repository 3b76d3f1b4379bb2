// What waiting saves each kind of appliance over a year, against the best schedule in hindsight.
// npm run bench -- appliances [HOMES [PRESET,... [SCENARIO]]]
import { DateTime } from 'luxon';
import { observe } from '../src/appliances/logic/appliance';
import { createHomeState, stepHome } from '../src/appliances/logic/home';
import { applianceSettings } from '../src/appliances/settings';
import { applianceOf, specOf } from '../src/appliances/spec';
import { publishedPrices } from '../src/backtest/published-prices';
import { sum } from '../src/common/numbers';
import { seededRandom } from '../src/common/random';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../src/common/time';
import { ownGuidance } from '../src/household/guidance';
import { loadScenario } from '../src/import/scenario/load-scenario';
import { createMarket, learnFromSlot } from '../src/planning/market/coordinator';
import { REAL_TIME_PACE } from '../src/platform/services/service';
import { parseSettings } from '../src/platform/services/settings';
import { gridCost, pricesDuring } from '../src/tariff/logic/price-slot';
import { hasSharedData, sharedPath } from '../test/support/shared-data';

const TICK_MS = 5 * MINUTE_MS;
const TICK_HOURS = TICK_MS / HOUR_MS;
/** The product's default, whatever the spacing of the data. */
const SLOT_MS = 15 * MINUTE_MS;
const TARGET = 0.9;
/** By the tick: it fills, heats, washes, heats the rinse and drains. 1.2 kWh in 90 minutes. */
const WASH_KW = [0.1, 2, 2, 2, 2, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 2, 2, 1.5, 0.05, 0.05, 0.05];

/** Each gives one job a day: from when, until when, and for the flexible kinds how much. */
const CASES = [
  {
    kind: 'programme',
    preset: 'dishwasher',
    job(day, random) {
      const from = day
        .set({ hour: 13 })
        .plus({ minutes: 5 * Math.floor(random() * 108) - (day.day % 3 === 0 ? 360 : 0) });
      return { from, until: from.plus({ hours: 12 }) };
    },
  },
  {
    kind: 'interruptible',
    preset: 'water-heater',
    job: (day) => ({ from: day.set({ hour: 18 }), until: day.plus({ days: 1 }).set({ hour: 18 }), kwh: 9 }),
  },
  { kind: 'interruptible', preset: 'pool-pump', job: (day) => ({ from: day, until: day.plus({ days: 1 }), kwh: 6 }) },
  {
    kind: 'adjustable',
    preset: 'car',
    job: (day) => ({
      from: day.set({ hour: day.weekday > 5 ? 9 : 18 }),
      until: day.plus({ days: 1 }).set({ hour: 7 }),
      kwh: 15,
    }),
  },
];

function jobsOf({ job }, scenario) {
  const random = seededRandom(1);
  const first = DateTime.fromMillis(scenario.startMs, { zone: scenario.timeZone }).startOf('day');
  const days = Math.floor((scenario.slotCount * scenario.slotMs) / DAY_MS) - 3;
  const tickOf = (time) => (time.toMillis() - scenario.startMs) / TICK_MS;
  const jobs = Array.from({ length: days }, (_, day) => job(first.plus({ days: day + 1 }), random));
  const inTicks = jobs.map(({ from, until, kwh }) => ({ from: tickOf(from), until: tickOf(until), kwh }));
  // A machine is loaded again only after it has been emptied.
  return inTicks.filter(({ from, kwh }, index) => kwh || from > (inTicks[index - 1]?.until ?? 0) + 12);
}

/** Hindsight ignores minimum times and the cap on starts, so no schedule that we may use can beat it. */
function bounds({ kind, spec }, { from, until, kwh }, costAt, surplusKwAt) {
  const ticks = Array.from({ length: until - from }, (_, index) => from + index);
  if (kind === 'programme') {
    const costs = ticks
      .slice(0, 1 - WASH_KW.length)
      .map((start) => sum(WASH_KW.map((kw, tick) => costAt(start + tick, kw))));
    return { atOnce: costs[0], best: Math.min(...costs) };
  }
  const block = (tick, lowKw, highKw) => ({
    kwh: (highKw - lowKw) * TICK_HOURS,
    cost: costAt(tick, highKw) - costAt(tick, lowKw),
  });
  const fill = (blocks) => {
    let leftKwh = kwh;
    return sum(
      blocks.map((one) => {
        const takenKwh = Math.min(leftKwh, one.kwh);
        leftKwh -= takenKwh;
        return (one.cost * takenKwh) / one.kwh;
      }),
    );
  };
  const blocks = ticks.flatMap((tick) => {
    const kneeKw = Math.min(spec.maxKw, Math.max(spec.minKw, surplusKwAt(tick)));
    return [block(tick, 0, kneeKw), block(tick, kneeKw, spec.maxKw)].filter((one) => one.kwh > 0);
  });
  return {
    atOnce: fill(ticks.map((tick) => block(tick, 0, spec.maxKw))),
    best: fill(blocks.sort((a, b) => a.cost / a.kwh - b.cost / b.kwh)),
  };
}

/** One appliance alone in a home: the production machines, on a plug that obeys. */
function createPlayer({ kind, settings, spec, jobs }, costAt) {
  const home = createHomeState();
  const device = { isOn: true, setKw: spec.maxKw, ranTicks: 0, kwh: 0 };
  const result = { cost: 0, late: 0 };
  let [appliance, index] = [undefined as any, 0];

  function drawKw(job) {
    if (!device.isOn || !job) return 0;
    if (kind === 'programme') return WASH_KW[device.ranTicks] ?? 0;
    return spec.stopsByItself && device.kwh >= job.kwh - 1e-9 ? 0 : device.setKw;
  }

  function step(job, nowMs, conditions, otherKw) {
    const powerKw = drawKw(job);
    const moment = { nowMs, ...REAL_TIME_PACE, conditions: { ...conditions, netKw: otherKw + powerKw } };
    const isPresent = kind === 'adjustable' ? job !== undefined : undefined;
    observe(appliance, { isOn: device.isOn, powerKw, setpointKw: device.setKw, isPresent }, moment);
    const { effects, againInMs } = stepHome(home, [appliance], moment);
    for (const effect of effects.get(appliance) ?? []) {
      if (effect.type === 'switch') device.isOn = effect.isOn;
      else device.setKw = effect.kw;
    }
    const isStarting = kind === 'programme' && againInMs !== undefined;
    if (effects.size > 0 || isStarting) step(job, nowMs + (isStarting ? againInMs : 0), conditions, otherKw);
  }

  return {
    result,
    hasChoiceBefore(tick) {
      const isSettled = kind === 'programme' && device.ranTicks > 0;
      return (tick > jobs[index]?.from && !isSettled) || tick > jobs[index + 1]?.from;
    },
    play(tick, nowMs, conditions, otherKw) {
      if (tick === jobs[index]?.until) {
        const isDone = kind === 'programme' ? device.ranTicks >= WASH_KW.length : device.kwh >= jobs[index].kwh - 0.01;
        if (!isDone) result.late++;
        Object.assign(device, { ranTicks: 0, kwh: 0 });
        index++;
      }
      if (index === jobs.length || tick < jobs[0].from - (kind === 'programme' ? 1 : 0)) return;
      const job = tick >= jobs[index].from ? jobs[index] : undefined;
      appliance ??= applianceOf(settings, nowMs);
      step(job, nowMs, conditions, otherKw);
      const leftKw = kind !== 'programme' && spec.stopsByItself && job ? (job.kwh - device.kwh) / TICK_HOURS : Infinity;
      const kw = drawKw(job);
      if (kw === 0) return;
      // A full tank or battery stops within the tick.
      const share = Math.min(1, leftKw / kw);
      result.cost += share * costAt(tick, kw);
      device.kwh += share * kw * TICK_HOURS;
      device.ranTicks++;
    },
  };
}

function playHome(scenario, series, cases) {
  const { startMs, slotMs: rowMs, slotCount: rowCount, timeZone } = scenario;
  const ticksPerSlot = SLOT_MS / TICK_MS;
  const slots = Array.from({ length: (rowCount * rowMs) / SLOT_MS }, (_, index) => {
    const slot = { startMs: startMs + index * SLOT_MS, endMs: startMs + (index + 1) * SLOT_MS };
    const row = Math.floor((index * SLOT_MS) / rowMs);
    const otherKw = ((series.loadKwh[row] - series.pvKwh[row]) * HOUR_MS) / rowMs;
    return { slot, netKwh: (otherKw * SLOT_MS) / HOUR_MS, otherKw, prices: pricesDuring(scenario.prices, slot)! };
  });
  const slotOf = (tick) => slots[Math.floor(tick / ticksPerSlot)];
  const costAt = (tick, kw) => {
    const { prices, otherKw } = slotOf(tick);
    return (gridCost(prices, otherKw + kw) - gridCost(prices, otherKw)) * TICK_HOURS;
  };
  const players = cases.map((one) => createPlayer(one, costAt));
  const [market, known] = [createMarket(), publishedPrices(scenario, 2 * DAY_MS)];
  const settings = { strategy: 'planned', sharing: 'pooled', timeZone } as const;
  for (const [index, { slot, netKwh, otherKw, prices }] of slots.entries()) {
    // Outlooks take most of the time, and one that no job could look at changes nothing.
    const isWanted = players.some((player) => player.hasChoiceBefore((index + 1) * ticksPerSlot));
    const outlook = isWanted
      ? ownGuidance(market, settings, { homeId: series.id, slot, prices: known(slot.startMs), otherKw })!.outlook
      : undefined;
    const conditions = { timeZone, isWatchOnly: false, isPaused: false, outlook, prices };
    for (let tick = index * ticksPerSlot; tick < (index + 1) * ticksPerSlot; tick++)
      for (const player of players) player.play(tick, startMs + tick * TICK_MS, conditions, otherKw);
    learnFromSlot(market, settings, { slot, prices, siteNetKwh: netKwh, batteryKwh: 0, netKwhByHome: new Map() });
  }
  return cases.map((one, index) => {
    const all = one.jobs.map((job) => bounds(one, job, costAt, (tick) => -slotOf(tick).otherKw));
    return {
      ...players[index].result,
      atOnce: sum(all.map(({ atOnce }) => atOnce)),
      best: sum(all.map(({ best }) => best)),
    };
  });
}

async function main() {
  const [homeCount = '12', presets = '', path = sharedPath('data/fontana-dynamic.json')] = process.argv.slice(2);
  const scenario = await loadScenario(path);
  const cases = CASES.filter(({ preset }) => presets === '' || presets.split(',').includes(preset)).map((one) => ({
    ...one,
    settings: parseSettings(applianceSettings, { preset: one.preset }),
    spec: specOf(parseSettings(applianceSettings, { preset: one.preset })),
    jobs: jobsOf(one, scenario),
  }));
  const homes = scenario.homes.slice(0, Number(homeCount)).map((series) => {
    console.error(`Playing a year of ${series.id}`);
    return playHome(scenario, series, cases);
  });
  const captured = ({ atOnce, cost, best }) => (atOnce - cost) / (atOnce - best);
  const percent = (share) => `${(100 * share).toFixed(1)}%`;
  console.log(`A year's cost in ${scenario.currency}, as the mean of ${homes.length} homes\n`);
  console.log(
    '| Kind | Preset | At once | With us | Hindsight | Captured | Worst home | Late |\n|---|---|---|---|---|---|---|---|',
  );
  for (const [index, { kind, preset, jobs }] of cases.entries()) {
    const results = homes.map((home) => home[index]);
    const [atOnce, cost, best, late] = ['atOnce', 'cost', 'best', 'late'].map((key) =>
      sum(results.map((result) => result[key])),
    );
    const share = captured({ atOnce, cost, best });
    const costs = [atOnce, cost, best].map((total) => (total / homes.length).toFixed(2));
    const worst = percent(Math.min(...results.map(captured)));
    console.log(
      `| ${[kind, preset, ...costs, percent(share), worst, `${late} of ${jobs.length * homes.length}`].join(' | ')} |`,
    );
    if (late > 0 || share < TARGET) process.exitCode = 1;
  }
}

if (hasSharedData || process.argv[4]) void main();
