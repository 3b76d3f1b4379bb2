import type { Problem } from '../common/explanation';
import { openFlowSensor } from '../metering/sensor';
import { openFlowSensors } from '../metering/sensor-list';
import type { InputMessage, ServiceContext } from '../platform/services/service';
import { delayOf, type Level, openLevelReading } from './level-reading';
import type { ReadingDelays } from './obedience-watch';
import type { BatterySettings } from './settings';

export const READING_TOPICS = ['state-of-charge', 'power', 'charged-energy', 'discharged-energy'];

export interface BatteryReadings {
  level(): Level;
  powerKw(): number | undefined;
  /** How often each reports. Undefined until that is learned. */
  levelPeriodMs(): number | undefined;
  powerPeriodMs(): number | undefined;
  delays(): ReadingDelays;
  totals(): { chargedKwh: number; dischargedKwh: number };
  /** Those that make commands unsafe. */
  powerProblems(): Problem[];
  hasPowerReading(): boolean;
  feed(message: InputMessage): void;
  close(): void;
}

export function openBatteryReadings(context: ServiceContext, settings: BatterySettings): BatteryReadings {
  const ratedKw = Math.max(settings.chargeKw, settings.dischargeKw);
  const maxKw = 3 * ratedKw;
  const isInverted = settings.isPowerInverted;
  const power = openFlowSensor(context, {
    entityId: settings.powerEntity,
    label: 'role/battery-power',
    isInverted,
    maxKw,
  });
  const charged = openFlowSensors(context, {
    entityId: settings.chargedEnergyEntity,
    label: 'role/charging-meter',
    maxKw,
  });
  const discharged = openFlowSensors(context, {
    entityId: settings.dischargedEnergyEntity,
    label: 'role/discharging-meter',
    maxKw,
  });
  const sensorsInUse = (): (typeof power)[] =>
    power.isInUse() ? [power] : [charged, discharged].filter((each) => each.isInUse());

  function totals(): { chargedKwh: number; dischargedKwh: number } {
    const { forwardKwh, backwardKwh } = power.totals();
    if (power.isInUse()) return { chargedKwh: forwardKwh, dischargedKwh: backwardKwh };
    return { chargedKwh: charged.totals().forwardKwh, dischargedKwh: discharged.totals().forwardKwh };
  }

  const level = openLevelReading(context, settings, () => {
    const { chargedKwh, dischargedKwh } = totals();
    return chargedKwh - dischargedKwh;
  });

  /** Two meters are mostly read together, and the one that has counted lately shows how often. */
  function powerPeriodMs(): number | undefined {
    if (power.isInUse()) return power.freshness.periodMs();
    const periodsMs = [charged, discharged].flatMap(({ freshness }) => freshness.periodMs() ?? []);
    return periodsMs.length > 0 ? Math.min(...periodsMs) : undefined;
  }

  return {
    level: level.level,
    levelPeriodMs: level.periodMs,
    powerPeriodMs,
    delays: () => ({ powerMs: delayOf(powerPeriodMs()), levelMs: delayOf(level.periodMs()) }),
    totals,
    powerKw() {
      if (power.isInUse()) return power.powerKw();
      const [inKw, outKw] = [charged.powerKw(), discharged.powerKw()];
      return inKw === undefined || outKw === undefined ? undefined : inKw - outKw;
    },
    powerProblems: () => sensorsInUse().flatMap((sensor) => sensor.problem() ?? []),
    hasPowerReading: () => power.isInUse() || (charged.isInUse() && discharged.isInUse()),
    feed(message) {
      if (message.topic === 'state-of-charge') level.feed(message);
      else if (message.topic === 'power') power.feed(message.payload, message.unit);
      else (message.topic === 'charged-energy' ? charged : discharged).feed(message.payload, message.unit ?? 'kWh');
    },
    close() {
      for (const sensor of [level, power, charged, discharged]) sensor.close();
    },
  };
}
