// Checks that the battery does as it is told, and leaves it alone for a while when it does not.
import type { Problem } from '../common/explanation';
import { MINUTE_MS } from '../common/time';
import type { ServiceContext } from '../platform/services/service';
import type { Commander } from './commander';
import type { Inverter } from './inverter';
import { likelyPowerKw } from './logic/likely-power';
import { isNearEnd } from './logic/obedience';
import { createObedienceWatch } from './obedience-watch';
import type { BatteryReadings } from './readings';
import type { Reserve } from './reserve';
import type { BatterySettings } from './settings';

/** How long a battery that did not obey is left alone before the next try. */
const REST_MS = 30 * MINUTE_MS;
const PATIENCE_MS = 5 * MINUTE_MS;
/** Energy meters move in steps, so the power worked out from them lags. */
const METER_PATIENCE_MS = 20 * MINUTE_MS;
/** A sensor that reports this often keeps up with the meters. */
const QUICK_PERIOD_MS = 90_000;

export interface SupervisorParts {
  readings: BatteryReadings;
  commander: Commander;
  inverter?: Inverter;
  isPowerApproximate: boolean;
}

export interface Supervisor {
  check(storedKwh: number | undefined, reserve: Reserve, siteNetKw: number | undefined): void;
  isResting(): boolean;
  /** The measured power, or what the last command implies while a slow sensor has yet to show it. */
  likelyPowerKw(): number | undefined;
  /** Set while the battery is left alone because it did not obey, or is idle when it should not be. */
  problem(): Problem | undefined;
}

export function createSupervisor(
  context: ServiceContext,
  settings: BatterySettings,
  parts: SupervisorParts,
): Supervisor {
  const { readings, commander, inverter, isPowerApproximate } = parts;
  const { clock, pace } = context.host;
  const { capacityKwh, isWatchOnly } = settings;
  const ratedKw = Math.max(settings.chargeKw, settings.dischargeKw);
  const patienceMs = 2 * pace.tickMs + (settings.chargedEnergyEntity ? METER_PATIENCE_MS : PATIENCE_MS);
  const watch = createObedienceWatch(patienceMs, capacityKwh);
  let levels = { level: 0, reserveLevel: 0 };
  let rest: { problem: Problem; untilMs: number } | undefined;
  let idleProblem: Problem | undefined;

  return {
    check(storedKwh, { floorKwh, isOutage }, netKw) {
      const nowMs = clock.nowMs();
      const current = commander.current();
      const measuredKw = readings.powerKw();
      if (rest && nowMs >= rest.untilMs) rest = undefined;
      let finding: Problem | undefined;
      if (storedKwh === undefined || measuredKw === undefined || isWatchOnly || inverter?.isUnderWay()) watch.reset();
      else {
        levels = { level: storedKwh / capacityKwh, reserveLevel: floorKwh / capacityKwh };
        const siteNetKw = settings.seesWholeSite && !isOutage ? netKw : undefined;
        finding = watch.check(
          current,
          { measuredKw, ...levels, ratedKw, siteNetKw, isPowerApproximate },
          readings.delays(),
          clock.steadyMs?.() ?? nowMs,
        );
      }
      idleProblem = current.mode === 'normal' ? finding : undefined;
      const problem = current.mode === 'normal' ? undefined : (inverter?.failure() ?? finding);
      if (problem) rest = { problem, untilMs: nowMs + REST_MS };
    },
    isResting: () => rest !== undefined,
    likelyPowerKw() {
      const measuredKw = readings.powerKw();
      if (measuredKw === undefined || isWatchOnly || (readings.powerPeriodMs() ?? 0) <= QUICK_PERIOD_MS)
        return measuredKw;
      const earlier = commander.endedSince(clock.nowMs() - readings.delays().powerMs);
      if (earlier.length === 0 || inverter?.isUnderWay()) return measuredKw;
      const told = commander.current();
      return likelyPowerKw(measuredKw, told, earlier, isNearEnd(told.mode, levels));
    },
    problem: () => rest?.problem ?? idleProblem,
  };
}
