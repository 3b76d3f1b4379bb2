import { DateTime } from 'luxon';
import * as de from './de';
import * as en from './en';
import * as nl from './nl';
import type { CauseAndCure } from './translation';
import type { Coded, Format, ProblemText } from './wording';

export const CATALOGUES = { en, de, nl };
export type Language = keyof typeof CATALOGUES;
export const LANGUAGES = Object.keys(CATALOGUES) as Language[];

/** A currency may come over the broker, so the cache has a bound. */
const MOST_FORMATS = 32;
const formats = new Map<string, Format>();

function textOf<Text>(catalogue: object, { key, values = {} }: Coded, format: Format): Text | undefined {
  const wording = (catalogue as Record<string, unknown>)[key];
  return typeof wording === 'function' ? wording(values, format) : (wording as Text | undefined);
}

type WriteNumber = (value: number, fewestDecimals: number, mostDecimals: number) => string;

/** Making an `Intl.NumberFormat` costs far more than using one, so each is made once, when it is first needed. */
function numberWriter(language: Language, options: Intl.NumberFormatOptions): WriteNumber {
  const writers: Intl.NumberFormat[][] = [];
  return (value, minimumFractionDigits, maximumFractionDigits) => {
    writers[minimumFractionDigits] ??= [];
    const row = writers[minimumFractionDigits];
    row[maximumFractionDigits] ??= new Intl.NumberFormat(language, {
      ...options,
      minimumFractionDigits,
      maximumFractionDigits,
    });
    // Adding zero takes the sign off a value that rounds to nothing.
    return row[maximumFractionDigits].format(Number(value.toFixed(maximumFractionDigits)) + 0);
  };
}

function createFormat(language: Language, currency: string): Format {
  const { reasons, problems } = CATALOGUES[language];
  const number = numberWriter(language, { useGrouping: false });
  // Intl throws on anything but three letters.
  const money = /^[a-z]{3}$/i.test(currency) ? numberWriter(language, { style: 'currency', currency }) : number;
  const timeIn = (timeMs: number, zone: string): DateTime => DateTime.fromMillis(timeMs, { zone, locale: language });
  const format: Format = {
    number: (value, decimals) => number(value, decimals ?? 0, decimals ?? 3),
    money: (value) => money(value, 2, 2),
    price: (perKwh, decimals = 2) => (Math.abs(perKwh) >= 100 ? money(perKwh, 0, 0) : money(perKwh, 2, decimals)),
    time: (timeMs, zone, hasWeekday) => timeIn(timeMs, zone).toFormat(hasWeekday ? 'ccc HH:mm' : 'HH:mm'),
    dateAndTime: (timeMs, zone) => timeIn(timeMs, zone).toFormat('DD, HH:mm ZZZZ'),
    // A stored reason that this release does not know shows its code.
    reason: (reason) =>
      textOf<string>(reasons, reason, format) ?? textOf<string>(en.reasons, reason, format) ?? reason.code,
    problem(problem) {
      const english = textOf<ProblemText>(en.problems, problem, format) as ProblemText;
      return language === 'en' ? english : { ...english, ...textOf<CauseAndCure>(problems, problem, format) };
    },
  };
  return format;
}

/** `tag` is such as "de" or "nl-BE". Any other language gets English. The same arguments give the same object. */
export function formatFor(tag = '', currency = ''): Format {
  const key = `${tag} ${currency}`;
  let format = formats.get(key);
  if (!format) {
    const language = LANGUAGES.find((each) => each === tag.split('-')[0]) ?? 'en';
    if (formats.size >= MOST_FORMATS) formats.clear();
    format = createFormat(language, currency);
    formats.set(key, format);
  }
  return format;
}

/** For the editor, its log and the command line. It names no currency. */
export const ENGLISH: Format = formatFor('en');
