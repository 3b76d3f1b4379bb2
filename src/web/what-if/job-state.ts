// The part of a back-test's model that the page shares.

export const MOST_UPLOAD_BYTES = 50e6;
export const MOST_FILES = 24;

/** `noStatistics` says why the nodes' own sensors will not do. The Energy settings still might. */
export type JobStart = { id: string } | { noStatistics: string };

export type JobState =
  | { stage: 'reading' }
  | { stage: 'replaying'; doneShare: number }
  | { stage: 'done'; reading: string[]; report: string }
  | { stage: 'failed'; cause: string };
