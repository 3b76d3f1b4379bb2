import { describe, expect, test } from 'vitest';
import { statementCsv } from '../../src/web/statement-csv';
import { statementHtml } from '../../src/web/statement-page';
import { createMeteredStreet, timeOf } from './support';

const FIRST_DAY = { startMs: timeOf(0), endMs: timeOf(96) };
const DAY_READ = {
  action: 'meter',
  home: 'c',
  from: '2026-06-01',
  to: '2026-06-01',
  'import-from': '1000',
  'import-to': '1012',
};

/** For a day c counts `claimedW` in place of its 500 W, and is then right again for an hour. */
async function afterWrongDay(claimedW: number, facts = {}) {
  const street = createMeteredStreet({ a: 500, b: 500, c: 500 });
  street.claimedW.c = claimedW;
  await street.pass(24, { facts });
  street.claimedW = {};
  await street.pass(1, { facts });
  return street;
}

const billsIn = ({ homes }) => homes.map(({ bill }) => bill);

describe('withheld export', () => {
  test('is credited by a release, as a new entry that leaves the earlier statement and lines as they were', async () => {
    const street = await afterWrongDay(-5000);
    const [before, files] = [await street.bills(FIRST_DAY), new Map(street.disk.files)];
    street.restart();
    const text = await street.correct({ action: 'release', home: 'C', note: ' It was\n the lift ' });
    expect(text).toBe('Released 120.0 kWh of withheld export: 36.00 is credited.');
    await street.pass(30);
    const bills = await street.checkedBills();
    expect(bills.c).toMatchObject({
      sold: 36,
      exportKwh: 120,
      corrections: [{ kind: 'released', note: 'It was the lift' }],
    });
    expect([bills.site.gapKwh, bills.a.corrections, street.accounts.withheld('c')]).toEqual([
      132,
      undefined,
      undefined,
    ]);
    expect(await street.bills(FIRST_DAY)).toEqual(before);
    for (const [path, lines] of files) expect(street.disk.files.get(path).startsWith(lines)).toBe(true);
  });

  test('is never credited after a rejection, which changes no bill', async () => {
    const street = await afterWrongDay(-5000);
    const before = await street.bills();
    await street.correct({ action: 'reject', home: 'c' });
    expect([billsIn(await street.checkedBills()), street.findings()]).toEqual([billsIn(before), []]);
    await expect(street.correct({ action: 'release', home: 'c' })).rejects.toThrow('Nothing is withheld from c.');
  });

  test('stays withheld when the disk is full, and can be released later', async () => {
    const street = await afterWrongDay(-5000);
    street.disk.setFreeSpace(50);
    await expect(street.correct({ action: 'release', home: 'c' })).rejects.toThrow(/space|full/);
    street.disk.setFreeSpace(Number.POSITIVE_INFINITY);
    await street.correct({ action: 'release', home: 'c' });
    expect((await street.checkedBills()).c.sold).toBe(36);
  });
});

describe("a physical meter's reading", () => {
  test.each([0, 200, 2000])('gives everyone the right bill after a day that was counted at %i W', async (claimedW) => {
    for (const facts of [{}, { site: undefined }]) {
      const street = await afterWrongDay(claimedW, facts);
      await street.correct(DAY_READ);
      const bills = await street.checkedBills();
      expect(billsIn(bills)).toEqual([3.75, 3.75, 3.75]);
      expect([bills.c.importKwh, bills.site.gapKwh, bills.site.gridImportKwh]).toEqual([12.5, 0, 37.5]);
    }
  });

  test.each(['release', 'reject'])('undoes false export, also after a %s', async (action) => {
    const street = await afterWrongDay(-5000);
    await expect(street.correct(DAY_READ)).rejects.toThrow('Release or reject');
    await street.correct({ action, home: 'c' });
    await street.correct({ ...DAY_READ, 'export-from': '7,5', 'export-to': '7.5' });
    expect(billsIn(await street.checkedBills())).toEqual([3.75, 3.75, 3.75]);
  });

  test('books nothing more when it is repeated, and a typing mistake can be put right', async () => {
    const street = await afterWrongDay(0);
    await street.correct({ ...DAY_READ, 'import-to': '1120' });
    await street.correct(DAY_READ);
    expect(await street.correct(DAY_READ)).toContain('import +0.0 kWh');
    expect(billsIn(await street.checkedBills())).toEqual([3.75, 3.75, 3.75]);
    await expect(street.correct({ ...DAY_READ, from: '2026-06-01T12:00' })).rejects.toThrow('An earlier correction');
  });

  test('is not billed again by the report of a home that was silent', async () => {
    const street = createMeteredStreet({ a: 500, c: 500 });
    street.silent = ['c'];
    await street.pass(25);
    await street.correct(DAY_READ);
    street.silent = [];
    await street.pass(1);
    expect((await street.checkedBills()).c.importKwh).toBe(13);
  });

  test.each([
    [{ action: 'constructor' }, 'Say what to do'],
    [{ home: 'nobody' }, 'There is no member "nobody"'],
    [{ note: ' ' }, 'Give a note'],
    [{ note: 'x'.repeat(501) }, 'at most 500'],
    [{ from: 'yesterday' }, 'must be a date'],
    [{ from: '2026-05-31' }, 'the ledger covers'],
    [{ to: '2026-06-02' }, 'the ledger covers'],
    [{ from: '2026-06-02' }, 'later than the first'],
    [{ 'import-to': '999' }, 'lower than the first'],
    [{ 'import-to': '1,012' }, 'must be a number of kWh'],
    [{ 'import-to': '1012000' }, 'they are in kWh'],
    [{ 'export-to': '3' }, 'first export reading'],
    [{ action: 'release' }, 'takes no times or readings'],
  ])('with %j is refused, and books nothing', async (change, cause) => {
    const street = await afterWrongDay(0);
    const writeCount = street.disk.writeCount();
    await expect(street.correct({ ...DAY_READ, ...change })).rejects.toThrow(cause);
    expect(street.disk.writeCount()).toBe(writeCount);
  });
});

test("the note is on that home's statement only, and stays text", async () => {
  const street = await afterWrongDay(-5000);
  await street.correct({ action: 'reject', home: 'c', note: '=1+1, <b>"clamp"</b>' });
  const statement = await street.accounts.statement({ startMs: 0, endMs: street.nowMs() });
  expect(statementHtml(statement, 'c')).toMatch(/120.0 kWh of export, worth 36.00, was withheld.*Rejected.*&lt;b&gt;/s);
  expect(statementCsv(statement, 'c')).toMatch(/,120.000,36.00,"2 June 2026: Rejected .* Note: =1\+1, <b>""clamp""/);
  expect(statementHtml(statement, 'a') + statementCsv(statement, 'a')).not.toMatch(/clamp|ithheld/);
});
