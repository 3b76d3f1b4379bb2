import { HOUR_MS } from '../../common/time';
import type { Spans } from '../series/slots';

/** What a meter measures. Each is also the flag that names such a meter. */
export const ROLES = [
  'load',
  'pv',
  'grid-import',
  'grid-export',
  'battery-charge',
  'battery-discharge',
  'flexible',
] as const;
export type MeterRole = (typeof ROLES)[number];

export const VALUE_KINDS = ['cumulative', 'interval'] as const;
export type ValueKind = (typeof VALUE_KINDS)[number];

/** What the user said about a source. Whatever is absent is detected. */
export interface SourceOptions {
  names: Partial<Record<MeterRole, string[]>>;
  timeColumn?: string;
  /** "kWh" for every meter, or "NAME=kWh" for one. */
  units: string[];
  values?: ValueKind;
  stampedAt?: 'start' | 'end';
  /** The role of the one meter in this file, where a flag names the file. */
  fileRole?: MeterRole;
  /** With several files, a name need not be in each. Readers note here whether it is still missing. */
  unmatched?: Map<string, boolean>;
}

/** One column, entity or statistic, in kWh whatever it was in. */
export interface Meter extends Spans {
  name: string;
  role: MeterRole;
  /** How it was read, for the user to check. */
  readAs: string;
  /** The usual length of a span. */
  stepMs: number;
}

export interface MeteredHome {
  /** Where the source names its homes. */
  id?: string;
  meters: Meter[];
}

export function powersKwOf({ kwh, lengthsMs }: Spans): Float64Array {
  return Float64Array.from(kwh, (value, span) => (value * HOUR_MS) / (lengthsMs[span] as number));
}

export function stepsOf(values: Float64Array): Float64Array {
  return values.subarray(1).map((value, index) => value - (values[index] as number));
}

export function median(values: Float64Array): number {
  return values.toSorted()[values.length >> 1] ?? 0;
}
