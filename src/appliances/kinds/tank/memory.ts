import { z } from 'zod';
import { HOUR_MS } from '../../../common/time';
import { type CurvePoint, curvePointsSchema } from '../../logic/curve';
import type { Appliance, KindMemory } from '../../logic/kind';
import type { ApplianceMemory, RunRequest } from '../../logic/memory';
import type { TankSpec } from './spec';

const time = z.number();
/** What it learns is saved at least this often. */
const SAVE_EVERY_MS = 6 * HOUR_MS;

/** What is known of the tank. In watch-only mode the shadow shares the real one's. */
const tank = z.object({
  /** Where its thermostat stops. */
  topC: z.number().optional(),
  /** What it draws while it heats. */
  kw: z.number().optional(),
  /** Kelvin an hour, in the latest quarter-hours that it heated throughout. */
  rises: z.array(z.number()),
  /** Fading sums over quiet quarter-hours. */
  cooling: z.object({ kelvin: z.number(), kelvinHours: z.number() }),
  /** Each local quarter-hour of two weeks: see draws.ts. */
  draws: z.object({ fallsK: z.array(z.number().nullable()), heatedHours: z.array(z.number()) }),
  learnedSteps: z.number(),
  heatedFullyAtMs: time,
  sensor: z
    .object({
      celsius: z.number(),
      seenAtMs: time,
      /** Since its value last changed. */
      stillMs: time,
      poweredMs: time,
      heatedMs: time,
      unseenDrawK: z.number(),
      /** Its smallest change. */
      resolutionK: z.number(),
    })
    .optional(),
  /** The sensor has jumped. */
  doubt: z.object({ sinceMs: time, untilMs: time, beforeC: z.number() }).optional(),
  past: curvePointsSchema,
});

const tankRun = z.object({
  poweredAtMs: time,
  /** It heats whatever the plan says, until its thermostat is satisfied or until then. */
  rush: z.object({ cause: z.enum(['run-now', 'longest-hold', 'full-heat-up']), untilMs: time }).optional(),
  /** A person's own choice. Without an end it lasts until they undo it. */
  override: z.object({ isOn: z.boolean(), sinceMs: time, untilMs: time.optional() }).optional(),
  isCold: z.boolean(),
  /** A person has changed its target. */
  noBoostUntilMs: time,
});

export type TankModel = z.infer<typeof tank>;

export interface Tank extends Appliance {
  spec: TankSpec;
  memory: ApplianceMemory & { tank: TankModel; tankRun: z.infer<typeof tankRun> };
  isShadow?: boolean;
  drewAtMs?: number;
  /** The quarter-hour that is being measured. `localStep` counts them on the wall clock. */
  step?: { startMs: number; localStep: number; startC: number; heatedMs: number; kwh: number; isSound: boolean };
  /** Since it was switched on, or its thermostat was last satisfied. */
  heatUp?: { lowC: number; peakC: number; activeAtMs: number; hasDrawn: boolean; isBoosted: boolean };
  /** From its latest plan. */
  outline?: { curve: CurvePoint[]; peakC: number; fullHeatUpAtMs?: number; request: RunRequest };
  /** Since when the surplus has been enough, or too little. */
  surplus?: { isEnough: boolean; sinceMs: number };
}

export const tankMemory: KindMemory<Tank> = {
  sections: { tank, tankRun },
  create: (nowMs) => ({
    tank: {
      rises: [],
      cooling: { kelvin: 0, kelvinHours: 0 },
      draws: { fallsK: [], heatedHours: [] },
      learnedSteps: 0,
      heatedFullyAtMs: nowMs,
      past: [],
    },
    tankRun: { poweredAtMs: nowMs, isCold: false, noBoostUntilMs: 0 },
  }),
  signature: ({ tank, tankRun, seenAtMs }) => [
    tankRun.rush?.cause,
    tankRun.override?.sinceMs,
    tankRun.noBoostUntilMs,
    tank.doubt?.sinceMs,
    Math.floor(seenAtMs / SAVE_EVERY_MS),
  ],
  followClockBack({ tank, tankRun }, { leapMs, past }) {
    tank.heatedFullyAtMs = past(tank.heatedFullyAtMs);
    tankRun.poweredAtMs = past(tankRun.poweredAtMs);
    tankRun.noBoostUntilMs -= leapMs;
    if (tank.sensor) tank.sensor.seenAtMs = past(tank.sensor.seenAtMs);
    for (const span of [tank.doubt, tankRun.rush, tankRun.override]) if (span?.untilMs) span.untilMs -= leapMs;
  },
};
