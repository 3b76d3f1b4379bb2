// What version 1 wrote must open in every later release. The ledger's sample is opened by the money tests.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { APPLIANCE_FORMAT, WIRINGS_FORMAT } from '../../../src/appliances/stored';
import { BATTERY_FORMAT } from '../../../src/battery/stored';
import { ANSWER_FORMAT, REQUEST_FORMAT } from '../../../src/billing/mailbox';
import { wordReason } from '../../../src/common/explanation';
import { householdFormat, memoryFormat } from '../../../src/household/stored';
import { journalFormat } from '../../../src/platform/services/journal';
import { createMemoryDisk } from '../../../src/platform/store/memory-disk';
import { openStateStore } from '../../../src/platform/store/state-store';
import { coordinatorFormat } from '../../../src/sharing/stored';
import { TARIFF_FORMAT } from '../../../src/tariff/stored';
import { codesOf, createStreet } from '../../sharing/street';

const FORMATS = [
  APPLIANCE_FORMAT,
  WIRINGS_FORMAT,
  BATTERY_FORMAT,
  TARIFF_FORMAT,
  householdFormat,
  memoryFormat,
  coordinatorFormat,
  journalFormat,
  REQUEST_FORMAT,
  ANSWER_FORMAT,
];
const ROOT = join(__dirname, '../../..');
const sampleOf = (kind: string) => readFileSync(join(ROOT, `test/fixtures/stored/${kind}-v1.json`), 'utf8');
const diskWith = (kindsByName: Record<string, string>) =>
  createMemoryDisk(new Map(Object.entries(kindsByName).map(([name, kind]) => [`${name}.json`, sampleOf(kind)])));

it.each(FORMATS)('the sample of $kind opens whole', (format) => {
  const file = openStateStore(diskWith({ [`${format.kind}-a`]: format.kind })).open<unknown>(format, 'a');
  const worded = (key, value) => (key === 'reason' ? wordReason(value) : value);
  expect(JSON.parse(JSON.stringify(file.load() ?? null, worded))).toMatchObject(JSON.parse(sampleOf(format.kind)).data);
  expect(file.problem()).toBeUndefined();
});

it('every format in the source has a sample, and a row in the docs', () => {
  const kinds = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts'))
    .flatMap((path) => [
      ...readFileSync(join(ROOT, 'src', path), 'utf8').matchAll(/StateFormat<.*= \{\s*kind: '(.+?)'/g),
    ])
    .map(([, kind]) => kind);
  expect(kinds.sort()).toEqual(FORMATS.map(({ kind }) => kind).sort());
  const docs = readFileSync(join(ROOT, 'docs/stored-data.md'), 'utf8');
  expect(kinds.filter((kind) => !docs.includes(`\`${kind}-`))).toEqual([]);
});

it('a household and a coordinator carry on from the samples', async () => {
  const { lastReading } = JSON.parse(sampleOf('household')).data;
  const street = createStreet(new Date(lastReading.atMs).toISOString());
  const coordinator = street.addCoordinator(
    { members: [{ name: 'Flat 1' }] },
    { disk: diskWith({ 'coordinator-street': 'coordinator' }) },
  );
  const disk = diskWith({
    'household-flat-1': 'household',
    'household-memory-flat-1': 'household-memory',
    'journal-household-flat-1': 'journal',
  });
  const home = street.addHome('Flat 1', 2000, { disk });
  await street.pass(31);
  const { reading } = JSON.parse(street.traffic.findLast(({ topic }) => topic.endsWith('/report')).payload);
  expect(reading).toMatchObject({ meterId: lastReading.meterId, importWh: lastReading.importWh + 1000 });
  expect(home.view().history[0]).toEqual(JSON.parse(sampleOf('journal')).data.history[0]);
  expect([coordinator, home].flatMap(codesOf)).toEqual([]);
});
