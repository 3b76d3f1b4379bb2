// A charger that we hold may still be set to any current, so its release must set one.
import { expect, test } from 'vitest';
import { createApplianceHome, wired } from '../support/appliance-home';

async function heldCarHome(settings, conditions = {}, device = {}) {
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', conditions });
  home.addCharger('car', device);
  home.house.setState('input_datetime.ready', '07:00');
  const entities = { ...wired('car'), setpointEntity: 'number.car', deadlineEntity: 'input_datetime.ready' };
  await home.deploy('car', { preset: 'car', energyKwh: 7, ...entities, ...settings });
  await home.minutes(30);
  const charger = () => [home.isOn('car'), Number(home.house.state('number.car')?.state)];
  expect(charger()).toEqual([false, 16]);
  return { home, charger };
}

const ends = {
  pause: (home) => home.send('car', 'pause'),
  fault: (home) => home.house.setState('input_datetime.ready', 'nonsense'),
  stop: (home) => home.stop(),
};

test.each(['pause', 'fault', 'stop'])('a %s releases a held charger at its fallback current', async (how) => {
  const { home, charger } = await heldCarHome({ fallback: 6 });
  await ends[how](home);
  await home.minutes(10);
  expect(charger()).toEqual([true, 6]);
});

test.each(['pause', 'fault'])('a %s releases a held charger at a current that the fuse takes', async (how) => {
  const { home, charger } = await heldCarHome({}, { powerLimitKw: 5 });
  home.baseKw = 3;
  await home.minutes(5);
  await ends[how](home);
  await home.minutes(60);
  expect(charger()).toEqual([true, 8]);
});

test('a deleted charger that refuses a current while it is off is released, and then set', async () => {
  const { home, charger } = await heldCarHome({ fallback: 6 }, {}, { confirmMs: 5000 });
  home.kill();
  home.forget('car');
  home.house.onAction('number.set_value', ({ data }) => {
    if (!home.isOn('car')) throw new Error('The charger is not enabled.');
    home.house.setState('number.car', String(data.value));
  });
  await home.restart();
  await home.minutes(30);
  expect(charger()).toEqual([true, 6]);
});
