import type { Slot } from '../../common/time';
import type { HomeConditions } from './conditions';
import type { DeadlineRule } from './deadline';
import type { Memory } from './memory';
import type { Following } from './plan/power-plan';
import type { PriceView, Run } from './plan/price-view';
import type { Profile } from '../kinds/programme/profile';
import type { Why } from './reasons';
import type { ApplianceSpec } from './spec';

/** What is known of an appliance now. Whatever is unknown is absent. */
export interface Readings {
  isOn?: boolean;
  /** The switch's last change carries a Home Assistant user. */
  wasSwitchedByUser?: boolean;
  /** Changes whenever its start action is used, by anyone. */
  startMark?: string;
  powerKw?: number;
  /** Counted by its power sensor, which sees more than a sample at each step does. */
  totalKwh?: number;
  setpointKw?: number;
  /** The setpoint's last change carries a Home Assistant user. */
  wasSetByUser?: boolean;
  floor?: number;
  /** Plugged in, or loaded. */
  isPresent?: boolean;
  deadline?: DeadlineRule;
  /** Something that it depends on is broken, so it must not be held. */
  isFaulty?: boolean;
  /** All that is broken is the disk, and the watchdog would know of a hold. So the fuse may still stop it. */
  mayShed?: boolean;
}

export interface SinceLastSeen {
  /** Its switch was in sight then. */
  wasSeen: boolean;
  /** What its setpoint read then. */
  setpointKw?: number;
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
  /** How long the power limit could keep it from running. */
  blockingMs: number;
}

export interface Plan {
  key: string;
  outlook: object | undefined;
  runs: Run[];
  /** Against running at once. */
  saving: number;
  isForSolar: boolean;
  following?: Following;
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

export type Effect = { type: 'switch'; isOn: boolean } | { type: 'setpoint'; kw: number };

/** Only `memory` is stored. The rest is worked out again after a restart. */
export interface Appliance<Spec extends ApplianceSpec = ApplianceSpec> {
  spec: Spec;
  memory: Memory;
  readings: Readings;
  /** When it was first stepped in this process. */
  awakeSinceMs?: number;
  /** Since then. */
  drawnKwh: number;
  /** The price of what it draws now. */
  price?: number;
  plan?: Plan;
  wish: Wish;
  /** What holds once the power limit has had its say. */
  why: Why;
  /** Its deadline cannot be met. */
  isLate: boolean;
  /** It still owes part of a run whose deadline has passed. */
  isMakingUp: boolean;
  profile?: Profile;
  allowed?: { untilMs: number; windows: Slot[] };
  /** Since when the surplus has been enough, or too little. */
  surplus?: { isEnough: boolean; sinceMs: number };
}

export type { Why };
