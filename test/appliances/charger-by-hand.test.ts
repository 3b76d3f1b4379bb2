import { expect, test } from 'vitest';
import { cheapBetween, createApplianceHome, wired } from '../support/appliance-home';

async function carHome(options = {}, plugged = 'on', settings = {}) {
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', ...options });
  home.addCharger('car');
  home.house.setState('binary_sensor.plugged', plugged);
  const entities = { ...wired('car'), setpointEntity: 'number.car', pluggedInEntity: 'binary_sensor.plugged' };
  await home.deploy('car', { preset: 'car', ...entities, ...settings });
  await home.minutes(30);
  return {
    home,
    amps: () => Number(home.house.state('number.car')?.state),
    setAmps: (value) =>
      home.house.runAction({ action: 'number.set_value', entityId: 'number.car', data: { value } }, 'person'),
    flip: (isOn) => home.house.toggle('switch.car', isOn, 'person'),
  };
}

test('a current that a person sets after "run now" is kept', async () => {
  const { home, amps, setAmps } = await carHome();
  await home.send('car', 'run-now');
  await home.minutes(10);
  await setAmps(8);
  await home.minutes(10);
  expect([home.isOn('car'), amps()]).toEqual([true, 8]);
});

test.each(['before', 'after'])('a current that is set just %s switching on by hand is kept', async (when) => {
  const { home, amps, setAmps, flip } = await carHome();
  const steps = [() => setAmps(8), () => flip(true)];
  for (const step of when === 'before' ? steps : steps.toReversed()) {
    await step();
    await home.minutes(0.25);
  }
  await home.minutes(5);
  expect([home.isOn('car'), amps()]).toEqual([true, 8]);
});

test('a charge that a person began and ended stays ended until the car is plugged in again', async () => {
  const { home, flip } = await carHome({ start: '2026-06-01T18:00:00Z', price: cheapBetween(1, 14), tickMs: 60_000 });
  flip(true);
  await home.minutes(30);
  flip(false);
  await home.until('08:00');
  expect([home.isOn('car'), home.view('car').state]).toEqual([false, 'overridden']);
  for (const state of ['off', 'on']) {
    home.house.setState('binary_sensor.plugged', state);
    await home.minutes(15);
  }
  expect(home.isOn('car')).toBe(true);
});

test.each([
  [true, cheapBetween(13, 19)],
  [false, () => 0.3],
])('a named user who switches it to %s 40 seconds after plugging in is obeyed', async (isOn, price) => {
  const { home, flip } = await carHome({ price }, 'off');
  home.house.setState('binary_sensor.plugged', 'on');
  await home.minutes(40 / 60);
  expect(home.isOn('car')).toBe(!isOn);
  flip(isOn);
  await home.minutes(30);
  expect(home.isOn('car')).toBe(isOn);
});

test('switching on by hand does not take our own fallback for their choice', async () => {
  const { home, amps, flip } = await carHome({ price: cheapBetween(1, 7), tickMs: 60_000 }, 'on', {
    fallback: 6,
    energyKwh: 2,
  });
  await home.until('08:00');
  home.house.setState('binary_sensor.plugged', 'off');
  await home.minutes(15);
  home.house.setState('binary_sensor.plugged', 'on');
  await home.minutes(30);
  expect([home.isOn('car'), amps()]).toEqual([false, 6]);
  flip(true);
  await home.minutes(5);
  expect(amps()).toBe(16);
});

test("a charger's own reset after a start by hand is not taken for their choice", async () => {
  const { home, amps, flip } = await carHome();
  flip(true);
  await home.minutes(0.25);
  home.house.setState('number.car', '6');
  await home.minutes(10);
  expect(amps()).toBe(16);
});
