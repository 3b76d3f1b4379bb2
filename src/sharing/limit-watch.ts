import { failure, type Problem, warning } from '../common/explanation';
import { isLasting, overloadSinceMs } from '../planning/limits/overload';
import type { SiteReading } from '../planning/limits/site-room';
import type { BatteryHandle } from '../platform/services/directory';
import type { Pace } from '../platform/services/service';
import type { CoordinatorSite } from './site';

/** Measures the site against its import limit. */
export interface LimitWatch {
  /** Undefined without a limit. Call it on every tick. */
  read(nowMs: number): SiteReading | undefined;
  problem(nowMs: number): Problem | undefined;
}

function supplyOf(battery: BatteryHandle | undefined): Pick<SiteReading, 'dischargeKw' | 'spareKwh'> {
  if (!battery) return { dischargeKw: 0, spareKwh: 0 };
  const { dischargeKw, reserveKwh, dischargeEfficiency } = battery.spec();
  const followsLoad = battery.seesWholeSite() && battery.powerKw() !== undefined;
  const spareKwh = Math.max(0, (battery.storedKwh() ?? 0) - reserveKwh) * dischargeEfficiency;
  return { dischargeKw: followsLoad ? dischargeKw : 0, spareKwh };
}

export function createLimitWatch(site: CoordinatorSite, limitKw: number | undefined, pace: Pace): LimitWatch {
  let overSinceMs: number | undefined;
  let unmeasuredSinceMs: number | undefined;
  return {
    read(nowMs) {
      if (limitKw === undefined) return undefined;
      const battery = site.battery();
      const batteryKw = battery?.powerKw() ?? 0;
      // The site's meter is right also where the battery's part in it is unknown.
      const meterKw = site.grid.netKw();
      const netKw = meterKw === undefined ? site.netKw() : meterKw - batteryKw;
      overSinceMs = overloadSinceMs(overSinceMs, (netKw ?? Number.NEGATIVE_INFINITY) + batteryKw - limitKw, nowMs);
      unmeasuredSinceMs = netKw === undefined ? Math.min(unmeasuredSinceMs ?? nowMs, nowMs) : undefined;
      return { limitKw, netKw, batteryKw, ...supplyOf(battery), lagMs: pace.tickMs + 2 * pace.replyMs };
    },
    problem(nowMs) {
      if (limitKw === undefined) return undefined;
      if (isLasting(overSinceMs, nowMs)) return failure('coordinator/limit-passed', { limitKw });
      return isLasting(unmeasuredSinceMs, nowMs) ? warning('coordinator/limit-unguarded') : undefined;
    },
  };
}
