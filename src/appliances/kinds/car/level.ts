// A car's level between its sensor's reports. Such sensors are slow, freeze and jump, so we plan on the least that the
// level can be. The sensor is believed again as soon as it rises in step with the energy that was delivered.
import { z } from 'zod';
import { clamp } from '../../../common/numbers';

const USUAL_EFFICIENCY = 0.9;
/** Energy that no reading has borne out counts for this much, since losses grow in the cold and at a low current. */
const UNCONFIRMED_SHARE = 0.88;
/** A rise is in step with the energy up to this multiple of what was expected, and one step of the sensor. */
const IN_STEP_FACTOR = 1.4;
const SENSOR_STEP_PERCENT = 1;
const LEAST_COUNTED_PERCENT = 0.2;
/** The usual efficiency weighs as much as this much charging, and older charging fades beyond the second figure. */
const USUAL_WEIGHT_PERCENT = 15;
const REMEMBERED_PERCENT = 150;
/** Against the usual, which also takes in a capacity that was typed wrongly. */
const LEARNED_RANGE = [0.4, 1.3] as const;

export const levelSchema = z.object({
  /** The sensor's last value, and the energy delivered since it changed to that. */
  readPercent: z.number().optional(),
  sinceReadKwh: z.number(),
  /** What the car may have used since, while it was away. */
  drivenPercent: z.number(),
  /** The part of the reading that came in rises which no energy explains. */
  jumpedPercent: z.number(),
  /** Delivered since the sensor was last believed. */
  unconfirmedKwh: z.number(),
  /** The last reading was a rise in step, and all energy since has been counted. */
  isInStep: z.boolean(),
  /** Rises that were in step, and the energy that they took. */
  learned: z.object({ percent: z.number(), kwh: z.number() }),
});

export type Level = z.infer<typeof levelSchema>;

/** Before any reading it may be anything from full to empty. */
export function createLevel(): Level {
  return {
    sinceReadKwh: 0,
    drivenPercent: 100,
    jumpedPercent: 0,
    unconfirmedKwh: 0,
    isInStep: false,
    learned: { percent: 0, kwh: 0 },
  };
}

/** What a kWh at the charger adds, after losses. */
export function percentPerKwh({ learned }: Level, capacityKwh: number): number {
  const usual = (100 * USUAL_EFFICIENCY) / capacityKwh;
  const rate = (learned.percent + USUAL_WEIGHT_PERCENT) / (learned.kwh + USUAL_WEIGHT_PERCENT / usual);
  return clamp(rate, LEARNED_RANGE[0] * usual, LEARNED_RANGE[1] * usual);
}

/** The least that it can be if the car has not been driven. */
export function undrivenPercent(level: Level, capacityKwh: number): number {
  const countedPercent = UNCONFIRMED_SHARE * level.sinceReadKwh * percentPerKwh(level, capacityKwh);
  return (level.readPercent ?? 100) + countedPercent - level.jumpedPercent;
}

/** Negative where an earlier count is corrected. */
export function countEnergy(level: Level, kwh: number): void {
  level.sinceReadKwh = Math.max(0, level.sinceReadKwh + kwh);
  level.unconfirmedKwh = Math.max(0, level.unconfirmedKwh + kwh);
}

export function allowForDriving(level: Level, kwh: number, capacityKwh: number): void {
  level.drivenPercent = Math.min(level.drivenPercent + (100 * kwh) / capacityKwh, undrivenPercent(level, capacityKwh));
  level.isInStep = false;
}

function learn({ learned, sinceReadKwh }: Level, risePercent: number): void {
  const kept = Math.min(1, REMEMBERED_PERCENT / (learned.percent + risePercent));
  learned.percent = kept * (learned.percent + risePercent);
  learned.kwh = kept * (learned.kwh + sinceReadKwh);
}

/** Takes a reading that differs from the last. */
export function takeReading(level: Level, percent: number, capacityKwh: number): void {
  const risePercent = percent - (level.readPercent ?? 100);
  const expectedPercent = level.sinceReadKwh * percentPerKwh(level, capacityKwh);
  const isExplained = risePercent > 0 && risePercent <= IN_STEP_FACTOR * expectedPercent + SENSOR_STEP_PERCENT;
  const isInStep = isExplained && expectedPercent >= LEAST_COUNTED_PERCENT;
  if (isInStep && level.isInStep) learn(level, risePercent);
  // The end of a spike is a fall too, but does not show that the sensor has followed a drive.
  if (isInStep || level.readPercent === undefined || risePercent < -level.jumpedPercent - 1e-6)
    Object.assign(level, { drivenPercent: 0, jumpedPercent: 0, unconfirmedKwh: 0 });
  else if (!isExplained) level.jumpedPercent = Math.max(0, percent - undrivenPercent(level, capacityKwh));
  Object.assign(level, { readPercent: percent, sinceReadKwh: 0, isInStep });
}
