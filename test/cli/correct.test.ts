import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openAccounts } from '../../src/billing/accounts';
import { MAILBOX_POLL_MS } from '../../src/billing/mailbox';
import { command as correct } from '../../src/cli/commands/correct';
import { command as statement } from '../../src/cli/commands/statement';
import { command as verify } from '../../src/cli/commands/verify';
import { createFileDisk } from '../../src/platform/store/file-disk';
import { openStateStore } from '../../src/platform/store/state-store';
import { createMeteredStreet, factsFor, rulesWith } from '../billing/support';
import { runCommand, scratchDirectory } from '../support/command-line';

test("corrects a ledger of version 1 from a meter's readings while Node-RED is stopped", async () => {
  const directory = scratchDirectory();
  cpSync(join(__dirname, '../fixtures/stored/money'), directory, { recursive: true });
  const readings = '--from 2026-06-01T02:00 --to 2026-06-01 --import-from 100 --import-to 115'.split(' ');
  const { out } = await runCommand(
    correct,
    'meter',
    directory,
    '--home',
    'Flat 1',
    '--note',
    'Read on site',
    ...readings,
  );
  expect(out).toMatch(/^Corrected from the meter: import \+2.0 kWh/);
  expect((await runCommand(statement, directory)).out).toMatch(/Flat 1 +15.9 .*Flat 1: .* Note: Read on site/s);
  expect((await runCommand(verify, directory)).exitCode).toBe(0);
});

test('hands a correction to the coordinator that holds the ledger, and gives its answer', async () => {
  const street = createMeteredStreet({ a: 500, b: 500 });
  street.claimedW.b = -5000;
  await street.pass(2);
  const directory = scratchDirectory();
  street.disk.copyTo(directory);
  const disk = createFileDisk(directory);
  const accounts = openAccounts(openStateStore(disk), 'street', rulesWith);
  let nowMs = street.nowMs();
  const timer = setInterval(() => {
    nowMs += MAILBOX_POLL_MS;
    void accounts.checkMailbox(nowMs);
  }, 20);
  onTestFinished(() => {
    clearInterval(timer);
    return disk.close();
  });
  const release = () => runCommand(correct, 'release', directory, '--home', 'b', '--note', 'The roof is real');
  expect((await release()).out).toBe('Released 10.0 kWh of withheld export: 3.00 is credited.\n');
  await expect(release()).rejects.toThrow('Nothing is withheld from b.');
  await accounts.closeSlot(factsFor(8));
  expect((await runCommand(verify, directory)).out).toContain('is sound: 10 bookings');
  expect(readdirSync(directory).filter((name) => name.startsWith('request'))).toEqual([]);
});
