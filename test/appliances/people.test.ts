import { expect, test } from 'vitest';
import { applianceSettings } from '../../src/appliances/settings';
import { InputError, wordReason } from '../../src/common/explanation';
import { parseSettings } from '../../src/platform/services/settings';
import { createApplianceHome, wired } from '../support/appliance-home';

async function busyHome(options = {}, settings = {}, device = {}) {
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', tickMs: 300_000, ...options });
  const pump = home.addDevice('pump', () => 1, device);
  const machine = home.addMachine('machine', device);
  await home.deploy('pump', { preset: 'pool-pump', runHours: 2, ...wired('pump'), ...settings });
  await home.deploy('machine', { ...wired('machine'), ...settings });
  machine.start();
  await home.until('09:00');
  return { home, pump, machine };
}

test.each(['person', 'automation', 'device'] as const)(
  'switching on by %s overrides us for that run',
  async (actor) => {
    const { home, pump, machine } = await busyHome();
    for (const id of ['pump', 'machine']) home.house.toggle(`switch.${id}`, true, actor);
    await home.minutes(5);
    expect([home.view('pump').state, home.view('machine').state]).toEqual(['overridden', 'overridden']);
    expect(home.house.held()).toEqual([]);
    await home.until('08:00');
    expect(pump.story()).toEqual(['08:00 off', '09:00 on', '00:00 off']);
    expect(machine.story()).toEqual(['08:00 off', '09:00 on']);
  },
);

test('a press within five seconds of our own command is still a person', async () => {
  const { home } = await busyHome();
  await home.until('13:00');
  await home.clock.advance(7000);
  expect(home.isOn('pump')).toBe(true);
  const { context } = home.house.state('switch.pump')!;
  home.house.setState('switch.pump', 'off', undefined, context);
  await home.minutes(60);
  expect([home.view('pump').reason.code, home.isOn('pump')]).toEqual(['switched-off', false]);
});

test('a plug that confirms after a minute is still obeying us', async () => {
  const { home, pump } = await busyHome({}, {}, { confirmMs: 55_000 });
  await home.until('18:00');
  expect(pump.changes.map(({ isOn }) => isOn)).toEqual([false, true, false]);
  expect(home.decisions.map(({ reason }) => reason.code)).not.toContain('by-hand');
  expect([home.view('pump').state, home.view('machine').state]).toEqual(['done', 'idle']);
});

test('what a person switched off stays off through deadlines, restarts and the watchdog, until they say otherwise', async () => {
  const { home } = await busyHome();
  await home.until('13:30');
  for (const id of ['pump', 'machine']) home.house.toggle(`switch.${id}`, false);
  await home.until('12:00');
  await home.stop();
  await home.house.runWatchdog();
  await home.restart();
  await home.until('14:00');
  expect([home.isOn('pump'), home.isOn('machine')]).toEqual([false, false]);
  expect(home.problems('pump')).toEqual(['left-off']);
  await home.send('pump', 'resume');
  expect(home.isOn('pump')).toBe(true);
});

test('ending their own boost ends that run, and the next day is planned again', async () => {
  const { home, pump } = await busyHome();
  home.house.toggle('switch.pump', true);
  await home.minutes(30);
  home.house.toggle('switch.pump', false);
  await home.minutes(33 * 60);
  expect(pump.story()).toEqual(['08:00 off', '09:00 on', '09:30 off', '13:00 on', '15:00 off']);
});

test('a plug that comes back from a power cut in another state is not taken for a person', async () => {
  const { home } = await busyHome();
  await home.until('13:30');
  home.house.setState('switch.pump', 'unavailable');
  await home.minutes(5);
  home.house.toggle('switch.pump', false, 'device');
  await home.minutes(20);
  expect([home.view('pump').state, home.isOn('pump')]).toEqual(['running', true]);
});

test('"run now" works by message, from the dashboard and from Home Assistant', async () => {
  const { home, pump, machine } = await busyHome();
  await home.send('pump', 'run-now');
  home.house.shownDevices.get('appliance-home-machine')!.command('run_now');
  await home.until('20:00');
  expect(home.group().command('pump', 'run-now')).toBe(true);
  expect(home.group().command('kettle', 'run-now')).toBe(false);
  await home.until('23:00');
  expect(pump.story()).toEqual(['08:00 off', '09:00 on', '11:00 off', '20:00 on', '22:00 off']);
  expect(machine.story()).toEqual(['08:00 off', '09:00 on']);
});

test('"skip today" keeps it off until midnight, and owes nothing', async () => {
  const { home, pump, machine } = await busyHome();
  for (const id of ['pump', 'machine']) await home.send(id, 'skip-today');
  await home.minutes(35 * 60);
  expect(pump.story()).toEqual(['08:00 off', '13:00 on', '15:00 off']);
  expect(machine.changes[1].atMs).toBeGreaterThanOrEqual(Date.parse('2026-06-02T13:00Z'));
  expect(machine.isBusy()).toBe(false);
});

test('"pause" gives power back and outlasts a restart, and "resume" takes over again', async () => {
  const { home } = await busyHome();
  for (const id of ['pump', 'machine']) await home.send(id, 'pause');
  await home.minutes(1);
  home.kill();
  await home.restart();
  await home.minutes(30);
  expect([home.isOn('pump'), home.isOn('machine'), home.view('pump').state]).toEqual([true, true, 'paused']);
  await home.send('pump', 'resume');
  expect(home.isOn('pump')).toBe(false);
});

test("the household's automation switch releases everything, one after another", async () => {
  const { home, pump, machine } = await busyHome();
  home.conditions.isPaused = true;
  await home.minutes(6);
  expect(Math.abs(pump.changes[1].atMs - machine.changes[1].atMs)).toBeGreaterThanOrEqual(5000);
});

test.each([
  [{ conditions: { isWatchOnly: true } }, {}],
  [{}, { isWatchOnly: true }],
])('watch-only mode decides and explains, and switches nothing', async (options, settings) => {
  const { home } = await busyHome(options, settings);
  expect(wordReason(home.view('machine').reason).text).toMatch(/^Watch-only: Waiting until 13:00 for a lower price/);
  await home.until('13:30');
  expect([home.view('pump').state, home.view('machine').state]).toEqual(['running', 'running']);
  await home.until('17:00');
  expect([home.view('pump').state, home.view('machine').state]).toEqual(['done', 'done']);
  await home.send('pump', 'run-now');
  await home.stop();
  expect(home.house.calls).toEqual([]);
  expect([...home.sent('pump', 'switch'), ...home.sent('machine', 'switch')]).toEqual([]);
});

test('each decision leaves as a message, an event and entities', async () => {
  const { home } = await busyHome();
  const [plannedStart, deadline] = ['2026-06-01T13:00:00Z', '2026-06-01T20:00:10Z'];
  const { reason } = home.view('machine');
  expect(home.sent('machine', 'decision').at(-1)).toEqual({
    topic: 'decision',
    payload: { id: 'machine', state: 'waiting', plannedStart, deadline, isWatchOnly: false },
    reason,
  });
  expect(home.house.events.at(-1)).toMatchObject({
    type: 'battery_commons_decision',
    data: { appliance: 'machine', state: 'waiting', code: 'waiting-for-price', reason: wordReason(reason).text },
  });
  const { values } = home.house.shownDevices.get('appliance-home-machine')!;
  expect(values).toEqual({ state: 'waiting', reason: wordReason(reason).text, planned_start: plannedStart, deadline });
  expect(home.node('machine').outlet.text).toBe('starts 13:00');
});

test('all three kinds work by messages alone', async () => {
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', tickMs: 300_000 });
  await home.deploy('machine', {});
  await home.deploy('heater', { preset: 'water-heater', runHours: 1, floor: 40 });
  await home.deploy('car', { preset: 'car', energyKwh: 3 });
  await home.deploy('remote', { usesStartAction: true });
  const payloads = (id, topic) => home.sent(id, topic).map(({ payload }) => payload);
  for (const message of [
    ['machine', 'power', 1],
    ['machine', 'switch-state', 'on'],
    ['car', 'plugged-in', true],
    ['car', 'deadline', '2026-06-01T12:00'],
    ['remote', 'loaded', true],
  ] as const)
    await home.send(...(message as [string, string, unknown]));
  for (let count = 0; count < 4; count++) {
    await home.send('heater', 'floor', 55);
    await home.minutes(30);
  }
  await home.send('machine', 'power', 120);
  await home.minutes(0.25);
  await home.send('machine', 'switch-state', false);
  await home.send('machine', 'power', 0);
  await home.send('heater', 'floor', 35);
  expect(payloads('heater', 'switch')).toEqual(['off', 'on']);
  await home.until('12:00');
  expect([payloads('car', 'setpoint')[0], home.view('car').state]).toEqual([16, 'done']);
  expect([payloads('machine', 'switch'), payloads('remote', 'start')]).toEqual([['off'], []]);
  await home.until('13:01');
  expect([payloads('machine', 'switch').at(-1), payloads('remote', 'start')]).toEqual(['on', [true]]);
  expect(home.house.calls).toEqual([]);
});

test.each([
  ['boil', 1, 'The topic "boil" is unknown. Use one of power'],
  ['constructor', 1, 'is unknown'],
  ['power', 5, 'is read from sensor.pump_power'],
  ['deadline', 'soon', 'takes a time such as 07:00'],
  ['deadline', '2020-01-01T07:00', 'is past'],
  ['deadline', 1000, 'up to 72 hours'],
  ['plugged-in', {}, 'not an object'],
  ['need', -1, 'from 0 to 1000'],
  ['floor', 40, 'Set a floor'],
])('the message %s with %j is refused with its cure', async (topic, payload, words) => {
  const { home } = await busyHome();
  await expect(home.send('pump', topic, payload)).rejects.toThrow(InputError);
  await expect(home.send('pump', topic, payload)).rejects.toThrow(words);
  expect(home.view('pump').state).toBe('waiting');
});

test.each([
  [{ readyBy: '7pm' }, 'readyBy must be a time of day'],
  [{ switchEntity: 'sensor.power' }, 'switchEntity must be an entity of the kind switch'],
  [{ runHours: 2, energyKwh: 4 }, 'energyKwh must be blank'],
  [{ allowedFrom: '08:00' }, 'allowedUntil is needed'],
  [{ floorEntity: 'sensor.tank' }, 'floor is needed'],
  [{ minimum: 20 }, 'minimum must not be above the maximum'],
  [{ maximum: 11_000 }, 'check setpointUnit'],
])('the settings %j are refused', (saved, words) => {
  expect(() => parseSettings(applianceSettings, saved)).toThrow(words);
});
