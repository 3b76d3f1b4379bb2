// The tank as one body of water at its sensor's temperature.
import { clamp, mean } from '../../../common/numbers';
import { type Draws, STEPS_A_DAY } from './draws';
import type { Tank, TankModel } from './memory';

export const AMBIENT_C = 20;
/** A thermostat calls again only this far below where it stopped. */
export const HYSTERESIS_K = 4;
const LEAST_RISES = 4;
const LEARNING_STEPS = 2 * STEPS_A_DAY;
/** About 0.2 K an hour, with the weight of one hour's measuring. */
const USUAL_COOLING = { kelvin: 0.2, kelvinHours: 40 };

export function heaterKw({ spec, memory }: Tank): number {
  return memory.tank.kw ?? spec.maxKw;
}

/** A tenth of its power, but no more than a small heat pump draws. */
export function idleKw({ spec }: Tank): number {
  return Math.min(0.15, 0.1 * spec.maxKw);
}

/** The share of its warmth over the room's that it loses in an hour. */
export function lossPerHour({ cooling }: TankModel): number {
  const share = (cooling.kelvin + USUAL_COOLING.kelvin) / (cooling.kelvinHours + USUAL_COOLING.kelvinHours);
  return clamp(share, 0.001, 0.05);
}

/** Draws only ever lower a measured rise, so the slowest are left out, and the very fastest too. */
export function risePerHour(tank: Tank): number | undefined {
  const { rises } = tank.memory.tank;
  const { kwhPerKelvin } = tank.spec;
  if (rises.length < LEAST_RISES) return kwhPerKelvin && heaterKw(tank) / kwhPerKelvin;
  const kept = rises.toSorted((a, b) => a - b).slice(Math.floor(0.4 * rises.length), Math.ceil(0.9 * rises.length));
  return Math.max(0.5, mean(kept));
}

export function drawsOf(tank: Tank): Draws {
  return { ...tank.memory.tank.draws, risePerHour: risePerHour(tank) ?? 0 };
}

export function hasLearned({ spec, memory: { tank } }: Tank): boolean {
  const knowsRise = tank.rises.length >= LEAST_RISES || spec.kwhPerKelvin !== undefined;
  return knowsRise && tank.topC !== undefined && tank.learnedSteps >= LEARNING_STEPS;
}

/** While the sensor stands still, the usual draws are taken to have happened. */
export function believedC({ sensor }: TankModel): number {
  return sensor ? sensor.celsius - sensor.unseenDrawK : AMBIENT_C;
}
