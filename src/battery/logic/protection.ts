// What the reserve and the limits ask of the battery, whatever the prices say.
import { because, type Reason } from '../../common/explanation';
import { roundTo } from '../../common/numbers';
import type { BatterySpec } from '../../planning/market/terms';
import type { ChargeRoom } from './fuse-room';
import type { ModeAndPower } from './governor';
import { idleKwOf } from './obedience';

export interface Wish extends ModeAndPower {
  reason: Reason;
  /** A limit or a person asks for it, so it does not wait for the dwell time or the dead band. */
  isUrgent?: boolean;
  /** It guards the reserve, for which the daily cap is doubled. */
  isProtective?: boolean;
}

export interface ReserveSituation {
  /** With the reserve that holds now. */
  spec: BatterySpec;
  storedKwh: number;
  measuredKw?: number;
  /** It has been at the reserve for long enough to have stopped by itself. */
  hasRested: boolean;
  current: Wish;
  /** Until the next look at the battery. */
  lookAheadHours: number;
  headroomKw?: number;
  /** Set while the reserve is raised: what to charge to, and for which power cut. */
  backup?: { goalKwh: number; powerCut?: { startMs: number; timeZone: string } };
}

/** A state of charge moves in whole percents, and wavers by one. */
const MARGIN_SHARE = 0.02;
/** Even this little, which is noise for a large inverter, empties its reserve over a night. */
const TRICKLE_KW = 0.1;
/** Shares of the rated power: the step of a slowed charge, and the least that is worth a write. */
const STEP_SHARE = 0.05;
const WORTHWHILE_SHARE = 0.1;
/** A slowed charge speeds up only when it would gain this part of the new power. */
const WORTHWHILE_GAIN = 0.2;
/** Left free beside a slowed charge, so that a fridge costs no write. */
const FREE_KW = 0.15;

function chargeWithinKw({ chargeKw }: BatterySpec, roomKw: number, current: ModeAndPower): number {
  if (roomKw >= chargeKw) return chargeKw;
  const stepKw = STEP_SHARE * chargeKw;
  const fittingKw = roundTo(Math.floor((roomKw - FREE_KW) / stepKw + 1e-6) * stepKw, 3);
  const keptKw = current.mode === 'charge' && current.powerKw <= roomKw ? current.powerKw : 0;
  return fittingKw - keptKw >= Math.max(WORTHWHILE_SHARE * chargeKw, WORTHWHILE_GAIN * fittingKw) ? fittingKw : keptKw;
}

function chargeForBackup({
  spec,
  storedKwh,
  current,
  headroomKw = spec.chargeKw,
  backup,
}: ReserveSituation): Wish | undefined {
  if (!backup || !spec.mayChargeFromGrid) return undefined;
  const isUnderWay = current.mode === 'charge' && current.isProtective;
  // Many batteries never quite show 100 %.
  const fullKwh = Math.min(backup.goalKwh, 0.99 * spec.capacityKwh);
  if (storedKwh >= (isUnderWay ? fullKwh : Math.min(fullKwh, spec.reserveKwh - (MARGIN_SHARE / 2) * spec.capacityKwh)))
    return undefined;
  const powerKw = chargeWithinKw(spec, headroomKw, current);
  if (powerKw <= 0) return undefined;
  const reason = backup.powerCut
    ? because('battery/backup-charge/power-cut', backup.powerCut)
    : because('battery/backup-charge/asked');
  return { mode: 'charge', powerKw, reason, isProtective: true, isUrgent: !isUnderWay || current.powerKw > headroomKw };
}

function holdAtReserve({
  spec,
  storedKwh,
  measuredKw = 0,
  hasRested,
  current,
  backup,
}: ReserveSituation): Wish | undefined {
  const spareKwh = storedKwh - spec.reserveKwh;
  const isKept = current.isProtective && spareKwh < MARGIN_SHARE * spec.capacityKwh;
  // Most inverters stop at the owner's reserve by themselves, and then no write is needed.
  const isDraining = spareKwh < 0 ? measuredKw < -TRICKLE_KW : hasRested && measuredKw < -idleKwOf(spec.dischargeKw);
  const runsOn = current.mode === 'normal' && isDraining;
  if (!isKept && !(spareKwh <= 0 && (backup || runsOn))) return undefined;
  const reason = backup?.powerCut
    ? because('battery/backup-hold/power-cut', backup.powerCut)
    : because(backup ? 'battery/backup-hold/asked' : 'battery/at-reserve');
  return { mode: 'hold', powerKw: 0, reason, isUrgent: true, isProtective: true };
}

/** Returns the wish, or what must be done in its place. */
export function protectReserve(wish: Wish, situation: ReserveSituation): Wish {
  const { spec, storedKwh, current, lookAheadHours, headroomKw = 0 } = situation;
  // The site's limit comes before the reserve. The inverter's own floor still stands.
  const guard = headroomKw < 0 ? undefined : (chargeForBackup(situation) ?? holdAtReserve(situation));
  // Charging keeps the reserve too, but only if the dwell time and the cap cannot leave the battery draining instead.
  if (guard?.mode === 'hold' && wish.mode === 'charge')
    return { ...wish, isProtective: true, isUrgent: wish.isUrgent || current.mode === 'normal' };
  if (guard) return guard;
  const wouldPass = ({ mode, powerKw }: ModeAndPower): boolean =>
    mode === 'discharge' && storedKwh - spec.reserveKwh <= (powerKw * lookAheadHours) / spec.dischargeEfficiency;
  if (!wouldPass(wish)) return wouldPass(current) ? { ...wish, isUrgent: true } : wish;
  const reason = because('battery/near-reserve');
  return { mode: 'normal', powerKw: 0, reason };
}

/** Returns the wish, or a slower charge that fits into what the limits leave. Over a limit the battery supplies the load. */
export function protectLimits(
  wish: Wish,
  spec: BatterySpec,
  room: Pick<ChargeRoom, 'kw' | 'isOverloaded'>,
  current: ModeAndPower,
): Wish {
  if (wish.mode === 'normal' || wish.mode === 'discharge') return wish;
  if (room.isOverloaded) return { mode: 'normal', powerKw: 0, reason: because('battery/power-limit/supplying') };
  if (wish.mode === 'hold' || wish.powerKw <= room.kw) return wish;
  const powerKw = chargeWithinKw(spec, room.kw, current);
  const reason = because(powerKw > 0 ? 'battery/power-limit/slower' : 'battery/power-limit/stopped');
  return { ...wish, mode: powerKw > 0 ? 'charge' : 'hold', powerKw, reason };
}

/** Whether a command would trade with the grid in a way that the owner has forbidden. */
export function breaksPermission({ mode, powerKw }: ModeAndPower, spec: BatterySpec, siteNetKw?: number): boolean {
  if (siteNetKw === undefined) return false;
  if (mode === 'charge') return !spec.mayChargeFromGrid && powerKw > -siteNetKw;
  return mode === 'discharge' && !spec.mayExport && powerKw > siteNetKw;
}

/** Whether a command would take the site past its import limit. */
export function passesLimit({ mode, powerKw }: ModeAndPower, headroomKw = Number.POSITIVE_INFINITY): boolean {
  return mode !== 'normal' && (mode === 'discharge' ? -powerKw : powerKw) > headroomKw;
}
