import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../../common/time';

export type DateOrder = 'dmy' | 'mdy';

/** A clock's reading, counted as if it were UTC. Without an offset it is local time. */
export interface WrittenTime {
  clockMs: number;
  offsetMs?: number;
}

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /;
const YEAR_FIRST = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)|^(\d{4})(\d\d)(\d\d)(?=t| |$)/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)/;
const DAY_THEN_NAME = /^(\d\d?)\.?[ -]([a-z]{3})[a-z]*\.?[ -](\d{4}|\d\d)(?!\d)/;
const NAME_THEN_DAY = /^([a-z]{3})[a-z]*\.? (\d\d?),? (\d{4})(?!\d)/;
const CLOCK =
  /^(?:(?:t|,? )(\d\d?)[:.]?(\d\d)(?:[:.]?(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)?)? ?(z|utc|gmt)?(?:([+-])(\d\d?):?(\d\d)?)?$/;
const SPREADSHEET_EPOCH_MS = Date.UTC(1899, 11, 30);

const tidy = (text: string): string => text.toLowerCase().replace(/\s+/g, ' ').replace(WEEKDAY, '');
const monthNamed = (name = ''): number => MONTHS.indexOf(name) + 1;

/** For a date such as 01/02/2026: the order that it proves, or "either". Dotted dates have the day first. */
export function dateOrderOf(text: string): DateOrder | 'either' | undefined {
  const [, first, separator, second] = YEAR_LAST.exec(tidy(text)) ?? [];
  if (!first) return undefined;
  if (Number(second) > 12) return 'mdy';
  return Number(first) > 12 || separator === '.' ? 'dmy' : 'either';
}

type DateParts = [text: string, year: string | undefined, month: string | number | undefined, day: string | undefined];

function dateParts(text: string, order: DateOrder): DateParts | undefined {
  const iso = YEAR_FIRST.exec(text);
  if (iso) return [iso[0], iso[1] ?? iso[4], iso[2] ?? iso[5], iso[3] ?? iso[6]];
  const last = YEAR_LAST.exec(text);
  if (last) return order === 'dmy' ? [last[0], last[4], last[3], last[1]] : [last[0], last[4], last[1], last[3]];
  const british = DAY_THEN_NAME.exec(text);
  if (british) return [british[0], british[3], monthNamed(british[2]), british[1]];
  const american = NAME_THEN_DAY.exec(text);
  return american ? [american[0], american[3], monthNamed(american[1]), american[2]] : undefined;
}

function midnightMs([, year = '', month, day]: DateParts): number | undefined {
  const date = new Date(0);
  date.setUTCFullYear(Number(year) + (year.length === 2 ? 2000 : 0), Number(month) - 1, Number(day));
  return date.getUTCMonth() === Number(month) - 1 ? date.getTime() : undefined;
}

/** Unix seconds or milliseconds, or the days that a spreadsheet counts. */
function countedTime(text: string): WrittenTime | undefined {
  if (/^\d{13}$/.test(text)) return { clockMs: Number(text), offsetMs: 0 };
  if (/^\d{10}(\.\d+)?$/.test(text)) return { clockMs: Math.round(Number(text) * SECOND_MS), offsetMs: 0 };
  if (!/^\d{5}([.,]\d+)?$/.test(text)) return undefined;
  const minutes = Math.round((Number(text.replace(',', '.')) * DAY_MS) / MINUTE_MS);
  return { clockMs: SPREADSHEET_EPOCH_MS + minutes * MINUTE_MS };
}

export function parseTime(cell: string, order: DateOrder): WrittenTime | undefined {
  const text = tidy(cell);
  const date = dateParts(text, order);
  if (!date) return countedTime(text);
  const dayMs = midnightMs(date);
  const clock = CLOCK.exec(text.slice(date[0].length));
  if (dayMs === undefined || !clock) return undefined;
  const [, hourText = '0', minute = '0', secondText = '0', half, utc, sign, offsetHour, offsetMinute = '0'] = clock;
  const hour = half ? (Number(hourText) % 12) + (half === 'p' ? 12 : 0) : Number(hourText);
  const second = Number(secondText.replace(',', '.'));
  const sinceMidnightMs = hour * HOUR_MS + Number(minute) * MINUTE_MS + Math.round(second * SECOND_MS);
  if (Number(minute) > 59 || second >= 60 || sinceMidnightMs > DAY_MS) return undefined;
  const clockMs = dayMs + sinceMidnightMs;
  if (!sign) return { clockMs, offsetMs: utc ? 0 : undefined };
  if (Number(offsetHour) > 14 || Number(offsetMinute) > 59) return undefined;
  const offsetMs = Number(offsetHour) * HOUR_MS + Number(offsetMinute) * MINUTE_MS;
  return { clockMs, offsetMs: sign === '-' ? -offsetMs : offsetMs };
}
