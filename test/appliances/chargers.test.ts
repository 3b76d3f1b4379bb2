// Each charger's mock shows its switch and status as its integration's source does.

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CHARGER_PRESETS, indexOf } from '../../scripts/list-presets.mjs';
import CHARGERS from '../../src/appliances/chargers';
import { cheapBetween, createApplianceHome } from '../support/appliance-home';

/** Statuses and switch states: without a car, paused, charging, and full. A missing switch state is the one that was set. */
const MOCKS = {
  easee: { status: ['disconnected', 'awaiting_start', 'charging', 'completed'] },
  zaptec: {
    status: ['disconnected', 'connected_finished', 'connected_charging', 'connected_finished'],
    shows: ['unavailable', 'off', 'on', 'unavailable'],
  },
  ocpp: { status: ['Available', 'Finishing', 'Charging', 'SuspendedEV'], shows: ['off', 'off', 'on', 'on'] },
  'go-e': { status: ['off', 'on', 'on', 'on'], options: ['0', '1', '2'], off: '1' },
  wallbox: {
    status: ['Ready', 'Paused', 'Charging', 'Waiting for car demand'],
    shows: ['unavailable', 'off', 'on', 'on'],
  },
  zappi: {
    status: ['EV Disconnected', 'EV Connected', 'Charging', 'EV Connected'],
    options: ['Eco+', 'Eco', 'Fast', 'Stopped'],
    only: 'Fast',
  },
  tesla: { status: ['disconnected', 'stopped', 'charging', 'complete'], shows: ['off', 'off', 'on', 'off'] },
};

async function withCharger(charger, options = {}) {
  const home = createApplianceHome({
    start: '2026-06-01T17:00:00Z',
    tickMs: 60_000,
    price: cheapBetween(20, 24),
    ...options,
  });
  const { house, clock } = home;
  const mock = MOCKS[charger];
  const switchEntity = mock.options ? 'select.charger' : 'switch.charger';
  const car = { isHome: false, set: mock.options?.[0] ?? 'on', amps: 16, writes: [] as number[] };
  let meter: any;
  const phase = () => {
    const isAllowed = mock.only ? car.set === mock.only : car.set !== (mock.off ?? 'off');
    return !car.isHome ? 0 : !isAllowed ? 1 : meter.kwh < 6 ? 2 : 3;
  };
  function show() {
    house.setState('sensor.status', mock.status[phase()]);
    house.setState(switchEntity, mock.shows?.[phase()] ?? car.set, { options: mock.options });
  }
  meter = home.addDevice('meter', () => (phase() === 2 ? 0.23 * car.amps : 0));
  const onAction = (action, apply) =>
    house.onAction(action, ({ data }) => {
      meter.step();
      apply(data);
      show();
      meter.step();
    });
  for (const state of ['on', 'off']) onAction(`switch.turn_${state}`, () => (car.set = state));
  onAction('select.select_option', ({ option }) => (car.set = option));
  const setAmps = (amps) => Object.assign(car, { amps }).writes.push(amps);
  onAction('number.set_value', ({ value }) => [setAmps(value), house.setState('number.amps', value)]);
  onAction('easee.set_charger_dynamic_limit', ({ device_id, current }) => device_id === 'box' && setAmps(current));
  house.onCommand('config/entity_registry/get', () => ({ device_id: 'box' }));
  house.setState('number.amps', 16, { min: 6, max: 32, unit_of_measurement: 'A' });
  const repeat = () => [show(), clock.after(60_000, repeat)];
  repeat();
  const setpointEntity = CHARGERS[charger].entities.setpointEntity ? 'number.amps' : '';
  await home.deploy('car', {
    preset: 'car',
    charger,
    switchEntity,
    setpointEntity,
    pluggedInEntity: 'sensor.status',
    powerEntity: 'sensor.meter_power',
    energyKwh: 8,
  });
  return { home, car, meter, plugIn: () => [Object.assign(car, { isHome: true }), show()] };
}

test('every file is listed, and has a mock', () => {
  expect(readFileSync(`${CHARGER_PRESETS}/index.ts`, 'utf8')).toBe(indexOf(CHARGER_PRESETS));
  expect(Object.keys(MOCKS).sort()).toEqual(Object.keys(CHARGERS));
});

test.each(Object.keys(MOCKS))('%s waits, charges until the car is full, and is given back', async (charger) => {
  const { home, car, meter, plugIn } = await withCharger(charger);
  const owners = car.set;
  await home.until('18:00');
  expect([home.view('car').reason.code, home.problems('car')]).toEqual(['unplugged', []]);
  plugIn();
  await home.until('20:00');
  expect(meter.kwh).toBeLessThan(0.7);
  await home.until('23:30');
  expect(meter.kwh).toBeGreaterThanOrEqual(6);
  expect([home.view('car').reason.code, home.problems('car')]).toEqual(['satisfied', []]);
  await home.stop();
  expect(car.set).toBe(owners);
});

test("a Zaptec's current is cut at once for the fuse, at most twice, and rises after a quarter of an hour", async () => {
  const { home, car, plugIn } = await withCharger('zaptec', { price: () => 0.3, conditions: { powerLimitKw: 6 } });
  plugIn();
  await home.minutes(3);
  car.writes.length = 0;
  for (const baseKw of [3, 3.5, 4, 0]) {
    home.baseKw = baseKw;
    await home.minutes(3);
    expect(home.netKw()).toBeLessThanOrEqual(6);
  }
  expect(car.writes).toEqual([expect.any(Number), 6]);
  await home.minutes(12);
  expect(car.amps).toBeGreaterThan(6);
});

test("an Easee's current is sent again when its cloud has refused it", async () => {
  const { home, car, plugIn } = await withCharger('easee', { price: () => 0.3, conditions: { powerLimitKw: 6 } });
  let refusalsLeft = 1;
  home.baseKw = 4;
  plugIn();
  await home.minutes(5);
  home.house.onAction('easee.set_charger_dynamic_limit', ({ data }) => {
    if (refusalsLeft-- > 0) throw new Error('Too many requests');
    car.amps = Number(data?.current);
  });
  home.baseKw = 0;
  await home.minutes(10);
  expect([car.amps, home.problems('car')]).toEqual([16, []]);
});

test("the watchdog restores an Easee's current by its action", async () => {
  const { home, car, plugIn } = await withCharger('easee', { price: () => 0.3, conditions: { powerLimitKw: 6 } });
  home.baseKw = 4;
  plugIn();
  await home.minutes(5);
  expect(car.amps).toBeLessThan(9);
  home.kill();
  await home.house.runWatchdog();
  expect(car.amps).toBe(16);
});
