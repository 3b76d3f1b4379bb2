// Reads a correction as it is typed, on the dashboard or on the command line.
import { DateTime } from 'luxon';
import { InputError } from '../common/explanation';
import type { Slot } from '../common/time';
import { idOf } from '../sharing/protocol/topics';
import { localSpan } from './logic/calendar';
import type { Correction } from './logic/corrections';

export const MAX_NOTE_LENGTH = 500;
const KINDS = new Map<string, Correction['kind']>([
  ['release', 'released'],
  ['reject', 'rejected'],
  ['meter', 'meter-reading'],
]);
const METER_FIELDS = ['from', 'to', 'import-from', 'import-to', 'export-from', 'export-to'] as const;
export const CORRECTION_FIELDS = ['action', 'home', 'note', ...METER_FIELDS] as const;
export type CorrectionForm = Partial<Record<(typeof CORRECTION_FIELDS)[number], string>>;

/** A date stands for its whole day, and a time for itself. */
export function typedSpan(subject: string, text: string, timeZone: string): Slot {
  const written = /^\d{4}-\d\d-\d\d([T ]\d.*)?$/.exec(text.trim());
  const time = DateTime.fromISO(written?.[0].replace(' ', 'T') ?? '', { zone: timeZone });
  if (!time.isValid)
    throw new InputError(
      `${subject} must be a date such as 2026-06-01, or a time such as 2026-06-01T18:00 (found "${text.slice(0, 40)}").`,
    );
  const timeMs = time.toMillis();
  return written?.[1] ? { startMs: timeMs, endMs: timeMs } : localSpan('day', timeMs, timeZone);
}

/** "12,345" is refused: it is twelve kWh in some countries and twelve thousand in others. */
function readingWh(subject: string, text = ''): number {
  if (!/^\d{1,9}(\.\d+|,\d{1,2})?$/.test(text.trim()))
    throw new InputError(`${subject} must be a number of kWh such as 12345.6 (found "${text.slice(0, 40)}").`);
  return Math.round(1000 * Number(text.replace(',', '.')));
}

function countedWh(form: CorrectionForm, way: 'import' | 'export'): number {
  const fromWh = readingWh(`The first ${way} reading`, form[`${way}-from`]);
  const toWh = readingWh(`The second ${way} reading`, form[`${way}-to`]);
  if (toWh < fromWh) throw new InputError(`The second ${way} reading is lower than the first.`);
  return toWh - fromWh;
}

/** Throws an `InputError`. */
export function correctionFrom(form: CorrectionForm, timeZone: string, atMs: number): Correction {
  const kind = KINDS.get(form.action ?? '');
  if (!kind) throw new InputError(`Say what to do: ${[...KINDS.keys()].join(', ')}.`);
  const homeId = idOf(form.home ?? '');
  if (homeId === '') throw new InputError('Name the home.');
  const note = (form.note ?? '').replace(/[\s\p{Cc}]+/gu, ' ').trim();
  if (note === '') throw new InputError("Give a note that says why. The home's statement shows it.");
  if (note.length > MAX_NOTE_LENGTH) throw new InputError(`A note has at most ${MAX_NOTE_LENGTH} characters.`);
  if (kind !== 'meter-reading') {
    if (METER_FIELDS.some((field) => form[field]))
      throw new InputError('A release or a rejection is for all that is withheld, and takes no times or readings.');
    return { kind, homeId, note, atMs };
  }
  const { startMs } = typedSpan('The time of the first reading', form.from ?? '', timeZone);
  const { endMs } = typedSpan('The time of the second reading', form.to ?? '', timeZone);
  if (endMs <= startMs) throw new InputError('The second reading must be later than the first.');
  const importWh = countedWh(form, 'import');
  const exportWh = form['export-from'] || form['export-to'] ? countedWh(form, 'export') : undefined;
  return { kind, homeId, note, atMs, period: { startMs, endMs }, importWh, exportWh };
}
