import { describe, expect, it } from 'vitest';
import { costWithIdealBattery, loadMonth, playLive } from '../support/live-battery';
import { hasSharedData } from '../support/shared-data';

describe.skipIf(!hasSharedData)('live control on quarter-hour wholesale prices', () => {
  it('beats a battery left alone with under 25 writes a day, even without a cap', async () => {
    const days = loadMonth('2026-04-01', 3);
    const { cost, writesByDay, problems } = await playLive(days, { maxWritesPerDay: 1000 });
    expect(writesByDay.reduce((a, b) => a + b) / days.days).toBeLessThan(25);
    expect(cost).toBeLessThan(costWithIdealBattery(days, 'self-consumption'));
    expect(problems).toEqual([]);
  });
});
