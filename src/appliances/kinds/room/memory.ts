import { z } from 'zod';
import { HOUR_MS } from '../../../common/time';
import { type CurvePoint, curvePointsSchema } from '../../logic/curve';
import type { Appliance, KindMemory } from '../../logic/kind';
import type { ApplianceMemory } from '../../logic/memory';
import { buildingSchema, createBuilding } from './building';
import type { RoomSpec } from './spec';

const time = z.number();
/** What it learns is saved at least this often. */
const SAVE_EVERY_MS = 6 * HOUR_MS;

/** What the thermostat is told: the band's near edge, its owner's target, or the far edge. */
export const [COAST, USUAL, STORE] = [0, 1, 2];

/** What is known of the building. In watch-only mode the shadow shares the real one's. */
const room = z.object({
  heating: buildingSchema,
  cooling: buildingSchema,
  sensor: z.object({ celsius: z.number(), seenAtMs: time, stillMs: time }).optional(),
  doubtedUntilMs: time,
  wallsC: z.number().optional(),
  /** Where the room settles when it is left alone. */
  usualC: z.number().optional(),
  /** The latest outdoor temperature in each hour of the day. */
  outdoorC: z.array(z.number().nullable()),
  compressor: z.object({ isRunning: z.boolean(), sinceMs: time, ranAtMs: time }),
  past: curvePointsSchema,
});

const roomRun = z.object({
  choice: z.number(),
  chosenAtMs: time,
  /** Our targets stay this far inside each edge of the band. A margin grows when the room has crossed its edge. */
  marginsK: z.object({ near: z.number(), far: z.number() }),
  /** When it last stored heat, and when the room was last beyond the far edge. */
  storedAtMs: time,
  overshotAtMs: time,
  /** Since when we have kept it from running. */
  blockedSinceMs: time.optional(),
  /** The thermostat is left alone until then. */
  rest: z
    .object({
      cause: z.enum(['target-by-hand', 'run-now', 'band-left', 'longest-block', 'power-limit']),
      untilMs: time,
    })
    .optional(),
});

export const LEAST_MARGIN_K = 0.5;

export interface Room extends Appliance {
  spec: RoomSpec;
  memory: ApplianceMemory & { room: z.infer<typeof room>; roomRun: z.infer<typeof roomRun> };
  isShadow?: boolean;
  /** The hour that is being measured. `offsetMs` leads to local time. */
  hour?: { startMs: number; offsetMs: number; startC: number; kwh: number; sign: number; isSound: boolean };
  /** From its latest plan. */
  outline?: { curve: CurvePoint[]; choice: number; untilMs?: number };
  /** What its wish stands for. */
  wanted?: number;
}

export const roomMemory: KindMemory<Room> = {
  sections: { room, roomRun },
  create: () => ({
    room: {
      heating: createBuilding(),
      cooling: createBuilding(),
      doubtedUntilMs: 0,
      outdoorC: new Array<null>(24).fill(null),
      compressor: { isRunning: false, sinceMs: 0, ranAtMs: 0 },
      past: [],
    },
    roomRun: {
      choice: USUAL,
      chosenAtMs: 0,
      marginsK: { near: LEAST_MARGIN_K, far: LEAST_MARGIN_K },
      storedAtMs: 0,
      overshotAtMs: 0,
    },
  }),
  signature: ({ room, roomRun, seenAtMs }) => [
    roomRun.rest?.untilMs,
    room.doubtedUntilMs,
    Math.floor(seenAtMs / SAVE_EVERY_MS),
  ],
  followClockBack({ room, roomRun }, { leapMs, past }) {
    const { sensor, compressor } = room;
    if (sensor) sensor.seenAtMs = past(sensor.seenAtMs);
    Object.assign(compressor, { sinceMs: past(compressor.sinceMs), ranAtMs: past(compressor.ranAtMs) });
    room.doubtedUntilMs -= leapMs;
    for (const key of ['chosenAtMs', 'storedAtMs', 'overshotAtMs'] as const) roomRun[key] = past(roomRun[key]);
    roomRun.blockedSinceMs &&= past(roomRun.blockedSinceMs);
    if (roomRun.rest) roomRun.rest.untilMs -= leapMs;
  },
};
