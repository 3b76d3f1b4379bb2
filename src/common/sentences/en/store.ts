import type { ProblemText, Wordings } from '../wording';

const RESTORE =
  'Check the disk, and restore a backup if you need one. Delete the set-aside file to clear this message.';

export const problems = {
  'store/disk-full': ({ location }: { location: string }) => ({
    status: 'disk full',
    cause: `The disk is full, so ${location} cannot be saved.`,
    cure: 'Free some space. Saving resumes by itself.',
  }),
  'store/cannot-save': ({ location, message }: { location: string; message: string }) => ({
    status: 'cannot save',
    cause: `Cannot write ${location}: ${message}.`,
    cure: "Check the disk, and that Node-RED's user may write there. Saving resumes by itself.",
  }),
  'store/cannot-read': ({ location, message }: { location: string; message: string }) => ({
    status: 'cannot read state',
    cause: `Cannot read ${location}: ${message}. It is left untouched.`,
    cure: "Check the disk, and that Node-RED's user may read the file. Then restart the flows.",
  }),
  'store/state-too-new': ({ location }: { location: string }) => ({
    status: 'state is too new',
    cause: `${location} was saved by a newer release of Battery Commons, and is left untouched.`,
    cure: 'Install that release again, or restore a backup made with this one.',
  }),
  'store/state-damaged': ({ location }: { location: string }) => ({
    status: 'damaged state file',
    cause: `A state file was damaged, and is set aside as ${location}. Its latest changes may be missing.`,
    cure: RESTORE,
  }),
  'store/state-damaged/lost': ({ location }: { location: string }) => ({
    status: 'damaged state file',
    cause: `A state file was damaged, and is set aside as ${location}. There was no good copy, so what it held is missing.`,
    cure: RESTORE,
  }),
  'store/ledger-damaged': ({ location }: { location: string }) => ({
    status: 'ledger damaged',
    cause: `Part of the ledger was damaged, and a copy is set aside as ${location}. Its good lines still count.`,
    cure: 'Run "battery-commons verify", and restore that file from a backup. Delete the copy to clear this message.',
  }),
  'store/state-locked': ({ directory, processId }: { directory: string; processId: string }) => ({
    status: 'state folder in use',
    cause: `Another Node-RED (process ${processId}) holds ${directory}, so this one controls nothing.`,
    cure: 'Stop the other one, or give each its own user directory. If it is gone, this one takes over within seconds.',
  }),
} satisfies Wordings<ProblemText>;
