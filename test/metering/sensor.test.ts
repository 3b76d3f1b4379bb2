import { describe, expect, it } from 'vitest';
import { wordProblem } from '../../src/common/explanation';
import { HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { openFlowSensors } from '../../src/metering/sensor-list';
import { createHouse } from '../../src/simulation/stand-in/house';
import { createRecordingOutlet, createTestHost } from '../support/host';

function setUp(options = {}) {
  const host = createTestHost();
  const house = createHouse({ clock: host.clock });
  const context = { nodeId: 'node', host, outlet: createRecordingOutlet(), homeAssistant: house.connect() };
  const open = (more = {}) =>
    openFlowSensors(context, { entityId: 'sensor.a', label: 'role/load', ...options, ...more });
  /** Sets a state and keeps it for some minutes. */
  const show = async (value, unit, minutes = 1, entityId = 'sensor.a') => {
    house.setState(entityId, String(value), { unit_of_measurement: unit });
    await host.clock.advance(minutes * MINUTE_MS);
  };
  return { host, house, open, show, sensor: open() };
}

describe('a power sensor', () => {
  it('is converted by its unit on every reading', async () => {
    const { sensor, show } = setUp();
    await show(1500, 'W', 60);
    await show(2, 'kW', 30);
    await show(0.004, 'MW', 15);
    expect(sensor.powerKw()).toBe(4);
    expect(sensor.totals().forwardKwh).toBeCloseTo(3.5);
  });

  it('is not stale when it has simply not changed', async () => {
    const { sensor, show } = setUp();
    await show(100, 'W', 24 * 60);
    expect([sensor.powerKw(), sensor.problem()]).toEqual([0.1, undefined]);
  });

  it.each(['unavailable', 'unknown'])('is not zero while %s, books nothing then, and comes back', async (state) => {
    const { sensor, show } = setUp();
    await show(1000, 'W', 60);
    await show(state, 'W', 60);
    expect(sensor.powerKw()).toBeUndefined();
    expect(wordProblem(sensor.problem()).cause).toBe(`The load sensor sensor.a is ${state}.`);
    await show(1000, 'W', 60);
    expect(sensor.problem()).toBeUndefined();
    expect(sensor.totals().forwardKwh).toBeCloseTo(2);
  });

  it('is unknown while Home Assistant is away', async () => {
    const { sensor, show, house, host } = setUp();
    await show(1000, 'W', 60);
    house.setOnline(false);
    await host.clock.advance(HOUR_MS);
    expect(sensor.powerKw()).toBeUndefined();
    house.setOnline(true);
    await host.clock.advance(0);
    expect(sensor.powerKw()).toBe(1);
    expect(sensor.totals().forwardKwh).toBeCloseTo(1);
  });

  it('refuses an unknown unit by name, and an impossible value', async () => {
    const { sensor, show } = setUp();
    await show(5, 'A');
    expect(wordProblem(sensor.problem())).toMatchObject({
      severity: 'error',
      cause: expect.stringContaining('unknown unit "A"'),
    });
    await show(65535, 'kW');
    expect(sensor.problem().code).toBe('implausible-reading');
    expect(sensor.totals().forwardKwh).toBe(0);
  });

  it('names an entity that does not exist', () => {
    expect(wordProblem(setUp().sensor.problem()).cause).toContain('no entity sensor.a');
  });

  it('adds up inverters with opposite signs', async () => {
    const { sensor, show } = setUp({ entityId: 'sensor.a, -sensor.b' });
    await show(-2, 'kW', 0, 'sensor.b');
    await show(1000, 'W', 60);
    expect(sensor.powerKw()).toBe(3);
    expect(sensor.totals()).toEqual({ forwardKwh: 3, backwardKwh: 0 });
  });
});

describe('an energy counter', () => {
  it('gives power as well, which falls when it stops counting', async () => {
    const { sensor, show } = setUp();
    for (let minute = 0; minute < 5; minute++) await show(1000 + 50 * minute, 'Wh');
    expect(sensor.powerKw()).toBeCloseTo(3);
    await show(1200, 'Wh', 60);
    expect(sensor.powerKw()).toBeLessThan(0.1);
    expect(sensor.totals().forwardKwh).toBeCloseTo(0.2);
  });

  it.each([1, 180])('books nothing for reading 0 for %i minutes and then its old total', async (minutes) => {
    const { sensor, show } = setUp();
    await show(8, 'kWh');
    await show(0, 'kWh', minutes);
    await show(8.1, 'kWh');
    expect(sensor.totals().forwardKwh).toBeCloseTo(0.1);
  });

  it('counts on after a reset that lasts, and loses nothing', async () => {
    const { sensor, show } = setUp();
    for (const kwh of [11, 12, 0, 0.2, 0.4, 0.6]) await show(kwh, 'kWh', 6);
    expect(sensor.totals()).toEqual({ forwardKwh: expect.closeTo(1.6), backwardKwh: 0 });
  });

  it('books nothing for a leap, whether it passes or stays', async () => {
    const { sensor, show } = setUp();
    for (const kwh of [100, 99999, 101]) await show(kwh, 'kWh', 6);
    await show(600, 'kWh', 12 * 60);
    await show(602, 'kWh');
    expect(sensor.totals().forwardKwh).toBeCloseTo(3);
  });

  it('makes up for the time that we were down', async () => {
    const { sensor, show, open } = setUp();
    await show(100, 'kWh');
    sensor.close();
    await show(104, 'kWh', 120);
    expect(open({ marks: sensor.marks() }).totals().forwardKwh).toBe(4);
  });
});

describe('readings by message', () => {
  it('are in watts unless a unit is given, and lapse after an hour', async () => {
    const { sensor, host } = setUp({ entityId: '' });
    sensor.feed('2000', undefined);
    await host.clock.advance(3 * HOUR_MS);
    expect(sensor.problem().code).toBe('stale-reading');
    expect(sensor.totals().forwardKwh).toBe(2);
    sensor.feed(1, 'kW');
    expect([sensor.powerKw(), sensor.problem()]).toEqual([1, undefined]);
  });

  it.each([null, '', 'on', true, {}])('refuse %j', (payload) => {
    expect(() => setUp({ entityId: '' }).sensor.feed(payload, 'W')).toThrow('not a plausible number');
  });
});
