import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../../common/time';

export type DateOrder = 'dmy' | 'mdy';

/** A clock's reading, counted as if it were UTC. Without an offset it is local time. */
export interface WrittenTime {
  clockMs: number;
  offsetMs?: number;
}

/** How each month's name begins, in the main European languages and without accents. */
const MONTHS =
  'jan|ene|gen fe[bv] mar|mrz|maa|mrt a[pbv]r ma[yijg]|mei jun|juin|giu jul|juil|lug aug|ago|aou se[pt] o[cktu]t nov de[cz]|dic'
    .split(' ')
    .map((starts) => new RegExp(`^(${starts})`));
/** Hours from UTC, of the abbreviations that have one meaning among electricity meters. */
export const ZONE_HOURS: Record<string, number> = {
  wet: 0,
  west: 1,
  bst: 1,
  cet: 1,
  mez: 1,
  cest: 2,
  mesz: 2,
  eet: 2,
  eest: 3,
  est: -5,
  edt: -4,
  cst: -6,
  cdt: -5,
  mst: -7,
  mdt: -6,
  pst: -8,
  pdt: -7,
  aest: 10,
  aedt: 11,
};
const ZONE_AT_END = new RegExp(` \\(?(utc|gmt|${Object.keys(ZONE_HOURS).join('|')})\\)?$`);
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /;
const YEAR_FIRST = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)|^(\d{4})(\d\d)(\d\d)(?=t| |$|\d{4}$|\d{6}$)/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)/;
const DAY_THEN_NAME = /^(\d\d?)\.?[ -]([a-z]{3,})\.?[ -](\d{4}|\d\d)(?!\d)/;
const NAME_THEN_DAY = /^([a-z]{3,})\.? (\d\d?),? (\d{4})(?!\d)/;
const CLOCK =
  /^(?:(?:t|,? | - |(?=\d{4}))(\d\d?)[:.h]?(\d\d)(?:[:.]?(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)?)? ?(z|utc|gmt)?(?:([+-])(\d\d?):?(\d\d)?)?$/;
const SPREADSHEET_EPOCH_MS = Date.UTC(1899, 11, 30);

function tidy(text: string): string {
  return text
    .toLowerCase()
    .normalize('NFD')
    .replace(/\p{M}| uhr$/gu, '')
    .replace(/\s+/g, ' ')
    .replace(WEEKDAY, '')
    .replace(ZONE_AT_END, (_, zone: string) => {
      const hours = ZONE_HOURS[zone] ?? 0;
      return hours < 0 ? `${hours}` : `+${hours}`;
    });
}

const monthNamed = (name = ''): number => MONTHS.findIndex((start) => start.test(name)) + 1;

const RANGE_START =
  /^(.*?\d[:.h]\d\d.*?)(?:\s+(?:[-–—]|to|bis|tot|till?|à|al?)\s+|(?<=:\d\dZ?)\s*[-–/](?=\d{1,4}[-./]\d))/i;

/** Of "10:00 to 11:00" and the like, the first time. Any other text stays whole. */
export function startOfRange(text: string): string {
  const start = text.length < 100 ? RANGE_START.exec(text)?.[1] : undefined;
  // In "15.06.2026 - 10:00" the dash only joins a day and a time.
  return start !== undefined && /\d[:h]\d\d|\s\d\d?\.\d\d$/.test(start)
    ? start
    : text.replace(/ [-–] (?=\d+[-./]\d+[-./]).*/, '');
}

/** A date in words or with separators. Bare numbers may be ids. */
export function isDateText(cell: string): boolean {
  if (cell.length < 6 || !/\d/.test(cell) || /^\d+([.,]\d+)?$/.test(cell)) return false;
  return isTimeText(cell);
}

export function isTimeText(cell: string): boolean {
  const text = startOfRange(cell).replace(/(:\d\d)[-–]\d\d?:\d\d$/, '$1');
  const yearOf = (time?: WrittenTime): number => new Date(time?.clockMs ?? 0).getUTCFullYear();
  return (['dmy', 'mdy'] as const).some((order) => Math.abs(yearOf(parseTime(text, order)) - 2045) <= 55);
}

/** For a date such as 01/02/2026: the order that it proves, or "either". Dotted dates have the day first. */
export function dateOrderOf(text: string): DateOrder | 'either' | undefined {
  const [, first, separator, second] = YEAR_LAST.exec(tidy(text)) ?? [];
  if (!first) return undefined;
  if (Number(second) > 12) return 'mdy';
  return Number(first) > 12 || separator === '.' ? 'dmy' : 'either';
}

type DateParts = [text: string, year: string | undefined, month: string | number | undefined, day: string | undefined];

function dateParts(text: string, order: DateOrder): DateParts | undefined {
  const [counted] = /^\d{5}(?= \d\d?:)/.exec(text) ?? [];
  if (counted) {
    const day = new Date(SPREADSHEET_EPOCH_MS + Number(counted) * DAY_MS);
    return [counted, String(day.getUTCFullYear()), day.getUTCMonth() + 1, String(day.getUTCDate())];
  }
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
