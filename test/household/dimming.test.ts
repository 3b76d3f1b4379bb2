import { expect, test } from 'vitest';
import { applianceService } from '../../src/appliances/service';
import { wordReason } from '../../src/common/explanation';
import { createWiredHome } from './wired-home';

async function chargingHome(settings = {}) {
  const home = createWiredHome();
  const { house } = home;
  house.addSwitch('switch.car', { isOn: true });
  house.setState('number.car', 32, { unit_of_measurement: 'A', min: 6, max: 32 });
  house.setState('binary_sensor.dim', 'off');
  const deploy = () => home.deploy({ gridEntity: 'sensor.grid', ...settings });
  await deploy();
  const wiring = { switchEntity: 'switch.car', powerEntity: 'sensor.heater', setpointEntity: 'number.car' };
  home.startNode(applianceService, { preset: 'car', household: 'home', ...wiring, maximum: 32, energyKwh: 90 });
  const carKw = () => (house.state('switch.car')?.state === 'on' ? 0.23 * Number(house.state('number.car')?.state) : 0);
  async function run(minutes, baseKw = 0.5) {
    for (let step = 0; step < 6 * minutes; step++) await home.run(1 / 6, { baseKw, heaterKw: carKw() });
  }
  await run(10);
  expect(carKw()).toBeCloseTo(7.36);
  return { home, house, carKw, run, deploy, codes: () => home.household.outlet.problems.map(({ code }) => code) };
}

test('a contact dims at once, also against a deadline, and holds while it is unavailable', async () => {
  const { home, house, carKw, run, codes } = await chargingHome({ dimmingEntity: 'binary_sensor.dim' });
  house.setState('binary_sensor.dim', 'on');
  await home.host.clock.advance(1000);
  expect(carKw()).toBeCloseTo(3.68);
  await home.host.clock.advance(9000);
  house.setState('binary_sensor.dim', 'unavailable');
  await run(5);
  expect(carKw()).toBeCloseTo(3.68);
  expect(codes()).toContain('entity-unavailable');
  house.setState('binary_sensor.dim', 'on');
  await run(15, 5);
  expect(carKw()).toBe(0);
  expect(wordReason(home.handle().view().appliances[0].reason).text).toContain('dimmed');
  expect(codes()).not.toContain('dimming-passed');
  house.setState('binary_sensor.dim', 'off');
  await run(20);
  expect(carKw()).toBeCloseTo(7.36);
});

test('a limit by message outlasts a restart, and a message that is no signal is refused', async () => {
  const { home, carKw, run, deploy } = await chargingHome();
  const send = (payload, unit?) => home.household.input({ topic: 'dimming', payload, unit });
  send(3000, 'W');
  await run(1);
  expect(carKw()).toBeCloseTo(2.3);
  await deploy();
  await run(5);
  expect(carKw()).toBeCloseTo(2.3);
  expect(() => send(4200)).toThrow('msg.unit');
  await run(5);
  expect(carKw()).toBeCloseTo(2.3);
  send(false);
  await run(10);
  expect(carKw()).toBeCloseTo(7.36);
});

test('an inverted contact dims when it opens, and a paused home says that it does not follow', async () => {
  const { home, run, codes } = await chargingHome({ isDimmingInverted: true });
  home.household.input({ topic: 'pause' });
  home.household.input({ topic: 'dimming', payload: 0 });
  await run(3, 4);
  expect(codes()).toContain('dimming-passed');
});
