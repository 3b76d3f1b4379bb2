import { expect, test } from 'vitest';
import { MINUTE_MS } from '../../src/common/time';
import { followEntity } from '../../src/metering/freshness';
import { openFlowSensor } from '../../src/metering/sensor';
import { createHouse } from '../../src/simulation/stand-in/house';
import { createRecordingOutlet, createTestHost } from '../support/host';

function setUp() {
  const host = createTestHost();
  const house = createHouse({ clock: host.clock });
  const context = { nodeId: 'node', host, outlet: createRecordingOutlet(), homeAssistant: house.connect() };
  const wait = (minutes) => host.clock.advance(minutes * MINUTE_MS);
  async function poll(everyMinutes, values) {
    for (const value of values) {
      await wait(everyMinutes);
      house.setState('sensor.a', value, { unit_of_measurement: 'W' });
      await wait(0);
    }
  }
  return { context, wait, poll, nowMs: host.clock.nowMs, entity: followEntity(context, 'sensor.a') };
}

test('the period is learned although unchanged values are not passed on', async () => {
  const { entity, poll } = setUp();
  await poll(5, [1, 2]);
  expect(entity.periodMs()).toBeUndefined();
  await poll(5, [2, 2, 2, 3, 3, 4, 5, 5, 5]);
  expect([entity.value(), entity.periodMs(), entity.ageMs()]).toEqual([5, 5 * MINUTE_MS, 10 * MINUTE_MS]);
});

test('one report out of turn does not make a slow source seem fast', async () => {
  const { entity, poll } = setUp();
  await poll(30, [1, 2]);
  await poll(0.1, [3]);
  expect(entity.periodMs()).toBe(30 * MINUTE_MS);
});

test('a reading answers a command once it changes, or once a report was due', async () => {
  const { entity, poll, wait, nowMs } = setUp();
  await poll(4, [1, 2, 3]);
  const commandMs = nowMs();
  await wait(4);
  expect(entity.hasReportedSince(commandMs)).toBe(false);
  await wait(1);
  expect(entity.hasReportedSince(commandMs)).toBe(true);
  const laterMs = nowMs();
  await poll(1, [4]);
  expect(entity.hasReportedSince(laterMs)).toBe(true);
  await poll(1, ['unavailable']);
  await wait(60);
  expect([entity.hasReportedSince(laterMs), entity.ageMs()]).toEqual([false, undefined]);
});

test('a state found at the start keeps its age, and a saved period holds at once', async () => {
  const { context, entity, poll, wait, nowMs } = setUp();
  await poll(10, [1, 2, 3]);
  await wait(7);
  const { freshness } = openFlowSensor(context, { entityId: 'sensor.a', label: '', savedGapsMs: entity.gapsMs() });
  expect([freshness.ageMs(), freshness.periodMs()]).toEqual([7 * MINUTE_MS, 10 * MINUTE_MS]);
  expect(freshness.hasReportedSince(nowMs() - MINUTE_MS)).toBe(false);
});
