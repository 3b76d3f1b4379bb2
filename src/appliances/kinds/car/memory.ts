import { z } from 'zod';
import { type Curve, curvePointsSchema } from '../../logic/curve';
import type { DeadlineRule } from '../../logic/deadline';
import type { KindMemory } from '../../logic/kind';
import type { Plan } from '../../logic/types';
import { type Charger, chargerLogic } from '../charger';
import { createLevel, levelSchema } from './level';
import { type CarSpec, CHARGE_MODES, type ChargeMode } from './spec';

const carSchema = z.object({
  level: levelSchema,
  /** It has reached its target, and has not fallen below it since. */
  isAtTarget: z.boolean(),
  /** By message, in place of the setting. */
  toldMode: z.enum(CHARGE_MODES).optional(),
  past: curvePointsSchema,
  phases: z.object({
    /** The select's option for one phase, while we want that. */
    option: z.string().optional(),
    changedAtMs: z.number(),
    onOneAtMs: z.array(z.number()),
    /** When a person chose an option, or the charger failed to follow ours. */
    leftAloneAtMs: z.number().optional(),
    /** While it is on one phase: what held before. */
    usual: z.object({ kwPerUnit: z.number(), fullKw: z.number().optional() }).optional(),
  }),
});

export interface Car extends Charger {
  spec: Charger['spec'] & CarSpec;
  memory: Charger['memory'] & { car: z.infer<typeof carSchema> };
  /** The level that it is planned on. */
  percent?: number;
  /** The same without a drive that is only suspected. Absent while the level is unknown. */
  shownPercent?: number;
  /** The sensor may be far out, or has said nothing. */
  isLevelUnknown?: boolean;
  /** It has just been plugged in, and its sensor gets time to report the drive. */
  isAwaitingLevel?: boolean;
  isBelowMinimum?: boolean;
  /** It has all that the sun or a top-up may give it. */
  isToppedUp?: boolean;
  /** In watch-only mode nothing that it decides reaches the car. */
  isShadow?: boolean;
  departure?: { afterMs: number; timeZone: string; rule: DeadlineRule };
  /** What speaks for switching phases, and since when. */
  phaseCause?: { cause: string; sinceMs: number };
  topUp?: Pick<Charger, 'plan' | 'surplus'>;
  shown?: { plan: Plan | undefined; key: string; curve: Curve };
}

export function modeOf({ spec, memory }: Car): ChargeMode {
  return memory.car.toldMode ?? spec.chargeMode;
}

const { memory: charger } = chargerLogic;

export const carMemory: KindMemory<Car> = {
  sections: { ...charger.sections, car: carSchema },
  create: (nowMs) => ({
    ...charger.create(nowMs),
    car: { level: createLevel(), isAtTarget: false, past: [], phases: { changedAtMs: 0, onOneAtMs: [] } },
  }),
  // After a crash, a reading that was not saved would pass for a new one.
  signature: (memory) => [
    ...charger.signature(memory),
    memory.car.toldMode,
    memory.car.phases.option,
    Math.round(memory.car.level.readPercent ?? 0),
  ],
  followClockBack: charger.followClockBack,
};
