import { expect, test } from 'vitest';
import { createApplianceHome, sunnyBetween, wired } from '../support/appliance-home';

const SUN_KW = 2;
/** 6 A at 230 V. */
const LEAST_KW = 1.38;

async function sunnyHome() {
  const pvKw = sunnyBetween(10, 16, SUN_KW);
  const home = createApplianceHome({ start: '2026-06-01T09:50:00Z', price: () => 0.3, pvKw });
  const charger = home.addCharger('car');
  await home.deploy('car', { preset: 'car', energyKwh: 6, setpointEntity: 'number.car', ...wired('car') });
  const leaveSurplus = (shareOfLeast: number) => {
    home.baseKw = SUN_KW - shareOfLeast * LEAST_KW;
  };
  return { home, charger, leaveSurplus };
}

test('a charger carries on at 6 A with three quarters of the surplus for that, and stops with two thirds', async () => {
  const { home, charger, leaveSurplus } = await sunnyHome();
  await home.until('10:16');
  leaveSurplus(3 / 4);
  await home.minutes(8);
  expect([home.isOn('car'), home.house.state('number.car')?.state]).toEqual([true, '6']);
  leaveSurplus(2 / 3);
  await home.minutes(5);
  expect(charger.story().slice(1)).toEqual(['10:01 on', '10:27 off']);
});

test('a surplus that would keep a charger going is not enough to start it', async () => {
  const { home, charger, leaveSurplus } = await sunnyHome();
  await home.minutes(10);
  leaveSurplus(0.9);
  await home.minutes(10);
  expect(home.isOn('car')).toBe(false);
  leaveSurplus(1.1);
  await home.minutes(2);
  expect(charger.story().slice(1)).toEqual(['10:11 on']);
});
