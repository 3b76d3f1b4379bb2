import { DateTime } from 'luxon';
import { describeCorrection } from '../billing/correction-text';
import type { HomeStatement, Statement } from '../billing/logic/statement';
import { InputError } from '../common/explanation';
import type { Slot } from '../common/time';

export interface Remark {
  text: string;
  note?: string;
}

/** All homes, or the one asked for. */
export function homesOf({ homes }: Statement, homeId?: string): HomeStatement[] {
  if (homeId === undefined) return homes;
  const home = homes.find(({ id }) => id === homeId);
  if (home) return [home];
  const known = homes.slice(0, 20).map(({ id }) => id);
  throw new InputError(`There is no home "${homeId}" in this period. It has: ${known.join(', ') || 'none'}.`);
}

export function localTime(timeMs: number, timeZone: string): DateTime {
  const time = DateTime.fromMillis(timeMs, { zone: timeZone, locale: 'en-GB' });
  return time.isValid ? time : DateTime.fromMillis(timeMs, { zone: 'utc', locale: 'en-GB' });
}

/** Whole days are named by the first and the last, as on any bill. */
export function describeSpan({ startMs, endMs }: Slot, timeZone: string): string {
  const [start, end] = [localTime(startMs, timeZone), localTime(endMs, timeZone)];
  const isWholeDays = [start, end].every((time) => time.equals(time.startOf('day')));
  const format = isWholeDays ? 'd MMMM yyyy' : 'd MMMM yyyy HH:mm';
  const [first, last] = [start.toFormat(format), (isWholeDays ? end.minus(1) : end).toFormat(format)];
  return first === last ? first : `${first} to ${last}`;
}

/** What a reader should know before trusting the figures. */
export function cautionsOf({ period, booked, timeZone, warnings }: Statement): string[] {
  if (!booked) return [...warnings, 'Nothing is booked in this period.'];
  const isPartial = booked.startMs > period.startMs || booked.endMs < period.endMs;
  return isPartial ? [...warnings, `Only ${describeSpan(booked, timeZone)} is booked.`] : warnings;
}

/** What was withheld from a home or corrected, each with the owner's note. The home's figures include it. */
export function remarksOn({ withheld, corrections = [] }: HomeStatement, statement: Statement): Remark[] {
  const { decimals, timeZone } = statement;
  const remarks: Remark[] = corrections.map((correction) => {
    const day = localTime(correction.atMs, timeZone).toFormat('d MMMM yyyy');
    const span = correction.period ? ` It covers ${describeSpan(correction.period, timeZone)}.` : '';
    return { text: `${day}: ${describeCorrection(correction, decimals)}${span}`, note: correction.note };
  });
  if (!withheld) return remarks;
  const amounts = `${withheld.exportKwh.toFixed(1)} kWh of export, worth ${withheld.amount.toFixed(decimals)},`;
  const text = `${amounts} was withheld: the site's meter saw no one receive it, or it was beyond the home's limit. It is credited only when the coordinator's owner releases it.`;
  return [{ text }, ...remarks];
}
