import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HOUR_MS } from '../../src/common/time';
import { cheapBetween } from '../support/appliance-home';
import { carHome } from '../support/car-home';

/** What the sensor shows once it has failed. */
const FAULTS = {
  dead: () => 'unavailable',
  frozen: () => undefined,
  asleep: () => 0,
  'stuck at full': () => 100,
  'out of range': () => 255,
  spiking: (percent, count) => (count % 3 === 0 ? Math.min(100, Math.round(percent) + 35) : Math.round(percent)),
  dipping: (percent, count) => (count % 3 === 0 ? 3 : Math.round(percent)),
};

const between = (min, max) => fc.noBias(fc.integer({ min, max }));
const nights = fc.record({
  targetPercent: between(60, 95),
  usedPercent: between(5, 50),
  phases: fc.constantFrom(1, 3),
  efficiencyPercent: between(80, 95),
  periodMinutes: fc.constantFrom(1, 15, 30, 60),
  cheapFrom: between(0, 5),
  // From the start of a trip of four hours, which ends at 18:00.
  failsAfterHours: between(0, 14),
  failsForHours: fc.constantFrom(1, 24, 24),
  restartAfterHours: between(1, 12),
  isCrash: fc.boolean(),
});

test.each(Object.keys(FAULTS))(
  'a sensor that is %s, and a restart, never leave the car short',
  async (fault) => {
    const property = fc.asyncProperty(nights, async (night) => {
      const { targetPercent, phases, periodMinutes } = night;
      const { home, car, drive } = await carHome({
        start: '2026-06-01T14:00:00Z',
        tickMs: 120_000,
        price: cheapBetween(night.cheapFrom, 7),
        car: { percent: targetPercent, phases, periodMinutes, efficiency: night.efficiencyPercent / 100 },
        settings: { targetPercent },
      });
      const fromMs = home.clock.nowMs() + night.failsAfterHours * HOUR_MS;
      let count = 0;
      car.report = (percent) => {
        const hours = (home.clock.nowMs() - fromMs) / HOUR_MS;
        return hours >= 0 && hours < night.failsForHours ? FAULTS[fault](percent, count++) : Math.round(percent);
      };
      await drive(4, night.usedPercent);
      await home.minutes(60 * night.restartAfterHours);
      if (night.isCrash) home.kill();
      else await home.stop();
      await home.minutes(3);
      await home.restart();
      await home.until('07:00');
      expect(car.percent).toBeGreaterThanOrEqual(targetPercent - 0.5);
    });
    await fc.assert(property, { seed: Object.keys(FAULTS).indexOf(fault), numRuns: 8, endOnFailure: true });
  },
  120_000,
);

test('a sensor that has never reported gets the car charged as if it were empty', async () => {
  const { home, car } = await carHome({ car: { percent: 4, phases: 3, report: () => undefined } });
  await home.until('07:00');
  expect(car.percent).toBeGreaterThan(70);
  expect(car.dearKwh).toBeLessThan(0.2);
});

test('without a plugged-in sensor, a level that froze before the trip is not believed', async () => {
  const { home, car, drive } = await carHome({ car: { phases: 3 }, settings: { pluggedInEntity: '' } });
  await home.until('07:00');
  car.report = () => undefined;
  await drive(11, 40);
  await home.until('07:00');
  expect(car.percent).toBeGreaterThan(70);
});
