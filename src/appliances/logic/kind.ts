// An appliance, and the interface of its kind. Nothing outside a kind's module asks which kind it is.

import type { ZodRawShape } from 'zod';
import type { Problem } from '../../common/explanation';
import type { Curve } from './curve';
import type { PendingLoad, PowerClaim } from './limits/power-limit';
import type { ApplianceMemory, RunRequest } from './memory';
import type { StepPowers } from './plan/price-view';
import type { Preset } from './preset';
import type { BaseSettings, Refuse } from './settings';
import type { ApplianceSpec } from './spec';
import type { Effect, Moment, Plan, Readings, SinceLastSeen, Surroundings, Why, Wish } from './types';

export const COMMANDS = ['run-now', 'skip-today', 'pause', 'resume'] as const;
export type ApplianceCommand = (typeof COMMANDS)[number];

/** Only `memory` is stored. A kind extends this with its own spec, memory and working values. */
export interface Appliance {
  kind: ApplianceKind;
  spec: ApplianceSpec;
  memory: ApplianceMemory;
  readings: Readings;
  /** What its power sensor last showed, and since when it has had a switching to show. */
  powerWatch?: { isWorking: boolean; awaitedSinceMs?: number };
  /** When it was first stepped in its present household. */
  awakeSinceMs?: number;
  /** Since `awakeSinceMs`. */
  drawnKwh: number;
  /** The price of what it draws now. */
  price?: number;
  plan?: Plan;
  /** While it runs under a capacity tariff: the month's charge when it began, and the rise that its reason names. */
  peakCost?: { chargeBefore: number; told: number; sinceMs: number };
  /** Its part of the home's latest profile, and of that the work which has not been asked for yet. */
  announcedKw?: StepPowers;
  expected?: { key: number; turn: number; powers: StepPowers };
  wish: Wish;
  /** The wish's reason, unless the power limit or the switch stands in its way. */
  why: Why;
  /** Its deadline cannot be met. */
  isLate: boolean;
}

/** A kind's own stored state: sections beside the common memory, under names that no other kind uses. */
export interface KindMemory<Own extends Appliance> {
  sections: ZodRawShape;
  create(nowMs: number): Omit<Own['memory'], keyof ApplianceMemory>;
  /** Values whose change a crash must not undo. The rest is saved only now and then. */
  signature(memory: Own['memory']): unknown[];
  /** The clock was set back by `leapMs`. `past` moves a time that now lies in the future back with it. */
  followClockBack(memory: Own['memory'], clock: { nowMs: number; leapMs: number; past(timeMs: number): number }): void;
}

/** How a kind decides. Each step calls `observe`, then `wish`, `claim` and `effects`. */
export interface KindLogic<Own extends Appliance = Appliance> {
  memory: KindMemory<Own>;
  /** An overload may stop it in mid-run, and it can be asked for another run at any time. */
  isInterruptible: boolean;

  /** Takes in `readings`, which have just been renewed. */
  observe(appliance: Own, moment: Moment, since: SinceLastSeen): void;
  /** What it would do if no limit stood in its way. It may set `plan` and `isLate`. */
  wish(appliance: Own, moment: Moment, around: Surroundings): Wish;
  /** Its terms when power is short. */
  claim(appliance: Own, moment: Moment): Pick<PowerClaim, 'minKw' | 'reservedKw' | 'stops' | 'mostKw'>;
  /** The commands that give it the power it was granted. */
  effects(appliance: Own, grantedKw: number, moment: Moment): Effect[];
  /** The commands that undo our settings when we stop. Its switch is released for it. */
  release?(appliance: Own): Effect[];

  /** The work that it still has to do, at full power. */
  pendingLoad(appliance: Own, nowMs: number): Omit<PendingLoad, 'shares'>;
  /** What it should be drawing, where no sensor says. */
  assumedKw(appliance: Own): number;
  /** The run that a draw of `kw` belongs to, if it is one. It continues a run that ended at `joinsFromMs` or later. */
  currentRun(appliance: Own, kw: number): { joinsFromMs: number; request?: RunRequest } | undefined;
  /** It is in a run that must not be cut, so it plans before the others and keeps its plan. */
  isCommitted?(appliance: Own): boolean;
  /** It is on with nothing there that draws, so the others may use its room. */
  isDormant?(appliance: Own): boolean;
  /** How soon it needs another step, if that may be before the next tick. */
  nextStepInMs?(appliance: Own): number | undefined;

  /** Called before the common part: pausing, resuming and the time to skip until. */
  command(appliance: Own, command: ApplianceCommand, moment: Moment): void;
  /** The other topics that it takes, apart from its sensors' readings. */
  topics: readonly string[];
  /** Takes a message with one of those topics. Throws an `InputError`. */
  receive(appliance: Own, topic: string, payload: unknown, nowMs: number): void;
  /** In watch-only mode, before the shadow is observed. Returns the power that the shadow's sensor would read. */
  watch(shadow: Own, real: Own, realKw: number | undefined, nowMs: number): number | undefined;
  problems(appliance: Own, moment: Moment): Problem[];
  /** What it is planned by, for the dashboard. */
  curve?(appliance: Own): Curve | undefined;
}

export interface ApplianceKind<Own extends Appliance = Appliance, Settings extends BaseSettings = BaseSettings>
  extends KindLogic<Own> {
  /** As the `kind` setting and a preset name it. It is part of the stored file's name, so it never changes. */
  name: string;
  presets: Record<string, Preset>;
  /** The settings that it adds to the node. Every kind sees all kinds' fields. */
  fields: ZodRawShape;
  checkSettings?(settings: Settings, refuse: Refuse): void;
  /** True where its own settings make it take the place of the kind that was chosen. */
  replaces?(chosenKind: string, settings: Settings): boolean;
  /** The preset may be another kind's. `base` holds what the common settings give. */
  specOf(settings: Settings, preset: Preset, base: ApplianceSpec): Own['spec'];
}
