import { expect, test } from 'vitest';
import { DAY_MS, MINUTE_MS } from '../../../src/common/time';
import { createBaseLoad, trackBaseLoad, trackCountedBaseLoad } from '../../../src/planning/limits/base-load';

const NOW_MS = Date.UTC(2026, 5, 1);

test.each([trackBaseLoad, trackCountedBaseLoad])('a clock that is set back does not raise the peak: %o', (track) => {
  for (const days of [30, 20_000]) {
    const base = createBaseLoad();
    track(base, 2, 0, NOW_MS);
    track(base, 1, 0, NOW_MS - days * DAY_MS);
    expect(base.peakKw).toBe(2);
  }
});

test('a meter is not waited for until a clock that was set back has caught up', () => {
  const base = createBaseLoad();
  trackBaseLoad(base, 5, 0, NOW_MS + DAY_MS);
  trackBaseLoad(base, 5, 3, NOW_MS + DAY_MS);
  for (const minutes of [0, 3]) trackBaseLoad(base, 5, 3, NOW_MS + minutes * MINUTE_MS);
  expect(base.kw).toBe(2);
});
