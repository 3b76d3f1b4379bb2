import { DateTime } from 'luxon';
import { InputError } from '../../common/explanation';
import type { Slot } from '../../common/time';

function dayOf(text: string, which: string, timeZone: string): DateTime {
  const day = DateTime.fromFormat(text, 'yyyy-MM-dd', { zone: timeZone });
  if (!day.isValid) throw new InputError(`The ${which} day must be a date such as 2026-06-01.`);
  return day;
}

/** From the start of the first day to the end of the last, on the site's clock. */
export function periodOfDays(first: string, last: string, timeZone: string): Slot {
  const startMs = dayOf(first, 'first', timeZone).toMillis();
  const endMs = dayOf(last, 'last', timeZone).plus({ days: 1 }).startOf('day').toMillis();
  if (endMs <= startMs) throw new InputError('The last day is before the first.');
  return { startMs, endMs };
}
