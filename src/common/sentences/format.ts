import { DateTime } from 'luxon';
import * as english from './en';
import type { Coded, Format, ProblemText } from './wording';

function textOf<Text>(catalogue: Record<string, unknown>, { key, values = {} }: Coded, format: Format): Text {
  const wording = catalogue[key];
  return typeof wording === 'function' ? wording(values, format) : (wording as Text);
}

export const ENGLISH: Format = {
  number: (value, decimals) => value.toFixed(decimals),
  money: (amount) => amount.toFixed(2),
  price: (perKwh) => perKwh.toFixed(Math.abs(perKwh) >= 100 ? 0 : 2),
  time: (timeMs, zone, hasWeekday) =>
    DateTime.fromMillis(timeMs, { zone, locale: 'en' }).toFormat(hasWeekday ? 'ccc HH:mm' : 'HH:mm'),
  // A stored reason that this release does not know shows its code.
  reason: (reason) => textOf<string | undefined>(english.reasons, reason, ENGLISH) ?? reason.code,
  problem: (problem) => textOf<ProblemText>(english.problems, problem, ENGLISH),
};
