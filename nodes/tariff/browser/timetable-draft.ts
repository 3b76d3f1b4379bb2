// A timetable as it is typed, where every number is text and anything may be blank.
import { isBlank, textOf, type Values } from '../../shared/browser/form';
import { numberFault, type Range, savedNumber, timeFault } from '../../shared/browser/inputs';
import { itemsIn } from '../../shared/browser/list';

export const PRICE_RANGE: Range = [-1e6, 1e6];
export const WEEK = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'];
const GROUPS = { weekdays: WEEK.slice(0, 5), weekends: WEEK.slice(5) };
const LONGEST_NAME = 60;

export const draftOf = (timetable: unknown): Values => (timetable || {}) as Values;

/** Single days, and "holidays". A period without days holds on every day. */
export function daysOf({ days }: Values): string[] {
  if (!Array.isArray(days) || days.length === 0) return WEEK;
  return [...new Set(days.flatMap((day) => GROUPS[day as keyof typeof GROUPS] ?? day))];
}

/** The shortest way to say these days. */
export function groupedDays(days: string[]): string[] {
  const groups = Object.entries(GROUPS).filter(([, members]) => members.every((day) => days.includes(day)));
  const grouped = groups.flatMap(([, members]) => members);
  return [...groups.map(([name]) => name), ...days.filter((day) => !grouped.includes(day))];
}

export function holidaysOf({ holidays }: Values): string[] {
  return Array.isArray(holidays)
    ? holidays
    : textOf(holidays)
        .split(/[\s,;]+/)
        .filter(Boolean);
}

function isDate(text: string): boolean {
  const date = text.length === 5 ? `2000-${text}` : text;
  return /^\d{4}-\d\d-\d\d$/.test(date) && new Date(date).toJSON()?.startsWith(date) === true;
}

export function basePriceFault({ importPrice, exportPrice }: Values): string | undefined {
  if (isBlank(importPrice)) return 'Enter the usual import price.';
  return numberFault(importPrice, PRICE_RANGE) ?? numberFault(exportPrice, PRICE_RANGE);
}

function nameFault(name: unknown): string | undefined {
  return textOf(name).length > LONGEST_NAME ? `Use at most ${LONGEST_NAME} characters for the name.` : undefined;
}

export function periodFault(period: Values, { seasons }: Values): string | undefined {
  const { name, from, to, season, importPrice, exportPrice } = period;
  if (isBlank(importPrice) && isBlank(exportPrice)) return 'Enter a price for this period.';
  if (season && !itemsIn(seasons).some((each) => textOf(each.name).trim() === season))
    return `There is no season “${season}”.`;
  const priceFault = numberFault(importPrice, PRICE_RANGE) ?? numberFault(exportPrice, PRICE_RANGE);
  return timeFault(from) ?? timeFault(to) ?? priceFault ?? nameFault(name);
}

export function seasonFault({ name, from, to }: Values): string | undefined {
  if (isBlank(name)) return 'Give the season a name.';
  const isMonthDay = (value: unknown): boolean => textOf(value).trim().length === 5 && isDate(textOf(value).trim());
  return isMonthDay(from) && isMonthDay(to) ? nameFault(name) : 'Enter month and day, such as 06-01 for 1 June.';
}

export function holidaysFault(draft: Values): string | undefined {
  const wrong = holidaysOf(draft).find((holiday) => !isDate(holiday));
  return wrong && `“${wrong}” is not a date such as 12-25 or 2027-03-26.`;
}

export function timetableFault(timetable: unknown): string | undefined {
  const draft = draftOf(timetable);
  const faults = [
    basePriceFault(draft),
    ...itemsIn(draft.periods).map((period) => periodFault(period, draft)),
    ...itemsIn(draft.seasons).map(seasonFault),
    holidaysFault(draft),
  ];
  return faults.find(Boolean);
}

function tidied(record: Values): Values {
  const tidy = (key: string, value: unknown): unknown => {
    if (key.endsWith('Price')) return savedNumber(value);
    // A time may have been typed with its seconds.
    return typeof value === 'string' ? value.trim().replace(/^(\d\d?:\d\d):00$/, '$1') : value;
  };
  const given = Object.entries(record).filter(([, value]) => !isBlank(value));
  return Object.fromEntries(given.map(([key, value]) => [key, tidy(key, value)]));
}

export function savedTimetable(timetable: unknown): Values {
  const draft = draftOf(timetable);
  const [periods, seasons] = [itemsIn(draft.periods).map(tidied), itemsIn(draft.seasons).map(tidied)];
  return { ...tidied(draft), periods, seasons, holidays: holidaysOf(draft) };
}
