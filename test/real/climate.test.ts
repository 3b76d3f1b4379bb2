// The real Home Assistant's generic thermostat and watchdog, and a node that has learned its building in a simulation.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { linkPackage } from '../../src/demo/node-red';
import { CLIMATE, heatedHome } from '../support/heat/heated-home';
import { createHeldClock, startNodeRed } from '../support/node-red';
import { startRealHomeAssistant } from '../support/real-home-assistant';

const userDirectory = mkdtempSync(join(tmpdir(), 'battery-commons-test-'));
let real;
let nodeRed;

afterAll(async () => {
  await nodeRed?.close();
  await real?.stop();
  rmSync(userDirectory, { recursive: true, force: true });
});

/** Stores what it has learned by an hour before the dear hours. */
async function learnBuilding() {
  const { home, days } = await heatedHome();
  await days(4);
  await home.until('16:00');
  await home.stop();
  for (const [name, text] of home.host().disk.files) {
    const path = join(userDirectory, 'battery-commons', name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  return home.clock.nowMs();
}

test('a thermostat is steered, overridden by a person, and restored by the watchdog', async () => {
  const nowMs = await learnBuilding();
  const thermostat = { name: 'house', heater: 'input_boolean.pump', target_sensor: 'sensor.room', target_temp: 21 };
  real = await startRealHomeAssistant({
    config: {
      input_boolean: { pump: {} },
      climate: [{ platform: 'generic_thermostat', initial_hvac_mode: 'heat', target_temp_step: 0.5, ...thermostat }],
    },
    watchdog: { stagger_seconds: 1 },
  });
  await real.setState('sensor.room', 21, { unit_of_measurement: '°C' });
  const clock = createHeldClock(nowMs, 15);
  const timetable = { importPrice: 0.2, periods: [{ name: 'Peak', from: '17:00', to: '20:00', importPrice: 0.6 }] };
  const band = { comfortLow: 20, comfortHigh: 23, minOnMinutes: 0, minOffMinutes: 0 };
  linkPackage(userDirectory);
  nodeRed = await startNodeRed({
    clock,
    userDirectory,
    credentials: { ha: { token: real.token } },
    flow: [
      { id: 'ha', type: 'commons-home-assistant', url: real.url, heartbeatSeconds: 9 },
      { id: 'tariff', type: 'commons-tariff', homeAssistant: 'ha', source: 'timetable', timetable },
      { id: 'home', type: 'commons-household', homeAssistant: 'ha' },
      { id: 'house', type: 'commons-appliance', preset: 'heat-pump', thermostatEntity: CLIMATE, ...band },
    ],
  });
  clock.release();
  const target = async () => (await real.entity(CLIMATE)).attributes.temperature;
  const leaves = (value) =>
    nodeRed.until(`the target to leave ${value}`, async () => (await target()) !== value, 150_000);
  const reason = () => nodeRed.sent('house').findLast(({ topic }) => topic === 'decision')?.reason.code;
  const minutePasses = (fromMs = clock.nowMs()) => nodeRed.until('a minute', () => clock.nowMs() > fromMs + 60_000);

  await leaves(21);
  expect([20.5, 22.5]).toContain(await target());
  await minutePasses();

  await real.act('climate.set_temperature', CLIMATE, { temperature: 21.5 });
  await nodeRed.until('the change to be noticed', () => reason() === 'target-by-hand');
  await minutePasses();
  expect(await target()).toBe(21.5);

  await nodeRed.send('house', { topic: 'resume' });
  await leaves(21.5);
  const ours = await target();
  await nodeRed.kill();
  await leaves(ours);
  expect([await target(), await real.state(CLIMATE)]).toEqual([21.5, 'heat']);
  const helper = 'input_text.battery_commons_restores_climate_house';
  await nodeRed.until('the way back to be cleared', async () => (await real.state(helper)) === '');
});
