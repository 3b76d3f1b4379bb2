import { expect, test } from 'vitest';
import { applianceService } from '../../src/appliances/service';
import { batteryService } from '../../src/battery/service';
import { wordReason } from '../../src/common/explanation';
import { clamp } from '../../src/common/numbers';
import { HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { householdService } from '../../src/household/service';
import { coordinatorService } from '../../src/sharing/service';
import { createHouse } from '../../src/simulation/stand-in/house';
import { tariffService } from '../../src/tariff/service';
import { createTestHost, startService } from '../support/host';

const CHEAP_NIGHT = { importPrice: 0.4, periods: [{ from: '00:00', to: '06:00', importPrice: 0.1 }] };

/** `baseKw` is by the hour of the day, and so is the past's `usualKw`. */
function createHome(start, tariff, baseKw = (_hour) => 0.4, usualKw = baseKw) {
  const host = createTestHost({ start, pace: { tickMs: MINUTE_MS, replyMs: 5000 } });
  const house = createHouse({ clock: host.clock, timeZone: 'UTC' });
  const startNode = (service, saved) => startService(service, saved, { host, homeAssistant: house.connect() });
  const show = (name, kw) => house.setState(`sensor.${name}`, Math.round(1000 * kw), { unit_of_measurement: 'W' });
  const state = (id) => house.state(id)?.state;
  const hourOf = (ms) => (ms / HOUR_MS) % 24;
  const quartersKw = new Map();
  const home = { carKwh: 0, tankKwh: 0, cheapKwh: 0, storedKwh: 1, hasBattery: false };
  const needs = { carKwh: 0, tankKwh: 0 };

  function step(hours) {
    const nowMs = host.clock.nowMs() + 3000;
    const isOn = (name) => state(`switch.${name}`) === 'on' && home[`${name}Kwh`] < needs[`${name}Kwh`];
    const [carKw, tankKw] = [isOn('car') ? 0.23 * Number(state('number.car')) : 0, isOn('tank') ? 3 : 0];
    const netKw = baseKw(hourOf(nowMs)) + carKw + tankKw;
    const wantedKw = { charge: Number(state('number.limit')) / 1000, hold: 0 }[state('select.mode')] ?? -netKw;
    const batteryKw = home.hasBattery ? clamp(wantedKw, home.storedKwh > 1 ? -5 : 0, home.storedKwh < 10 ? 5 : 0) : 0;
    home.storedKwh += batteryKw * hours * (batteryKw > 0 ? 0.95 : 1 / 0.95);
    home.carKwh += carKw * hours;
    home.tankKwh += tankKw * hours;
    if (hourOf(nowMs) < 6) home.cheapKwh += (carKw + tankKw) * hours;
    const quarter = Math.floor(nowMs / (15 * MINUTE_MS));
    quartersKw.set(quarter, (quartersKw.get(quarter) ?? 0) + 4 * (netKw + batteryKw) * hours);
    for (const [name, kw] of Object.entries({ car: carKw, tank: tankKw, battery: batteryKw, grid: netKw + batteryKw }))
      show(name, kw);
    house.setState('sensor.level', Math.min(100, Math.round(10 * home.storedKwh)), { unit_of_measurement: '%' });
  }

  function setPast(id, kwAt) {
    const starts = Array.from({ length: 14 * 24 }, (_, index) => Date.parse(start) - (14 * 24 - index) * HOUR_MS);
    house.statistics.set(
      id,
      starts.map((ms) => ({ start: ms, end: ms + HOUR_MS, mean: kwAt(hourOf(ms)) })),
    );
  }

  step(0);
  setPast('sensor.grid', usualKw);
  startNode(tariffService, { source: 'timetable', timetable: CHEAP_NIGHT, ...tariff });
  const startHousehold = (id = 'home') => startNode(householdService, { id, name: id, gridEntity: 'sensor.grid' });
  let household = startHousehold();
  function addAppliance(name, kwh, settings) {
    needs[`${name}Kwh`] = kwh;
    house.addSwitch(`switch.${name}`, { isOn: true });
    const wiring = { switchEntity: `switch.${name}`, powerEntity: `sensor.${name}` };
    return startNode(applianceService, { id: name, household: 'home', readyBy: '07:00', ...wiring, ...settings });
  }
  return Object.assign(home, {
    startNode,
    startHousehold,
    view: () => host.directory.households.find('home').view().peak,
    peakKw: (counts = (_hour) => true) =>
      Math.max(...[...quartersKw].map(([quarter, kw]) => (counts((quarter / 4) % 24) ? kw : 0))),
    addCar(energyKwh, maximum, settings = {}) {
      house.setState('number.car', 6, { unit_of_measurement: 'A', min: 6, max: maximum });
      return addAppliance('car', energyKwh, {
        preset: 'car',
        setpointEntity: 'number.car',
        energyKwh,
        maximum,
        ...settings,
      });
    },
    addTank: () => addAppliance('tank', 6, { preset: 'water-heater', runHours: 2, powerKw: 3 }),
    addBattery() {
      home.hasBattery = true;
      setPast('sensor.battery', () => 0);
      house.setState('select.mode', 'normal', { options: ['normal', 'hold', 'charge', 'discharge'] });
      house.setState('number.limit', 0, { min: 0, max: 5000, step: 1, unit_of_measurement: 'W' });
      startNode(batteryService, {
        ...{ capacityKwh: 10, chargeKw: 5, dischargeKw: 5, isWatchOnly: false, preset: 'select', mayExport: false },
        ...{ stateOfChargeEntity: 'sensor.level', powerEntity: 'sensor.battery' },
        roles: { mode: 'select.mode', powerLimit: 'number.limit' },
      });
      startNode(coordinatorService, {});
    },
    async restart() {
      const stopped = household.stop(false);
      await host.clock.advance(MINUTE_MS);
      await stopped;
      household = startHousehold();
    },
    async run(hours) {
      for (let minute = 0; minute < 60 * hours; minute++) {
        await host.clock.advance(MINUTE_MS - 3000);
        step(1 / 60);
        await host.clock.advance(3000);
      }
    },
  });
}

test('a car and a tank take turns in the cheap night, and the peak outlasts a restart', async () => {
  const home = createHome('2026-02-01T22:00:00Z', { peakPricePerKw: 4.5 });
  home.addCar(10, 16);
  home.addTank();
  await home.run(9);
  expect(home.peakKw()).toBeLessThan(4);
  expect(home.carKwh + home.tankKwh).toBeGreaterThan(15.8);
  expect(home.cheapKwh).toBeGreaterThan(15);
  await home.restart();
  await home.run(0.1);
  expect(home.view().peakKw).toBeCloseTo(home.peakKw(), 1);
});

test('a charger makes up for a load that nobody expected, within the window', async () => {
  const home = createHome(
    '2026-02-01T23:00:00Z',
    { peakPricePerKw: 9, peakFreeKw: 5 },
    (hour) => (hour > 1.1 && hour < 1.7 ? 3.4 : 0.4),
    () => 0.4,
  );
  home.addCar(18, 32);
  await home.run(8);
  expect(home.peakKw()).toBeLessThan(5);
  expect(home.carKwh).toBeGreaterThan(17.8);
});

test('a deadline wins with no more power than it needs, and the reason says what that costs', async () => {
  const home = createHome('2026-02-01T03:00:00Z', { peakPricePerKw: 50 });
  const car = home.addCar(16, 32);
  await home.run(4);
  expect(home.carKwh).toBeGreaterThan(15.8);
  expect(home.peakKw()).toBeLessThan(5.8);
  expect(car.outlet.messages.map(({ reason }) => wordReason(reason).text).join()).toMatch(
    /adds about 2\d\d\.\d\d to the month's peak charge/,
  );
});

test('in hours that do not count a charger runs at full power', async () => {
  const home = createHome('2026-02-02T23:00:00Z', { peakPricePerKw: 9, peakFrom: '06:00', peakUntil: '22:00' });
  home.addCar(38, 32);
  await home.run(8);
  expect(home.carKwh).toBeGreaterThan(37.7);
  expect(home.peakKw((hour) => hour >= 6 && hour < 22)).toBeLessThan(0.5);
  expect(home.view().peakKw).toBeCloseTo(0.4, 1);
});

test.each([
  [{}, 3],
  [{ peakFrom: '16:00', peakUntil: '21:00' }, 0.5],
])('a battery charges gently and takes the evening peak off, under %j', async (hours, mostKw) => {
  const home = createHome('2026-02-02T00:00:00Z', { peakPricePerKw: 4.5, ...hours }, (hour) =>
    hour >= 18 && hour < 19 ? 4.5 : 0.4,
  );
  home.addBattery();
  await home.run(6);
  expect(home.storedKwh).toBeGreaterThan(8);
  await home.run(14);
  expect(home.view().peakKw).toBeLessThan(mostKw);
  expect(home.peakKw((hour) => hour >= 16)).toBeLessThan(mostKw);
});

test('homes behind one meter do not each take the peak for their own, and the coordinator says so', async () => {
  const home = createHome('2026-02-02T00:00:00Z', { peakPricePerKw: 4.5 });
  home.startHousehold('neighbour');
  const coordinator = home.startNode(coordinatorService, {});
  await home.run(0.1);
  expect(home.view()).toBeUndefined();
  expect(coordinator.outlet.problems.map(({ code }) => code)).toContain('peak-not-planned');
});
