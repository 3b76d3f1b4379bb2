import { isoSeconds } from '../../time';
import type { ProblemText, Wordings } from '../wording';

export const reasons = {} satisfies Wordings<string>;

const nothingBooked = (message: string): string => `Nothing is booked, and the ledger is left untouched: ${message}.`;

export const problems = {
  'ledger/state-too-new': ({ message }: { message: string }) => ({
    status: 'ledger is too new',
    cause: nothingBooked(message),
    cure: 'Install that release again.',
  }),
  'ledger/cannot-read': ({ message }: { message: string }) => ({
    status: 'cannot read ledger',
    cause: nothingBooked(message),
    cure: "Check the disk, and that Node-RED's user may read the file.",
  }),
  'ledger/clock-behind-ledger': ({ untilMs }: { untilMs: number }) => ({
    status: 'clock behind ledger',
    cause: `The ledger reaches to ${isoSeconds(untilMs)}, which is after this machine's time, so nothing is booked.`,
    cure: "Set the clock. If it was ahead before, move the ledger's files with future dates elsewhere.",
  }),
} satisfies Wordings<ProblemText>;
