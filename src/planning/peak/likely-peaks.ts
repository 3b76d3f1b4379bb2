// The peaks that the rest of the month will bring whatever the appliances do.
import { mean } from '../../common/numbers';
import { HOUR_MS } from '../../common/time';
import { BIN_MS, BINS_PER_DAY, type Series } from '../forecast/series';
import type { BatterySpec } from '../market/terms';

export const PAST_DAYS = 28;
export const BIN_HOURS = BIN_MS / HOUR_MS;
/** The plan keeps energy back for a peak, but not all of it: its hour is never certain. */
const READY_SHARE = 0.8;
const HALVINGS = 8;

interface PastBin {
  kw: number;
  counts: boolean;
}

/** Over the limit an inverter covers the whole load, not only the excess. The day is played twice, so it must recharge. */
function canKeep(day: readonly PastBin[], limitKw: number, battery: BatterySpec): boolean {
  const fullKwh = READY_SHARE * (battery.capacityKwh - battery.reserveKwh);
  let storedKwh = fullKwh;
  for (const { kw, counts } of [...day, ...day]) {
    if (counts && kw > limitKw) {
      storedKwh -= (Math.min(kw, battery.dischargeKw) * BIN_HOURS) / battery.dischargeEfficiency;
      if (storedKwh < 0 || kw - battery.dischargeKw > limitKw) return false;
    } else {
      const roomKw = !battery.mayChargeFromGrid ? Math.max(0, -kw) : counts ? limitKw - kw : battery.chargeKw;
      const chargedKwh = Math.min(battery.chargeKw, roomKw) * BIN_HOURS * battery.chargeEfficiency;
      storedKwh = Math.min(fullKwh, storedKwh + chargedKwh);
    }
  }
  return true;
}

function lowestPeakKw(day: readonly PastBin[], battery: BatterySpec | undefined): number {
  let [lowKw, highKw] = [0, Math.max(0, ...day.map(({ kw, counts }) => (counts ? kw : 0)))];
  for (let count = 0; battery && count < HALVINGS; count++) {
    const middleKw = (lowKw + highKw) / 2;
    if (canKeep(day, middleKw, battery)) highKw = middleKw;
    else lowKw = middleKw;
  }
  return highKw;
}

/** The lowest peak that each recent day of the home's own load allowed, highest first. */
export function pastPeaksKw(
  { firstBin, values }: Series,
  { windowMs, countsAt, battery }: { windowMs: number; countsAt(timeMs: number): boolean; battery?: BatterySpec },
): number[] {
  const perWindow = windowMs / BIN_MS;
  const peaksKw: number[] = [];
  for (let end = values.length; end > 0 && end > values.length - PAST_DAYS * BINS_PER_DAY; end -= BINS_PER_DAY) {
    const day: PastBin[] = [];
    for (let index = Math.max(0, end - BINS_PER_DAY); index < end; index++) {
      const first = index - ((firstBin + index) % perWindow);
      const seenKw = values.slice(Math.max(0, first), first + perWindow).filter((kw) => kw !== null);
      if (seenKw.length > 0) day.push({ kw: mean(seenKw), counts: countsAt((firstBin + index) * BIN_MS) });
    }
    if (day.length > 0) peaksKw.push(lowestPeakKw(day, battery));
  }
  return peaksKw.sort((a, b) => b - a);
}

/** The medians of the highest `count` among so many more days like those, by Benard's approximation. */
export function likelyPeaksKw(pastKw: readonly number[], days: number, count: number): number[] {
  return Array.from(
    { length: Math.min(count, days) },
    (_, rank) => pastKw[Math.floor((pastKw.length * (rank + 0.7)) / (days + 0.4))] ?? 0,
  );
}
