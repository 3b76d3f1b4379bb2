// Finds every series of times with numbers in an entity's attributes, whatever their names. None is known to be prices.
import { DateTime } from 'luxon';
import { MINUTE_MS } from '../../common/time';
import { type Fields, isFields, MAX_ROWS, priceIn } from './price-rows';

export interface Series {
  /** The attribute, without any word for its day, so that today's and tomorrow's are one series. */
  attribute: string;
  /** The key in its rows. Empty where a time has just one number. */
  column: string;
  rows: { start: unknown; end?: unknown; value: unknown }[];
}

const DATE_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d/;
const END_KEY = /end|till|until|(^|_)to$|[a-z]To$/i;
const TOMORROW = /tomorrow|next_?day/i;
const YESTERDAY = /yesterday|previous_?day/i;
const DAY_WORDS = /tomorrow|today|yesterday|(next|previous|current)_?day/gi;
/** Such as "price_07h" or "07:15". On the day that the clocks go back, "_d" marks the repeated hour. */
const HOUR_KEY = /^(\D*)(\d{1,2})(?:[:_h]?(00|15|30|45))?(?::00)?h?(_d)?$/i;
const FEWEST_HOUR_KEYS = 12;
const SLOT_MINUTES = [5, 15, 30, 60];
/** Epoch seconds from 2017 to 2096. */
const EPOCH_SECONDS = [1.5e9, 4e9] as const;

function asTime(value: unknown): unknown {
  if (value instanceof Date || (typeof value === 'string' && DATE_TIME.test(value))) return value;
  const number = priceIn(value) ?? 0;
  const seconds = [number, number / 1000].find((each) => each >= EPOCH_SECONDS[0] && each < EPOCH_SECONDS[1]);
  return seconds && new Date(seconds * 1000);
}

/** Also one level down, as `price.amount`. */
function columnsOf(value: unknown): [string, unknown][] {
  if (!isFields(value)) return [['', value]];
  return Object.entries(value).flatMap(([key, inner]): [string, unknown][] =>
    isFields(inner) && !(inner instanceof Date)
      ? Object.entries(inner).map(([part, each]) => [`${key}.${part}`, each])
      : [[key, inner]],
  );
}

type Entry = { attribute: string; start: unknown; end?: unknown; values: unknown };

function entryOfRow(attribute: string, row: unknown): Entry[] {
  if (!isFields(row) && !Array.isArray(row)) return [];
  const cells = Object.entries(row);
  const times = cells.filter(([, value]) => asTime(value));
  const start = times.find(([key]) => /start|from|begin/i.test(key)) ?? times.find(([key]) => !END_KEY.test(key));
  const end = times.find((time) => time !== start && (END_KEY.test(time[0]) || Array.isArray(row)));
  if (!start) return [];
  const values = Object.fromEntries(cells.filter((cell) => !times.includes(cell)));
  return [{ attribute, start: asTime(start[1]), end: end && asTime(end[1]), values }];
}

const dayOf = (name: string, today: DateTime): DateTime =>
  today.plus({ days: TOMORROW.test(name) ? 1 : YESTERDAY.test(name) ? -1 : 0 });

/** Only where they fill a named day exactly: with one missing, all later ones would be misplaced. */
function entriesOfNumbers(attribute: string, list: unknown[], today: DateTime): Entry[] {
  if (!attribute.match(DAY_WORDS) || !list.every((value) => value === null || priceIn(value) !== undefined)) return [];
  const day = dayOf(attribute, today);
  const minutes = (day.plus({ days: 1 }).toMillis() - day.toMillis()) / MINUTE_MS / list.length;
  if (!SLOT_MINUTES.includes(minutes)) return [];
  return list.map((values, index) => ({ attribute, start: day.plus({ minutes: index * minutes }).toJSDate(), values }));
}

function entriesOfHours(attribute: string, fields: Fields, today: DateTime): Entry[] {
  const keys = Object.keys(fields).flatMap((key) => {
    const [, prefix, hour, minute = 0, repeated] = HOUR_KEY.exec(key) ?? [];
    return prefix === undefined ? [] : [{ key, prefix, hour: Number(hour), minute: Number(minute), repeated }];
  });
  if (keys.length < FEWEST_HOUR_KEYS) return [];
  const hours = keys.map(({ hour }) => hour);
  return keys.flatMap(({ key, prefix, hour, minute, repeated }) => {
    const day = dayOf(attribute + prefix, today);
    const isFromOne = !hours.includes(0) && Math.max(...hours) >= day.plus({ days: 1 }).diff(day, 'hours').hours;
    // Hours that are numbered from one are counted, and so run to 23 or 25 when the clocks change.
    const start = isFromOne ? day.plus({ hours: hour - 1, minutes: minute }) : day.set({ hour, minute });
    if (!isFromOne && start.hour !== hour) return [];
    return [
      { attribute: attribute + prefix, start: start.plus({ hours: repeated ? 1 : 0 }).toJSDate(), values: fields[key] },
    ];
  });
}

function entriesIn(attribute: string, value: unknown, today: DateTime, depth: number): Entry[] {
  if (Array.isArray(value)) {
    const list = value.slice(0, MAX_ROWS + 1);
    return [...list.flatMap((row) => entryOfRow(attribute, row)), ...entriesOfNumbers(attribute, list, today)];
  }
  if (!isFields(value) || depth > 2) return [];
  const timed = Object.entries(value)
    .slice(0, MAX_ROWS + 1)
    .flatMap(([key, inner]): Entry[] => {
      const start = asTime(key);
      return start ? [{ attribute, start, values: inner }] : entriesIn(`${attribute} ${key}`, inner, today, depth + 1);
    });
  return [...timed, ...entriesOfHours(attribute, value, today)];
}

/** `writtenMs` tells which day the attributes mean by "today". */
export function seriesIn(attributes: Fields, writtenMs: number, timeZone: string): Series[] {
  const today = DateTime.fromMillis(writtenMs, { zone: timeZone }).startOf('day');
  const byName = new Map<string, Series>();
  for (const { attribute: fullName, start, end, values } of entriesIn('', attributes, today, 0)) {
    const attribute = fullName
      .replace(DAY_WORDS, '')
      .replace(/[\W_]+/g, ' ')
      .trim();
    for (const [column, value] of columnsOf(values)) {
      const name = `${attribute}/${column}`;
      const series = byName.get(name) ?? { attribute, column, rows: [] };
      byName.set(name, series);
      series.rows.push({ start, end, value });
    }
  }
  return [...byName.values()].filter(
    ({ rows }) => rows.length > 1 && rows.some(({ value }) => priceIn(value) !== undefined),
  );
}
