export type Quantity = 'power' | 'energy';

/** `factor` turns a reading into kW or kWh. */
export interface Measure {
  quantity: Quantity;
  factor: number;
}

const power = (factor: number): Measure => ({ quantity: 'power', factor });
const energy = (factor: number): Measure => ({ quantity: 'energy', factor });

const MEASURES = new Map<string, Measure>([
  ['mW', power(1e-6)],
  ['MW', power(1e3)],
  ['mWh', energy(1e-6)],
  ['MWh', energy(1e3)],
  ['MJ', energy(1 / 3.6)],
  // Only milli and mega depend on letter case, so the rest is matched in lower case.
  ['w', power(1e-3)],
  ['kw', power(1)],
  ['wh', energy(1e-3)],
  ['kwh', energy(1)],
  ['gwh', energy(1e6)],
  ['kj', energy(1 / 3600)],
  ['gj', energy(1000 / 3.6)],
]);

export const USUAL_UNITS = 'W, kW, Wh, kWh or MWh';

export function measureOf(unit: unknown): Measure | undefined {
  if (typeof unit !== 'string') return undefined;
  return MEASURES.get(unit.trim()) ?? MEASURES.get(unit.trim().toLowerCase());
}

/** A limit per phase is given in kW at this voltage, so a current is turned into power at the same. */
const PHASE_VOLTS = 230;

export function currentAsPower(unit: unknown): Measure | undefined {
  if (unit === 'mA') return power(PHASE_VOLTS / 1e6);
  return unit === 'A' ? power(PHASE_VOLTS / 1e3) : undefined;
}

/** Undefined for anything but a finite number or its text: "unavailable", "" and null are not zero. */
export function numberFrom(value: unknown): number | undefined {
  const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
}
