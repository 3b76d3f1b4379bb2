// For an inverter that can only charge or discharge as fast as it goes.
import { because } from '../../common/explanation';
import type { BatterySpec } from '../../planning/market/terms';
import { breaksPermission, type Wish } from './protection';

interface SiteNow {
  /** What the import limit and the fuse leave for charging. */
  headroomKw: number;
  siteNetKw?: number;
  /** A person asked for the mode. */
  isManual: boolean;
}

/** Returns the wish at full power, or the mode that comes closest where full power is too much. */
export function atFullPower(wish: Wish, spec: BatterySpec, { headroomKw, siteNetKw, isManual }: SiteNow): Wish {
  if (wish.mode !== 'charge' && wish.mode !== 'discharge') return wish;
  const full = { ...wish, powerKw: wish.mode === 'charge' ? spec.chargeKw : spec.dischargeKw };
  const isWanted =
    isManual || ((wish.isProtective || wish.powerKw >= full.powerKw / 2) && !breaksPermission(full, spec, siteNetKw));
  const fits = wish.mode === 'discharge' || full.powerKw <= headroomKw;
  if (isWanted && fits) return full;
  const mode = wish.mode === 'charge' ? 'hold' : 'normal';
  return {
    ...wish,
    mode,
    powerKw: 0,
    reason: because('battery/full-power-only', { mode }),
    isUrgent: wish.isUrgent || !fits,
  };
}
