// What a home's statement says about withheld export and corrections. Its figures already include them.
import type { Slot } from '../../common/time';
import type { Adjustment, Signed } from './adjustment';
import { roundToUnits } from './apportion';
import { decimalsOf, MICROS_PER_UNIT } from './currency';
import { type Entry, noHomeAmounts, paidMicrosOf } from './entry';

export interface StatementCorrection extends Signed {
  kind: Exclude<Adjustment['kind'], 'withheld'>;
  /** A meter reading's changes, or the export that was decided on. */
  importKwh: number;
  exportKwh: number;
  /** What a meter reading adds to the cost of the home's energy, or the credit that was decided on. */
  amount: number;
  /** The time between a meter's two readings. */
  period?: Slot;
}

/** Each is absent where there is nothing to say. */
export interface HomeNotes {
  /** Export of this period that was not credited, whether or not the owner has decided on it since. */
  withheld?: { exportKwh: number; amount: number };
  corrections?: StatementCorrection[];
}

function moneyOf(micros: number, currency: string): number {
  const scale = 10 ** decimalsOf(currency);
  return roundToUnits(micros, MICROS_PER_UNIT / scale) / scale;
}

export function correctionOf({ adjustment, homes }: Entry, currency: string): StatementCorrection | undefined {
  if (!adjustment || adjustment.kind === 'withheld') return undefined;
  const { kind, note, atMs } = adjustment;
  if (adjustment.kind !== 'meter-reading') {
    const amount = moneyOf(adjustment.micros, currency);
    return { kind, note, atMs, importKwh: 0, exportKwh: adjustment.exportWh / 1000, amount };
  }
  const amounts = homes.get(adjustment.homeId) ?? noHomeAmounts();
  const energy = { importKwh: amounts.importWh / 1000, exportKwh: amounts.exportWh / 1000 };
  return { kind, note, atMs, ...energy, amount: moneyOf(paidMicrosOf(amounts), currency), period: adjustment.period };
}

/** `entries` are the period's adjustments for this home. */
export function notesOf(homeId: string, entries: readonly Entry[], currency: string): HomeNotes {
  let [exportWh, micros] = [0, 0];
  for (const { adjustment, homes } of entries) {
    const amounts = adjustment?.kind === 'withheld' ? homes.get(homeId) : undefined;
    exportWh -= amounts?.exportWh ?? 0;
    micros -= amounts?.soldMicros ?? 0;
  }
  const corrections = entries.flatMap((entry) => correctionOf(entry, currency) ?? []);
  return {
    ...(exportWh > 0 && { withheld: { exportKwh: exportWh / 1000, amount: moneyOf(micros, currency) } }),
    ...(corrections.length > 0 && { corrections }),
  };
}
