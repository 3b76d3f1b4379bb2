import type { DailyHours, DeadlineRule } from './deadline';
import type { Phase } from './limits/power-limit';

interface CommonSpec {
  priority: number;
  phase: Phase;
  /** The most it draws. */
  maxKw: number;
  deadline: DeadlineRule;
}

export interface ProgrammeSpec extends CommonSpec {
  kind: 'programme';
  /** It is started by an action once it is loaded, and its plug is left alone. */
  usesStartAction: boolean;
  startKw: number;
  startMs: number;
  quietMs: number;
  /** Assumed until its own cycles have been measured. */
  cycleMs: number;
  cycleKwh: number;
}

export type Need = { runMs: number } | { kwh: number };

/** An interruptible appliance is an adjustable one whose minimum is its maximum, with no setpoint to write. */
export interface FlexibleSpec extends CommonSpec {
  kind: 'interruptible' | 'adjustable';
  need: Need;
  minKw: number;
  setpoint?: { stepKw: number; fallbackKw: number };
  minOnMs: number;
  minOffMs: number;
  maxStartsPerDay: number;
  allowedHours?: DailyHours;
  stopsByItself: boolean;
  mayBeAway: boolean;
  floor?: { level: number; margin: number };
  longestHoldMs?: number;
  fullHeatUpEveryMs?: number;
}

/** An appliance's settings, with the blanks filled from its preset. */
export type ApplianceSpec = ProgrammeSpec | FlexibleSpec;
