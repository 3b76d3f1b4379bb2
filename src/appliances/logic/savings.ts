import type { Appliance } from './kind';

/** For savings that were reckoned from a wrong meter. */
export function forgetSavings({ memory: { tally } }: Appliance): void {
  for (const period of [tally, tally.today, tally.month]) period.saved = 0;
}
