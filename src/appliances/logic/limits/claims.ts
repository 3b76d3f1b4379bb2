// What each appliance asks of the limits.
import { drawnKw } from '../appliance';
import type { Appliance } from '../kind';
import { mayDraw } from '../plug';
import { handsOffCode } from '../request';
import type { Moment } from '../types';
import type { Limit } from './limit';
import { PHASE_SHARES, type PowerClaim } from './power-limit';

export interface ApplianceClaim extends PowerClaim {
  /** A limit can turn it down, or keep it from starting. */
  isSteered: boolean;
  /** It is on with nothing there that draws. */
  isDormant: boolean;
}

/** How much of an appliance's power counts against a limit. */
export function shareOf({ spec }: Appliance, { phase = 0 }: Limit): number {
  return PHASE_SHARES[spec.phase][phase] as number;
}

export function firmTerms(kw: number): Pick<PowerClaim, 'wantedKw' | 'minKw' | 'reservedKw' | 'stops'> {
  return { wantedKw: kw, minKw: kw, reservedKw: kw, stops: 'never' };
}

export function claimOf(appliance: Appliance, limits: readonly Limit[], moment: Moment): ApplianceClaim {
  const { kind, memory, wish, readings } = appliance;
  const kw = drawnKw(appliance);
  const isHandsOff = handsOffCode(appliance, moment) !== undefined && !readings.mayShed;
  const isLeftAlone = wish.power === 'leave' || (isHandsOff && mayDraw(memory.plug) && !memory.setpoint);
  const terms = isLeftAlone ? firmTerms(Math.max(kw, wish.kw)) : kind.claim(appliance, moment);
  const isDormant = kind.isDormant?.(appliance) === true;
  const isSteered = !isLeftAlone && !isDormant && (terms.stops !== 'never' || terms.reservedKw === 0);
  return {
    shares: limits.map((limit) => (limit.holds === 'steered' && !isSteered ? 0 : shareOf(appliance, limit))),
    wantedKw: wish.kw,
    drawnKw: kw,
    isUrgent: wish.urgency !== 'price',
    isSteered,
    isDormant,
    ...terms,
  };
}
