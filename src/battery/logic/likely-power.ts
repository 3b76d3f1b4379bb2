// Others subtract the battery's power from a meter that is quicker than its sensor. An old reading would then pass a
// forced charge off as the homes' load, and the charge would be stopped for it.
import type { ModeAndPower } from './governor';

const SAME_POWER_SHARE = 0.15;

const signedKw = ({ mode, powerKw }: ModeAndPower): number => (mode === 'discharge' ? -powerKw : powerKw);

/**
 * For the time in which the sensor may still show what the `earlier` commands did. `isNearEnd` says that the battery
 * may rightly do less than it was told.
 */
export function likelyPowerKw(
  measuredKw: number,
  told: ModeAndPower,
  earlier: ModeAndPower[],
  isNearEnd: boolean,
): number {
  const shows = (command: ModeAndPower): boolean =>
    command.powerKw > 0 && Math.abs(measuredKw - signedKw(command)) <= SAME_POWER_SHARE * command.powerKw;
  if (shows(told)) return measuredKw;
  if (told.powerKw === 0) return earlier.some(shows) || (told.mode === 'hold' && measuredKw < 0) ? 0 : measuredKw;
  const isFromBefore = earlier.some(shows) || measuredKw * Math.sign(signedKw(told)) < told.powerKw / 4;
  return isFromBefore && !isNearEnd ? signedKw(told) : measuredKw;
}
