import { messageOf, type Problem } from '../../common/explanation';

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

export function cannotSave(location: string, error: unknown): Problem {
  const isFull = codeOf(error) === 'ENOSPC' || codeOf(error) === 'EDQUOT';
  return {
    code: isFull ? 'disk-full' : 'cannot-save',
    severity: 'error',
    status: isFull ? 'disk full' : 'cannot save',
    cause: isFull
      ? `The disk is full, so ${location} cannot be saved.`
      : `Cannot write ${location}: ${messageOf(error)}.`,
    cure: `${isFull ? 'Free some space' : "Check the disk, and that Node-RED's user may write there"}. Saving resumes by itself.`,
  };
}

export function cannotRead(location: string, error: unknown): Problem {
  return {
    code: 'cannot-read',
    severity: 'error',
    status: 'cannot read state',
    cause: `Cannot read ${location}: ${messageOf(error)}. It is left untouched.`,
    cure: "Check the disk, and that Node-RED's user may read the file. Then restart the flows.",
  };
}

export function newerVersion(location: string): Problem {
  return {
    code: 'state-too-new',
    severity: 'error',
    status: 'state is too new',
    cause: `${location} was saved by a newer release of Battery Commons, and is left untouched.`,
    cure: 'Install that release again, or restore a backup made with this one.',
  };
}

export function damagedState(location: string, isLost: boolean): Problem {
  const outcome = isLost ? 'There was no good copy, so what it held is missing.' : 'Its latest changes may be missing.';
  return {
    code: 'state-damaged',
    severity: isLost ? 'error' : 'warning',
    status: 'damaged state file',
    cause: `A state file was damaged, and is set aside as ${location}. ${outcome}`,
    cure: 'Check the disk, and restore a backup if you need one. Delete the set-aside file to clear this message.',
  };
}

export function damagedJournal(location: string): Problem {
  return {
    code: 'ledger-damaged',
    severity: 'error',
    status: 'ledger damaged',
    cause: `Part of the ledger was damaged, and a copy is set aside as ${location}. Its good lines still count.`,
    cure: 'Run "battery-commons verify", and restore that file from a backup. Delete the copy to clear this message.',
  };
}

export function directoryInUse(directory: string, processId: string): Problem {
  return {
    code: 'state-locked',
    severity: 'error',
    status: 'state folder in use',
    cause: `Another Node-RED (process ${processId}) holds ${directory}, so this one controls nothing.`,
    cure: 'Stop the other one, or give each its own user directory. If it is gone, this one takes over within seconds.',
  };
}
