// Real Node-RED and the real Home Assistant, whose helpers play the devices. The tests are one story, in order.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createHeldClock, startNodeRed } from '../support/node-red';
import { startRealHomeAssistant } from '../support/real-home-assistant';

const IDS = ['dishwasher', 'washer', 'heater', 'pump', 'car'];
const PEAK_END_MS = Date.parse('2026-06-01T13:00:00Z');
// Slow enough for a loaded machine to confirm a hold within the minute that a programme allows.
const clock = createHeldClock(Date.parse('2026-06-01T12:48:00Z'), 15);

let real;
let nodeRed;

const switchOf = (id) => `input_boolean.${id}`;
const appliance = (id, settings) => ({
  id,
  type: 'commons-appliance',
  name: id,
  switchEntity: switchOf(id),
  ...settings,
});
const programme = (id) => ({ powerEntity: `sensor.${id}_power`, cycleMinutes: 20, quietMinutes: 1 });
const draw = (id, watts) => real.setState(`sensor.${id}_power`, watts, { unit_of_measurement: 'W' });
const isOn = async (id) => (await real.state(switchOf(id))) === 'on';
const turns = (id, on) =>
  nodeRed.until(`${id} to turn ${on ? 'on' : 'off'}`, async () => (await isOn(id)) === on, 90_000);
const lastDecision = (id) => nodeRed.sent(id).findLast(({ topic }) => topic === 'decision');
const becomes = (id, state) => nodeRed.until(`${id} to be ${state}`, () => lastDecision(id)?.payload.state === state);

beforeAll(async () => {
  real = await startRealHomeAssistant({
    config: {
      input_boolean: Object.fromEntries(IDS.map((id) => [id, { initial: true }])),
      input_number: { amps: { min: 6, max: 32, initial: 32, unit_of_measurement: 'A' } },
    },
    watchdog: { chargers: ['input_number.amps'], fallback_current: 10, stagger_seconds: 1 },
  });
  await Promise.all([draw('dishwasher', 1), draw('washer', 1)]);
  const periods = [
    { name: 'Peak', from: '10:00', to: '13:00', importPrice: 0.5 },
    { name: 'Evening', from: '18:00', to: '22:00', importPrice: 0.1 },
  ];
  nodeRed = await startNodeRed({
    clock,
    credentials: { ha: { token: real.token } },
    flow: [
      { id: 'ha', type: 'commons-home-assistant', url: real.url, heartbeatSeconds: 9 },
      {
        id: 'tariff',
        type: 'commons-tariff',
        homeAssistant: 'ha',
        source: 'timetable',
        timetable: { importPrice: 0.3, periods },
      },
      { id: 'home', type: 'commons-household', homeAssistant: 'ha' },
      appliance('dishwasher', { ...programme('dishwasher'), readyBy: '13:30' }),
      appliance('washer', { ...programme('washer'), preset: 'washing-machine' }),
      appliance('heater', { preset: 'water-heater', readyBy: '23:00' }),
      appliance('pump', { preset: 'pool-pump', runHours: 2, minOnMinutes: 0 }),
      appliance('car', { preset: 'car', energyKwh: 7, setpointEntity: 'input_number.amps', minOnMinutes: 0 }),
    ],
  });
  await becomes('dishwasher', 'idle');
  clock.release();
});

afterAll(async () => {
  await nodeRed?.close();
  await real?.stop();
});

test('a dishwasher that is started in the peak is held, and says until when', async () => {
  await nodeRed.until('prices to be known', () => lastDecision('heater')?.reason.code === 'waiting-for-price');
  const heard = await real.listen('battery_commons_decision');
  for (const id of ['dishwasher', 'washer']) {
    await draw(id, 110);
    await turns(id, false);
    await draw(id, 0);
  }
  const event = await nodeRed.until('the event', () =>
    heard.events.find(({ data }) => data.appliance === 'dishwasher'),
  );
  heard.stop();
  expect(event.data.reason).toMatch(/^Waiting until 13:00 for a lower price; saves about €0\.\d\d; ready by 13:30\.$/);
});

test('a person overrides us, and what they switch off again stays off', async () => {
  await turns('pump', false);
  await becomes('pump', 'waiting');
  await real.act('input_boolean.turn_on', switchOf('pump'));
  await becomes('pump', 'overridden');
  const seenMs = clock.nowMs();
  await nodeRed.until('a minute to pass', () => clock.nowMs() > seenMs + 60_000);
  expect(await isOn('pump')).toBe(true);
  await real.act('input_boolean.turn_off', switchOf('pump'));
  await nodeRed.until('it to be noticed', () => lastDecision('pump').reason.code === 'run-ended');
});

test('the dishwasher is released after the peak, is not cut while it heats, and is seen to end', async () => {
  await turns('dishwasher', true);
  expect(clock.nowMs()).toBeGreaterThanOrEqual(PEAK_END_MS);
  await draw('dishwasher', 2000);
  await becomes('dishwasher', 'running');
  const heatingMs = clock.nowMs();
  await nodeRed.until('it to heat', () => clock.nowMs() > heatingMs + 30_000);
  await draw('dishwasher', 1);
  await becomes('dishwasher', 'done');
  const commands = nodeRed.sent('dishwasher').filter(({ topic }) => topic === 'switch');
  expect([...new Set(commands.map(({ payload }) => payload))]).toEqual(['off', 'on']);
  expect([commands.at(-1).payload, await isOn('dishwasher')]).toEqual(['on', true]);
});

test('when Node-RED is killed, the blueprint releases all three kinds and nothing that a person switched off', async () => {
  const held = ['washer', 'heater', 'car'];
  expect(await Promise.all(held.map(isOn))).toEqual([false, false, false]);
  for (const id of IDS) expect(nodeRed.status(id).fill).not.toMatch(/red|yellow/);
  await nodeRed.kill();
  for (const id of held) await turns(id, true);
  await nodeRed.until(
    'the watchdog to finish',
    async () => (await real.entity('automation.watchdog')).attributes.current === 0,
  );
  expect(Number(await real.state('input_number.amps'))).toBe(10);
  expect(await isOn('pump')).toBe(false);
});
