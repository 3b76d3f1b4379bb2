/** Why a decision was taken: a stable kebab-case code for programs, and one plain sentence for people. */
export interface Reason {
  code: string;
  text: string;
}

/** Something that is wrong now. It stops being reported once its cause is gone. */
export interface Problem {
  code: string;
  severity: 'warning' | 'error';
  /** Under 20 characters, for the node's status. */
  status: string;
  cause: string;
  cure: string;
}

export function describeProblem({ cause, cure }: Problem): string {
  return `${cause} ${cure}`;
}

/** The user's input is at fault. The message is all they are shown: no stack trace. */
export class InputError extends Error {
  override name = 'InputError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
