import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { wordProblem } from '../../src/common/explanation';
import { connectHomeAssistant } from '../../src/platform/home-assistant/connect';
import { readEnergySettings } from '../../src/platform/home-assistant/energy-settings';
import { eventually, itKeepsTheContract } from '../support/home-assistant-contract';
import { startRealHomeAssistant } from '../support/real-home-assistant';

const config = {
  input_boolean: { plug: {}, lamp: {} },
  input_number: { amps: { min: 6, max: 16 } },
  input_select: { mode: { options: ['normal', 'hold'] } },
  input_button: { start: {} },
  script: {
    echo: { sequence: [{ variables: { reply: { word: '{{ word }}' } } }, { stop: '', response_variable: 'reply' }] },
  },
  automation: [
    {
      alias: 'Toggle',
      triggers: { trigger: 'event', event_type: 'toggle' },
      actions: { action: 'input_boolean.turn_{{ trigger.event.data.to }}', entity_id: 'input_boolean.plug' },
    },
  ],
};
const heartbeat = {
  entityId: 'timer.battery_commons_heartbeat',
  seconds: 180,
  blueprint: readFileSync('blueprints/watchdog.yaml', 'utf8'),
};

let real;
let port;
let decisions;

beforeAll(async () => {
  real = await startRealHomeAssistant({ config, recorder: true, timeZone: 'Europe/Berlin' });
  decisions = await real.listen('battery_commons_decision');
  port = connectHomeAssistant({ url: real.url, token: real.token, heartbeat });
});

afterAll(async () => {
  decisions?.stop();
  await port?.close();
  await real?.stop();
});

describe('setting up the watchdog in a new Home Assistant', () => {
  const worded = (found) => found && wordProblem(found);
  const problem = (...entityIds) => worded(port.watchdogProblem(['input_boolean.plug', ...entityIds]));
  const save = (input) =>
    real.rest('config/automation/config/mine', {
      alias: 'Mine',
      use_blueprint: { path: 'battery_commons/watchdog.yaml', input },
    });

  it('creates the timer, offers the blueprint, and warns until it is saved', async () => {
    await eventually(async () => expect(await real.state(heartbeat.entityId)).toBe('active'));
    await eventually(() => expect(problem()?.status).toBe('no watchdog'));
    const blueprints = () => real.command({ type: 'blueprint/list', domain: 'automation' });
    await eventually(async () => expect(Object.keys(await blueprints())).toContain('battery_commons/watchdog.yaml'));
    await save({});
    await eventually(() => expect(problem()).toBeUndefined());
  });

  it('names a charger or battery that the automation leaves out, until it is added', async () => {
    expect(problem('input_number.amps', 'input_select.mode').cause).toContain('input_number.amps, input_select.mode');
    const target = { entity_id: 'input_select.mode' };
    const normal = { action: 'input_select.select_option', target, data: { option: 'normal' } };
    await save({ chargers: ['input_number.amps'], battery_actions: [normal] });
    await eventually(() => expect(problem('input_number.amps', 'input_select.mode')).toBeUndefined());
  });

  it("does not count a battery's script as covered by a hold mark", () => {
    expect(port.watchdogProblem(['script.echo'])).toBeUndefined();
    expect(worded(port.watchdogProblem(['script.echo'], { mustBeNamed: true })).cause).toContain('script.echo');
    expect(port.watchdogProblem(['input_select.mode'], { mustBeNamed: true })).toBeUndefined();
  });

  it('does not count being named as being marked', () => {
    expect(port.watchdogProblem(['script.echo'], { mustBeMarked: true })).toBeUndefined();
    expect(worded(port.watchdogProblem(['input_select.mode'], { mustBeMarked: true })).cause).toContain(
      'input_select.mode',
    );
  });

  it('warns while the automation is switched off', async () => {
    await real.act('automation.turn_off', 'automation.mine');
    await eventually(() => expect(problem()?.status).toBe('no watchdog'));
    await real.act('automation.turn_on', 'automation.mine');
    await eventually(() => expect(problem()).toBeUndefined());
  });

  it('does not count a switch as covered when the token may not mark it', async () => {
    const ordinary = connectHomeAssistant({ url: real.url, token: await real.addOrdinaryUser(), heartbeat });
    onTestFinished(ordinary.close);
    await ordinary.whenReady();
    await ordinary.markHeld('input_boolean.lamp', true);
    await eventually(() => expect(ordinary.watchdogProblem(['input_boolean.lamp'])?.severity).toBe('warning'));
  });
});

describe('the real Home Assistant', () => {
  function addStatistics(statistic_id, rows) {
    let sum = 0;
    const stats = rows.map(({ start, change }) => {
      sum += change;
      return { start: new Date(start).toISOString(), sum };
    });
    return real.importStatistics(statistic_id, 'kWh', stats);
  }

  itKeepsTheContract(() => ({
    port,
    setState: real.setState,
    removeEntity: real.removeEntity,
    togglePlug(isOn, actor) {
      const to = isOn ? 'on' : 'off';
      if (actor === 'automation') return real.rest('events/toggle', { to });
      return real.act(`input_boolean.turn_${to}`, 'input_boolean.plug');
    },
    addStatistics,
    firedEvents: () => decisions.events.map((event) => event.data),
    async outage(meanwhile) {
      await real.halt();
      await meanwhile().finally(real.restart);
    },
  }));

  it('is the pinned release, with no change of address on trial', async () => {
    expect((await real.rest('config')).version).toBe(real.release);
    expect(JSON.parse(readFileSync(`${real.directory}/.storage/http`, 'utf8')).data.pending ?? null).toBeNull();
  });

  it('refuses a wrong token, and we say so', async () => {
    const wrong = connectHomeAssistant({ url: real.url, token: 'wrong' });
    onTestFinished(wrong.close);
    await expect(wrong.whenReady()).rejects.toThrow('refused the access token');
  });

  it('gives Energy settings that we can read', async () => {
    const energy_sources = [{ type: 'battery', stat_energy_from: 'sensor.out', stat_energy_to: 'sensor.in' }];
    await real.command({ type: 'energy/save_prefs', energy_sources });
    const { battery } = readEnergySettings(await port.command({ type: 'energy/get_prefs' }));
    expect(battery).toMatchObject({ chargeEnergy: ['sensor.in'], dischargeEnergy: ['sensor.out'] });
  });

  it('tells us when its currency changes', async () => {
    await real.command({ type: 'config/core/update', currency: 'SEK' });
    await eventually(() => expect(port.locale().currency).toBe('SEK'));
  });

  it('releases at once when we stop soon after it restarted, without sitting out its wait for us', async () => {
    await port.markHeld('input_boolean.lamp', true);
    await port.close();
    await real.act('timer.cancel', heartbeat.entityId);
    await eventually(async () => expect(await real.state('input_boolean.lamp')).toBe('on'));
  });
});
