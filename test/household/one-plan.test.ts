import { describe, expect, test } from 'vitest';
import { applianceService } from '../../src/appliances/service';
import { applianceOf } from '../../src/backtest/whole-home/appliances';
import { playLive } from '../../src/backtest/whole-home/live';
import { sum } from '../../src/common/numbers';
import { HOUR_MS, isoSeconds } from '../../src/common/time';
import { createHouse } from '../../src/simulation/stand-in/house';
import { createStreet } from '../sharing/street';
import { startService } from '../support/host';
import { battery, PLANNED, scenarioOf, sunKw } from '../support/scenarios';

describe('a whole home', () => {
  const lastDay = (kwh) => kwh.slice(-48, -24);

  test('keeps its stored sun for the car that has not come home yet, and does not sell it', async () => {
    const priceAt = (hour) => [0.3, hour % 24 === 17 ? 0.2 : 0.05];
    const wholeHome = { appliances: [applianceOf({ preset: 'car', from: '20:00' })] };
    const scenario = scenarioOf({ days: 5, loadKw: () => 0.1, pvKw: sunKw(3), priceAt, wholeHome });
    const { series, lateJobs } = await playLive(scenario, PLANNED);
    expect(lastDay(series.storedKwh)[18]).toBeGreaterThan(9.5);
    expect(lateJobs).toBe(0);
  });

  test('with a solar forecast buys at night before a dull day, and not before a bright one', async () => {
    const pvKw = (hour) => sunKw([4, 0.2, 0.2, 4, 4, 0.2, 4, 0.2][Math.floor(hour / 24)])(hour);
    const wholeHome = { appliances: [], solarForecast: { errorPercent: 0, biasPercent: 30 } };
    const scenario = scenarioOf({ days: 8, pvKw, battery: battery({ mayExport: false }), wholeHome });
    const { storedKwh } = (await playLive(scenario, PLANNED)).series;
    expect(storedKwh[6 * 24 + 5]).toBeLessThan(4);
    expect(storedKwh[7 * 24 + 5]).toBeGreaterThan(9.5);
  });
});

describe('what a home announces', () => {
  async function streetWith(settings = {}, prepare = (_street) => {}) {
    const street = createStreet('2026-06-01T17:00:00Z');
    prepare(street);
    street.addCoordinator({ members: [{ name: 'Flat 1' }] });
    const house = createHouse({ clock: street.clock });
    const home = street.addHome('Flat 1', 500, { settings, house });
    house.addSwitch('switch.tank', { isOn: true });
    startService(
      applianceService,
      { preset: 'water-heater', switchEntity: 'switch.tank', readyBy: '07:00' },
      { host: home.host },
    );
    await street.pass(46);
    const report = () => JSON.parse(street.traffic.findLast(({ topic }) => topic.endsWith('/report')).payload);
    return { street, home, report };
  }

  test('is its planned run, after the dear hours', async () => {
    const { startMs, shiftKw } = (await streetWith()).report().profile;
    expect(sum(shiftKw) / 4).toBeCloseTo(9, 0);
    expect(startMs + (shiftKw.findIndex(Boolean) * HOUR_MS) / 4).toBeGreaterThanOrEqual(
      Date.parse('2026-06-01T21:00Z'),
    );
  });

  test('is nothing when it keeps its plan private', async () => {
    const { street } = await streetWith({ isPlanPrivate: true });
    expect(street.traffic.filter(({ topic, payload }) => topic.includes('/homes/') && /shift/.test(payload))).toEqual(
      [],
    );
  });

  test('is nothing under a coordinator of the first release, which would refuse a long report', async () => {
    const { report } = await streetWith({}, ({ neighbourhood: { bus } }) => {
      const { publish } = bus;
      bus.publish = (topic, payload) => publish(topic, payload.replace('"takesProfiles":true', '"other":true'));
    });
    expect(Object.keys(report())).toEqual(['v', 'instance', 'reading']);
  });

  test('follows a solar forecast that comes by message, and a bad one is refused with its cause', async () => {
    const { street, home, report } = await streetWith();
    for (let hour = 18; hour < 44; hour++) {
      home.house.setState('sensor.grid', String(500 - 1000 * sunKw(3)(hour)), { unit_of_measurement: 'W' });
      await street.pass(60);
    }
    const usualKwh = sum(report().profile.shiftKw) / 4;
    const hourAt = (hour) => isoSeconds(Date.parse('2026-06-03T00:00Z') + hour * HOUR_MS);
    const dull = Object.fromEntries(Array.from({ length: 24 }, (_, hour) => [hourAt(hour), 300 * sunKw(1)(hour)]));
    home.input({ topic: 'solar-forecast', payload: dull });
    await street.pass(15);
    expect(sum(report().profile.shiftKw) / 4).toBeGreaterThan(usualKwh + 10);
    expect(() => home.input({ topic: 'solar-forecast', payload: [1, 2] })).toThrow(/maps times with an offset/);
  });
});
