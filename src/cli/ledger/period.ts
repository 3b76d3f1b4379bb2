import { DateTime } from 'luxon';
import { typedSpan } from '../../billing/correction-form';
import { localSpan } from '../../billing/logic/calendar';
import { InputError } from '../../common/explanation';
import type { Slot } from '../../common/time';

export interface PeriodFlags {
  month?: string;
  from?: string;
  to?: string;
}

/** `booked` is what the ledger covers. */
export function periodOf({ month, from, to }: PeriodFlags, booked: Slot, timeZone: string): Slot {
  if (month !== undefined) {
    if (from !== undefined || to !== undefined) throw new InputError('Give either --month, or --from and --to.');
    const start = DateTime.fromFormat(month.trim(), 'yyyy-M', { zone: timeZone });
    if (!start.isValid) throw new InputError(`--month must be a month such as 2026-06 (found "${month}").`);
    return localSpan('month', start.toMillis(), timeZone);
  }
  if (from === undefined && to === undefined) return localSpan('month', booked.endMs - 1, timeZone);
  const startMs = from === undefined ? booked.startMs : typedSpan('--from', from, timeZone).startMs;
  const endMs = to === undefined ? booked.endMs : typedSpan('--to', to, timeZone).endMs;
  if (endMs > startMs) return { startMs, endMs };
  if (from === undefined) throw new InputError(`--to ${to} is before the ledger begins.`);
  throw new InputError(`--from ${from} is not before ${to === undefined ? "the ledger's end" : `--to ${to}`}.`);
}
