// A water heater entity in °F, through the services.
import { expect, it } from 'vitest';
import { wordReason } from '../../../src/common/explanation';
import { MINUTE_MS } from '../../../src/common/time';
import { createApplianceHome, sunnyBetween } from '../../support/appliance-home';

const ID = 'water_heater.tank';

async function learnedHome() {
  const home = createApplianceHome({ tickMs: 5 * MINUTE_MS, price: () => 0.3 });
  const { house, clock } = home;
  const tank = { degrees: 140, isCalling: false, highest: 0 };
  const operation_list = ['off', 'electric'];
  house.setState(ID, 'electric', {
    operation_list,
    temperature: 140,
    min_temp: 110,
    max_temp: 170,
    supported_features: 3,
  });
  const target = () => house.state(ID)!.attributes.temperature as number;
  const set = (attributes) =>
    house.setState(ID, house.state(ID)!.state, { ...house.state(ID)!.attributes, ...attributes });
  house.onAction('water_heater.set_operation_mode', ({ data }) => house.setState(ID, String(data?.operation_mode)));
  house.onAction('water_heater.set_temperature', ({ data }) => set({ temperature: data?.temperature }));
  (function step() {
    const isDrawn = ['07', '20'].includes(home.time().slice(0, 2));
    tank.degrees += ((home.baseKw > 0 ? 23 : 0) - 0.4 - (isDrawn ? 8 : 0)) / 60;
    tank.highest = Math.max(tank.highest, tank.degrees);
    tank.isCalling = tank.degrees < target() - (tank.isCalling ? 0 : 6);
    home.baseKw = tank.isCalling && house.state(ID)!.state !== 'off' ? 3 : 0;
    house.setState('sensor.tank_power', home.baseKw * 1000, { unit_of_measurement: 'W' });
    set({ current_temperature: Math.round(tank.degrees * 10) / 10 });
    clock.after(MINUTE_MS, step);
  })();
  const settings = { switchEntity: ID, powerEntity: 'sensor.tank_power', minTemperature: 110, maxTemperature: 160 };
  await home.deploy('tank', { preset: 'water-heater', ...settings });
  await home.minutes(2.2 * 24 * 60);
  home.pvKw = sunnyBetween(10, 16, 4);
  return { home, tank, target, set };
}

it('speaks °F, stores surplus up to the highest temperature, and puts the target back', async () => {
  const { home, tank, target } = await learnedHome();
  await home.until('09:00');
  expect(wordReason(home.view('tank').reason).text).toMatch(
    /^At 1\d\d °F; waiting until 1\d:\d\d for solar, and staying above 110 °F\.$/,
  );
  const { unit, past, planned } = home.view('tank').curve;
  expect([unit, past.length > 90, planned.length]).toEqual(['°F', true, 144]);
  await home.until('12:00');
  expect([target(), home.view('tank').reason.code]).toEqual([160, 'storing-surplus']);
  await home.until('17:00');
  expect(target()).toBe(140);
  expect(Math.round(tank.highest)).toBe(160);
  expect(home.problems('tank')).toEqual([]);
});

it.each(['stop', 'crash', 'person', 'removal'])('has the right target after a %s in a boost', async (event) => {
  const { home, target, set } = await learnedHome();
  await home.until('11:00');
  expect(target()).toBe(160);
  if (event === 'stop') await home.stop();
  else if (event === 'person') set({ temperature: 130 });
  else home.kill();
  if (event === 'crash') await home.house.runWatchdog();
  if (event === 'removal') {
    home.forget('tank');
    await home.restart();
  }
  await home.minutes(60);
  expect(target()).toBe(event === 'person' ? 130 : 140);
});
