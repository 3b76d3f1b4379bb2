import type { DeadlineRule } from './deadline';
import type { Phase } from './limits/power-limit';

/** The current or power that an appliance can be set to. */
export interface SetpointSpec {
  /** Empty by message. */
  entityId: string;
  /** Of `minimum`, `maximum` and `fallback`. */
  unit: 'A' | 'W';
  minimum: number;
  maximum: number;
  /** What it is left at when we stop steering it. */
  fallback: number;
  kwPerUnit: number;
  stepKw: number;
  fallbackKw: number;
}

/** Something that a kind reads, from an entity or else from messages. */
export interface SensorSpec {
  /** Of its messages. */
  topic: string;
  /** Empty by message. */
  entityId: string;
  /** The catalogue's key for its name, such as "role/floor". */
  role: string;
}

/** An appliance's settings, with the blanks filled from its preset. Each kind adds its own. */
export interface ApplianceSpec {
  priority: number;
  phase: Phase;
  /** The most it draws. */
  maxKw: number;
  deadline: DeadlineRule;
  /** What switches or starts it. Empty by message. */
  switchEntity: string;
  /** It can only be started, and its supply is left alone. */
  usesStartAction: boolean;
  setpoint?: SetpointSpec;
  /** Says that it is plugged in, or loaded. */
  presence?: SensorSpec;
  /** Numbers, which come in `readings.values` under their topic. */
  sensors: SensorSpec[];
  /** A start shows as power above this, so each power reading is acted on at once. */
  startKw?: number;
}
