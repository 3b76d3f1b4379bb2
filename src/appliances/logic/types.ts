import type { HomeConditions } from './conditions';
import type { CurvePoint } from './curve';
import type { DeadlineRule } from './deadline';
import type { Following } from './plan/power-plan';
import type { PriceView, Run } from './plan/price-view';
import type { Why } from './reasons';
import type { Reports } from './reporting';
import type { TargetEffect, TargetReading } from './target';

/** What is known of an appliance now. Whatever is unknown is absent. */
export interface Readings {
  isOn?: boolean;
  /** Only its power shows that it is on. */
  isOnByPower?: boolean;
  /** The switch's last change carries a Home Assistant user. */
  wasSwitchedByUser?: boolean;
  /** For a control with modes: the one that it is in, unless that is off, and the one for our runs, if not the owner's. */
  mode?: string;
  runMode?: string;
  /** Changes whenever its start action is used, by anyone. */
  startMark?: string;
  powerKw?: number;
  powerReports?: Reports;
  /** Counted by its power sensor, which sees more than a sample at each step does. */
  totalKwh?: number;
  setpointKw?: number;
  /** The setpoint's last change carries a Home Assistant user. */
  wasSetByUser?: boolean;
  target?: TargetReading;
  /** In °C. */
  outdoorForecast?: readonly CurvePoint[];
  /** From the sensors in its spec, by topic. */
  values?: Record<string, number | undefined>;
  /** Plugged in, or loaded. */
  isPresent?: boolean;
  deadline?: DeadlineRule;
  /** Something that it depends on is broken, so it must not be held. */
  isFaulty?: boolean;
  /** Only the disk is at fault, and the watchdog would know of a hold, so an overload may still stop it. */
  mayShed?: boolean;
}

export interface SinceLastSeen {
  /** The clock has leapt ahead since, or the process was frozen. */
  hasLeapt: boolean;
  /** Its switch could be read then. */
  wasSeen: boolean;
  /** What its setpoint read then. */
  setpointKw?: number;
  /** It had been told to stop, and may have done so without showing it. */
  mayHaveStopped: boolean;
  /** Confirmed on then. */
  wasOn: boolean;
  /** What it has drawn since, as far as is known. */
  kw: number | undefined;
  kwh: number | undefined;
  /** What a person has just done to its switch. */
  toggle: boolean | undefined;
}

export interface Moment {
  nowMs: number;
  tickMs: number;
  /** How long an answer over the network may take. */
  replyMs: number;
  conditions: HomeConditions;
}

/** What its home leaves an appliance. */
export interface Surroundings {
  /** Absent while no price is known. */
  view?: PriceView;
  /** Changes when the plans in the view do. */
  viewKey: number;
  /** What the home would export without it. */
  surplusKw?: number;
  /** How long limits could keep it from running, between a time and its deadline. Absent without any. */
  lostMs?: ((fromMs: number) => number) | undefined;
}

export interface Plan {
  key: string;
  outlook: object | undefined;
  runs: Run[];
  /** Against running at once. */
  saving: number;
  isForSolar: boolean;
  following?: Following;
  /** The runs are all that it will draw in the outlook, so no habits are expected on top. */
  isWhole?: boolean;
}

/** In the order in which they get power. */
export const URGENCIES = ['person', 'cycle', 'due', 'price'] as const;

export interface Wish {
  /** `on` releases only what we hold. */
  power: 'on' | 'off' | 'leave';
  kw: number;
  urgency: (typeof URGENCIES)[number];
  why: Why;
}

export type Effect = { type: 'switch'; isOn: boolean; mode?: string } | { type: 'setpoint'; kw: number } | TargetEffect;

export type { Why };
