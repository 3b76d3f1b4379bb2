/** Undoes a subscription or a timer. Safe to call twice. */
export type Undo = () => void;

export interface Clock {
  nowMs(): number;
  /** Counts from any point, and never leaps. Only a clock that can be set needs it. */
  steadyMs?(): number;
  /** Calls back once, no earlier than `delayMs` from now on this clock. */
  after(delayMs: number, callback: () => void): Undo;
}
