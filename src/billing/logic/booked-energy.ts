// What the ledger holds for one home in a period, to compare with its physical meter.
import { InputError } from '../../common/explanation';
import { isoSeconds, overlapMs, type Slot } from '../../common/time';
import type { Booking } from './bookkeeper/book';
import type { Entry } from './entry';
import { localPriceOf, type SlotAccount } from './slot-account';

const AMOUNTS = ['importWh', 'exportWh', 'boughtMicros', 'soldMicros'] as const;
type Amounts = Record<(typeof AMOUNTS)[number], number>;

export interface BookedEnergy extends Amounts {
  /** Over time. A home buys and sells at the last two. */
  meanPrices: Record<'importPrice' | 'exportPrice' | 'buyingPrice' | 'sellingPrice', number>;
  /** The part of the period in which the site's meter was read. */
  siteMeteredShare: number;
}

export interface EnergyCounter {
  /** Give it every booking from the period's start on, in order. Throws an `InputError`. */
  add(booking: Booking): void;
  result(): BookedEnergy;
}

const noAmounts = (): Amounts => ({ importWh: 0, exportWh: 0, boughtMicros: 0, soldMicros: 0 });
const shareIn = (period: Slot, span: Slot): number => overlapMs(period, span) / (span.endMs - span.startMs);

function addTo(total: Amounts, amounts: Amounts, share: number): void {
  for (const key of AMOUNTS) total[key] += share * amounts[key];
}

export function countBookedEnergy(homeId: string, period: Slot): EnergyCounter {
  const total = noAmounts();
  const accounts = new Map<number, SlotAccount>();
  /** Withheld in the period, and not yet decided on. A release is dated later, and belongs to the period all the same. */
  let undecided = noAmounts();

  function addEntry(entry: Entry): void {
    const amounts = entry.homes.get(homeId);
    const { adjustment } = entry;
    if (!amounts || (adjustment && adjustment.homeId !== homeId)) return;
    if (!adjustment || adjustment.kind === 'withheld') {
      addTo(total, amounts, shareIn(period, entry));
      if (adjustment) addTo(undecided, amounts, shareIn(period, entry));
    } else if (adjustment.kind === 'meter-reading') {
      const share = shareIn(period, adjustment.period);
      if (share > 0 && share < 1) {
        const span = `${isoSeconds(adjustment.period.startMs)} to ${isoSeconds(adjustment.period.endMs)}`;
        throw new InputError(`An earlier correction covers ${span}. Take in all of that time, or none of it.`);
      }
      addTo(total, amounts, share);
    } else {
      if (adjustment.kind === 'released') addTo(total, undecided, -1);
      undecided = noAmounts();
    }
  }

  function meanOf(valueIn: (account: SlotAccount) => number): number {
    let [weighted, allMs] = [0, 0];
    for (const account of accounts.values()) {
      weighted += valueIn(account) * overlapMs(account, period);
      allMs += overlapMs(account, period);
    }
    if (allMs === 0) throw new InputError('Nothing is booked in that time.');
    return weighted / allMs;
  }

  return {
    add(booking) {
      for (const account of booking.accounts) {
        // The account that stands in for forgotten slots begins where the first of them did.
        const isMerged = (accounts.get(account.startMs)?.endMs ?? account.endMs) !== account.endMs;
        if (overlapMs(account, period) > 0 && !isMerged) accounts.set(account.startMs, account);
      }
      booking.entries.forEach(addEntry);
    },
    result: () => ({
      ...total,
      siteMeteredShare: meanOf(({ site }) => (site ? 1 : 0)),
      meanPrices: {
        importPrice: meanOf(({ importPrice }) => importPrice),
        exportPrice: meanOf(({ exportPrice }) => exportPrice),
        buyingPrice: meanOf((account) => Math.min(localPriceOf(account), account.importPrice)),
        sellingPrice: meanOf((account) => Math.max(localPriceOf(account), account.exportPrice)),
      },
    }),
  };
}
