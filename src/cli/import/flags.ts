import { parseArgs } from 'node:util';
import { DateTime, IANAZone } from 'luxon';
import { InputError, messageOf } from '../../common/explanation';
import { DAY_MS, MINUTE_MS } from '../../common/time';
import { LIMITS } from '../../import/limits';
import { quoted } from '../../import/messages';
import { ROLES, type SourceOptions, VALUE_KINDS } from '../../import/meters/meter';
import type { PriceTerms } from '../../import/prices/final-prices';
import { READING_FLAGS, type ReadingOptions, readingOptionsFrom } from '../../import/reading-options';
import type { ScenarioChoices } from '../../import/scenario/scenario-fields';
import { SLOT_MINUTES } from '../../import/series/slots';
import { USAGE } from './usage';

const one = { type: 'string' } as const;
const many = { type: 'string', multiple: true } as const;
const FLAGS = {
  ...READING_FLAGS,
  out: one,
  home: one,
  replace: { type: 'boolean' },
  'time-zone': one,
  currency: one,
  'import-price': one,
  'export-price': one,
  prices: one,
  'price-entity': one,
  'price-column': one,
  'price-unit': one,
  'fee-per-kwh': one,
  'vat-percent': one,
  'export-fee-per-kwh': one,
  'battery-kwh': one,
  'battery-kw': one,
  'max-delay-hours': one,
  from: one,
  until: one,
  'shift-weeks': one,
  'slot-minutes': one,
  load: many,
  pv: many,
  'grid-import': many,
  'grid-export': many,
  'battery-charge': many,
  'battery-discharge': many,
  flexible: many,
  time: one,
  unit: many,
  values: one,
  'stamped-at': one,
  'home-assistant': one,
  'token-file': one,
} as const;

export interface ImportRequest {
  origin: { paths: string[] } | { url: string; tokenFile?: string };
  scenarioPath: string;
  homeId?: string;
  mayReplace: boolean;
  from?: string;
  until?: string;
  shiftMs: number;
  slotMs?: number;
  source: SourceOptions;
  reading: ReadingOptions;
  chosen: ScenarioChoices;
  prices: PriceTerms & { entityId?: string; column?: string; unit?: string };
}

type Parsed = ReturnType<typeof parseArgs<{ options: typeof FLAGS; allowPositionals: true }>>;
type Flags = Parsed['values'];
type TextFlag = { [Flag in keyof Flags]-?: Flags[Flag] extends string | undefined ? Flag : never }[keyof Flags];

function parse(words: string[]): Parsed {
  // parseArgs would take a negative number for a flag.
  const isNegative = (index: number): boolean =>
    /^-[\d.]/.test(words[index] ?? '') && /^--[^=]+$/.test(words[index - 1] ?? '');
  const args = words.flatMap((word, index) => {
    if (isNegative(index)) return [];
    return isNegative(index + 1) ? `${word}=${words[index + 1]}` : word;
  });
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    throw new InputError(`${messageOf(error).split(/\.\s/)[0]}. See "battery-commons import --help".`);
  }
}

function checked(flags: Flags, flag: TextFlag, isValid: (text: string) => boolean, rule: string): string | undefined {
  const text = flags[flag]?.trim();
  if (text === undefined || isValid(text)) return text;
  throw new InputError(`--${flag} must be ${rule} (found ${quoted(text)}).`);
}

function numberFlag(flags: Flags, flag: TextFlag, lowest: number, highest: number): number | undefined {
  const numberIn = (text: string): number => (text === '' ? Number.NaN : Number(text.replace(',', '.')));
  const isWithin = (text: string): boolean => numberIn(text) >= lowest && numberIn(text) <= highest;
  const text = checked(flags, flag, isWithin, `a number from ${lowest} to ${highest}`);
  return text === undefined ? undefined : numberIn(text);
}

function choiceFlag<Choice extends string | number>(
  flags: Flags,
  flag: TextFlag,
  choices: readonly Choice[],
): Choice | undefined {
  const find = (text?: string): Choice | undefined => choices.find((choice) => String(choice) === text?.toLowerCase());
  return find(checked(flags, flag, (text) => find(text) !== undefined, `one of ${choices.join(', ')}`));
}

function dayFlag(flags: Flags, flag: TextFlag): string | undefined {
  const isDay = (text: string): boolean => /^(199|20\d)\d-\d\d-\d\d$/.test(text) && DateTime.fromISO(text).isValid;
  return checked(flags, flag, isDay, 'a date such as 2026-06-01');
}

function originOf({ values, positionals }: Parsed): ImportRequest['origin'] {
  const url = values['home-assistant'] ?? positionals.find((word) => /^https?:\/\//i.test(word));
  const paths = positionals.filter((word) => word !== url);
  if (url !== undefined && paths.length === 0) return { url, tokenFile: values['token-file'] };
  if (url !== undefined)
    throw new InputError('Import Home Assistant and files one after the other, with the same --home.');
  if (values['price-entity'] !== undefined) throw new InputError('--price-entity needs --home-assistant URL.');
  if (paths.length > 0 || values.prices !== undefined) return { paths };
  throw new InputError(`Name a file or a Home Assistant to import.\n\n${USAGE}`);
}

function choicesOf(flags: Flags): ScenarioChoices {
  return {
    timeZone: checked(flags, 'time-zone', (zone) => IANAZone.isValidZone(zone), 'a time zone such as Europe/Berlin'),
    currency: checked(flags, 'currency', (code) => /^[a-z]{3}$/i.test(code), 'a code such as EUR')?.toUpperCase(),
    pricesPath: flags.prices,
    importPrice: numberFlag(flags, 'import-price', -LIMITS.pricePerKwh, LIMITS.pricePerKwh),
    exportPrice: numberFlag(flags, 'export-price', -LIMITS.pricePerKwh, LIMITS.pricePerKwh),
    batteryKwh: numberFlag(flags, 'battery-kwh', 0, 1e6),
    batteryKw: numberFlag(flags, 'battery-kw', 0, 1e6),
    maxDelayHours: numberFlag(flags, 'max-delay-hours', 0, 168),
  };
}

export function importRequestFrom(words: string[]): ImportRequest {
  const parsed = parse(words);
  const flags = parsed.values;
  const isName = (text: string): boolean => text.length <= LIMITS.nameCharacters && /^\P{Cc}+$/u.test(text);
  const isWeeks = (text: string): boolean => /^[+-]?\d{1,3}$/.test(text);
  const slotMinutes = choiceFlag(flags, 'slot-minutes', SLOT_MINUTES);
  return {
    origin: originOf(parsed),
    scenarioPath:
      checked(flags, 'out', (path) => /\.json$/i.test(path), 'a file that ends in .json') ?? 'scenario.json',
    homeId: checked(flags, 'home', isName, `a name of 1 to ${LIMITS.nameCharacters} characters, on one line`),
    mayReplace: flags.replace === true,
    from: dayFlag(flags, 'from'),
    until: dayFlag(flags, 'until'),
    shiftMs: Number(checked(flags, 'shift-weeks', isWeeks, 'a whole number such as 52 or -52') ?? 0) * 7 * DAY_MS,
    slotMs: slotMinutes && slotMinutes * MINUTE_MS,
    source: {
      names: Object.fromEntries(ROLES.filter((role) => flags[role]).map((role) => [role, flags[role]])),
      timeColumn: flags.time,
      units: flags.unit ?? [],
      values: choiceFlag(flags, 'values', VALUE_KINDS),
      stampedAt: choiceFlag(flags, 'stamped-at', ['start', 'end'] as const),
    },
    reading: readingOptionsFrom(flags),
    chosen: choicesOf(flags),
    prices: {
      entityId: flags['price-entity']?.trim(),
      column: flags['price-column'],
      unit: flags['price-unit'],
      feePerKwh: numberFlag(flags, 'fee-per-kwh', -LIMITS.pricePerKwh, LIMITS.pricePerKwh),
      vatPercent: numberFlag(flags, 'vat-percent', 0, 100),
      exportFeePerKwh: numberFlag(flags, 'export-fee-per-kwh', -LIMITS.pricePerKwh, LIMITS.pricePerKwh),
    },
  };
}
