// What a meter measures, by the words of its name in the main European languages.
import { foldedWords, NOT_ENERGY_WORDS, OTHER_COMMODITY_WORDS, PRICE_WORDS, TARIFF_WORDS } from '../words';
import type { MeterRole } from './meter';

/** The part of the sun that the home used itself is neither its load nor its PV. */
const OWN_USE =
  /(?<![a-z])(self|own|direct|eigen|egen|direkt|zelf|auto|solar|pv)[ -]?(consum|consomm|verbr|forbr)|(consumed|used) directly/;

/** The first that fits wins. 1.8.0 and 2.8.0 are a meter's OBIS codes. "Feed in" is absent: it is used for both directions. */
const ROLE_WORDS: [MeterRole, RegExp][] = [
  ['battery-discharge', /discharg|battery out\b|from batter|entlad|ontla[ad]|decharge|descarga|scaric/],
  [
    'battery-charge',
    /bat+er.*(charg|carga|caric)|(charg|carga|caric).*bat+er|battery in\b|to batter|stored in|(batterie|batterij|speicher)[ -]?(be|op)?lad(ung|en)/,
  ],
  [
    'grid-export',
    /e(x|ks|s)port|return|to (the )?grid|\bsold\b|surplus|\breceived\b(?! from)|einspeis|eingespeist|uberschuss|terug|invoed|in[jy]e[ct]|vertid|excedent|immess|immission|cedut|inn?mat|myynti|oddan|(?<![\d.])2\.(8|2?9)\.\d|\ba ?-(?![\w ]*\w)|\ba- |(^|\()-a\b|\b(sald|solgt)\b/,
  ],
  [
    'grid-import',
    /import|from (the )?grid|grid consum|off-?take|\bdelivered\b|entnahme|purchased|bought|bezug|bezogen|afname|levering|soutir|prelev|uttag|uttak|\bosto\b|pobor|pobran|odber|(?<![\d.])1\.(8|2?9)\.\d|\ba ?\+|(^|\()\+a\b|\b(kj?opt|kobt)\b/,
  ],
  [
    'pv',
    /produ[ckz]|prodott|solar|solair|\bpv|(f|ph)otovolt|genera[tcd]|yield|erzeug|ertrag|opwek|opgewekt|tuotanto|vyrob/,
  ],
  ['flexible', /flexible/],
  ['load', /consum|\bload|usage|verbrauch|verbruik|consomm|forbru[kg]|kulutus|zuzycie|spotreb/],
];

export function isNoElectricEnergy(name: string): boolean {
  const words = foldedWords(name).replace(/\d+ ?-?min\b/, '');
  return [NOT_ENERGY_WORDS, OTHER_COMMODITY_WORDS, PRICE_WORDS, OWN_USE].some((pattern) =>
    pattern.test(words.replace(/\brates?\b/, '')),
  );
}

export function roleIn(name: string): MeterRole | undefined {
  const words = foldedWords(name);
  return ROLE_WORDS.find(([, pattern]) => pattern.test(words))?.[0];
}

/** The same for registers that add up, such as T1 and T2, or day and night. A total such as 1.8.0 differs from its parts. */
export function withoutTariff(name: string): string {
  return foldedWords(name)
    .replace(/\.0\b/, ' total')
    .replace(TARIFF_WORDS, '')
    .replace(/(?<!meter |zahler |\d)\d{1,3}(?!\d)|[^\p{L}\d]/gu, '');
}

/** In a row's label a bare number may be a meter or a direction, so only the number of a tariff or phase goes. */
export function labelWithoutTariff(label: string): string {
  return foldedWords(label)
    .replace(/\b([tpfl]|tari\w+|rate|phase|fase) ?\d\b|(?<=\.8\.)[1-9]\b/g, '')
    .replace(TARIFF_WORDS, '')
    .replace(/[^\p{L}\d+-]/gu, '');
}
