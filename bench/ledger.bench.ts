// What the bookkeeping costs, in processor time, on the memory disk.
import { createTally } from '../src/billing/logic/bookkeeper/tally';
import { seededRandom } from '../src/common/random';
import { createSite, factsFor, member, rulesWith } from '../test/billing/support';

const random = seededRandom(1);
const membersOf = (count) => Array.from({ length: count }, (_, index) => member(`home-${index}`));

async function processorMs(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

async function playSlots(site, from, to) {
  for (let index = from; index < to; index++) {
    const netWh = Object.fromEntries(site.rules.members.map(({ id }) => [id, Math.round(900 * random() - 300)]));
    await site.play(index, netWh, { batteryDischargedWh: 500 });
  }
}

const siteOf = (count) => createSite({ members: membersOf(count), standingChargePerDay: 1, timeZone: 'Europe/Berlin' });

async function main() {
  const ages = [];
  const street = siteOf(12);
  for (const [fromDay, day] of [
    [0, 2],
    [2, 30],
    [30, 365],
  ]) {
    await playSlots(street, 96 * fromDay, 96 * day);
    const startUps = [];
    for (let run = 0; run < 21; run++)
      startUps.push(await processorMs(() => street.open() ?? street.accounts.problem()));
    const megabytes = street.segments().reduce((bytes, path) => bytes + street.disk.sizeOf(path), 0) / 1e6;
    ages.push({ days: day, 'start-up ms': +startUps.sort((a, b) => a - b)[10].toFixed(1), MB: +megabytes.toFixed(1) });
  }
  console.table(ages);

  const sizes = [];
  for (const homes of [10, 100, 1000]) {
    const site = siteOf(homes);
    sizes.push({ homes, 'ms per slot': +((await processorMs(() => playSlots(site, 0, 192))) / 192).toFixed(2) });
  }
  console.table(sizes);

  const tally = createTally(rulesWith({ members: membersOf(12) }));
  const year = Array.from({ length: 8760 }, () => Array.from({ length: 12 }, () => 3 * random() - 1));
  const tallyMs = await processorMs(() => {
    for (const [index, netKwh] of year.entries()) tally.addSlot(factsFor(index, { batteryDischargedWh: 500 }), netKwh);
    tally.bills();
  });
  console.log(`Bills for 105,120 home-slots, as in a back-test: ${tallyMs.toFixed(0)} ms`);
}

void main();
