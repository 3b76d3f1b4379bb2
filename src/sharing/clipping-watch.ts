import { isClipping } from '../planning/limits/export-limits';
import type { Round } from '../planning/market/round';
import type { BatteryHandle } from '../platform/services/directory';
import type { CoordinatorSite } from './site';

const IDLE_KW = 0.1;
/** Of the charging power. Above it a battery may be taking all that it can. */
const SATURATED_SHARE = 0.9;

/** Notices when production is held back at an export limit. */
export interface ClippingWatch {
  /** Whether it is now. Call it on every tick. */
  read(round: Round | undefined): boolean;
  /** Whether it was for most of the time since the last call. */
  take(): boolean;
}

function isBalancing(battery: BatteryHandle | undefined, batteryKw: number): boolean {
  if (!battery || Math.abs(batteryKw) < IDLE_KW) return false;
  if (batteryKw < 0) return true;
  const { mode, isWatchOnly } = battery.view();
  return (isWatchOnly || mode !== 'charge') && batteryKw < SATURATED_SHARE * battery.spec().chargeKw;
}

export function createClippingWatch(site: CoordinatorSite): ClippingWatch {
  let lead = 0;
  return {
    read(round) {
      const limits = round?.site.exportLimits;
      const netKw = limits && site.netKw();
      if (!round || !limits || netKw === undefined) return false;
      const battery = site.battery();
      const batteryKw = battery?.powerKw() ?? 0;
      const reading = { gridKw: netKw + batteryKw, isBalanced: isBalancing(battery, batteryKw) };
      const isHeldBack = isClipping(limits, round.terms.exportPrice, reading);
      lead += isHeldBack ? 1 : -1;
      return isHeldBack;
    },
    take() {
      const wasClipping = lead > 0;
      lead = 0;
      return wasClipping;
    },
  };
}
