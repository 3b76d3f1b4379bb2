// Learns what one unit of a charger's setpoint is worth, from its own power sensor.
import { MINUTE_MS, SECOND_MS } from '../../../common/time';

/** A car has followed a new current by then. */
export const SETTLING_MS = 20 * SECOND_MS;
/** A new reading may still show a current that was lowered this long ago. */
const SENSOR_LAG_MS = 2 * MINUTE_MS;
const ROUNDING = 1.002;
/** Three phases at a high voltage, against one at its nominal voltage. More than that is a wrong reading. */
const MOST_PHASES = 3.6;
const LEAST_PHASES = 0.4;
const AGREEMENT = 0.04;
const DISTINCT_SETPOINTS = 0.15;

interface Point {
  setpoint: number;
  kwPerUnit: number;
}

/** What has been seen since the car was plugged in. */
export interface Session {
  /** The setpoints that it was lately switched on at, the present one last. */
  offers: { setpoint: number; fromMs: number; untilMs: number }[];
  powerKw?: number;
  /** The highest setpoint that this reading can be an answer to. */
  answered: number;
  /** The last settled reading. Until there is one, the car may draw otherwise than the last. */
  settled?: Point;
}

export interface ChargerReading {
  nowMs: number;
  /** In its own unit. Zero while it is off. */
  setpoint: number;
  powerKw: number;
}

export interface ChargerScale {
  kwPerUnit: number;
  /** On one phase at the voltage that was set. */
  kwPerUnitOnPhase: number;
  minimum: number;
}

export function createSession(): Session {
  return { offers: [], answered: 0 };
}

function noteOffer(session: Session, { nowMs, setpoint, powerKw }: ChargerReading): number {
  const last = session.offers.at(-1);
  if (last) last.untilMs = nowMs;
  if (last?.setpoint !== setpoint) session.offers.push({ setpoint, fromMs: nowMs, untilMs: nowMs });
  session.offers = session.offers.filter(({ untilMs }) => Math.abs(nowMs - untilMs) <= SENSOR_LAG_MS);
  const recent = Math.max(...session.offers.map((offer) => offer.setpoint));
  session.answered = powerKw === session.powerKw ? Math.max(session.answered, setpoint) : recent;
  session.powerKw = powerKw;
  return nowMs - (session.offers.at(-1)?.fromMs ?? nowMs);
}

/**
 * Returns a new power per unit, if the reading shows one. A higher one counts at once. A lower one needs a sign that the
 * car takes all that it is offered, since one that is nearly full or has a small charger of its own does not.
 */
export function learnKwPerUnit(session: Session, reading: ChargerReading, scale: ChargerScale): number | undefined {
  const { setpoint, powerKw } = reading;
  const steadyMs = noteOffer(session, reading);
  if (setpoint === 0) return undefined;
  const phases = powerKw / setpoint / scale.kwPerUnitOnPhase;
  const sureKwPerUnit = powerKw / session.answered;
  const isHigher = sureKwPerUnit > ROUNDING * scale.kwPerUnit && sureKwPerUnit <= MOST_PHASES * scale.kwPerUnitOnPhase;
  if (steadyMs < SETTLING_MS || phases < LEAST_PHASES / 4) return isHigher ? sureKwPerUnit : undefined;
  const earlier = session.settled;
  const kwPerUnit = powerKw / setpoint;
  session.settled = { setpoint, kwPerUnit };
  if (isHigher) return sureKwPerUnit;
  if (phases < LEAST_PHASES || kwPerUnit > (1 - AGREEMENT) * scale.kwPerUnit) return undefined;
  const takesAll = earlier
    ? Math.abs(earlier.setpoint / setpoint - 1) >= DISTINCT_SETPOINTS &&
      Math.abs(earlier.kwPerUnit / kwPerUnit - 1) <= AGREEMENT
    : setpoint <= ROUNDING * scale.minimum && Math.abs(phases - Math.round(phases)) <= 0.1 * Math.round(phases);
  return takesAll ? kwPerUnit : undefined;
}
