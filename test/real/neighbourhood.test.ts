// Three homes and a coordinator, in two Node-RED processes, play one day through Mosquitto and Home Assistant.
import { DateTime } from 'luxon';
import { connectAsync } from 'mqtt';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { sum } from '../../src/common/numbers';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { withSettings } from '../../src/demo/flow';
import { generatedPlan } from '../../src/demo/plans';
import { createSite } from '../../src/demo/site';
import { flowFor } from '../../src/demo/site-flow';
import { loadScenario } from '../../src/import/scenario/load-scenario';
import { timetablePrices, timetableSchema } from '../../src/tariff/logic/timetable';
import { fieldsIn, ONE_OF_EACH_MESSAGE, unlistedFields } from '../support/allowed-traffic';
import { startMosquitto } from '../support/mosquitto';
import { createHeldClock, startNodeRed, until } from '../support/node-red';
import { startRealHomeAssistant } from '../support/real-home-assistant';
import { hasSharedData, sharedPath } from '../support/shared-data';
import { helpersOf, mirrorHouse, withHelpers } from '../support/site-in-real-home-assistant';

const SPEED = 900;
/** In hours from the midnight before the day that is played, which is the data's second. */
const HOURS = { start: 15, peakStart: 16, peakEnd: 21, restart: 22, back: 23, deadline: 31, end: 39 };
const PATIENT_PUMP = 'input_boolean.home_1_pool_pump';
const HURRIED_PUMP = 'input_boolean.home_2_pool_pump';

/** A resident's own automation: the second home's pump never waits. */
const RUN_NOW = {
  alias: 'Never wait',
  trigger: [{ platform: 'state', entity_id: 'sensor.commons_pump_2_state', to: 'waiting' }],
  action: [{ service: 'button.press', target: { entity_id: 'button.commons_pump_2_run_now' } }],
};

async function threeHomes() {
  const { scenario: generated } = generatedPlan(3);
  if (hasSharedData) {
    const measured = await loadScenario(sharedPath('data/fontana-tou.json'));
    return { ...measured, homes: measured.homes.slice(0, 3), battery: generated.battery };
  }
  const periods = [{ from: '16:00', to: '21:00', importPrice: 0.54 }];
  const span = { startMs: generated.startMs, endMs: generated.startMs + 5 * DAY_MS };
  const timetable = timetableSchema.parse({ importPrice: 0.22, exportPrice: 0.05, periods });
  return { ...generated, prices: timetablePrices(timetable, generated.timeZone, span) };
}

/** Homes are booked by their energy counters. */
function homeTab(tab, index) {
  const meter = `sensor.home_${index + 1}_grid`;
  const pump = { name: `Pump ${index + 1}`, runHours: 3, readyBy: '07:00' };
  return withSettings(tab, {
    'commons-household': { gridEntity: `${meter}_import`, gridExportEntity: `${meter}_export` },
    'commons-appliance': index < 2 ? pump : {},
  });
}

const cleanUps: (() => unknown)[] = [];
const traffic: { topic: string; payload: string }[] = [];
const timeline: { atMs: number; realMs: number }[] = [];
const ownEntities: Record<string, string>[] = [];
let homeAssistant, site, clock, timeAt, tabs, processes;

function keep(part, cleanUp = part.stop) {
  cleanUps.push(cleanUp);
  return part;
}

async function startProcess(flow, { brokerUrl, homeBrokerUrl }) {
  const addressed = withSettings(withHelpers(flow), {
    'commons-home-assistant': { url: homeAssistant.url, brokerUrl: homeBrokerUrl },
    'commons-neighbourhood': { brokerUrl },
  });
  const connections = flow.filter(({ type }) => type === 'commons-home-assistant');
  const credentials = Object.fromEntries(connections.map(({ id }) => [id, { token: homeAssistant.token }]));
  const nodeRed = await startNodeRed({ flow: addressed, credentials, clock });
  return keep(nodeRed, nodeRed.close);
}

async function noteOwnEntities() {
  const own = (await homeAssistant.rest('states')).filter(({ entity_id }) => entity_id.includes('.commons_'));
  ownEntities.push(Object.fromEntries(own.map(({ entity_id, state }) => [entity_id, state])));
}

/** It asks for nothing that takes a tick, since the clock is held meanwhile. */
async function untilReconnected() {
  let seen;
  async function isReconnected() {
    const statuses = await Promise.all(processes.map((nodeRed) => nodeRed.getJson('/battery-commons/api/status')));
    const lost = statuses.flatMap(({ problems }) => problems).filter(({ code }) => code.startsWith('home-assistant-'));
    const entityIds = ['button.commons_pump_1_run_now', 'sensor.home_1_pool_pump_power'];
    const states = await Promise.all(entityIds.map(async (id) => (await homeAssistant.state(id)) ?? 'unavailable'));
    seen = { lost, states };
    return lost.length === 0 && !states.includes('unavailable');
  }
  await until(() => `the nodes to reconnect: ${JSON.stringify(seen)}`, isReconnected, 120_000);
}

const untilHour = (hour) => until(`hour ${hour}`, () => clock.nowMs() >= timeAt(hour), 300_000);

beforeAll(async () => {
  const scenario = await threeHomes();
  const midnight = DateTime.fromMillis(scenario.startMs, { zone: scenario.timeZone }).plus({ days: 1 });
  timeAt = (hour) => midnight.toMillis() + hour * HOUR_MS;
  clock = createHeldClock(timeAt(HOURS.start), SPEED);
  cleanUps.push(clock.stop);
  clock.lead(async (atMs) => void timeline.push({ atMs, realMs: Date.now() }));
  site = createSite(
    { scenario, appliances: [['pool-pump'], ['pool-pump'], ['water-heater']], isOneHouse: true },
    clock,
  );
  const stopSite = site.run(5 * MINUTE_MS);
  cleanUps.push(stopSite);

  const [shared, own] = [keep(await startMosquitto()), keep(await startMosquitto())];
  const listener = await connectAsync(shared.url);
  cleanUps.push(() => listener.endAsync(true));
  await listener
    .on('message', (topic, payload) => traffic.push({ topic, payload: String(payload) }))
    .subscribeAsync('#');

  const { timeZone, currency } = scenario;
  const config = { ...helpersOf(site.building), automation: [RUN_NOW] };
  homeAssistant = keep(
    await startRealHomeAssistant({ config, mqttPort: own.port, recorder: true, timeZone, currency }),
  );
  cleanUps.push(await mirrorHouse(site.building, homeAssistant));

  const [building, ...homes] = flowFor(site).tabs;
  tabs = homes.map(homeTab);
  const urls = { brokerUrl: shared.url, homeBrokerUrl: own.url };
  processes = [await startProcess([...building, ...tabs[2]], urls), await startProcess([...tabs[0], ...tabs[1]], urls)];
  await until('the button to be discovered', () => homeAssistant.state('button.commons_pump_2_run_now'));

  clock.release();
  await untilHour(HOURS.restart);
  await noteOwnEntities();
  // The outage lasts one simulated hour, however long the restart takes on this machine.
  const restarted = homeAssistant.restart();
  await untilHour(HOURS.back);
  clock.hold();
  await restarted;
  await untilReconnected();
  clock.release();
  await untilHour(HOURS.end);
  await noteOwnEntities();
  stopSite();
});

afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

/** Home Assistant's own record of an entity, in simulated time. */
async function historyOf(entityId) {
  const rows = await homeAssistant.history(entityId, timeline[0].realMs);
  return rows.map(({ state, timeMs }) => ({ state, atMs: timeline.findLast(({ realMs }) => realMs <= timeMs)!.atMs }));
}

const stateAt = (history, atMs) => history.findLast((row) => row.atMs <= atMs)?.state;
const sentBy = (tab, type, topic) =>
  processes
    .flatMap((nodeRed) => nodeRed.sent(tab.find((node) => node.type === type).id))
    .filter((message) => message.topic === topic);

it('Home Assistant shows that a pump stayed off through the peak, and ran before its deadline', async () => {
  const history = await historyOf(PATIENT_PUMP);
  // A second of real delay is a quarter of an hour here.
  const peak = { startMs: timeAt(HOURS.peakStart + 0.5), endMs: timeAt(HOURS.peakEnd) };
  expect(stateAt(history, peak.startMs)).toBe('off');
  expect(history.filter(({ atMs }) => atMs > peak.startMs && atMs < peak.endMs)).toEqual([]);
  expect(history.find(({ state, atMs }) => state === 'on' && atMs >= peak.endMs).atMs).toBeLessThan(
    timeAt(HOURS.deadline),
  );
});

it('Home Assistant shows that the battery was commanded, and given back', async () => {
  const modes = (await historyOf('input_select.battery_mode')).map(({ state }) => state);
  expect(modes.join()).toMatch(/(charge|hold).*normal/);
});

it('books the energy that the meters counted, also while Home Assistant was down', async () => {
  for (const [index, { meter }] of site.homes.entries()) {
    for (const key of ['importKwh', 'exportKwh']) {
      const booked = () => sum(sentBy(tabs[index], 'commons-household', 'booking').map(({ payload }) => payload[key]));
      await expect.poll(booked, { timeout: 30_000 }).toBeCloseTo(meter[key], 2);
    }
    expect(meter.importKwh).toBeGreaterThan(1);
  }
});

it("the neighbourhood's broker carries only the allowed fields, no device's name and no token", () => {
  expect(unlistedFields(traffic)).toEqual([]);
  expect(fieldsIn(traffic)).toEqual(expect.arrayContaining(ONE_OF_EACH_MESSAGE));
  expect(traffic.filter(({ topic, payload }) => /pump|heater|sensor\.|homeassistant/i.test(topic + payload))).toEqual(
    [],
  );
  expect(traffic.some(({ payload }) => payload.includes(homeAssistant.token))).toBe(false);
  for (const nodeRed of processes) expect(nodeRed.log()).not.toContain(homeAssistant.token);
});

it('our entities appear in Home Assistant, and go on updating after its restart', () => {
  const [before, after] = ownEntities;
  const home = site.homes[0].name.toLowerCase().replace(' ', '_');
  const changing = [`${home}_balance`, 'pump_1_deadline', 'neighbourhood_reason'].map(
    (name) => `sensor.commons_${name}`,
  );
  for (const entityId of changing) {
    for (const states of [before, after]) expect(states[entityId], entityId).not.toMatch(/^(unknown|unavailable)$/);
    expect(after[entityId], entityId).not.toBe(before[entityId]);
  }
  expect(Object.keys(after).filter((entityId) => after[entityId] === 'unavailable')).toEqual([]);
});

it('an automation presses "run now", and the switch turns on in the peak', async () => {
  const decisions = sentBy(tabs[1], 'commons-appliance', 'decision');
  expect(decisions.map(({ reason }) => reason.code)).toContain('run-now');
  expect(stateAt(await historyOf(HURRIED_PUMP), timeAt(HOURS.peakStart + 1.5))).toBe('on');
});

it('after the restart switches are commanded again, and no node shows an error', async () => {
  const later = (await historyOf(PATIENT_PUMP)).filter(({ atMs }) => atMs > timeAt(HOURS.back + 1));
  expect(later.length).toBeGreaterThan(0);
  for (const nodeRed of processes) {
    const { problems } = await nodeRed.getJson('/battery-commons/api/status');
    expect(problems.filter(({ severity }) => severity === 'error')).toEqual([]);
  }
});
