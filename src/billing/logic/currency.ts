export const MICROS_PER_UNIT = 1_000_000;

/** 2 for most, 0 for the yen, 3 for the dinar. A symbol or a word that is no ISO code has 2. */
export function decimalsOf(currency: string): number {
  if (!/^[a-z]{3}$/i.test(currency)) return 2;
  return new Intl.NumberFormat('en', { style: 'currency', currency }).resolvedOptions().maximumFractionDigits ?? 2;
}

export function microsFor(energyWh: number, pricePerKwh: number): number {
  return Math.round(energyWh * pricePerKwh * (MICROS_PER_UNIT / 1000)) + 0;
}
