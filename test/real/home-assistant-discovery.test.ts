import { afterAll, beforeAll, expect, it } from 'vitest';
import { connectHomeAssistant } from '../../src/platform/home-assistant/connect';
import { eventually } from '../support/home-assistant-contract';
import { startMosquitto } from '../support/mosquitto';
import { startRealHomeAssistant } from '../support/real-home-assistant';

const commands = [];
const record = (key) => (isOn) => commands.push([key, isOn]);
const device = {
  id: 'a/#',
  name: '<b>Flat 2</b>',
  model: 'Household',
  entities: [
    {
      key: 'energy',
      name: 'Energy',
      platform: 'sensor',
      unit: 'kWh',
      deviceClass: 'energy',
      stateClass: 'total_increasing',
    },
    { key: 'start', name: 'Start', platform: 'sensor', deviceClass: 'timestamp' },
    { key: 'reason', name: 'Reason', platform: 'sensor' },
    { key: 'problem', name: 'Problem', platform: 'binary_sensor', deviceClass: 'problem' },
    { key: 'automation', name: 'Automation', platform: 'switch', onCommand: record('automation') },
    { key: 'run_now', name: 'Run now', platform: 'button', onCommand: record('run_now') },
  ],
};
const idOf = (key) => `${device.entities.find((entity) => entity.key === key).platform}.commons_b_flat_2_b_${key}`;

let mosquitto;
let real;
let port;
let handle;

const shows = (key, state) => eventually(async () => expect(await real.state(idOf(key))).toBe(state));

function startNodeRed() {
  const broker = { url: mosquitto.url, discoveryPrefix: 'homeassistant', connectionId: 'home' };
  port = connectHomeAssistant({ url: real.url, token: real.token, broker });
  handle = port.expose(device);
}

beforeAll(async () => {
  mosquitto = await startMosquitto();
  const triggers = { trigger: 'event', event_type: 'battery_commons_decision' };
  const automation = [{ alias: 'Press', triggers, actions: { action: 'button.press', entity_id: idOf('run_now') } }];
  real = await startRealHomeAssistant({ mqttPort: mosquitto.port, config: { automation } });
  startNodeRed();
});

afterAll(async () => {
  await port?.close();
  await real?.stop();
  await mosquitto?.stop();
});

it('shows our entities, and updates them', async () => {
  handle.update({
    energy: 1.5,
    start: '2026-06-01T10:00:00Z',
    reason: '{{ 1 + 1 }}',
    problem: false,
    automation: true,
  });
  await shows('energy', '1.5');
  await shows('start', '2026-06-01T10:00:00+00:00');
  await shows('reason', '{{ 1 + 1 }}');
  await shows('problem', 'off');
  await shows('automation', 'on');
  expect((await real.entity(idOf('energy'))).attributes).toEqual({
    friendly_name: '<b>Flat 2</b> Energy',
    unit_of_measurement: 'kWh',
    device_class: 'energy',
    state_class: 'total_increasing',
  });
  handle.update({ energy: 2, start: null, reason: 'x'.repeat(300), problem: true });
  await shows('energy', '2');
  await shows('start', 'unknown');
  await shows('reason', `${'x'.repeat(254)}…`);
  await shows('problem', 'on');
  expect(real.log()).not.toMatch(/(WARNING|ERROR).*components\.(mqtt|sensor)/);
});

it("passes on a person's switch and an automation's press", async () => {
  await real.act('switch.turn_off', idOf('automation'));
  port.fireEvent('battery_commons_decision', {});
  await eventually(() =>
    expect(commands).toEqual([
      ['automation', false],
      ['run_now', true],
    ]),
  );
});

it('is unavailable while we are stopped', async () => {
  await port.close();
  await shows('energy', 'unavailable');
  startNodeRed();
  await shows('energy', '2');
});

it('resumes after Home Assistant and a forgetful broker have both restarted', async () => {
  await real.halt();
  await mosquitto.restart();
  handle.update({ energy: 3 });
  await real.restart();
  await shows('energy', '3');
  await real.act('button.press', idOf('run_now'));
  await eventually(() => expect(commands).toHaveLength(3));
});

it('is unavailable when its node stops, and gone when its node is deleted', async () => {
  handle.close(false);
  await shows('energy', 'unavailable');
  handle = port.expose(device);
  await shows('energy', '3');
  handle.close(true);
  await shows('energy', undefined);
  await shows('run_now', undefined);
});
