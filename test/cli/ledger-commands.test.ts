import { appendFileSync, cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openAccounts } from '../../src/billing/accounts';
import { command as statement } from '../../src/cli/commands/statement';
import { command as verify } from '../../src/cli/commands/verify';
import { sum } from '../../src/common/numbers';
import { createFileDisk } from '../../src/platform/store/file-disk';
import { openStateStore } from '../../src/platform/store/state-store';
import { idOf } from '../../src/sharing/protocol/topics';
import { createSite, member, rulesWith, timeOf } from '../billing/support';
import { runCommand, scratchDirectory } from '../support/command-line';

const SAMPLE = join(__dirname, '../fixtures/stored/money');
const rowsOf = (text) => parse(text, { columns: true, bom: true }) as Record<string, string>[];
const csv = async (...words) => rowsOf((await runCommand(statement, SAMPLE, '--format', 'csv', ...words)).out);

function copyOfSample() {
  const userDirectory = scratchDirectory();
  cpSync(SAMPLE, join(userDirectory, 'battery-commons'), { recursive: true });
  return { userDirectory, file: join(userDirectory, 'battery-commons/ledger-street/000002-2026-06-02.jsonl') };
}

test('a ledger of version 1 opens, and gives its statement while a coordinator holds it', async () => {
  const { userDirectory } = copyOfSample();
  const disk = createFileDisk(join(userDirectory, 'battery-commons'));
  onTestFinished(disk.close);
  const accounts = openAccounts(openStateStore(disk), 'street', rulesWith);
  expect([accounts.problem(), accounts.closedUntilMs()]).toEqual([undefined, timeOf(97)]);
  const { out, err, exitCode } = await runCommand(statement, userDirectory);
  expect(out).toMatch(/^1 June 2026 to 30 June 2026 \(Europe\/Berlin\), in EUR/);
  expect(out).toMatch(/Flat 1 +13.9 +0.0 +4.12 +-0.27 +0.49 +4.34 +4.66 +0.32/);
  expect(out).toContain('Grid 3.75 + fees 0.03 + wear 0.04 + standing charges 0.97 = 4.79');
  expect([err, exitCode]).toEqual(['Only 1 June 2026 02:00 to 2 June 2026 02:15 is booked.\n', 0]);
});

describe('statement', () => {
  test("takes days and times in the site's zone, and includes the last day", async () => {
    const [firstDay] = await csv('--from', '2026-06-01', '--to', '2026-06-01');
    const [firstSlot] = await csv('--to', '2026-06-01T02:15');
    expect(firstDay).toMatchObject({ until: '2026-06-02T00:00:00+02:00', import_kwh: '13.000' });
    expect(firstSlot).toMatchObject({ import_kwh: '3.000', bought: '0.90' });
  });

  test("lists a home's lines, which sum to its bill", async () => {
    const lines = rowsOf((await runCommand(statement, SAMPLE, '--home', 'Flat 2', '--format', 'lines')).out);
    expect(new Set(lines.map(({ home }) => home))).toEqual(new Set(['flat-2']));
    expect(sum(lines.map(({ bill }) => Number(bill)))).toBeCloseTo(0.45, 2);
  });

  test("one home's page shows no other home", async () => {
    const { out } = await runCommand(statement, SAMPLE, '--home', 'flat-2', '--format', 'html');
    expect(out).toMatch(/You pay<\/dt><dd>0.45.*would have paid<\/dt><dd>0.84/s);
    expect(out).not.toContain('Flat 1');
  });

  test('says so when nothing is booked', async () => {
    expect((await runCommand(statement, SAMPLE, '--month', '2025-01')).err).toContain('Nothing is booked');
  });

  test('keeps names as text in a page and in a spreadsheet', async () => {
    const names = ['=1+1', '<b>Flat 2</b>', 'a/#', '@x, "y";\nz', '-Zoë'];
    const site = createSite({ members: names.map((name) => member(idOf(name), { name })) });
    await site.play(0, {});
    const directory = scratchDirectory();
    site.disk.copyTo(directory);
    const [sheet, page] = [join(directory, 'bills.csv'), join(directory, 'bills.html')];
    for (const file of [sheet, page]) await runCommand(statement, directory, '--out', file);
    const cells = rowsOf(readFileSync(sheet, 'utf8')).map(({ name }) => name);
    expect(cells).toEqual(["'=1+1", '<b>Flat 2</b>', 'a/#', `'@x, "y";\nz`, "'-Zoë"]);
    expect(readFileSync(page, 'utf8')).toContain('<h1>&lt;b&gt;Flat 2&lt;/b&gt;</h1>');
    expect(readFileSync(page, 'utf8')).not.toContain('<b>');
  });

  test.each([
    [['--month', 'June'], /--month must be a month such as/],
    [['--from', '01/02/2026'], /--from must be a date such as/],
    [['--from', '2026-02-30'], /found "2026-02-30"/],
    [['--from', '2026-06-03', '--to', '2026-06-01'], /is not before/],
    [['--month', '2026-06', '--to', '2026-06-01'], /either/],
    [['--home', 'Flat 9'], /no home "flat-9".*flat-1, flat-2/],
    [['--format', 'pdf'], /one of table, csv/],
    [['--neighbourhood', 'lane'], /Found: street/],
    [['--fromm', '2026-06-01'], /--fromm.*--help/],
    [['--out', join(SAMPLE, 'missing/bills.csv')], /Cannot write/],
  ])('refuses %j and says why', async (words, message) => {
    await expect(runCommand(statement, SAMPLE, ...words)).rejects.toThrow(message);
  });
});

describe('verify', () => {
  test('passes a sound ledger, also with a last line that is still being written', async () => {
    const { userDirectory, file } = copyOfSample();
    appendFileSync(file, '{"version":1,"chec');
    const { out, err, exitCode } = await runCommand(verify, userDirectory);
    expect([exitCode, out, err]).toEqual([
      0,
      expect.stringContaining('is sound: 4 bookings'),
      expect.stringContaining('line 3'),
    ]);
  });

  test('names the file and line of damage and fails, and so does the statement', async () => {
    const { userDirectory, file } = copyOfSample();
    appendFileSync(file, 'noise\n');
    const fault = expect.stringContaining(`${file}, line 3: is damaged`);
    expect(await runCommand(verify, userDirectory)).toMatchObject({ exitCode: 1, out: fault });
    expect(await runCommand(statement, userDirectory)).toMatchObject({ exitCode: 1, err: fault });
  });

  test('does not pass a directory without a ledger', async () => {
    await expect(runCommand(verify, scratchDirectory())).rejects.toThrow(/There is no ledger in/);
  });
});
