import { expect, test } from 'vitest';
import { cheapBetween, createApplianceHome, wired } from '../support/appliance-home';

const queueRule = { costWeight: 100, lowestPrice: 0.1, highestPrice: 0.5 };

/** Started at 08:00, to be ready by 20:00. */
async function washUpDay(price, conditions) {
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', tickMs: 60_000, price, conditions });
  const machine = home.addMachine('machine');
  await home.deploy('machine', { preset: 'dishwasher', ...wired('machine') });
  machine.start();
  await home.until('20:00');
  expect(machine.isBusy()).toBe(false);
  return machine.story();
}

test('under the delay-aware queue a dishwasher takes a middling price in time, where a plan awaits the lowest', async () => {
  const price = (timeMs) => Math.min(0.3, cheapBetween(15, 20)(timeMs));
  expect(await washUpDay(price, {})).toEqual(['08:00 off', '15:00 on']);
  // Its worth is 0.1 + 1 / 100 at first, and grows by 0.4 over the nine hours or so that it may wait.
  expect(await washUpDay(price, { queueRule })).toEqual(['08:00 off', '12:15 on']);
});

test('under the delay-aware queue the lowest price is taken at once', async () => {
  expect(await washUpDay(() => 0.1, { queueRule })).toEqual([]);
});

test('a price that the delay-aware queue never accepts keeps a dishwasher waiting only as long as its deadline allows', async () => {
  expect(await washUpDay(() => 0.9, { queueRule })).toEqual(['08:00 off', expect.stringMatching(/^16:[345]\d on/)]);
});
