import { describe, expect, it } from 'vitest';
import { MINUTE_MS } from '../../src/common/time';
import goodwe from './inverters/goodwe';
import { createPresetRig } from './preset-rig';

const lagOf = (periodMinutes: number, ageMinutes: number) => ({
  periodMs: periodMinutes * MINUTE_MS,
  ageMs: ageMinutes * MINUTE_MS,
});
const LAGS = [
  [5, 2],
  [15, 10],
  [30, 2],
  [30, 25],
];

describe('a battery whose readings and settings come late', () => {
  it.each(LAGS)(
    'is charged and held without blame when polled every %i minutes, %i minutes behind',
    async (period, age) => {
      const rig = createPresetRig('goodwe', goodwe, { lag: lagOf(period, age), level: 15 });
      await rig.run(3, 'normal');
      await rig.run(150, 'charge', 5);
      expect(rig.inverter.level).toBe(100);
      await rig.run(90, 'normal');
      await rig.run(90, 'hold');
      await rig.run(90, 'normal');
      expect([[...rig.codes], rig.inverter.settings()]).toEqual([[], goodwe.settings]);
      expect(rig.view().writesToday).toBeLessThan(15);
    },
  );

  it.each(LAGS)('is still found out when it ignores its commands (%i, %i)', async (period, age) => {
    const rig = createPresetRig('goodwe', { ...goodwe, powerKw: () => -1 }, { lag: lagOf(period, age), level: 80 });
    await rig.run(80, 'charge');
    expect([...rig.codes]).toEqual(['battery-not-obeying']);
  });

  it('has its settings written back after a crash, although they still read as they were', async () => {
    const rig = createPresetRig('goodwe', goodwe, { lag: lagOf(30, 2) });
    await rig.run(2, 'charge');
    rig.crash();
    await rig.run(2, 'normal');
    expect(rig.inverter.settings()).toEqual(goodwe.settings);
  });

  it("does not have a late echo of our own command taken for the owner's setting", async () => {
    const rig = createPresetRig('goodwe', goodwe, { lag: lagOf(5, 4) });
    await rig.run(5, 'hold');
    await rig.run(5, 'normal');
    expect(rig.house.state('select.mode').state).toBe('conserve');
    await rig.run(20, 'charge');
    await rig.run(20, 'normal');
    expect(rig.inverter.settings()).toEqual(goodwe.settings);
  });

  it('tells the meters what a command implies until its sensor has answered', async () => {
    const rig = createPresetRig('goodwe', goodwe, { lag: lagOf(5, 2) });
    for (const netKw of [0.5, 0.6, 0.7, 0.8]) {
      rig.inverter.netKw = netKw;
      await rig.run(5, 'normal');
    }
    await rig.run(1, 'charge');
    expect([rig.view().powerKw, rig.host().directory.batteries.find('').powerKw()]).toEqual([
      expect.closeTo(-0.7),
      2.5,
    ]);
  });
});
