import { expect, test } from 'vitest';
import { bestStart } from '../../src/appliances/kinds/programme/best-start';
import { wordReason } from '../../src/common/explanation';
import { between, seededRandom } from '../../src/common/random';
import { HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { createApplianceHome, wired } from '../support/appliance-home';

const profile = { binsKwh: [0.1], longestMs: 5 * MINUTE_MS, peakKw: 1.2, quietMs: 0 };

/** A five-minute cycle that may start in any of these hours. */
function startAmong(prices, spreads?) {
  const outlook = { startMs: 0, slotMs: HOUR_MS, bandsKw: [10], prices: prices.map((price) => [price]), spreads };
  const starts = { startMs: 0, endMs: (prices.length - 0.5) * HOUR_MS };
  const { startMs, price } = bestStart({ outlook, takenKwAt: () => 0 }, profile, starts);
  return { hour: startMs / HOUR_MS, price };
}

test('without doubt it takes the earliest cheapest hour', () => {
  const random = seededRandom(1);
  for (let round = 0; round < 200; round++) {
    const prices = Array.from({ length: 8 }, () => Math.round(between(random, -1, 5)) / 10);
    const least = Math.min(...prices);
    for (const spreads of [undefined, prices.map(() => 0)])
      expect(startAmong(prices, spreads)).toEqual({ hour: prices.indexOf(least), price: expect.closeTo(least) });
  }
});

test('two doubtful hours are worth more than either, since it can take the first or let it pass', () => {
  // The first will look like 0.17 or 0.25. At 0.25 it goes on to the second, and pays 0.21 on average.
  expect(startAmong([0.2, 0.21, 0.21], [0, 0.12, 0.12])).toEqual({ hour: 1, price: expect.closeTo(0.19) });
});

test.each([
  ['in its last hour, which it cannot let pass', [0.2, 0.21], [0, 0.12]],
  ['in the running hour', [0.2, 0.21, 0.21], [0.12, 0, 0]],
  ['in hours that are dearer even with luck', [0.2, 0.25, 0.25], [0, 0.12, 0.12]],
])('doubt %s is no reason to wait', (_, prices, spreads) => {
  expect(startAmong(prices, spreads)).toEqual({ hour: 0, price: expect.closeTo(0.2) });
});

async function hopefulHome(price) {
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', tickMs: 60_000, price, spread: () => 0.1 });
  const machine = home.addMachine('machine');
  await home.deploy('machine', { ...wired('machine'), readyBy: '18:00' });
  machine.start();
  await home.minutes(5);
  return { home, machine };
}

test('a dishwasher whose luck never comes is held once, promises no saving, and is ready in time', async () => {
  const { home, machine } = await hopefulHome(() => 0.3);
  expect(wordReason(home.view('machine').reason).text).toBe('Waiting until 09:00 for a lower price; ready by 18:00.');
  await home.until('18:00');
  expect([machine.isBusy(), machine.changes.length]).toEqual([false, 2]);
});

test('a dishwasher takes an hour that turns out well', async () => {
  const { home, machine } = await hopefulHome(() => 0.3);
  await home.until('10:59');
  home.price = (timeMs) => (timeMs < Date.parse('2026-06-01T13:00:00Z') ? 0.05 : 0.3);
  await home.until('18:00');
  expect(machine.story()).toEqual(['08:00 off', '11:00 on']);
});
