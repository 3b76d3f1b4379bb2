import type { Progress } from '../../backtest/questions';
import type { Terminal } from '../command';

const CLEAR_LINE = '\r\u001b[K';
const REDRAW_MS = 250;
/** A log gets a line this often, so a short run leaves none. */
const LOG_MS = 5000;

/** One line that is redrawn on a terminal, and a line now and then in a log. */
export function progressOn(terminal: Terminal, now: () => number = Date.now): Progress {
  let shownMs = now();
  return (name) => (doneShare) => {
    if (doneShare >= 1) {
      if (terminal.isInteractive) terminal.err(CLEAR_LINE);
    } else if (now() - shownMs >= (terminal.isInteractive ? REDRAW_MS : LOG_MS)) {
      shownMs = now();
      const text = `Replaying ${name}: ${Math.floor(100 * doneShare)}%`;
      terminal.err(terminal.isInteractive ? `${CLEAR_LINE}${text}` : `${text}\n`);
    }
  };
}
