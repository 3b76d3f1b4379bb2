import { expect, test } from 'vitest';
import { cheapBetween, createApplianceHome, sunnyBetween, wired } from '../support/appliance-home';

/** A charger whose settings say one phase at 230 V, unless `settings` differ. `car` is what is really there. */
async function chargerHome(conditions, car: { kwPerAmp: number; mostKw?: number }, settings = {}) {
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', price: () => 0.3, conditions });
  const amps = () => Number(home.house.state('number.car')?.state);
  home.house.setState('number.car', '16', { unit_of_measurement: 'A', min: 6, max: 16 });
  home.house.setState('binary_sensor.car', 'on');
  const device = home.addDevice('car', () => Math.min(car.mostKw ?? 99, amps() * car.kwPerAmp), { isOn: false });
  const peak = { kw: 0 };
  home.house.onChange(() => {
    peak.kw = Math.max(peak.kw, home.netKw());
  });
  const wiring = { ...wired('car'), setpointEntity: 'number.car', pluggedInEntity: 'binary_sensor.car' };
  await home.deploy('car', { preset: 'car', energyKwh: 300, ...wiring, ...settings });
  await home.minutes(5);
  async function swapFor(other) {
    home.house.setState('binary_sensor.car', 'off');
    car.mostKw = 0;
    await home.minutes(30);
    Object.assign(car, { mostKw: undefined }, other);
    await home.house.runAction({ action: 'switch.turn_off', entityId: 'switch.car' });
    home.house.setState('binary_sensor.car', 'on');
    await home.minutes(20);
  }
  return { home, device, amps, peak, swapFor };
}

test.each([
  ['three phases', 0.69, {}, 8, 11],
  ['two phases', 0.46, {}, 5, 10],
  ['a high voltage', 0.25, {}, 3.3, 13],
  ['one phase, where three were typed', 0.23, { phaseCount: 3 }, 5, 16],
])(
  'a charger on %s gets the current that fits, and never passes the limit',
  async (_, kwPerAmp, settings, limitKw, fitting) => {
    const { amps, peak } = await chargerHome({ powerLimitKw: limitKw }, { kwPerAmp }, settings);
    expect(amps()).toBe(fitting);
    expect(peak.kw).toBeLessThanOrEqual(limitKw);
  },
);

test('what it has learned outlasts a restart, so a start that cannot fit is not tried', async () => {
  const { home, amps } = await chargerHome({ powerLimitKw: 8 }, { kwPerAmp: 0.69 }, { energyKwh: 30 });
  home.baseKw = 5;
  await home.minutes(20);
  expect([home.isOn('car'), amps()]).toEqual([false, 11]);
  home.kill();
  await home.restart();
  await home.minutes(20);
  expect(amps()).toBe(11);
  expect([home.isOn('car'), home.view('car').reason.code]).toEqual([false, 'power-limit']);
});

test('another car may draw on more phases, or on fewer', async () => {
  const { amps, peak, swapFor } = await chargerHome({ powerLimitKw: 5 }, { kwPerAmp: 0.23 });
  expect(amps()).toBe(16);
  await swapFor({ kwPerAmp: 0.69 });
  expect(amps()).toBe(7);
  await swapFor({ kwPerAmp: 0.23 });
  expect(amps()).toBe(16);
  expect(peak.kw).toBeLessThanOrEqual(5);
});

test('a car that takes less than it is offered does not make an amp look smaller', async () => {
  const car = { kwPerAmp: 0.69, mostKw: 99 };
  const { home, amps, peak } = await chargerHome({ powerLimitKw: 8 }, car);
  car.mostKw = 2.53;
  await home.minutes(30);
  car.mostKw = 99;
  await home.minutes(1);
  expect([amps(), peak.kw < 8]).toEqual([11, true]);
});

test('a sensor that still shows a higher current does not make an amp look larger', async () => {
  const home = createApplianceHome({
    start: '2026-06-01T08:00:00Z',
    price: () => 0.3,
    conditions: { powerLimitKw: 5 },
  });
  const amps = () => Number(home.house.state('number.car')?.state);
  let frozenKw: number | undefined;
  home.house.setState('number.car', '16', { unit_of_measurement: 'A', min: 6, max: 16 });
  home.addDevice('car', () => frozenKw ?? amps() * 0.23, { isOn: false });
  await home.deploy('car', { preset: 'car', energyKwh: 300, setpointEntity: 'number.car', ...wired('car') });
  await home.minutes(5);
  frozenKw = 3.68;
  home.baseKw = 2.5;
  await home.minutes(5);
  [frozenKw, home.baseKw] = [undefined, 0];
  await home.minutes(20);
  expect(amps()).toBe(16);
});

test('it learns its phase from the phase meters, and then ignores an oven on another', async () => {
  const ovenKw = [0, 0, 0];
  let carKw = () => 0;
  const conditions = {
    phaseLimitKw: 5,
    get phaseKw() {
      return ovenKw.map((kw, index) => kw + (index === 1 ? carKw() : 0));
    },
  };
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', price: () => 0.3, conditions });
  carKw = home.addCharger('car', { isOn: false }).kw;
  await home.deploy('car', { preset: 'car', energyKwh: 300, setpointEntity: 'number.car', ...wired('car') });
  await home.minutes(10);
  ovenKw[0] = 5.5;
  await home.minutes(5);
  expect(carKw()).toBeCloseTo(3.68);
  ovenKw[1] = 3;
  await home.minutes(1);
  expect(carKw()).toBeCloseTo(1.84);
});

test.each([
  [5, 4.14],
  [6, 5.52],
  [8, 6.21],
])('behind an AC limit of %d kW it takes only the surplus that reaches it', async (acKw, carKw) => {
  // 7 kW of sun and 0.4 kW of load. The battery takes all that is left, and the night is cheap.
  let drawnKw = () => 0;
  const conditions = {
    get chargingKw() {
      return 7 - Math.min(acKw, 0.4 + drawnKw());
    },
  };
  const home = createApplianceHome({
    start: '2026-06-01T09:00:00Z',
    price: cheapBetween(0, 5),
    pvKw: sunnyBetween(9, 13, 7),
    conditions,
  });
  home.baseKw = 0.4;
  home.house.setState('number.car', '16', { unit_of_measurement: 'A', min: 6, max: 16 });
  drawnKw = home.addDevice('car', () => 0.69 * Number(home.house.state('number.car')?.state), { isOn: false }).kw;
  await home.deploy('car', {
    preset: 'car',
    phaseCount: 3,
    energyKwh: 60,
    setpointEntity: 'number.car',
    ...wired('car'),
  });
  let boughtKwh = 0;
  for (let minute = 0; minute < 150; minute++) {
    await home.minutes(1);
    boughtKwh += Math.max(0, 0.4 + drawnKw() - acKw) / 60;
  }
  expect(drawnKw()).toBeCloseTo(carKw);
  expect(boughtKwh).toBeLessThan(0.2);
});

test('a charger that ignores its current is stopped for the limit, and not tried again every few minutes', async () => {
  const conditions = { powerLimitKw: 12 };
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', price: () => 0.3, conditions });
  let stuckKw: number | undefined;
  home.house.setState('number.car', '16', { unit_of_measurement: 'A', min: 6, max: 16 });
  const car = home.addDevice('car', () => stuckKw ?? 0.69 * Number(home.house.state('number.car')?.state));
  const settings = { preset: 'car', phaseCount: 3, energyKwh: 300, setpointEntity: 'number.car' };
  await home.deploy('car', { ...settings, ...wired('car') });
  await home.minutes(5);
  [stuckKw, home.baseKw] = [11.04, 4];
  let overMinutes = 0;
  for (let minute = 0; minute < 30; minute++) {
    await home.minutes(1);
    if (home.netKw() > 12) overMinutes++;
  }
  expect(overMinutes).toBeLessThanOrEqual(3);
  stuckKw = undefined;
  await home.minutes(15);
  expect(car.kw()).toBeCloseTo(7.59);
});
