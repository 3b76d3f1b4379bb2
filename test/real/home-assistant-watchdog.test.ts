import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from 'vitest';
import { connectHomeAssistant } from '../../src/platform/home-assistant/connect';
import { eventually } from '../support/home-assistant-contract';
import { startRealHomeAssistant } from '../support/real-home-assistant';

const TIMER = 'timer.battery_commons_heartbeat';
const [HEATER, PUMP, LAMP, LISTED, NEIGHBOUR] = ['heater', 'pump', 'lamp', 'listed', 'neighbour'].map(
  (name) => `input_boolean.${name}`,
);
const markOf = (entityId) => `input_boolean.battery_commons_holds_${entityId.replace('.', '_')}`;

let real;

beforeAll(async () => {
  const setMode = { action: 'input_select.select_option', entity_id: 'input_select.mode', data: { option: 'normal' } };
  real = await startRealHomeAssistant({
    config: {
      input_boolean: { heater: {}, pump: {}, lamp: {}, listed: {}, neighbour: {}, inverter_fails: {}, remote: {} },
      input_button: { start: {}, other_start: {} },
      input_number: {
        amps: { min: 6, max: 32 },
        limit: { min: 0, max: 5000 },
        watts: { min: 0, max: 2000, unit_of_measurement: 'W' },
      },
      input_select: {
        mode: { options: ['normal', 'charge'] },
        force: { options: ['0', '1', '2'] },
        tank: { options: ['off', 'eco', 'boost'] },
      },
    },
    blueprint: 'test/fixtures/watchdog-v1.yaml',
    watchdog: {
      battery_actions: [
        {
          choose: {
            conditions: "{{ is_state('input_boolean.inverter_fails', 'on') }}",
            sequence: { action: 'inverter.gone' },
          },
        },
        setMode,
      ],
      chargers: ['input_number.amps', 'input_number.watts'],
      fallback_current: 10,
      unmarked: [LISTED, LAMP],
      stagger_seconds: 1,
      start_grace_seconds: 1,
    },
  });
});

afterAll(() => real?.stop());

const shows = (entityId, state) => eventually(async () => expect(await real.state(entityId)).toBe(state));
const watchdog = async () => (await real.entity('automation.watchdog')).attributes;
const watchdogRests = () => eventually(async () => expect((await watchdog()).current).toBe(0));

beforeEach(async () => {
  await real.act('timer.cancel', TIMER);
  await watchdogRests();
  await real.act('input_boolean.turn_off', 'all');
  await real.act('input_select.select_option', 'input_select.mode', { option: 'charge' });
});

async function nodeRedHolding(entityIds: string[], seconds: number, timer = TIMER) {
  const port = connectHomeAssistant({ url: real.url, token: real.token, heartbeat: { entityId: timer, seconds } });
  onTestFinished(port.close);
  await port.whenReady();
  await shows(timer, 'active');
  for (const entityId of entityIds) await port.markHeld(entityId, true);
  return port;
}

const FORCE = 'input_select.force';
const choose = (option, more = {}) => ({ action: 'input_select.select_option', data: { option }, ...more });
const wayBackOf = (entityId) => `input_text.battery_commons_restores_${entityId.replace('.', '_')}`;

it("an automation from the first release's blueprint releases a hold, and then gets this release's", async () => {
  const old = await nodeRedHolding([HEATER], 3);
  await eventually(() =>
    expect(old.watchdogProblem([FORCE], { hasWayBack: true })?.key).toBe('watchdog/no-watchdog/outdated'),
  );
  await old.close();
  await shows(HEATER, 'on');
  await watchdogRests();

  const heartbeat = { entityId: TIMER, seconds: 600, blueprint: readFileSync('blueprints/watchdog.yaml', 'utf8') };
  const port = connectHomeAssistant({ url: real.url, token: real.token, heartbeat });
  onTestFinished(port.close);
  await eventually(() =>
    expect(port.watchdogProblem([FORCE], { hasWayBack: true, mustBeMarked: true })).toBeUndefined(),
  );
});

it("carries out the ways back in their order, and leaves a person's choice", async () => {
  const port = await nodeRedHolding([], 3);
  await real.act('input_boolean.turn_on', 'input_boolean.remote');
  await real.act('input_select.select_option', FORCE, { option: '1' });
  await real.act('input_select.select_option', 'input_select.tank', { option: 'boost' });
  const ways = {
    [FORCE]: choose('0', { ours: ['1', '2'] }),
    'input_select.tank': choose('eco', { ours: ['off'] }),
    'input_boolean.remote': { action: 'input_boolean.turn_off', rank: 2 },
    'input_number.limit': { action: 'input_number.set_value', data: { value: 4500 }, rank: 1 },
    'input_number.amps': { action: 'input_number.set_value', data: { value: 32 }, rank: 0 },
  };
  for (const [entityId, wayBack] of Object.entries(ways)) await port.recordWayBack(entityId, wayBack);
  expect(port.wayBackOf(FORCE)).toEqual(ways[FORCE]);
  // What a user who is no administrator could type into a helper.
  await port.recordWayBack(NEIGHBOUR, { action: 'homeassistant.turn_on', data: { entity_id: NEIGHBOUR } });
  await port.close();
  await shows(FORCE, '0');
  await watchdogRests();

  const restored = await Promise.all(['input_number.limit', 'input_boolean.remote', FORCE].map(real.entity));
  expect(restored.map(({ state }) => state)).toEqual(['4500.0', 'off', '0']);
  const times = restored.map((entity) => entity.last_changed);
  expect(times).toEqual(times.toSorted());
  expect(await Promise.all(['input_select.tank', 'input_number.amps', NEIGHBOUR].map(real.state))).toEqual([
    'boost',
    '10.0',
    'off',
  ]);
  for (const entityId of Object.keys(ways)) expect(await real.state(wayBackOf(entityId)), entityId).toBe('');
});

it('keeps a way back whose action is unknown, and gets past it the next time', async () => {
  await real.act('input_select.select_option', FORCE, { option: '1' });
  const port = await nodeRedHolding([HEATER], 3);
  await port.recordWayBack('input_number.limit', { action: 'input_number.gone', rank: 0 });
  await port.recordWayBack(FORCE, choose('2'));
  onTestFinished(() => real.act('input_text.set_value', 'all', { value: '' }));
  await port.close();
  await shows(HEATER, 'on');
  await watchdogRests();
  expect(JSON.parse(await real.state(wayBackOf('input_number.limit'))).tries).toBe(1);
  await real.act('automation.trigger', 'automation.watchdog');
  await shows(FORCE, '2');
});

it('releases what we held, one at a time, once our heartbeat stops, and nothing else', async () => {
  await real.act('input_number.set_value', 'input_number.amps', { value: 32 });
  await nodeRedHolding([NEIGHBOUR], 600, 'timer.garage_heartbeat');
  const port = await nodeRedHolding([HEATER, PUMP, 'input_button.start'], 6);
  await port.markHeld(LAMP, false);
  await port.markHeld('input_button.other_start', false);
  const firstEndMs = Date.parse((await real.entity(TIMER)).attributes.finishes_at);
  await eventually(() => expect(Date.now()).toBeGreaterThan(firstEndMs + 1000));
  expect(await real.state(HEATER)).toBe('off');

  await port.close();
  await shows(HEATER, 'on');
  await watchdogRests();

  const released = await Promise.all([HEATER, LISTED, PUMP, 'input_button.start'].map(real.entity));
  expect(released.map(({ state }) => state)).toEqual(['on', 'on', 'on', expect.stringMatching(/^20/)]);
  const timesMs = released.map((entity) => Date.parse(entity.last_changed));
  for (const index of [1, 2, 3]) expect(timesMs[index] - timesMs[index - 1]).toBeGreaterThan(900);
  expect(await real.state(markOf(HEATER))).toBe('off');
  expect(await real.state(markOf('input_button.start'))).toBe('off');
  expect(await real.state('input_select.mode')).toBe('normal');
  expect(await real.state('input_number.amps')).toBe('10.0');
  expect(await real.state('input_number.watts')).toBe('2000.0');
  expect(await real.state(LAMP)).toBe('off');
  expect(await real.state('input_button.other_start')).toBe('unknown');
  expect(await real.state(NEIGHBOUR)).toBe('off');
});

it("releases appliances even when the battery's actions fail", async () => {
  await real.act('input_boolean.turn_on', 'input_boolean.inverter_fails');
  await (await nodeRedHolding([HEATER], 3)).close();
  await shows(HEATER, 'on');
  expect(await real.state('input_select.mode')).toBe('charge');
});

it('keeps the mark of a plug that is unavailable, and a retry releases only that', async () => {
  await real.setState(PUMP, 'unavailable');
  await (await nodeRedHolding([PUMP], 3)).close();
  await shows(LISTED, 'on');
  await watchdogRests();
  expect(await real.state(markOf(PUMP))).toBe('on');

  await real.setState(PUMP, 'off');
  await real.act('input_boolean.turn_off', LISTED);
  await real.act('input_select.select_option', 'input_select.mode', { option: 'charge' });
  // The same automation, with its five-minute retry every second.
  const { config } = await real.command({ type: 'automation/config', entity_id: 'automation.watchdog' });
  const triggers = [{ id: 'retry', trigger: 'time_pattern', seconds: '*' }];
  await real.rest('config/automation/config/quick', { ...config, id: 'quick', alias: 'Quick', triggers });
  onTestFinished(() => real.rest('config/automation/config/quick', undefined, 'DELETE'));
  await shows(markOf(PUMP), 'off');
  expect(await real.state(PUMP)).toBe('on');
  expect(await real.state(LISTED)).toBe('off');
  expect(await real.state('input_select.mode')).toBe('charge');
});

it('warns when two connections renew one timer', async () => {
  const first = await nodeRedHolding([], 6);
  await nodeRedHolding([], 6);
  await eventually(() => expect(first.watchdogProblem([])?.code).toBe('shared-heartbeat'));
});

it('releases after Home Assistant restarts with us dead', async () => {
  await (await nodeRedHolding([HEATER], 600)).close();
  await real.restart();
  await shows(HEATER, 'on');
  await shows('input_select.mode', 'normal');
});
