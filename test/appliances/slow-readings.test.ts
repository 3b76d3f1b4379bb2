import { expect, test } from 'vitest';
import { MINUTE_MS } from '../../src/common/time';
import { cheapBetween, createApplianceHome, cycleOf, wired } from '../support/appliance-home';
import { polled } from '../support/polled';

const halfHourly = (minute, lagMs = 0) => ({ periodMs: 30 * MINUTE_MS, phaseMs: minute * MINUTE_MS, lagMs });
const codesOf = (home) => home.decisions.map(({ reason }) => reason.code);
const newHome = (options = {}) =>
  createApplianceHome({ start: '2026-06-01T06:00:00Z', tickMs: 60_000, price: cheapBetween(11, 16), ...options });

test.each([halfHourly(0.5), halfHourly(2, 28 * MINUTE_MS), halfHourly(28)])(
  'a heater whose plug reports as %j is heated',
  async (reporting) => {
    const home = newHome();
    let kwh = () => 0;
    const heater = home.addDevice('heater', () => (kwh() < 8 ? 3 : 0));
    kwh = () => heater.kwh;
    await home.deploy('heater', {
      preset: 'water-heater',
      ...wired('heater'),
      powerEntity: polled(home.house, 'sensor.heater_power', reporting),
    });
    await home.until('18:00');
    expect(heater.kwh).toBeGreaterThanOrEqual(8);
    expect(heater.story().slice(0, 2)).toEqual(['06:00 off', '11:00 on']);
  },
);

test('a pump whose switch and power both show half an hour late gets its hours, and no more than a poll over', async () => {
  const home = newHome();
  const pump = home.addDevice('pump', () => 1);
  const [switchEntity, powerEntity] = ['switch.pump', 'sensor.pump_power'].map((id) =>
    polled(home.house, id, halfHourly(25)),
  );
  await home.deploy('pump', { preset: 'pool-pump', runHours: 2, switchEntity, powerEntity });
  await home.until('11:20');
  expect([home.view('pump').state, home.problems('pump')]).toEqual(['running', []]);
  await home.until('23:00');
  expect(pump.kwh).toBeGreaterThanOrEqual(2);
  expect(pump.kwh).toBeLessThan(2.6);
  expect(codesOf(home).filter((code) => /hand|switched|ended/.test(code))).toEqual([]);
  expect(home.house.calls.filter(({ action }) => action.startsWith('light')).length).toBeLessThan(25);
});

test('a switch that has proved quick is reported within minutes when it stops obeying', async () => {
  const home = newHome();
  home.addDevice('pump', () => 1);
  await home.deploy('pump', { preset: 'pool-pump', runHours: 1, ...wired('pump') });
  await home.until('13:00');
  home.house.addSwitch('switch.pump', { confirmMs: Number.POSITIVE_INFINITY });
  await home.send('pump', 'run-now');
  await home.minutes(4);
  expect(home.problems('pump')).toEqual(['switch-not-obeying']);
});

test("a current of ours that shows late is not taken for a person's", async () => {
  const home = newHome({ price: () => 0.3, conditions: { powerLimitKw: 5 } });
  home.addCharger('car');
  const setpointEntity = polled(home.house, 'number.car', { periodMs: MINUTE_MS, lagMs: 4 * MINUTE_MS });
  await home.deploy('car', { preset: 'car', ...wired('car'), setpointEntity });
  for (const baseKw of [3, 0, 0, 0]) {
    home.baseKw = baseKw;
    await home.minutes(2);
  }
  await home.minutes(10);
  expect(codesOf(home)).not.toContain('by-hand');
  expect(home.house.state('number.car').state).toBe('16');
});

test('a programme whose sensor has proved slow is not cut again, and the node says why', async () => {
  const home = newHome();
  const machine = home.addMachine('machine');
  await home.deploy('machine', {
    ...wired('machine'),
    powerEntity: polled(home.house, 'sensor.machine_power', halfHourly(10)),
  });
  for (let day = 0; day < 2; day++) {
    await home.until('07:00');
    machine.start();
  }
  await home.until('12:00');
  expect(machine.story()).toEqual(['07:10 off', '11:00 on']);
  expect(home.problems('machine')).toEqual(['slow-power-sensor']);
});

test('a second load a few hours after a short first one is held too', async () => {
  const home = newHome({ price: cheapBetween(14, 17) });
  const machine = home.addMachine('machine');
  await home.deploy('machine', { preset: 'dryer', ...wired('machine') });
  const dry = cycleOf([1, 0.2], [45, 2.3], [10, 0.2]);
  machine.start(dry);
  await home.until('09:30');
  machine.start(dry);
  await home.until('16:00');
  expect(machine.story()).toEqual(['09:30 off', '14:00 on']);
  expect(home.problems('machine')).toEqual([]);
});

test('a machine that heats from its first second gets a warning', async () => {
  const home = newHome();
  const machine = home.addMachine('machine');
  await home.deploy('machine', { preset: 'dryer', ...wired('machine') });
  machine.start(cycleOf([40, 3]));
  await home.minutes(1);
  expect([machine.story(), home.problems('machine')]).toEqual([['06:00 off'], ['opens-under-load']]);
});

test('nothing is held in a guessed time zone, and the deadline follows the true one', async () => {
  const home = newHome({ conditions: { isTimeZoneGuessed: true } });
  const heater = home.addDevice('heater', () => 3);
  await home.deploy('heater', { preset: 'water-heater', ...wired('heater') });
  await home.minutes(1);
  expect(heater.story()).toEqual([]);
  home.conditions = { timeZone: 'Europe/Amsterdam' };
  await home.minutes(1);
  expect([heater.story(), home.view('heater').deadlineMs]).toEqual([['06:02 off'], Date.parse('2026-06-01T16:00:00Z')]);
});

test('a timer of under a millisecond moves the manual clock on', async () => {
  const { clock } = newHome();
  const timesMs: number[] = [];
  const again = () => timesMs.push(clock.nowMs()) < 100 && clock.after(1e-7, again);
  again();
  await clock.advance(3);
  expect(timesMs.map((timeMs) => timeMs - timesMs[0])).toEqual([0, 1, 2, 3]);
});
