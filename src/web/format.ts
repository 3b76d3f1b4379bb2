// Numbers and times as the dashboard and the reports write them. The pages are in English, with a 24-hour clock.
const LOCALE = 'en-GB';

const withMinusSign = (text: string): string => text.replace('-', '−');

export function formatNumber(value: number, decimals = 0): string {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return withMinusSign(value.toLocaleString(LOCALE, { ...digits, signDisplay: 'negative' }));
}

/** A currency that is not an ISO code, such as a tariff's own "kr", is written after the number. */
export function formatMoney(amount: number, currency: string, decimals = 2): string {
  if (!/^[A-Z]{3}$/.test(currency)) return `${formatNumber(amount, decimals)} ${currency}`.trim();
  return withMinusSign(
    amount.toLocaleString(LOCALE, {
      style: 'currency',
      currency,
      currencyDisplay: 'narrowSymbol',
      signDisplay: 'negative',
      minimumFractionDigits: decimals,
      maximumFractionDigits: decimals,
    }),
  );
}

/** Per kWh, to about three figures in currencies large and small. */
export function formatPrice(price: number, currency: string): string {
  const size = Math.abs(price);
  return formatMoney(price, currency, size < 1 ? 3 : size < 100 ? 2 : 0);
}

export function formatPower(powerKw: number): string {
  const size = Math.abs(powerKw);
  return `${formatNumber(powerKw, size < 1 && size >= 0.005 ? 2 : size < 100 ? 1 : 0)} kW`;
}

export function formatSize(capacityKwh: number): string {
  return `${formatNumber(capacityKwh, Number.isInteger(capacityKwh) ? 0 : 1)} kWh`;
}

export function formatPercent(fraction: number, decimals = 0): string {
  return `${formatNumber(100 * fraction, decimals)}%`;
}

export function countOf(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Like "a, b and c". */
export function listOf(items: string[]): string {
  return new Intl.ListFormat(LOCALE).format(items);
}

const TIME_STYLES = {
  time: { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' },
  weekday: { weekday: 'short' },
  day: { weekday: 'short', day: 'numeric', month: 'short' },
  date: { day: 'numeric', month: 'long', year: 'numeric' },
  digits: { day: '2-digit', month: '2-digit', year: 'numeric' },
} satisfies Record<string, Intl.DateTimeFormatOptions>;

// Making a formatter is slow, and a chart asks for hundreds of times.
const formatters = new Map<string, Intl.DateTimeFormat>();

export function formatTime(timeMs: number, timeZone: string, style: keyof typeof TIME_STYLES = 'time'): string {
  const key = `${style} ${timeZone}`;
  const formatter = formatters.get(key) ?? new Intl.DateTimeFormat(LOCALE, { ...TIME_STYLES[style], timeZone });
  formatters.set(key, formatter);
  return formatter.format(timeMs);
}

/** Like "2026-06-01". */
export function isoDate(timeMs: number, timeZone: string): string {
  return formatTime(timeMs, timeZone, 'digits').split('/').reverse().join('-');
}
