import { afterAll, beforeAll, expect, it } from 'vitest';
import { startNodeRed } from '../support/node-red';
import { startRealHomeAssistant } from '../support/real-home-assistant';

const MODE = 'input_select.battery_mode';
const LIMIT = 'input_number.battery_power_limit';

let homeAssistant;
let nodeRed;

beforeAll(async () => {
  homeAssistant = await startRealHomeAssistant({
    config: {
      input_select: { battery_mode: { options: ['Self use', 'Hold', 'Charge', 'Discharge'], initial: 'Self use' } },
      input_number: { battery_power_limit: { min: 0, max: 5000, step: 100, initial: 3300, unit_of_measurement: 'W' } },
    },
    watchdog: { start_grace_seconds: 0 },
  });
  await homeAssistant.setState('sensor.battery_level', 40, { unit_of_measurement: '%' });
  await homeAssistant.setState('sensor.battery_power', 0, { unit_of_measurement: 'W' });
  const battery = {
    id: 'battery',
    type: 'commons-battery',
    homeAssistant: 'home',
    capacityKwh: 10,
    chargeKw: 5,
    dischargeKw: 5,
    stateOfChargeEntity: 'sensor.battery_level',
    powerEntity: 'sensor.battery_power',
    isWatchOnly: false,
    preset: 'select',
    roles: { mode: MODE, powerLimit: LIMIT, normalOption: 'Self use' },
  };
  nodeRed = await startNodeRed({
    flow: [{ id: 'home', type: 'commons-home-assistant', url: homeAssistant.url, heartbeatSeconds: 6 }, battery],
    credentials: { home: { token: homeAssistant.token } },
  });
});

afterAll(async () => {
  await nodeRed?.close();
  await homeAssistant?.stop();
});

const untilShown = (entityId, isRight) =>
  nodeRed.until(`${entityId} to change`, async () => isRight(await homeAssistant.state(entityId)));

it("the blueprint, saved as it is, puts back all the owner's settings when Node-RED is killed", async () => {
  await nodeRed.until('a battery without problems', () => nodeRed.status('battery')?.text === 'normal 40%');
  await untilShown('timer.battery_commons_heartbeat', (state) => state === 'active');
  expect(await nodeRed.send('battery', { topic: 'mode', payload: { mode: 'charge', powerKw: 2.55 } })).toBeUndefined();
  await untilShown(MODE, (state) => state === 'Charge');
  expect(await homeAssistant.state(LIMIT)).toBe('2500.0');
  expect(nodeRed.status('battery').text).toBe('charge 40%');

  await nodeRed.kill();
  await untilShown(MODE, (state) => state === 'Self use');
  const { context } = await homeAssistant.entity(MODE);
  expect(context.user_id, 'an automation made the change, not our token').toBeNull();
  await untilShown(LIMIT, (state) => state === '3300.0');

  await nodeRed.restart();
  await nodeRed.until('a battery without problems', () => nodeRed.status('battery')?.text === 'normal 40%');
  expect([await homeAssistant.state(MODE), await homeAssistant.state(LIMIT)]).toEqual(['Self use', '3300.0']);
});
