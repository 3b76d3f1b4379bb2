import type { BatteryIntent } from '../../battery/logic/intent';
import type { StatisticSource } from '../../metering/statistics';
import type { BatterySpec } from '../../planning/market/terms';
import type { HomeAssistant } from '../home-assistant/home-assistant';
import type { BatteryView } from './views';

export interface BatteryHandle {
  /** Set where it stands for several batteries. */
  parts?: BatteryHandle[];
  isWatchOnly?: boolean;
  /** With the reserve that holds now, or that must be reached for a coming outage. */
  spec(): BatterySpec;
  /** Undefined while the reading is missing, stale or implausible. */
  storedKwh(): number | undefined;
  /** On the AC side, charging positive. Measured, unless a slow sensor has yet to answer the last command. */
  powerKw(): number | undefined;
  /** How many times its usual price a write to the inverter has now, from 1 up. */
  writeScarcity?(): number;
  /** Measured, cumulative, and comparable only within one handle. */
  totals(): { chargedKwh: number; dischargedKwh: number };
  /** False when the inverter's own clamp does not see the whole site. */
  seesWholeSite(): boolean;
  homeAssistant?: HomeAssistant;
  /** Where Home Assistant keeps its past flow. Charging is positive. */
  statistics(): StatisticSource[];
  /** Repeat it on every tick. The battery decides what is worth writing. */
  command(intent: BatteryIntent): void;
  view(): BatteryView;
}
