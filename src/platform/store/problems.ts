import { failure, messageOf, type Problem, warning } from '../../common/explanation';

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

export function cannotSave(location: string, error: unknown): Problem {
  const isFull = codeOf(error) === 'ENOSPC' || codeOf(error) === 'EDQUOT';
  return isFull
    ? failure('store/disk-full', { location })
    : failure('store/cannot-save', { location, message: messageOf(error) });
}

export function cannotRead(location: string, error: unknown): Problem {
  return failure('store/cannot-read', { location, message: messageOf(error) });
}

export function damagedState(location: string, isLost: boolean): Problem {
  return isLost ? failure('store/state-damaged/lost', { location }) : warning('store/state-damaged', { location });
}

export const newerVersion = (location: string): Problem => failure('store/state-too-new', { location });
export const damagedLedger = (location: string): Problem => failure('store/ledger-damaged', { location });
