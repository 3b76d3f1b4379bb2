// What a charger's sensors show of it replaces what was typed: its power per amp, its phases, and the surplus.
import { z } from 'zod';
import { MINUTE_MS } from '../../../common/time';
import type { KindLogic } from '../../logic/kind';
import { isInForce, limitsNow } from '../../logic/limits/limit';
import { limitsOf } from '../../logic/limits/limits';
import { fittingKw, PHASE_SHARES, type Phase } from '../../logic/limits/power-limit';
import { isConfirmedOn, mayDraw } from '../../logic/plug';
import { handsOffCode } from '../../logic/request';
import type { SetpointSpec } from '../../logic/spec';
import type { Moment, SinceLastSeen, Surroundings, Wish } from '../../logic/types';
import { flexibleLogic } from '../flexible';
import type { Flexible } from '../flexible/memory';
import { flexibleWish, wishByRules } from '../flexible/wish';
import { learnPhase, type PhaseWatch } from './phases';
import { createSession, learnKwPerUnit, SETTLING_MS, type Session } from './power-per-amp';
import { type Overdraw, stuckKw, watchOverdraw } from './stuck-current';
import { type SurplusCheck, withheldKw, withoutShortfall } from './surplus';

/** A smaller change is the voltage, and a larger one another number of phases. */
const OTHER_PHASES = 0.2;
const WAKING_MS = 2 * MINUTE_MS;

const learnedSchema = z.object({
  /** What the settings said. Correcting them drops what was learned. */
  typedKwPerUnit: z.number(),
  typedPhase: z.string(),
  kwPerUnit: z.number().positive(),
  phase: z.enum(['unknown', '1', '2', '3', 'all']),
});

export interface Charger extends Flexible {
  spec: Flexible['spec'] & { setpoint: SetpointSpec; typed: { kwPerUnit: number; phaseCount: number; phase: Phase } };
  memory: Flexible['memory'] & { charger?: z.infer<typeof learnedSchema> };
  surplusCheck?: SurplusCheck;
  overdraw?: Overdraw;
  session?: Session & PhaseWatch & { openedAtMs?: number };
}

/** Returns the factor by which the setpoint's worth has changed. */
function applyToSpec({ spec, readings }: Charger, kwPerUnit: number, phase: Phase, since: SinceLastSeen): number {
  const { setpoint } = spec;
  const factor = kwPerUnit / setpoint.kwPerUnit;
  Object.assign(spec, { phase, minKw: setpoint.minimum * kwPerUnit, maxKw: setpoint.maximum * kwPerUnit });
  Object.assign(setpoint, { kwPerUnit, stepKw: setpoint.stepKw * factor, fallbackKw: setpoint.fallback * kwPerUnit });
  if (readings.setpointKw !== undefined) readings.setpointKw *= factor;
  if (since.setpointKw !== undefined) since.setpointKw *= factor;
  return factor;
}

function recall(charger: Charger, since: SinceLastSeen): void {
  const { spec, memory } = charger;
  const { charger: learned } = memory;
  if (learned?.typedKwPerUnit !== spec.typed.kwPerUnit || learned.typedPhase !== spec.typed.phase) {
    memory.charger = undefined;
    return;
  }
  // A setpoint that cannot be read back is our own stored one, which is at this scale already.
  const isOwn = charger.readings.setpointKw === memory.setpoint?.kw;
  applyToSpec(charger, learned.kwPerUnit, learned.phase, since);
  if (isOwn) charger.readings.setpointKw = memory.setpoint?.kw;
}

export function adopt(charger: Charger, kwPerUnit: number, phase: Phase, since: SinceLastSeen): void {
  const { spec, memory } = charger;
  const { flexible, setpoint } = memory;
  const factor = applyToSpec(charger, kwPerUnit, phase, since);
  memory.charger = { typedKwPerUnit: spec.typed.kwPerUnit, typedPhase: spec.typed.phase, kwPerUnit, phase };
  if (setpoint) setpoint.kw *= factor;
  for (const unshown of flexible.unshown ?? []) unshown.kw *= factor;
  if (flexible.override?.kw !== undefined) flexible.override.kw *= factor;
  if (Math.abs(factor - 1) < OTHER_PHASES) return;
  flexible.fullKw = undefined;
  charger.plan = undefined;
}

function phaseFor({ spec: { typed, setpoint, phase } }: Charger, kwPerUnit: number): Phase {
  if (Math.abs(kwPerUnit / setpoint.kwPerUnit - 1) < OTHER_PHASES) return phase;
  const count = Math.round((typed.phaseCount * kwPerUnit) / typed.kwPerUnit);
  if (count >= 3) return 'all';
  return count <= 1 && typed.phase !== 'all' ? typed.phase : 'unknown';
}

function learn(charger: Charger, { nowMs, conditions }: Moment, since: SinceLastSeen): void {
  const { spec, memory, readings } = charger;
  const { powerKw, setpointKw } = readings;
  const openedAtMs = memory.flexible.job?.openedAtMs;
  if (!charger.session || charger.session.openedAtMs !== openedAtMs)
    charger.session = { ...createSession(), openedAtMs };
  if (powerKw === undefined || setpointKw === undefined) return;
  const { session } = charger;
  const { kwPerUnit, minimum } = spec.setpoint;
  const setpoint = isConfirmedOn(memory.plug) ? Math.round((100 * setpointKw) / kwPerUnit) / 100 : 0;
  const scale = { kwPerUnit, minimum, kwPerUnitOnPhase: spec.typed.kwPerUnit / spec.typed.phaseCount };
  const learned = learnKwPerUnit(session, { nowMs, setpoint, powerKw }, scale);
  if (learned !== undefined) adopt(charger, learned, phaseFor(charger, learned), since);
  const phasesKw = conditions.phaseKw;
  if (!phasesKw?.every((kw) => kw !== undefined)) return;
  const phase = learnPhase(session, { atMs: nowMs, ownKw: powerKw, phasesKw });
  if (phase && phase !== spec.phase) adopt(charger, spec.setpoint.kwPerUnit, phase, since);
}

/** Under a limit, and before its sensor has shown what this car makes of an amp. */
function isUnproven(charger: Charger, moment: Moment): boolean {
  const { conditions } = moment;
  if (charger.session?.settled || charger.readings.powerKw === undefined || handsOffCode(charger, moment)) return false;
  return conditions.siteShareKw !== undefined || limitsNow(conditions).some(isInForce);
}

export function chargerWish(charger: Charger, moment: Moment, around: Surroundings, rules = wishByRules): Wish {
  charger.surplusCheck ??= {};
  const { surplusCheck } = charger;
  const missingKw = withheldKw(surplusCheck, moment.conditions, moment.nowMs);
  const surplusKw = around.surplusKw === undefined ? undefined : around.surplusKw - missingKw;
  const wish = flexibleWish(charger, moment, { ...around, surplusKw }, rules);
  return withoutShortfall(surplusCheck, charger, wish, moment.nowMs);
}

export const chargerLogic: KindLogic<Charger> = {
  ...flexibleLogic,
  memory: {
    ...flexibleLogic.memory,
    sections: { ...flexibleLogic.memory.sections, charger: learnedSchema },
    signature: (memory) => [
      ...flexibleLogic.memory.signature(memory),
      memory.charger?.kwPerUnit.toPrecision(2),
      memory.charger?.phase,
    ],
  },
  observe(charger, moment, since) {
    if (!charger.session) recall(charger, since);
    flexibleLogic.observe(charger, moment, since);
    learn(charger, moment, since);
    charger.overdraw = watchOverdraw(charger.overdraw, charger, moment.nowMs);
  },
  wish: chargerWish,
  claim(charger, moment) {
    const claim = flexibleLogic.claim(charger, moment);
    const leastKw = handsOffCode(charger, moment) ? 0 : stuckKw(charger.overdraw);
    if (leastKw > claim.minKw) return { ...claim, minKw: leastKw };
    if (!isUnproven(charger, moment)) return claim;
    const { spec, memory, readings } = charger;
    const isOn = mayDraw(memory.plug);
    const mostKw = Math.max(spec.minKw, isOn ? (memory.setpoint?.kw ?? readings.setpointKw ?? 0) : 0);
    // The last car may not fit under the limit at all. Only a try can show that this one draws on fewer phases.
    const canFit = fittingKw(limitsOf(moment.conditions), PHASE_SHARES[spec.phase]) >= claim.minKw;
    return {
      ...claim,
      mostKw,
      minKw: canFit ? claim.minKw : Math.min(claim.minKw, spec.setpoint.minimum * spec.typed.kwPerUnit),
    };
  },
  nextStepInMs(charger) {
    const { plug, seenAtMs } = charger.memory;
    const isWaking = isConfirmedOn(plug) && seenAtMs - plug.changedAtMs < WAKING_MS;
    const isAwaited = isWaking && !charger.session?.settled && charger.readings.powerKw !== undefined;
    return Math.min(
      flexibleLogic.nextStepInMs?.(charger) ?? Number.POSITIVE_INFINITY,
      isAwaited ? SETTLING_MS : Number.POSITIVE_INFINITY,
    );
  },
};
