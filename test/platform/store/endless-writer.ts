// Books slots and saves a count until it is killed, and prints each slot once it is confirmed.

import { openAccounts } from '../../../src/billing/accounts';
import { createFileDisk } from '../../../src/platform/store/file-disk';
import { openStateStore } from '../../../src/platform/store/state-store';
import { factsFor, rulesWith, SLOT_MS, START_MS, timeOf } from '../../billing/support';

async function write() {
  const store = openStateStore(createFileDisk(process.argv[2]));
  const accounts = openAccounts(store, 'street', rulesWith);
  const file = store.open({ kind: 'count', version: 1, parse: (data) => data }, 'a');
  for (let index = ((accounts.closedUntilMs() ?? START_MS) - START_MS) / SLOT_MS; ; index++) {
    for (const count of [index, index + 1])
      accounts.acceptReading(
        'a',
        { meterId: 'm', atMs: timeOf(count), importWh: 1000 * count, exportWh: 0 },
        timeOf(count),
      );
    const [{ receipts }, isSaved] = await Promise.all([accounts.closeSlot(factsFor(index)), file.save(index + 1)]);
    if (!receipts.has('a') || !isSaved) throw new Error(JSON.stringify(accounts.problem() ?? file.problem()));
    process.stdout.write(`${index + 1}\n`);
  }
}

void write();
