// Tells when a household's set-up has been corrected, so that what it learned before can be dropped.
import type { BatteryEvidence } from '../../metering/logic/battery-evidence';
import type { Contradiction } from '../../metering/logic/contradictions';

/** What has been measured of a home's wiring. */
export interface Wiring {
  /** The sensors that it was measured with. One that is turned round has a minus sign. */
  sensors: string[];
  battery: BatteryEvidence;
  /** The ways in which the kept history was metered: with the battery's flow taken out, and without. */
  wasBatteryTakenOut: boolean[];
  contradictions: Contradiction[];
}

const turnedRound = (sensor: string): string => (sensor.startsWith('-') ? sensor.slice(1) : `-${sensor}`);

/** Starts afresh with other sensors. Returns true if they correct a fault: a like-for-like change loses nothing. */
export function adoptSensors(wiring: Wiring, sensors: string[]): boolean {
  if (sensors.join() === wiring.sensors.join()) return false;
  const isTurned = sensors.some(
    (sensor) => wiring.sensors.includes(turnedRound(sensor)) && !wiring.sensors.includes(sensor),
  );
  const isCorrection = isTurned || wiring.contradictions.length > 0;
  wiring.sensors = sensors;
  wiring.battery = { score: 0 };
  wiring.wasBatteryTakenOut = [];
  wiring.contradictions.length = 0;
  return isCorrection;
}

export function noteMetering(wiring: Wiring, isBatteryTakenOut: boolean): void {
  if (!wiring.wasBatteryTakenOut.includes(isBatteryTakenOut)) wiring.wasBatteryTakenOut.push(isBatteryTakenOut);
}

/** Returns true, once, when the measurement has shown that history was metered the wrong way. */
export function takeBatteryCorrection(wiring: Wiring): boolean {
  const { isSeen } = wiring.battery;
  if (isSeen === undefined || !wiring.wasBatteryTakenOut.includes(!isSeen)) return false;
  wiring.wasBatteryTakenOut = [];
  // They may have come from the battery's flow, and return if they did not.
  wiring.contradictions.length = 0;
  return true;
}
