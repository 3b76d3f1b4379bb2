import { expect, test } from 'vitest';
import { applianceOf } from '../../src/backtest/whole-home/appliances';
import { playLive } from '../../src/backtest/whole-home/live';
import { createPeakMeter } from '../../src/backtest/whole-home/peak-charges';
import { playTimers } from '../../src/backtest/whole-home/timers';
import { sum } from '../../src/common/numbers';
import { DAY_MS, HOUR_MS } from '../../src/common/time';
import { wholeHomeOf } from '../../src/import/scenario/whole-home';
import { wholeHomeFields } from '../../src/import/scenario/whole-home-fields';
import { peakTariffOf } from '../../src/tariff/peak-settings';
import { PLANNED, scenarioOf } from '../support/scenarios';

const capacityTariff = wholeHomeFields.capacityTariff.parse({ peakPricePerKw: 28 });

test('each month is charged for its own peak, and a part of one in part', () => {
  const startMs = Date.parse('2026-01-01');
  const period = { startMs, endMs: startMs + 38 * DAY_MS };
  const meter = createPeakMeter(peakTariffOf(capacityTariff), period, 'UTC');
  const charges = Array.from({ length: 38 * 24 }, (_, hour) =>
    meter.add(
      { startMs: startMs + hour * HOUR_MS, endMs: startMs + (hour + 1) * HOUR_MS },
      hour === 31 * 24 - 1 ? 5 : 2,
    ),
  );
  expect(charges.filter((charge) => charge > 0)).toEqual([5 * 28, (2 * 28) / 4]);
});

test('the charge is in every cost, and planning lowers it', async () => {
  const wholeHome = { appliances: [applianceOf({ preset: 'car' })], capacityTariff };
  const scenario = scenarioOf({ days: 2, battery: undefined, loadKw: () => 0.5, wholeHome });
  const [timers, live] = [playTimers(scenario, 'nightTimers'), await playLive(scenario, PLANNED)];
  expect(live.lateJobs).toBe(0);
  expect(live.peakCharge).toBeLessThan(timers.peakCharge / 2);
  expect(sum([...live.series.cost])).toBeCloseTo(live.cost, 1);
  expect(live.homes[0].bill).toBe(live.cost);
  expect(live.homes[0].alone).toBeCloseTo(live.cost, 1);
});

test('a tariff without a charge, with a misspelt field, or for several homes is refused', () => {
  for (const fields of [{ peakMinutes: 60 }, { peakPricePerKw: 4, peakMinute: 60 }])
    expect(wholeHomeFields.capacityTariff.safeParse(fields).success).toBe(false);
  const homes = [{ id: 'a' }, { id: 'b' }];
  expect(() => wholeHomeOf({ path: 's.json' }, { capacityTariff }, { homes }, {})).toThrow('one home');
});
