import { expect, test } from 'vitest';
import { HOUR_MS } from '../../src/common/time';
import { cheapBetween, createApplianceHome, wired } from '../support/appliance-home';

async function heatersHome(conditions, settings: object[], options = {}) {
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', tickMs: 60_000, conditions, ...options });
  const heaters = settings.map((_, index) => home.addDevice(`h${index}`, () => 3, { isOn: false }));
  for (const [index, own] of settings.entries())
    await home.deploy(`h${index}`, { preset: 'water-heater', runHours: 2, ...wired(`h${index}`), ...own });
  const peak = { kw: 0 };
  home.house.onChange(() => {
    peak.kw = Math.max(peak.kw, home.netKw());
  });
  return { home, heaters, peak };
}

test('under the fuse they take turns, and priority settles who gets the cheap hours', async () => {
  const options = { price: cheapBetween(10, 12) };
  const { home, heaters, peak } = await heatersHome({ powerLimitKw: 5 }, [{ priority: 2 }, { priority: 9 }], options);
  await home.until('17:59');
  expect(peak.kw).toBe(3);
  expect(heaters[1].story()).toEqual(['10:00 on', '12:00 off']);
  expect(heaters[0].poweredMs / HOUR_MS).toBeCloseTo(2, 1);
});

test('two that cannot run together start early enough for both deadlines', async () => {
  const { home, heaters, peak } = await heatersHome({ powerLimitKw: 5 }, [{}, {}], { price: cheapBetween(16, 24) });
  await home.until('17:59');
  expect(peak.kw).toBe(3);
  for (const { poweredMs } of heaters) expect(poweredMs).toBeGreaterThanOrEqual(2 * HOUR_MS);
});

test('a limit per phase lets appliances on different phases run together', async () => {
  const { home } = await heatersHome({ phaseLimitKw: 4 }, [{ phase: 1 }, { phase: '2' }, { phase: '2', priority: 1 }], {
    price: () => 0.3,
  });
  await home.minutes(5);
  expect(['h0', 'h1', 'h2'].map(home.isOn)).toEqual([true, true, false]);
  expect(home.view('h2').reason.code).toBe('power-limit');
});

test('the power of a started load is reserved until the meter shows it', async () => {
  const { home } = await heatersHome({ powerLimitKw: 7, netKw: 2 }, [{}, {}], { price: () => 0.3, tickMs: 10_000 });
  await home.minutes(1.5);
  home.conditions.netKw = 5;
  await home.minutes(5);
  expect(['h0', 'h1'].map(home.isOn)).toEqual([true, false]);
});

test('when the oven comes on, a charger turns down, then a heater stops, and a running programme is never cut', async () => {
  const { home } = await heatersHome({ powerLimitKw: 10 }, [{}], { price: () => 0.3, tickMs: 10_000 });
  const machine = home.addMachine('machine');
  home.addCharger('car');
  await home.deploy('machine', wired('machine'));
  await home.deploy('car', { preset: 'car', setpointEntity: 'number.car', ...wired('car') });
  await home.minutes(15);
  machine.start();
  await home.minutes(3);
  home.baseKw = 3;
  await home.minutes(0.5);
  expect([home.house.state('number.car')?.state, home.isOn('h0')]).toEqual(['8', true]);
  home.baseKw = 9;
  await home.minutes(0.5);
  expect(['car', 'h0', 'machine'].map(home.isOn)).toEqual([false, false, true]);
  expect(machine.changes).toEqual([]);
});

async function fullDiskHome() {
  const { home, heaters } = await heatersHome({ powerLimitKw: 10 }, [{ minOffMinutes: 10 }], { tickMs: 10_000 });
  home.addCharger('car');
  await home.deploy('car', { preset: 'car', setpointEntity: 'number.car', fallback: 16, ...wired('car') });
  await home.minutes(1);
  home.host().disk.setFreeSpace(0);
  await home.until('14:00');
  expect(['car', 'h0'].map((id) => [home.isOn(id), home.problems(id)])).toEqual([
    [true, ['disk-full']],
    [true, ['disk-full']],
  ]);
  return { home, heater: heaters[0] };
}

test('on a full disk an overload still turns down and stops, and the loads return when there is room', async () => {
  const { home, heater } = await fullDiskHome();
  home.baseKw = 5;
  await home.minutes(1);
  expect([home.house.state('number.car')?.state, home.isOn('h0')]).toEqual(['8', true]);
  home.baseKw = 9.5;
  await home.minutes(1);
  expect(home.netKw()).toBe(9.5);
  expect(home.house.held().sort()).toEqual(['switch.car', 'switch.h0']);
  home.baseKw = 0;
  await home.minutes(20);
  expect(heater.story().slice(-2)).toEqual(['14:01 off', '14:11 on']);
  expect([home.house.state('number.car')?.state, home.isOn('car'), home.house.held()]).toEqual(['16', true, []]);
});

test.each([
  ['before', 0],
  ['during', 5],
])('on a full disk the current that a person sets %s an overload is kept', async (_, baseKw) => {
  const { home } = await fullDiskHome();
  const amps = () => home.house.state('number.car')?.state;
  home.baseKw = baseKw;
  await home.minutes(3);
  await home.house.runAction({ action: 'number.set_value', entityId: 'number.car', data: { value: 7 } }, 'person');
  await home.minutes(3);
  expect(amps()).toBe('7');
  home.baseKw = 5.5;
  await home.minutes(3);
  expect(amps()).toBe('6');
  home.baseKw = 0;
  await home.minutes(20);
  expect(amps()).toBe('7');
});

test('what the fuse stopped on a full disk is still ours after a crash', async () => {
  const { home } = await fullDiskHome();
  home.baseKw = 9.5;
  await home.minutes(1);
  expect(home.isOn('h0')).toBe(false);
  home.kill();
  home.baseKw = 0;
  await home.restart();
  await home.minutes(15);
  expect([home.isOn('h0'), home.isOn('car'), home.house.held()]).toEqual([true, true, []]);
});

test.each([
  ['when its mark cannot be set', (home) => Object.assign(home.connection(), { markHeld: async () => {} })],
  ['without a watchdog', (home) => Object.assign(home.house, { hasWatchdog: false })],
  ['while paused', (home) => Object.assign(home.conditions, { isPaused: true })],
  ['while watching', (home) => Object.assign(home.conditions, { isWatchOnly: true })],
])('on a full disk nothing is stopped %s', async (_, change) => {
  const { home } = await fullDiskHome();
  change(home);
  home.baseKw = 9.5;
  await home.minutes(5);
  expect(['car', 'h0'].map(home.isOn)).toEqual([true, true]);
});

test("the fuse comes before a person's run now, which comes before another's deadline", async () => {
  const { home } = await heatersHome({ powerLimitKw: 5 }, [{ readyBy: '10:05' }, {}]);
  await home.minutes(20);
  home.baseKw = 1.9;
  await home.send('h1', 'run-now');
  await home.minutes(1);
  expect(['h0', 'h1'].map(home.isOn)).toEqual([false, true]);
  home.baseKw = 3;
  await home.minutes(1);
  expect(['h0', 'h1'].map(home.isOn)).toEqual([false, false]);
  home.baseKw = 0;
  await home.minutes(1);
  expect(home.isOn('h1')).toBe(true);
});

test("it does not start beyond the home's part of the site's import limit", async () => {
  const { home } = await heatersHome({ grantedKw: 2 }, [{}], { price: () => 0.3 });
  expect([home.isOn('h0'), home.group().demand({ startMs: 0, endMs: HOUR_MS }).optionalKwh]).toEqual([false, 3]);
  home.conditions.grantedKw = 3;
  await home.minutes(1);
  expect(home.isOn('h0')).toBe(true);
});

test('an appliance that can never fit under the limit says so', async () => {
  const { home } = await heatersHome({ powerLimitKw: 2 }, [{}], { price: () => 0.3 });
  expect(home.problems('h0')).toEqual(['over-power-limit']);
});

test('a pause raises a charger to its fallback only once the fuse has room for that', async () => {
  const { home } = await heatersHome({ powerLimitKw: 5 }, [], { price: () => 0.3, tickMs: 10_000 });
  home.addCharger('car');
  home.baseKw = 3;
  await home.deploy('car', { preset: 'car', setpointEntity: 'number.car', ...wired('car') });
  await home.minutes(10);
  await home.send('car', 'pause');
  await home.minutes(5);
  expect([home.house.state('number.car')?.state, home.isOn('car')]).toEqual(['8', true]);
  home.baseKw = 6;
  await home.minutes(5);
  expect([home.house.state('number.car')?.state, home.isOn('car')]).toEqual(['6', true]);
  home.baseKw = 0;
  await home.minutes(5);
  expect(home.house.state('number.car')?.state).toBe('16');
});

test.each([
  ['with a meter', {}, {}],
  ['without a meter', { netKw: undefined }, {}],
  ['in watch-only mode', {}, { isWatchOnly: true }],
])('solar that goes into a battery leaves the fuse free, %s', async (_, conditions, settings) => {
  const options = { price: cheapBetween(8, 12), pvKw: () => 8 };
  const { home } = await heatersHome({ powerLimitKw: 5.75, chargingKw: 4, ...conditions }, [settings], options);
  await home.minutes(30);
  expect(home.view('h0').reason.code).toBe('best-time');
});
