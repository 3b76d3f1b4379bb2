import { KINDS } from './kinds';
import type { ApplianceView } from './view';

/** Whether the dashboard offers its "Run now" button. */
export function canRunNow({ state, kind, isWatchOnly }: ApplianceView): boolean {
  if (isWatchOnly) return false;
  // Only a person can load a machine or plug in a car. A heater or a pump can always have another run.
  const canRunAgain = KINDS.some(({ name, isInterruptible }) => name === kind && isInterruptible);
  return state === 'waiting' || (canRunAgain && ['done', 'overridden', 'paused'].includes(state));
}
