import { expect, it } from 'vitest';
import { wordProblem } from '../../../src/common/explanation';
import { HomeAssistantError } from '../../../src/platform/home-assistant/home-assistant';
import { eventually } from '../../support/home-assistant-contract';
import { connect, servedHouse } from './served-house';

const HEATER = 'switch.heater';
const heartbeat = { entityId: 'timer.battery_commons_heartbeat', seconds: 1 };
const beats = (house) => house.calls.filter((call) => call.action === 'timer.start').length;

async function watched(timing = {}, prepare = (_house) => {}) {
  const { house, url } = await servedHouse();
  prepare(house);
  const port = connect({ url, heartbeat, timing });
  await port.whenReady();
  return { house, port };
}

it('creates the timer, and the stand-in releases a hold once the beats stop', async () => {
  const { house, port } = await watched();
  await eventually(() => expect(beats(house)).toBeGreaterThan(1));
  await port.markHeld(HEATER, true);
  await port.close();
  await eventually(() => expect([house.state(HEATER).state, house.held()]).toEqual(['on', []]));
});

it('writes a mark that was asked for during an outage', async () => {
  const { house, port } = await watched({}, (home) => Object.assign(home, { hasWatchdog: false }));
  house.setOnline(false);
  await port.markHeld(HEATER, true);
  expect(house.held()).toEqual([]);
  house.setOnline(true);
  await eventually(() => expect(house.held()).toEqual([HEATER]));
});

it('releases a hold from before a restart that no node claims, and leaves a claimed one', async () => {
  const { house, port } = await watched({ unclaimedHoldMs: 500 }, (home) => {
    home.hasWatchdog = false;
    home.addSwitch('switch.pump', { isOn: false });
    for (const name of ['heater', 'pump']) home.setState(`input_boolean.battery_commons_holds_switch_${name}`, 'on');
  });
  await port.markHeld(HEATER, true);
  await eventually(() => expect(house.held()).toEqual([HEATER]));
  expect([house.state(HEATER).state, house.state('switch.pump').state]).toEqual(['off', 'on']);
});

it("carries out a way back that no node claims, unless its action is not the entity's own", async () => {
  const restores = (name) => `input_text.battery_commons_restores_select_${name}`;
  const choose = { action: 'select.select_option', data: { option: 'auto' } };
  const { house, port } = await watched({ unclaimedHoldMs: 300 }, (home) => {
    home.hasWatchdog = false;
    home.onCommand('config/entity_registry/get', () => ({ platform: 'charger' }));
    for (const name of ['left', 'forged', 'claimed']) {
      home.setState(`select.${name}`, 'off');
      home.setState(restores(name), JSON.stringify(name === 'forged' ? { action: 'hassio.host_shutdown' } : choose));
    }
  });
  await port.recordWayBack('select.claimed', choose);
  await eventually(() => expect(['left', 'forged'].map((name) => house.state(restores(name)).state)).toEqual(['', '']));
  expect([house.state('select.left').state, house.state('select.claimed').state]).toEqual(['auto', 'off']);
  expect(house.calls.map(({ action }) => action)).not.toContain('hassio.host_shutdown');
});

it('says how to get a heartbeat when the token may not create one, and recovers', async () => {
  const { house, port } = await watched({}, (home) => home.onCommand('auth/current_user', () => ({ is_admin: false })));
  await eventually(() => expect(wordProblem(port.watchdogProblem([])).cure).toContain('create a Timer helper'));
  house.setState(heartbeat.entityId, 'idle');
  await eventually(() => expect(port.watchdogProblem([])).toBeUndefined());
});

it('warns of a mark that was deleted or renamed, and creates no copies of it', async () => {
  const { house, port } = await watched();
  await port.markHeld(HEATER, true);
  house.removeEntity('input_boolean.battery_commons_holds_switch_heater');
  await eventually(() => expect(port.watchdogProblem([HEATER])?.code).toBe('hold-unmarked'));
  expect(await house.runCommand({ type: 'input_boolean/list' })).toHaveLength(1);
});

it('accepts a hand-made automation for exactly the entities that it names', async () => {
  const config = { triggers: { entity_id: heartbeat.entityId }, actions: { entity_id: 'switch.heater_2' } };
  const { port } = await watched({}, (home) => home.onCommand('automation/config', () => ({ config })));
  await eventually(() =>
    expect(wordProblem(port.watchdogProblem([HEATER])).cause).toContain('does not cover switch.heater.'),
  );
  expect(port.watchdogProblem(['switch.heater_2'])).toBeUndefined();
});

it("does not take another Node-RED's watchdog for ours", async () => {
  const config = { triggers: { entity_id: `${heartbeat.entityId}_2` }, actions: { entity_id: HEATER } };
  const { port } = await watched({}, (home) => home.onCommand('automation/config', () => ({ config })));
  await eventually(() => expect(wordProblem(port.watchdogProblem([HEATER])).status).toBe('no watchdog'));
});

it('says so when it may not read the automations', async () => {
  const refuse = () => Promise.reject(new HomeAssistantError('unauthorized', 'Unauthorized'));
  const { port } = await watched({}, (home) => home.onCommand('automation/config', refuse));
  await eventually(() => expect(port.watchdogProblem([HEATER])?.code).toBe('watchdog-unseen'));
});
