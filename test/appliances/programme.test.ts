import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { wordReason } from '../../src/common/explanation';
import { seededRandom } from '../../src/common/random';
import { MINUTE_MS } from '../../src/common/time';
import { firstIndexAfter } from '../../src/tariff/logic/price-slot';
import { cheapBetween, createApplianceHome, cycleOf, wired } from '../support/appliance-home';
import { hasSharedData, sharedPath } from '../support/shared-data';

async function dishwasherHome(settings = {}, options = {}, device = {}) {
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', tickMs: 60_000, ...options });
  const machine = home.addMachine('machine', device);
  await home.deploy('machine', { preset: 'dishwasher', ...wired('machine'), ...settings });
  return { home, machine };
}

const codesOf = (home) => home.decisions.map(({ reason }) => reason.code);

test('a dishwasher is held before it heats, released at the cheapest time, and seen to end', async () => {
  const { home, machine } = await dishwasherHome();
  machine.start();
  await home.minutes(1);
  expect(machine.changes).toEqual([{ atMs: Date.parse('2026-06-01T08:00:10Z'), isOn: false }]);
  expect(wordReason(home.view('machine').reason).text).toBe(
    'Waiting until 13:00 for a lower price; saves about 0.30; ready by 20:00.',
  );
  await home.until('16:00');
  expect(machine.story()).toEqual(['08:00 off', '13:00 on']);
  expect(codesOf(home)).toEqual(['idle', 'waiting-for-price', 'cycle', 'finished']);
  expect(home.house.held()).toEqual([]);
});

test('it is not held when now is as cheap as it gets', async () => {
  const { home, machine } = await dishwasherHome({}, { price: () => 0.3 });
  machine.start();
  await home.until('11:00');
  expect(machine.changes).toEqual([]);
  expect(codesOf(home)).toEqual(['idle', 'best-time', 'cycle', 'finished']);
});

test('standby, choosing a programme and a door lock are no start', async () => {
  const { home, machine } = await dishwasherHome({}, { tickMs: 10_000 }, { stepMs: 1000 });
  machine.start((seconds) => (seconds > 1200 ? undefined : seconds % 40 < 2 ? 0.15 : 0.018));
  await home.minutes(25);
  expect(codesOf(home)).toEqual(['idle']);
});

test('it learns its length, and then waits longer than the preset would dare', async () => {
  const { home, machine } = await dishwasherHome({ readyBy: '15:30' }, { tickMs: 300_000 }, { stepMs: 60_000 });
  const starts: string[] = [];
  for (let day = 0; day < 4; day++) {
    machine.start();
    await home.until('15:30');
    expect(machine.isBusy()).toBe(false);
    starts.push(machine.story().at(-1)!);
    await home.until('08:00');
  }
  expect(starts[0] < '12:30').toBe(true);
  expect(starts[3]).toBe('13:00 on');
});

test('it learns when it heats, and puts that part into a short cheap spell', async () => {
  const { home, machine } = await dishwasherHome(
    {},
    { price: cheapBetween(14, 14.5), tickMs: 300_000 },
    { stepMs: 60_000 },
  );
  for (let day = 0; day < 2; day++) {
    machine.start(cycleOf([60, 0.05], [30, 2], [10, 0.05]));
    await home.until('08:00');
  }
  expect(machine.story().at(-1)).toBe('13:00 on');
});

test.each([
  ['a 30-minute drying pause', cycleOf([2, 0.1], [30, 2], [30, 0.002], [3, 0.06])],
  ['a door opened mid-cycle', cycleOf([2, 0.1], [10, 2], [25, 0], [30, 2], [10, 0.1])],
])('%s is not its end, under any preset', async (_, cycle) => {
  for (const preset of ['dishwasher', 'washing-machine', 'dryer']) {
    const { home, machine } = await dishwasherHome({ preset }, { price: cheapBetween(9, 12) });
    machine.start(cycle);
    await home.until('13:00');
    expect(machine.story()).toEqual(['08:00 off', '09:00 on']);
    expect(codesOf(home).filter((code) => code === 'finished')).toHaveLength(1);
  }
});

test('a known machine whose door stays open for hours is left to finish', async () => {
  const { home, machine } = await dishwasherHome({}, { price: cheapBetween(9, 12) });
  machine.start();
  await home.until('08:00');
  home.price = (timeMs) => Math.min(cheapBetween(9, 12)(timeMs), cheapBetween(16, 19)(timeMs) + 0.25);
  machine.start(cycleOf([2, 0.1], [5, 2], [240, 0], [30, 2]));
  await home.until('20:00');
  expect(machine.story()).toEqual(['08:00 off', '09:00 on', '08:00 off', '09:00 on']);
  expect(codesOf(home)).toContain('left-to-finish');
});

test.each([
  ['in its first cycle', 0, 28],
  ['late in a known cycle', 3, 38],
])('a machine whose door is open for 70 minutes %s is not held again', async (_, knownCycles, washMinutes) => {
  const price = (timeMs) => Math.min(cheapBetween(13, 14.5)(timeMs), cheapBetween(0, 5)(timeMs) * 2);
  const { home, machine } = await dishwasherHome({}, { price });
  for (let day = 0; day < knownCycles; day++) {
    machine.start();
    await home.until('08:00');
  }
  machine.start(cycleOf([2, 0.1], [20, 2], [washMinutes, 0.1], [70, 0.002], [15, 2], [15, 0.1]));
  await home.until('07:00');
  expect(machine.story().slice(2 * knownCycles)).toEqual(['08:00 off', '13:00 on']);
});

test("the machine's own delayed start is seen when it really starts", async () => {
  const { home, machine } = await dishwasherHome();
  machine.start(cycleOf([180, 0.005], [2, 0.1], [30, 2]));
  await home.until('15:00');
  expect(machine.story()).toEqual(['11:00 off', '13:00 on']);
});

test('a delayed start that first drains is held once, and not again when its timer ends', async () => {
  const { home, machine } = await dishwasherHome(
    {},
    { price: (ms) => Math.min(cheapBetween(9, 12)(ms), cheapBetween(16, 20)(ms)) },
  );
  machine.start(cycleOf([0.5, 0.04], [240, 0.005], [2, 0.1], [30, 2]));
  await home.until('20:00');
  expect(machine.story()).toEqual(['08:00 off', '09:00 on']);
  expect(machine.isBusy()).toBe(false);
});

test('a washer that lost its programme raises an alert, and its restart is not held', async () => {
  const { home, machine } = await dishwasherHome({ preset: 'washing-machine' }, { price: cheapBetween(9, 12) });
  machine.start();
  await home.minutes(5);
  machine.start(() => undefined);
  await home.until('09:11');
  expect(home.problems('machine')).toEqual(['nothing-ran']);
  home.price = cheapBetween(15, 18);
  await home.until('12:00');
  expect(home.problems('machine')).toEqual(['nothing-ran']);
  machine.start();
  await home.minutes(5);
  expect(home.problems('machine')).toEqual([]);
  expect(machine.story()).toEqual(['08:00 off', '09:00 on']);
});

test('a machine that is already running when the node is first deployed is never cut', async () => {
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z' });
  const machine = home.addMachine('machine');
  machine.start();
  await home.minutes(10);
  await home.deploy('machine', wired('machine'));
  await home.until('11:00');
  expect(machine.changes).toEqual([]);
});

test('a cycle that began while Node-RED was down is not cut after a short pause', async () => {
  const { home, machine } = await dishwasherHome();
  await home.minutes(1);
  await home.stop();
  machine.start(cycleOf([20, 2], [2, 0.003], [30, 2]));
  await home.minutes(20.5);
  await home.restart();
  await home.until('11:00');
  expect(machine.changes).toEqual([]);
});

test('a plug that ignores the hold is given up before the machine is far into its cycle', async () => {
  const { home, machine } = await dishwasherHome({}, { tickMs: 10_000 }, { confirmMs: Number.POSITIVE_INFINITY });
  machine.start();
  await home.minutes(2);
  home.house.addSwitch('switch.machine', { confirmMs: 0 });
  await home.until('11:00');
  expect(machine.changes).toEqual([]);
  expect(codesOf(home)).toContain('not-held');
  expect(home.house.held()).toEqual([]);
});

test('a deadline that a cycle cannot meet is reported, and it is not held', async () => {
  const { home, machine } = await dishwasherHome({ readyBy: '09:00' });
  machine.start();
  await home.minutes(1);
  expect(machine.changes).toEqual([]);
  expect(home.problems('machine')).toEqual(['deadline-missed']);
});

describe('with a start action', () => {
  async function remoteHome(settings = {}) {
    const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', tickMs: 60_000 });
    const machine = home.addMachine('machine');
    const presses: string[] = [];
    home.house.setState('button.start', 'unknown');
    home.house.setState('binary_sensor.loaded', 'off');
    home.house.onAction('button.press', () => {
      presses.push(home.time());
      machine.start();
    });
    await home.deploy('machine', { startEntity: 'button.start', loadedEntity: 'binary_sensor.loaded', ...settings });
    home.house.setState('binary_sensor.loaded', 'on');
    await home.minutes(1);
    return { home, machine, presses };
  }

  test.each([[wired('machine')], [{}]])(
    'it is pressed once at the best time, and its plug is left alone',
    async (wiring) => {
      const { home, machine, presses } = await remoteHome(wiring);
      expect(home.house.held()).toEqual(['button.start']);
      await home.until('08:00');
      expect(presses).toEqual(['13:00']);
      expect(machine.changes).toEqual([]);
      expect(codesOf(home)).toContain('finished');
      expect(home.house.held()).toEqual([]);
    },
  );

  test('it is not pressed after its door was opened again, or after a person started it', async () => {
    for (const change of [
      ({ home }) => home.house.setState('binary_sensor.loaded', 'off'),
      ({ machine }) => machine.start(),
    ]) {
      const remote = await remoteHome(wired('machine'));
      change(remote);
      await remote.home.until('22:00');
      expect(remote.presses).toEqual([]);
      expect(remote.home.house.held()).toEqual([]);
    }
  });

  test('it is not pressed in watch-only mode', async () => {
    const { home, presses } = await remoteHome({ isWatchOnly: true });
    expect(home.view('machine').state).toBe('waiting');
    await home.until('22:00');
    await home.stop();
    expect(presses).toEqual([]);
  });
});

/** Plays a cycle through a plug, and returns how far it had got when it was held. */
async function playThroughPlug(preset, cycle, stepMs) {
  const { home, machine } = await dishwasherHome(
    { preset },
    { price: cheapBetween(8.5, 12), tickMs: 60_000 },
    { stepMs },
  );
  machine.start(cycle);
  await home.until('08:29');
  const heldAtSeconds = machine.poweredMs / 1000;
  for (let quarters = 0; quarters < 24 && home.view('machine').state !== 'done'; quarters++) await home.minutes(15);
  expect(machine.changes.map(({ isOn }) => isOn)).toEqual([false, true]);
  expect(codesOf(home).slice(1)).toEqual(['waiting-for-price', 'cycle', 'finished']);
  expect(home.decisions.at(-1).atMs).toBeGreaterThanOrEqual(machine.finishedAtMs!);
  expect(home.decisions.at(-1).atMs).toBeLessThan(machine.finishedAtMs! + 45 * MINUTE_MS);
  return heldAtSeconds;
}

function readTrace(path) {
  const lines = readFileSync(sharedPath(path), 'utf8').trim().split('\n').slice(1);
  const samples = lines.map((line) => line.split(',').map(Number));
  const rows = samples.map(([seconds, watts], index) => ({
    startMs: seconds,
    endMs: samples[index + 1]?.[0] ?? seconds + 1,
    kw: watts / 1000,
  }));
  const firstAbove = (kw) => rows.find((row) => row.kw > kw)!.startMs;
  const cycle = (seconds) => rows[firstIndexAfter(rows, seconds)]?.kw;
  return { cycle, firstAbove };
}

describe.skipIf(!hasSharedData)('awkward measured cycles', () => {
  async function play(preset, file, price) {
    const { home, machine } = await dishwasherHome({ preset }, { price }, { stepMs: 2000 });
    const trace = readTrace(`data/hard-traces/${file}.csv`);
    machine.start(trace.cycle);
    return { home, machine, ...trace };
  }

  test("a dryer's second load is held", async () => {
    const { home, machine } = await play('dryer', 'dryer-second-load-not-held', cheapBetween(16.5, 20));
    await home.until('12:45');
    expect(machine.story()).toEqual(['12:35 off']);
  });

  test('a dryer that heats at once is held with a warning', async () => {
    const { home } = await play('dryer', 'dryer-held-while-heating', cheapBetween(9, 12));
    await home.minutes(10);
    expect([home.isOn('machine'), home.problems('machine')]).toEqual([false, ['opens-under-load']]);
  });

  test('a washer with a faint start is held before it heats', async () => {
    const { home, machine, firstAbove } = await play(
      'washing-machine',
      'washing-machine-held-late',
      cheapBetween(9, 12),
    );
    await home.minutes(20);
    expect([home.isOn('machine'), home.problems('machine')]).toEqual([false, []]);
    expect(machine.poweredMs / 1000).toBeLessThan(firstAbove(1));
  });
});

describe.skipIf(!hasSharedData)('measured cycles', () => {
  const files = hasSharedData ? readdirSync(sharedPath('data/traces')).filter((file) => file.endsWith('.csv')) : [];
  test.each(files)(
    '%s is detected once, held within a minute and before it heats, never cut, and seen to end',
    async (file) => {
      const { cycle, firstAbove } = readTrace(`data/traces/${file}`);
      const heldAtSeconds = await playThroughPlug(file.replace(/-\d+\.csv$/, ''), cycle, 1000);
      expect(heldAtSeconds).toBeGreaterThan(firstAbove(0.02));
      expect(heldAtSeconds).toBeLessThan(Math.min(firstAbove(0.02) + 60, firstAbove(1)));
    },
  );
});

test('washers with other rhythms, displays and plugs are held within a minute too', async () => {
  const random = seededRandom(4);
  for (let count = 0; count < 12; count++) {
    const [turnSeconds, restSeconds, motorKw, displayKw] = [
      6 + 14 * random(),
      3 + 12 * random(),
      0.04 + 0.2 * random(),
      0.015 * random(),
    ];
    const cycle = (seconds) => {
      if (seconds < 120 || seconds > 1800) return seconds > 1900 ? undefined : displayKw;
      const isTurning = (seconds - 120) % (turnSeconds + restSeconds) < turnSeconds;
      return displayKw + (isTurning ? motorKw : 0) + (seconds > 400 && seconds < 900 ? 2 : 0);
    };
    const heldAtSeconds = await playThroughPlug('washing-machine', cycle, [1000, 2000, 5000][count % 3]);
    expect(heldAtSeconds).toBeGreaterThan(120);
    expect(heldAtSeconds).toBeLessThan(180);
  }
});
