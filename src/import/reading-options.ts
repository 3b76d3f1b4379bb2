import { Info } from 'luxon';
import { z } from 'zod';
import { InputError } from '../common/explanation';

function isEncoding(label: string): boolean {
  try {
    return new TextDecoder(label).encoding !== '';
  } catch {
    return false;
  }
}

/** Each settles what a file leaves open. What a file shows by itself always counts first. */
export const readingSchema = z.strictObject({
  dateOrder: z.enum(['dmy', 'mdy'], { error: 'must be dmy or mdy' }).optional(),
  decimal: z.enum(['point', 'comma'], { error: 'must be point or comma' }).optional(),
  encoding: z.string().refine(isEncoding, { error: 'must be a code page such as windows-1250' }).optional(),
  fileTimeZone: z
    .string()
    .refine((zone) => Info.normalizeZone(zone).isValid, { error: 'must be a zone such as Europe/Berlin or UTC+1' })
    .optional(),
  sheet: z.string().optional(),
});

export type ReadingOptions = z.infer<typeof readingSchema>;

/** What every reader of a table is handed. */
export interface Reading extends ReadingOptions {
  /** The home's zone. It holds for times of which neither the file nor `fileTimeZone` names one. */
  timeZone?: string;
  /** Readers add what they mended or assumed. */
  notices: string[];
}

/** For `parseArgs` of node:util. */
export const READING_FLAGS = {
  'date-order': { type: 'string' },
  decimal: { type: 'string' },
  encoding: { type: 'string' },
  'file-time-zone': { type: 'string' },
  sheet: { type: 'string' },
} as const;

export const READING_USAGE = `  --date-order dmy|mdy    Whether 01/02/2026 has the day or the month first
  --decimal point|comma   The decimal mark, where 1.234 could be read both ways
  --encoding NAME         The code page of a file that is not Unicode (default: windows-1252)
  --file-time-zone ZONE   The zone of times without an offset, such as UTC (default: the header's, or the scenario's)
  --sheet NAME            The sheet of a workbook that has several`;

const flagOf = (field: string): string => `--${field.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

export function readingOptionsFrom(flags: { [Flag in keyof typeof READING_FLAGS]?: string }): ReadingOptions {
  const given = Object.entries({
    dateOrder: flags['date-order']?.toLowerCase(),
    decimal: flags.decimal?.toLowerCase(),
    encoding: flags.encoding,
    fileTimeZone: flags['file-time-zone'],
    sheet: flags.sheet,
  }).filter(([, value]) => value !== undefined);
  const result = readingSchema.safeParse(Object.fromEntries(given));
  if (result.success) return result.data;
  const faults = result.error.issues.map(({ path, message }) => `${flagOf(String(path[0]))} ${message}`);
  throw new InputError(`${faults.join('; ')}.`);
}

/** Names the flag, and the field of a scenario, that settles a doubt. */
export function howToSettle(field: keyof ReadingOptions, ...values: string[]): string {
  const flags = values.map((value) => `${flagOf(field)} ${value}`).join(' or ');
  return `${flags} (in a scenario: "reading": { "${field}": "${values[0]}" })`;
}
