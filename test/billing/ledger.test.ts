import { expect, test } from 'vitest';
import { openAccounts } from '../../src/billing/accounts';
import { wordProblem } from '../../src/common/explanation';
import { sum } from '../../src/common/numbers';
import { seededRandom } from '../../src/common/random';
import { createMemoryDisk } from '../../src/platform/store/memory-disk';
import { seal } from '../../src/platform/store/seal';
import { openStateStore } from '../../src/platform/store/state-store';
import { cents, createSite, factsFor, member, timeOf } from './support';

async function siteAfter(slotCount) {
  const site = createSite();
  for (let index = 0; index < slotCount; index++) await site.play(index, { a: 1000, b: 500 });
  return site;
}

function editLines(site, edit, path = site.segments().at(-1)) {
  const lines = site.disk.files.get(path).trimEnd().split('\n');
  edit(lines);
  site.disk.files.set(path, `${lines.join('\n')}\n`);
  return path;
}

const resealed = (line, change) => {
  const { data } = JSON.parse(line);
  change(data);
  return seal(1, data).trim();
};

test('a slot takes one write, and closing it again takes none', async () => {
  const site = await siteAfter(200);
  site.restart();
  const again = await site.accounts.closeSlot(factsFor(199, { importPrice: 9 }));
  expect([again.localPrice, again.receipts.size, site.disk.writeCount()]).toEqual([0.3, 0, 0]);
  await site.play(200, { a: 1000, b: 500 });
  expect(site.disk.writeCount()).toBe(1);
});

test('start-up reads one file, whose size does not grow with the age of the ledger', async () => {
  const site = await siteAfter(96 * 8);
  const read = [];
  const disk = { ...site.disk, read: (path) => read.push(path) && site.disk.read(path) };
  expect(openAccounts(openStateStore(disk), 'street', () => site.rules).closedUntilMs()).toBe(timeOf(96 * 8));
  const sizes = site.segments().map((path) => site.disk.sizeOf(path));
  expect(read).toEqual(site.segments().slice(-1));
  expect(sizes.at(-1) / sizes[2]).toBeLessThan(1.02);
});

test('on a full disk no receipt is given, and the slots are booked exactly once there is room', async () => {
  const site = await siteAfter(2);
  site.disk.setFreeSpace(100);
  for (const index of [2, 3]) expect((await site.play(index, { a: 1000 }, { importPrice: 1 })).receipts.size).toBe(0);
  expect(site.accounts.problem()).toMatchObject({ code: 'disk-full', severity: 'error' });
  site.disk.setFreeSpace(Number.POSITIVE_INFINITY);
  expect((await site.play(4, { a: 1000 })).receipts.get('a').lines).toHaveLength(3);
  expect(site.accounts.problem()).toBeUndefined();
  expect((await site.bills()).a).toMatchObject({ bought: 2.9, estimatedKwh: 0 });
  expect(await site.verify()).toMatchObject({ faults: [], bookingCount: 5, tornLines: [{ line: 4 }] });
});

test('two coordinators on one ledger book nothing twice', async () => {
  const site = await siteAfter(1);
  const twin = openAccounts(openStateStore(site.disk), 'street', () => site.rules);
  for (const index of [1, 2]) {
    twin.acceptReading('a', { ...site.meter('a'), importWh: 1000 * (index + 1), atMs: timeOf(index + 1) }, timeOf(9));
    await site.play(index, { a: 1000 });
    await twin.closeSlot(factsFor(index));
  }
  expect((await site.bills()).a.importKwh).toBe(3);
  expect((await site.verify()).faults).toEqual([]);
});

test('a slot that begins inside the last one is booked from where that ended', async () => {
  const site = createSite({ standingChargePerDay: 96 });
  await site.play(0, {});
  await site.accounts.closeSlot(factsFor(0, { slot: { startMs: timeOf(0), endMs: timeOf(4) } }));
  expect((await site.bills()).site.standingCharges).toBe(4);
});

test('a clock that was set back by days is reported', async () => {
  const site = createSite();
  await site.play(500, {});
  await site.play(1, {});
  expect(site.accounts.problem()?.code).toBe('clock-behind-ledger');
});

test('a damaged line is set aside and reported, and the good lines around it still count', async () => {
  const site = await siteAfter(5);
  const path = editLines(site, (lines) => lines.splice(2, 1, lines[2].replace('1000', '1001')));
  const damaged = site.disk.files.get(path);
  site.restart();
  await site.play(5, { a: 1000 });
  site.restart();
  expect(wordProblem(site.accounts.problem())).toMatchObject({
    code: 'ledger-damaged',
    cause: expect.stringContaining(path),
  });
  expect([site.disk.files.get(path), site.disk.files.get(`${path}.damaged`)]).toEqual([damaged, damaged]);
  const bills = await site.bills();
  expect(bills.a.importKwh).toBe(5);
  expect(bills.warnings[0]).toContain(`${path}, line 3: is damaged`);
  site.disk.files.delete(`${path}.damaged`);
  expect(site.accounts.problem()).toBeUndefined();
});

test.each(['', '\0\0\0\0'])('after the newest file becomes %j, the book comes from the one before', async (text) => {
  const site = await siteAfter(100);
  site.disk.files.set(site.segments().at(-1), text);
  site.restart();
  await site.play(100, { a: 1000 });
  expect(site.accounts.problem()?.code).toBe('ledger-damaged');
  expect((await site.bills()).a).toMatchObject({ importKwh: 101, estimatedKwh: 5 });
});

test('a last line that has only lost its line break still counts', async () => {
  const site = await siteAfter(2);
  site.disk.files.set(site.segments()[0], site.disk.files.get(site.segments()[0]).trimEnd());
  site.restart();
  await site.play(2, { a: 1000 });
  expect(await site.verify()).toMatchObject({ bookingCount: 3, faults: [], tornLines: [] });
});

test("a newer release's ledger is refused and left untouched", async () => {
  const site = await siteAfter(2);
  editLines(site, (lines) => lines.push(seal(3, { future: true }).trim()));
  const files = new Map(site.disk.files);
  site.restart();
  expect((await site.play(2, { a: 1000 })).receipts.size).toBe(0);
  expect(site.accounts.problem()?.code).toBe('state-too-new');
  expect(site.disk.files).toEqual(files);
});

test.each([
  ['booking 2 is missing', 3, (lines) => lines.splice(2, 1)],
  ['booking 2 is repeated', 4, (lines) => lines.splice(2, 0, lines[2])],
  [
    'booking 2 is out of balance by 1 ',
    3,
    (lines) =>
      lines.splice(
        2,
        1,
        resealed(lines[2], ({ booking }) => booking.entries[0].homes[0][1][3]++),
      ),
  ],
  [
    'booking 5 books the slot at 2026-06-01T00:45:00Z again',
    6,
    (lines) => lines.push(resealed(lines[4], ({ booking }) => booking.number++)),
  ],
])('verifying finds that %s', async (text, line, edit) => {
  const site = await siteAfter(4);
  const file = editLines(site, edit);
  expect((await site.verify()).faults).toEqual([{ file, line, text: expect.stringContaining(text) }]);
});

test('verifying finds a missing file, and a checkpoint that disagrees with the bookings', async () => {
  const site = await siteAfter(96 * 3);
  site.disk.files.delete(site.segments()[0]);
  editLines(site, (lines) => {
    lines[0] = resealed(lines[0], ({ checkpoint }) => checkpoint.homes[1][1].totals.balanceMicros--);
  });
  expect((await site.verify()).faults.map(({ text }) => text)).toEqual([
    'bookings 1 to 96 are missing before this line',
    'the checkpoint disagrees with the bookings before it about b',
  ]);
});

async function playFaults(seed) {
  const random = seededRandom(seed);
  const ids = ['a', 'b', '__proto__'];
  const members = ids.map((id) => member(id, { share: 1 + Math.floor(3 * random()) }));
  const metering = random() < 0.5 ? 'site' : 'separate';
  const rules = { members, metering, standingChargePerDay: 0.96, feePerSharedKwh: 0.01, wearPerKwh: 0.02 };
  const site = createSite({ ...rules, timeZone: 'Asia/Kolkata' }, createMemoryDisk());
  const hasSiteMeter = random() < 0.5;
  const receipts = [];
  await site.play(0, {});
  for (let index = 1; index < 119; index++) {
    const netWh = ids.map(() => Math.round(4000 * random() - 1500));
    const gridWh = sum(netWh) + 30;
    site.use(Object.fromEntries(ids.map((id, place) => [id, netWh[place]])));
    for (const id of [...ids, ...ids]) if (random() < 0.55) site.report(id, index + 1);
    if (random() < 0.1) site.disk.crashAfter(Math.floor(3 * random()), random() < 0.3 ? 1 : random());
    if (random() < 0.2) site.disk.setFreeSpace(random() < 0.3 ? Math.floor(2000 * random()) : Number.POSITIVE_INFINITY);
    const facts = factsFor(index, {
      importPrice: random() - 0.2,
      exportPrice: 0.4 * random() - 0.1,
      batteryDischargedWh: 500 * random(),
      site: hasSiteMeter ? { importWh: Math.max(0, gridWh), exportWh: Math.max(0, -gridWh) } : undefined,
    });
    for (let tries = Math.floor(2.4 * random() + 0.8); tries > 0; tries--) {
      receipts.push(...(await site.accounts.closeSlot(facts)).receipts);
      if (site.disk.hasCrashed()) site.restart();
    }
  }
  site.disk.setFreeSpace(Number.POSITIVE_INFINITY);
  site.restart();
  const confirmed = await site.bills();
  await site.play(119, Object.fromEntries(ids.map((id) => [id, 0])));
  return { site, receipts, confirmed };
}

test('through lost reports, crashes, torn writes and full disks, every Wh is booked exactly once', async () => {
  for (let seed = 1; seed <= 15; seed++) {
    const { site, receipts, confirmed } = await playFaults(seed);
    const { homes, site: costs } = await site.bills();
    expect((await site.verify()).faults, `seed ${seed}`).toEqual([]);
    expect(sum(homes.map(({ bill }) => cents(bill))), `seed ${seed}`).toBe(cents(costs.total));
    expect(costs.standingCharges, `seed ${seed}`).toBe(1.2);
    for (const [place, { id, importKwh, exportKwh }] of homes.entries()) {
      const { importWh, exportWh } = site.meter(id);
      expect([importKwh, exportKwh], `seed ${seed}`).toEqual([importWh / 1000, exportWh / 1000]);
      const lines = receipts.flatMap(([homeId, receipt]) => (homeId === id ? receipt.lines : []));
      const isSound = (line, index) =>
        line.paidMicros <= line.aloneMicros && line.startMs >= (lines[index - 1]?.endMs ?? 0);
      expect(lines.length > 20 && lines.every(isSound), `seed ${seed}`).toBe(true);
      expect(sum(lines.map((line) => line.importWh)) / 1000).toBeLessThanOrEqual(confirmed.homes[place].importKwh);
    }
  }
});

test('while no household has started yet, costs fall on the members known before', async () => {
  const site = await siteAfter(1);
  site.rules.members = [];
  await site.play(1, {}, { batteryChargedWh: 10_000 });
  expect(await site.bills()).toMatchObject({ a: { earnings: -1.5 }, site: { unassigned: 0 } });
});

test('restoring a damaged file after its time was booked again counts nothing twice', async () => {
  const site = await siteAfter(5);
  const backup = site.disk.files.get(site.segments()[0]);
  const path = editLines(site, (lines) => lines.splice(4, 2, 'noise'));
  site.restart();
  for (const index of [5, 6, 7]) await site.play(index, { a: 1000 });
  site.disk.files.set(path, backup);
  expect(await site.bills()).toMatchObject({ a: { importKwh: 8 }, warnings: [] });
  expect((await site.verify()).faults).toEqual([]);
});

test("blank lines, Windows line ends and someone's copy in the folder do no harm", async () => {
  const site = await siteAfter(2);
  const [path] = site.segments();
  site.disk.files.set(path.replace('.jsonl', ' (copy).jsonl'), site.disk.files.get(path));
  await site.play(2, { a: 1000 });
  site.disk.files.set(path, site.disk.files.get(path).replaceAll('\n', '\r\n \r\n'));
  site.restart();
  await site.play(3, { a: 1000 });
  expect(site.accounts.problem()).toBeUndefined();
  expect(await site.verify()).toMatchObject({ bookingCount: 4, faults: [] });
});
