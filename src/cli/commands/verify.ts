import { type Verification, verifyLedger } from '../../billing/verify-ledger';
import { describeFault } from '../../billing/walk-ledger';
import { isoSeconds } from '../../common/time';
import type { Command } from '../command';
import { DIRECTORY_HELP, findLedgers } from '../ledger/find-ledgers';
import { parseFlags } from '../parse-flags';

const TORN = 'was cut short by a crash or a full disk. It was never confirmed, and does no harm';

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function summaryOf(neighbourhood: string, { bookingCount, booked, faultCount, faults }: Verification): string {
  const span = booked ? ` from ${isoSeconds(booked.startMs)} to ${isoSeconds(booked.endMs)}` : '';
  const extent = counted(bookingCount, 'booking') + span;
  if (faultCount === 0) return `Ledger "${neighbourhood}" is sound: ${extent}, all balanced, none missing or repeated.`;
  const listed = faultCount > faults.length ? `, of which the first ${faults.length} are listed` : '';
  return `Ledger "${neighbourhood}" has ${counted(faultCount, 'fault')}${listed}. It counts ${extent}. Restore what is faulty from a backup.`;
}

export const command: Command = {
  usage: `Usage: battery-commons verify [DIRECTORY] [--neighbourhood NAME]

Checks every line of a ledger: checksums, balance, gaps and repeats. It changes nothing, and exits with 1 on any fault.

${DIRECTORY_HELP}`,

  async run(args, terminal) {
    const options = { neighbourhood: { type: 'string' } } as const;
    const { values, positionals } = parseFlags('verify', args, options);
    let exitCode = 0;
    for (const { neighbourhood, log } of findLedgers(positionals, values.neighbourhood)) {
      const verification = await verifyLedger(log);
      for (const place of verification.tornLines) terminal.err(`${describeFault({ ...place, text: TORN })}\n`);
      for (const fault of verification.faults) terminal.out(`${describeFault(fault)}\n`);
      terminal.out(`${summaryOf(neighbourhood, verification)}\n`);
      if (verification.faultCount > 0) exitCode = 1;
    }
    return exitCode;
  },
};
