// A home with one car, whose losses, level sensor and trips the test chooses.
import { HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { cheapBetween, createApplianceHome, wired } from './appliance-home';

/** It starts on a Monday evening, and is cheap from midnight to six. `report` gives the sensor's state, or nothing new. */
export async function carHome({ car: given = {}, settings = {}, prepare, ...options }: any = {}) {
  const home = createApplianceHome({
    start: '2026-06-01T18:00:00Z',
    tickMs: MINUTE_MS,
    price: cheapBetween(0, 6),
    ...options,
  });
  const { house, clock } = home;
  const car = {
    percent: 55,
    capacityKwh: 60,
    efficiency: 0.9,
    phases: 1,
    limitPercent: 100,
    periodMinutes: 15,
    isHome: true,
    dearKwh: 0,
    report: (percent): number | string | undefined => Math.floor(percent),
    ...given,
  };
  const plug = (isHome) => {
    car.isHome = isHome;
    house.setState('binary_sensor.car', isHome ? 'on' : 'off');
  };
  plug(true);
  house.setState('number.car', '16', { unit_of_measurement: 'A', min: 6, max: 16 });
  house.setState('sensor.level', 'unknown', { unit_of_measurement: '%' });
  const device = home.addDevice('car', () =>
    car.isHome && car.percent < car.limitPercent ? Number(house.state('number.car')?.state) * 0.23 * car.phases : 0,
  );
  let [minute, countedKwh] = [0, 0];
  (function step() {
    device.step();
    const kwh = device.kwh - countedKwh;
    countedKwh = device.kwh;
    car.percent += (100 * car.efficiency * kwh) / car.capacityKwh;
    if (home.price && home.price(clock.nowMs() - 1) > 0.2) car.dearKwh += kwh;
    const state = minute++ % car.periodMinutes === 0 ? car.report(Math.min(100, car.percent)) : undefined;
    if (state !== undefined) house.setState('sensor.level', String(state), { unit_of_measurement: '%' });
    clock.after(MINUTE_MS, step);
  })();
  prepare?.({ home, car, device });
  await home.deploy('car', {
    preset: 'car',
    ...wired('car'),
    setpointEntity: 'number.car',
    pluggedInEntity: 'binary_sensor.car',
    levelEntity: 'sensor.level',
    capacityKwh: car.capacityKwh,
    targetPercent: 70,
    phaseCount: car.phases,
    ...settings,
  });
  /** It is away for some hours, and uses its energy in the last two of them. */
  async function drive(hours, usedPercent) {
    plug(false);
    await clock.advance((hours - 2) * HOUR_MS);
    for (let part = 0; part < 8; part++) {
      car.percent -= usedPercent / 8;
      await home.minutes(15);
    }
    plug(true);
  }
  return { home, car, device, drive };
}
