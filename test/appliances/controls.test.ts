import { describe, expect, test } from 'vitest';
import { pluggedInBy } from '../../src/appliances/logic/control-words';
import { wordProblem } from '../../src/common/explanation';
import { cheapBetween, createApplianceHome } from '../support/appliance-home';

const newHome = () =>
  createApplianceHome({ start: '2026-06-01T10:00:00Z', tickMs: 60_000, price: cheapBetween(11, 14) });
const ONE_HOUR = { preset: 'pool-pump', runHours: 1, minOnMinutes: 0, minOffMinutes: 0 };
const MODES = {
  select: ['options', 'select_option', 'option'],
  water_heater: ['operation_list', 'set_operation_mode', 'operation_mode'],
  climate: ['hvac_modes', 'set_hvac_mode', 'hvac_mode'],
};

async function withModes(domain, options, owners, settings = {}) {
  const home = newHome();
  const [list, verb, field] = MODES[domain];
  const entityId = `${domain}.load`;
  home.house.setState(entityId, owners, { [list]: options });
  home.house.onAction(`${domain}.${verb}`, ({ data }, context) =>
    home.house.setState(entityId, data[field], undefined, context),
  );
  await home.deploy('load', { ...ONE_HOUR, switchEntity: entityId, ...settings });
  await home.minutes(1);
  const choose = (mode) => home.house.runAction({ action: `${domain}.${verb}`, entityId, data: { [field]: mode } });
  return { home, choose, mode: () => home.house.state(entityId).state };
}

describe.each([
  ['select', ['neutral', 'off', 'on'], 'neutral', 'off', 'on'],
  ['select', ['Fast', 'Eco', 'Eco+', 'Stopped'], 'Eco+', 'Stopped', 'Fast'],
  ['select', ['block', 'off', 'plus', 'max'], 'off', 'block', 'off'],
  ['water_heater', ['off', 'eco', 'performance'], 'eco', 'off', 'eco'],
  ['climate', ['off', 'heat', 'cool'], 'cool', 'off', 'cool'],
])('a %s with %j', (domain, options, owners, held, running) => {
  test.each([
    ['a stop', (home) => home.stop()],
    ['a pause', (home) => home.send('load', 'pause')],
    ['the watchdog', (home) => [home.kill(), home.house.runWatchdog()][1]],
  ])("is back in its owner's mode after %s, held or running", async (_, end) => {
    for (const [time, expected] of [
      ['10:30', held],
      ['11:30', running],
    ]) {
      const { home, mode } = await withModes(domain, options, owners);
      await home.until(time);
      expect([mode(), home.problems('load')]).toEqual([expected, []]);
      await end(home);
      await home.minutes(2);
      expect(mode()).toBe(owners);
    }
  });
});

test("a mode that a person chooses stands, and is the owner's from then on", async () => {
  const { home, mode, choose } = await withModes('select', ['Fast', 'Eco', 'Eco+', 'Stopped'], 'Eco+');
  await home.until('11:10');
  await choose('Eco');
  await home.until('13:00');
  expect([mode(), home.view('load').state]).toEqual(['Eco', 'overridden']);
  await home.stop();
  expect(mode()).toBe('Eco');
});

test('a select whose node was deleted during a crash is released', async () => {
  const { home, mode } = await withModes('water_heater', ['off', 'eco', 'performance'], 'eco');
  home.kill();
  home.forget('load');
  await home.restart();
  await home.minutes(5);
  expect([mode(), home.connection().wayBackOf('water_heater.load')]).toEqual(['eco', undefined]);
});

test.each([
  [['0', '1', '2'], '0', {}, 'Off option'],
  [['off', 'low', 'high'], 'off', {}, 'On option'],
  [['off', 'on'], 'on', { offOption: 'Aus' }, 'one of its options: off, on'],
])('with the options %j it asks, and changes nothing', async (options, state, settings, cure) => {
  const { home, mode } = await withModes('select', options, state, settings);
  await home.until('11:30');
  expect([mode(), wordProblem(home.node('load').outlet.problems[0]).cure]).toEqual([
    state,
    expect.stringContaining(cure),
  ]);
});

test("a pair of buttons is pressed in turn, also for a car that starts by itself, and a person's press stands", async () => {
  const home = newHome();
  const presses: string[] = [];
  for (const id of ['button.start', 'button.stop']) home.house.setState(id, 'unknown');
  home.house.setState('binary_sensor.plugged', 'on');
  home.house.onChange((id) => id.startsWith('button') && presses.push(`${home.time()} ${id}`));
  const pair = { switchEntity: 'button.start', stopEntity: 'button.stop', pluggedInEntity: 'binary_sensor.plugged' };
  await home.deploy('car', { ...ONE_HOUR, ...pair });
  for (const state of ['off', 'on']) {
    await home.minutes(10);
    home.house.setState('binary_sensor.plugged', state);
  }
  await home.until('11:30');
  expect([presses, home.house.held()]).toEqual([['10:00 button.stop', '10:20 button.stop', '11:00 button.start'], []]);
  await home.house.runAction({ action: 'button.press', entityId: 'button.stop' });
  await home.until('13:00');
  expect([presses.length, home.view('car').reason.code]).toEqual([4, 'switched-off']);
});

test.each([
  [false, ['disconnected', 'Available', 'Ready', 'Locked', 'EV Disconnected', 'no_ev_connected', 'not_connected']],
  [
    true,
    ['awaiting_start', 'ready_to_charge', 'completed', 'SuspendedEVSE', 'Preparing', 'Finishing', 'connected_finished'],
  ],
  [true, ['Locked, car connected', 'Waiting for car demand', 'Paused', 'EV ready to charge', 'no_power', 'stopped']],
  ['silent', ['Faulted', 'error_pen_fault', 'offline']],
  [undefined, ['blue']],
])('a car is plugged in: %s, by %j', (expected, words) => {
  expect(words.map((word) => pluggedInBy(word))).toEqual(words.map(() => expected));
});
