// Decides which wishes are worth a write. Inverters keep their settings in flash memory, which wears out.
import type { BatteryMode } from './intent';

export interface ModeAndPower {
  mode: BatteryMode;
  powerKw: number;
}

export interface GovernorRules {
  dwellMs: number;
  deadBandKw: number;
}

export interface GovernorInput {
  current: ModeAndPower;
  /** How long ago the mode or the power last changed. */
  heldForMs: number;
  wish: ModeAndPower & { isUrgent?: boolean };
  /** Whether today's cap leaves room for the wish, and for the way back from it. Asked only when it matters. */
  canAfford(): boolean;
}

/** Undefined `obstacle`: the outcome is the wish, or as good as it. */
export interface GovernorDecision {
  outcome: 'keep' | 'wish' | 'normal';
  obstacle?: 'dwell' | 'cap';
}

export function govern({ current, heldForMs, wish, canAfford }: GovernorInput, rules: GovernorRules): GovernorDecision {
  const isSameMode = wish.mode === current.mode;
  if (wish.mode === 'normal') return { outcome: isSameMode ? 'keep' : 'wish' };
  const changeKw = Math.abs(wish.powerKw - current.powerKw);
  if (isSameMode && (changeKw === 0 || (changeKw < rules.deadBandKw && !wish.isUrgent))) return { outcome: 'keep' };
  if (heldForMs < rules.dwellMs && !wish.isUrgent) return { outcome: 'keep', obstacle: 'dwell' };
  if (canAfford()) return { outcome: 'wish' };
  // The right mode at another power is still of use. A mode that is no longer wanted is not.
  const mayStay = current.mode === 'normal' || (isSameMode && !wish.isUrgent);
  return { outcome: mayStay ? 'keep' : 'normal', obstacle: 'cap' };
}
