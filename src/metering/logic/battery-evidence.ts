// Works out whether a meter sees a battery, from what the meter does while the battery holds a power and changes it.
import { clamp } from '../../common/numbers';
import { MINUTE_MS } from '../../common/time';

const SMALLEST_STEP_KW = 0.5;
const SMALLEST_FLOW_KW = 0.3;
const RESTING_KW = 0.1;
/** An inverter that balances a meter holds it this close to zero. */
const BALANCED_KW = 0.06;
const REPEAT_MS = 5 * MINUTE_MS;
/** Evidence is capped, so that a rewiring is followed within hours. */
const MOST_EVIDENCE = 8;
/** In a neighbourhood more is needed: loads and the battery answer the same prices, and money depends on it. */
const NEEDED = { onlyHome: 3, neighbourhood: 5 };

export interface WiringSample {
  atMs: number;
  meterKw: number;
  /** What the appliances that we measure draw. */
  appliancesKw: number;
  /** Charging is positive. */
  batteryKw: number;
}

export interface WiringContext {
  /** How long the slower of the two sensors may take to show a change. */
  settleMs: number;
  isOnlyHome: boolean;
  /** What is taken to hold while nothing is measured. */
  isAssumedSeen: boolean;
  /** The inverter follows a meter: it is neither forced nor at its full power. */
  isBalancing(): boolean;
}

/** Plain data, which is stored. */
export interface BatteryEvidence {
  /** Positive where the meter sees the battery. */
  score: number;
  isSeen?: boolean;
}

/** A time in which the battery's power stays the same. */
export interface SteadySpell {
  first: WiringSample;
  /** The last sample that was taken well inside the spell, and a later one that may turn out to be. */
  inner?: WiringSample;
  candidate?: WiringSample;
  /** The last inner sample of the spell before. */
  before?: WiringSample;
  weighedAtMs?: number;
}

function weighStep(before: WiringSample, after: WiringSample): number {
  const stepKw = after.batteryKw - before.batteryKw;
  if (Math.abs(stepKw) < SMALLEST_STEP_KW) return 0;
  const shown = (after.meterKw - after.appliancesKw - (before.meterKw - before.appliancesKw)) / stepKw;
  if (Math.abs(shown - 1) < 0.2) return 2;
  // A meter also stands still while the battery balances it, or soaks up what an export or AC limit leaves over.
  const isOffZero = Math.max(Math.abs(before.meterKw), Math.abs(after.meterKw)) > SMALLEST_FLOW_KW / 2;
  const isOnlyCharging = Math.min(before.batteryKw, after.batteryKw) > RESTING_KW;
  return Math.abs(shown) < 0.15 && isOffZero && !isOnlyCharging ? -1 : 0;
}

/** A battery that covers a home's load either cancels that load on the meter, or mirrors it. */
function weighLevel({ meterKw, batteryKw }: WiringSample, { isOnlyHome, isBalancing }: WiringContext): number {
  if (!isOnlyHome || Math.abs(batteryKw) < SMALLEST_FLOW_KW) return 0;
  const isMirrored = Math.abs(meterKw + batteryKw) <= BALANCED_KW + 0.05 * Math.abs(batteryKw);
  const weight = Math.abs(meterKw) <= BALANCED_KW ? 1 : isMirrored ? -1 : 0;
  return weight !== 0 && isBalancing() ? weight : 0;
}

function addEvidence(evidence: BatteryEvidence, weight: number, context: WiringContext): void {
  evidence.score = clamp(evidence.score + weight, -MOST_EVIDENCE, MOST_EVIDENCE);
  const isSeen = evidence.score > 0;
  const isExpected = evidence.isSeen === undefined && isSeen === context.isAssumedSeen;
  const needed = isExpected ? 1 : NEEDED[context.isOnlyHome ? 'onlyHome' : 'neighbourhood'];
  if (Math.abs(evidence.score) >= needed) evidence.isSeen = isSeen;
}

/** Adds to the evidence in place, and returns the running spell. */
export function weighSample(
  evidence: BatteryEvidence,
  spell: SteadySpell | undefined,
  sample: WiringSample,
  context: WiringContext,
): SteadySpell {
  const { atMs, batteryKw } = sample;
  const { settleMs } = context;
  if (!spell || atMs < spell.first.atMs) return { first: sample };
  if (Math.abs(batteryKw - spell.first.batteryKw) > Math.max(0.2, 0.1 * Math.abs(batteryKw))) {
    // The meter may have shown this change before the battery's sensor did, so the latest samples cannot be trusted.
    return { first: sample, before: spell.inner ?? spell.before };
  }
  if (atMs - (spell.candidate ?? spell.first).atMs < settleMs) return spell;
  const inner = spell.candidate;
  const { before } = spell;
  const isRecent = before && spell.first.atMs - before.atMs <= 4 * settleMs;
  let weight = isRecent ? weighStep(before, sample) : 0;
  const isLevelDue = atMs - (spell.weighedAtMs ?? 0) >= REPEAT_MS;
  if (isLevelDue) weight += weighLevel(sample, context);
  if (weight !== 0) addEvidence(evidence, weight, context);
  return { first: spell.first, inner, candidate: sample, weighedAtMs: isLevelDue ? atMs : spell.weighedAtMs };
}
