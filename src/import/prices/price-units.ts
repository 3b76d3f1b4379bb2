import { priceDivisor } from '../../tariff/logic/price-unit';

/** Roughly how many units make a euro. Other currencies are not checked, since their size is not known. */
const UNITS_PER_EURO: Record<string, number> = {
  EUR: 1,
  GBP: 1,
  CHF: 1,
  USD: 1,
  CAD: 1.5,
  AUD: 1.5,
  NZD: 2,
  BGN: 2,
  PLN: 4,
  RON: 5,
  BRL: 6,
  DKK: 7,
  NOK: 11,
  SEK: 11,
  ZAR: 20,
  CZK: 25,
  INR: 90,
  ISK: 150,
  JPY: 160,
  HUF: 400,
};
/** No tariff costs this much for half of the time, not even in the crisis of 2022. */
const HIGHEST_USUAL_EUROS = 2;
const CURRENCY_SIGNS: [RegExp, string][] = [
  [/€|\beuros?\b/i, 'EUR'],
  [/£|\b(p|pence)\b ?(\/|per)/i, 'GBP'],
];
const PER_ENERGY = /([\p{L}\p{Sc}]+)[ _]?(?:\/|[ _]per[ _]|[ _]pro[ _]|_)[ _]?([km]wh)(?![a-z])/iu;

export const PRICE_UNITS = 'EUR/MWh, ct/kWh or EUR/kWh';

/** Says what is wrong with prices that are too high to be per kWh. */
export function doubtAboutUnit(prices: ArrayLike<number>, currency: string): string | undefined {
  const known = Float64Array.from(prices, Math.abs)
    .filter((price) => price > 0)
    .sort();
  const usual = known[known.length >> 1] ?? 0;
  if (!(usual > HIGHEST_USUAL_EUROS * (UNITS_PER_EURO[currency] ?? Infinity))) return undefined;
  return `the usual price is ${Number(usual.toPrecision(4))} ${currency} per kWh, which looks like a price per MWh or in cents.`;
}

/** Like "EUR/MWh" in "Day-ahead Price (EUR/MWh)". */
export function priceUnitIn(name: string): string | undefined {
  const [, money, energy] = PER_ENERGY.exec(name) ?? [];
  const unit = money ? `${money}/${energy}` : /\bmwh\b/i.test(name) ? '/MWh' : undefined;
  return unit !== undefined && priceDivisor(unit) ? unit : undefined;
}

export function currencyIn(text: string): string | undefined {
  const code = text.match(/(?<![A-Za-z])[A-Z]{3}(?![a-z])/g)?.find((word) => word in UNITS_PER_EURO);
  return code ?? CURRENCY_SIGNS.find(([sign]) => sign.test(text))?.[1];
}
