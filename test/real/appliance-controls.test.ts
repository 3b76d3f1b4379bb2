// The appliance service on a manual clock, and the real Home Assistant's template entities. The tests are one story, in order.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { applianceService } from '../../src/appliances/service';
import { MINUTE_MS } from '../../src/common/time';
import { householdService } from '../../src/household/service';
import { connectHomeAssistant } from '../../src/platform/home-assistant/connect';
import { tariffService } from '../../src/tariff/service';
import { eventually } from '../support/home-assistant-contract';
import { createTestHost, startService } from '../support/host';
import { startRealHomeAssistant } from '../support/real-home-assistant';

const [CHARGER, TANK, AMPS] = ['select.charger', 'water_heater.tank', 'input_number.amps'];
const host = createTestHost({ start: '2026-06-01T12:00:00Z', pace: { tickMs: MINUTE_MS, replyMs: MINUTE_MS } });
let real;
let homeAssistant;
let nodes;

const choose = (entity_id, option) => [
  { action: 'input_select.select_option', target: { entity_id }, data: { option } },
];

beforeAll(async () => {
  const [chargeModes, tankModes] = [
    ['Eco+', 'Eco', 'Fast', 'Stopped'],
    ['eco', 'performance', 'off'],
  ];
  const select = {
    name: 'Charger',
    state: "{{ states('input_select.charger') }}",
    options: `{{ ${JSON.stringify(chargeModes)} }}`,
    select_option: choose('input_select.charger', '{{ option }}'),
  };
  const water_heater = {
    name: 'Tank',
    operation_mode: "{{ states('input_select.tank') }}",
    operation_list: `{{ ${JSON.stringify(tankModes)} }}`,
    set_operation_mode: choose('input_select.tank', '{{ operation_mode }}'),
  };
  real = await startRealHomeAssistant({
    config: {
      input_select: { charger: { options: chargeModes }, tank: { options: tankModes } },
      input_number: { amps: { min: 6, max: 32, initial: 32, unit_of_measurement: 'A' } },
      template: [{ select: [select] }, { water_heater: [water_heater] }],
    },
    watchdog: { stagger_seconds: 1 },
  });
  const heartbeat = { entityId: 'timer.battery_commons_heartbeat', seconds: 15 };
  homeAssistant = connectHomeAssistant({ url: real.url, token: real.token, heartbeat });
  await homeAssistant.whenReady();
  const periods = [{ from: '18:00', to: '19:00', importPrice: 0.1 }];
  const context = { host, homeAssistant };
  startService(tariffService, { source: 'timetable', timetable: { importPrice: 0.4, periods } }, context);
  startService(householdService, {}, context);
  const usual = { readyBy: '23:00', runHours: 0.9, minOnMinutes: 0, minOffMinutes: 0 };
  nodes = [
    { preset: 'car', switchEntity: CHARGER, setpointEntity: AMPS, fallback: 10 },
    { preset: 'water-heater', switchEntity: TANK },
  ].map((settings) => startService(applianceService, { ...usual, ...settings }, { host }));
});

afterAll(async () => {
  await homeAssistant?.close();
  await real?.stop();
});

const states = () => Promise.all([CHARGER, TANK].map(real.state));
const become = (...expected) =>
  eventually(async () => {
    await host.clock.advance(1000);
    expect(await states()).toEqual(expected);
    expect([CHARGER, TANK].map((entityId) => homeAssistant.state(entityId).state)).toEqual(expected);
  });
const tell = (topic) => nodes.map((node) => node.input({ topic }));

test('a select-driven charger and a water heater are held, with no problem', async () => {
  await become('Stopped', 'off');
  await host.clock.advance(MINUTE_MS);
  expect(nodes.flatMap(({ outlet }) => outlet.problems)).toEqual([]);
});

test('they are released in the cheap hour, and held again after it', async () => {
  await host.clock.advance(Date.parse('2026-06-01T18:00:00Z') - host.clock.nowMs());
  await become('Fast', 'eco');
  expect(Number(await real.state(AMPS))).toBeLessThanOrEqual(16);
  await host.clock.advance(62 * MINUTE_MS);
  await become('Stopped', 'off');
});

test("a pause gives them back in their owner's modes", async () => {
  tell('pause');
  await become('Eco+', 'eco');
  tell('resume');
  await become('Stopped', 'off');
});

test("the watchdog frees them, and sets the node's fallback current", async () => {
  await real.act('input_number.set_value', AMPS, { value: 20 });
  await homeAssistant.close();
  await eventually(async () => expect(await states()).toEqual(['Eco+', 'eco']));
  expect(Number(await real.state(AMPS))).toBe(10);
});
