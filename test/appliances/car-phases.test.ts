import { expect, test } from 'vitest';
import { MINUTE_MS } from '../../src/common/time';
import { sunnyBetween } from '../support/appliance-home';
import { carHome } from '../support/car-home';

/** A go-e's phase select: "0" is automatic, "1" one phase and "2" three. The charger follows it if it `obeys`. */
async function switchingHome({ pvKw = sunnyBetween(9, 16, 2.4), obeys = true, settings = {}, ...options }: any = {}) {
  const switches: { option: string; atMs: number; kw: number }[] = [];
  const peak = { kw: 0 };
  const rig = await carHome({
    start: '2026-06-01T08:00:00Z',
    pvKw,
    car: { phases: 3, percent: 30 },
    settings: { phaseEntity: 'select.phases', targetPercent: 80, ...settings },
    prepare({ home: { house, clock, netKw }, car, device }) {
      house.setState('select.phases', '2', { options: ['0', '1', '2'] });
      house.onChange((entityId) => {
        peak.kw = Math.max(peak.kw, netKw());
        if (entityId !== 'select.phases') return;
        const option = house.state(entityId).state;
        switches.push({ option, atMs: clock.nowMs(), kw: device.kw() });
        if (obeys) car.phases = option === '1' ? 1 : 3;
      });
    },
    ...options,
  });
  return { ...rig, switches, peak, option: () => rig.home.house.state('select.phases')?.state };
}

test('a small surplus is taken on one phase and the night on three, each switched without load', async () => {
  const { home, car, device, switches } = await switchingHome();
  await home.until('11:00');
  expect([car.phases, device.kw()]).toEqual([1, expect.closeTo(2.3)]);
  await home.until('07:00');
  expect(switches).toMatchObject([
    { option: '1', kw: 0 },
    { option: '2', kw: 0 },
  ]);
  expect(car.percent).toBeGreaterThan(80);
  expect(car.percent).toBeLessThan(83);
});

test('a changeable day switches seldom', async () => {
  const pvKw = (timeMs) => (Math.floor(timeMs / (50 * MINUTE_MS)) % 2 ? 2 : 6);
  const { home, switches } = await switchingHome({ pvKw, settings: { chargeMode: 'solar', capacityKwh: 500 } });
  await home.until('20:00');
  expect(switches.map(({ option, kw }) => `${option} ${kw}`)).toEqual(['1 0', '2 0', '1 0', '2 0', '1 0', '2 0']);
  for (const [index, { atMs }] of switches.slice(1).entries())
    expect(atMs - switches[index].atMs).toBeGreaterThanOrEqual(29 * MINUTE_MS);
});

test('a departure that is brought forward gets three phases, within the fuse', async () => {
  const { home, car, peak } = await switchingHome({ conditions: { powerLimitKw: 7 } });
  await home.until('11:00');
  expect(car.phases).toBe(1);
  peak.kw = 0;
  await home.send('car', 'deadline', '15:30');
  await home.until('15:30');
  expect(car.percent).toBeGreaterThan(80);
  expect(peak.kw).toBeLessThanOrEqual(7);
});

test.each(['stop', 'pause'])('a %s gives the owner’s option back', async (how) => {
  const { home, option } = await switchingHome();
  await home.until('11:00');
  expect(home.connection().wayBackOf('select.phases')).toMatchObject({ data: { option: '2' } });
  await (how === 'stop' ? home.stop() : home.send('car', 'pause'));
  await home.minutes(5);
  expect([option(), home.house.state('number.car')?.state].map(Number)).toEqual([2, 16]);
});

test('after a crash it goes on at the right current', async () => {
  const { home, device, switches } = await switchingHome();
  await home.until('11:00');
  home.kill();
  await home.restart();
  await home.minutes(20);
  expect([switches.length, device.kw()]).toEqual([1, expect.closeTo(2.3)]);
});

test('a person’s choice of phases stands', async () => {
  const { home, option } = await switchingHome();
  await home.until('11:00');
  await home.house.runAction({ action: 'select.select_option', entityId: 'select.phases', data: { option: '0' } });
  await home.until('15:00');
  expect(option()).toBe('0');
});

test('a charger that stays on three phases is given its option back, and not asked again', async () => {
  const { home, device, switches } = await switchingHome({ obeys: false, settings: { chargeMode: 'solar' } });
  await home.until('16:00');
  expect(switches.map(({ option }) => option)).toEqual(['1', '2']);
  expect(device.kwh).toBeLessThan(1);
});

test('a select that stays on one phase is reported, and the car starts early enough for that', async () => {
  const { home, car } = await switchingHome({ pvKw: sunnyBetween(9, 11, 2.4) });
  await home.until('10:30');
  home.house.onAction('select.select_option', () => {});
  await home.until('23:00');
  expect([car.phases, home.problems('car')]).toEqual([1, ['phases-not-switched']]);
  await home.until('07:00');
  expect(car.percent).toBeGreaterThan(80);
});

test('the watchdog gives the owner’s option back after a crash', async () => {
  const { home, option } = await switchingHome();
  await home.until('11:00');
  home.kill();
  await home.house.runWatchdog();
  await home.minutes(1);
  expect(option()).toBe('2');
  await home.restart();
  await home.minutes(2);
  expect(home.problems('car')).toEqual([]);
  await home.until('13:00');
  expect(option()).toBe('1');
});

test('in watch-only mode nothing is switched', async () => {
  const { home, device, switches } = await switchingHome({ settings: { isWatchOnly: true } });
  await home.until('12:00');
  expect([switches, device.changes]).toEqual([[], []]);
});
