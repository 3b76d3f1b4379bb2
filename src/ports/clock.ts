/** Undoes a subscription or a timer. Safe to call twice. */
export type Undo = () => void;

export interface Clock {
  nowMs(): number;
  /** Calls back once, no earlier than `delayMs` from now on this clock. */
  after(delayMs: number, callback: () => void): Undo;
}
