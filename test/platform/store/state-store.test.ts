import { expect, test } from 'vitest';
import { wordProblem } from '../../../src/common/explanation';
import { createMemoryDisk } from '../../../src/platform/store/memory-disk';
import { seal } from '../../../src/platform/store/seal';
import { openStateStore } from '../../../src/platform/store/state-store';

const PATH = 'count-a.json';
const format = {
  kind: 'count',
  version: 1,
  parse(data) {
    if (typeof data.count !== 'number') throw new Error('no count');
    return data;
  },
};
const open = (disk, key = 'a') => openStateStore(disk).open(format, key);

async function diskAfter(...counts) {
  const disk = createMemoryDisk();
  for (const count of counts) await open(disk).save({ count });
  return disk;
}

test('a crash at any step of a save leaves the old value or the new one, and no complaint', async () => {
  for (const tornShare of [0, 0.4, 0.9, 1]) {
    for (let operations = 0; operations <= 3; operations++) {
      const disk = await diskAfter(1, 2);
      disk.crashAfter(operations, tornShare);
      const isSaved = await open(disk).save({ count: 3 });
      const file = open(disk.restart());
      expect(isSaved).toBe(operations === 3);
      expect(isSaved ? [3] : [2, 3]).toContain(file.load().count);
      expect(file.problem()).toBeUndefined();
    }
  }
});

test('a full disk is reported, keeps the last save, and is forgotten once there is room', async () => {
  const disk = await diskAfter(1);
  const file = open(disk);
  disk.setFreeSpace(10);
  expect(await file.save({ count: 2 })).toBe(false);
  expect(wordProblem(file.problem())).toMatchObject({ code: 'disk-full', cause: expect.stringContaining(PATH) });
  expect(open(disk).load()).toEqual({ count: 1 });
  disk.setFreeSpace(1000);
  expect([await file.save({ count: 2 }), file.problem()]).toEqual([true, undefined]);
});

test.each([
  ['emptied', () => ''],
  ['cut short', (text) => text.slice(0, 30)],
  ['changed in one digit', (text) => text.replace('"count":2', '"count":7')],
  ['sound but of the wrong shape', () => seal(1, {})],
])('a file that was %s is set aside and reported, and the copy before it is used', async (_, damage) => {
  const disk = await diskAfter(1, 2);
  const damaged = damage(disk.files.get(PATH));
  disk.files.set(PATH, damaged);
  const file = open(disk);
  expect(file.load()).toEqual({ count: 1 });
  await file.save({ count: 3 });
  expect(disk.files.get(`${PATH}.damaged`)).toBe(damaged);
  const later = open(disk);
  expect([later.load(), later.problem()?.code]).toEqual([{ count: 3 }, 'state-damaged']);
  disk.files.delete(`${PATH}.damaged`);
  expect(later.problem()).toBeUndefined();
});

test('damage without a good copy is an error, and not an empty state', async () => {
  const file = open(createMemoryDisk(new Map([[PATH, '{']])));
  expect([file.load(), file.problem()?.severity]).toEqual([undefined, 'error']);
});

test("an editor's layout and byte-order mark are no damage", async () => {
  const disk = await diskAfter(1);
  disk.files.set(PATH, `\ufeff${JSON.stringify(JSON.parse(disk.files.get(PATH)), null, 2).replaceAll('\n', '\r\n')}`);
  expect(open(disk).load()).toEqual({ count: 1 });
});

test('a newer version is never loaded, overwritten or removed', async () => {
  const files = new Map([[PATH, seal(2, { count: 1 })]]);
  const disk = createMemoryDisk(new Map(files));
  const file = open(disk);
  expect([await file.save({ count: 2 }), await file.remove(), file.load()]).toEqual([false, undefined, undefined]);
  expect([file.problem()?.code, disk.files]).toEqual(['state-too-new', files]);
});

test('an older version is handed to the format with its number', async () => {
  const newer = { ...format, version: 2, parse: (data, version) => ({ ...data, version }) };
  const store = openStateStore(await diskAfter(1));
  expect(store.open(newer, 'a').load()).toEqual({ count: 1, version: 1 });
});

test('saves share a write and stay in order across a redeploy, and an unchanged value writes nothing', async () => {
  const disk = createMemoryDisk();
  const store = openStateStore(disk);
  const saves = Array.from({ length: 50 }, (_, count) => store.open(format, 'a').save({ count }));
  const redeployed = store.open(format, 'a');
  expect(redeployed.load()).toEqual({ count: 49 });
  await Promise.resolve();
  expect(await Promise.all([...saves, redeployed.save({ count: 50 })])).not.toContain(false);
  await redeployed.save({ count: 50 });
  expect([open(disk).load(), disk.writeCount()]).toEqual([{ count: 50 }, 2]);
});

test('a removed file stays removed', async () => {
  const disk = await diskAfter(1, 2);
  await open(disk).remove();
  expect([open(disk).load(), disk.files.size]).toEqual([undefined, 0]);
});

test('any key gets a plain file of its own', async () => {
  const keys = ['a', 'A', '../a', 'a/#', '', 'ü', 'x'.repeat(999)];
  const disk = createMemoryDisk();
  for (const [count, key] of keys.entries()) await open(disk, key).save({ count });
  expect(keys.map((key) => open(disk, key).load().count)).toEqual([...keys.keys()]);
  expect([...disk.files.keys()].filter((path) => !/^[a-z0-9_.-]{1,80}$/.test(path))).toEqual([]);
});
