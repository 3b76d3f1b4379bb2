// The rules of heating and cooling, in the order in which they win.
import type { ReasonCode } from '../../logic/reasons';
import { currentPlan, handsOffCode, wishNothing, wishOn } from '../../logic/request';
import { fromCelsius } from '../../logic/temperature';
import type { Moment, Surroundings, Wish } from '../../logic/types';
import { edgesAt, isOwnersOutside, levelsAt, signOf } from './band';
import { trustIn } from './building';
import { buildingOf, runningKw, sensorFault } from './learning';
import { COAST, type Room, STORE, USUAL } from './memory';
import { planRoom } from './plan';

/** This near an edge it turns back without waiting for the plan. */
const EDGE_K = 0.15;
/** With SG Ready we are the thermostat, and need a dead band. */
const DEADBAND_K = 0.3;

/** Why its thermostat is left alone, if so. */
function unsteeredCode(room: Room, moment: Moment, { view }: Surroundings): ReasonCode | undefined {
  const { memory } = room;
  const sign = signOf(room);
  const handsOff = handsOffCode(room, moment);
  const cause = memory.roomRun.rest?.cause;
  if (handsOff) return handsOff;
  if (cause === 'target-by-hand') return cause;
  if (sign === 0) return 'room-off';
  if (isOwnersOutside(room)) return 'target-outside-band';
  if (sensorFault(room, moment.nowMs)) return 'temperature-doubted';
  if (runningKw(room) === undefined) return 'fail-safe';
  if (cause === 'run-now' || moment.nowMs < memory.skipUntilMs) return 'room-left-alone';
  const trust = trustIn(buildingOf(room, sign));
  if (trust === 'learning') return 'room-learning';
  if (trust === 'missing' || cause === 'band-left') return 'model-missed';
  return view ? undefined : 'room-no-prices';
}

/** The plan's choice, unless the room, a rest or the compressor's minimum times say otherwise. */
function choose(room: Room, planned: number, nowMs: number, sign: number): number {
  const { spec, memory } = room;
  const { choice: present, rest } = memory.roomRun;
  const { compressor, sensor } = memory.room;
  const inside = sign * (sensor?.celsius ?? 0);
  const { near, far } = edgesAt(room, nowMs, sign);
  const [coast, , store] = levelsAt(room, nowMs, sign);
  const deadbandK = planned === present ? 0 : DEADBAND_K;
  const [lowest, highest] = spec.sgReady ? [coast, store] : [near + EDGE_K, far - EDGE_K];
  // A thermostat that has already turned back needs no other target.
  const isTooHigh = inside >= highest - deadbandK && (spec.sgReady || compressor.isRunning);
  const isTooLow = inside <= lowest + deadbandK && (spec.sgReady || !compressor.isRunning);
  let choice = planned;
  if (choice === STORE && (isTooHigh || rest?.cause === 'power-limit')) choice = USUAL;
  if (choice === COAST && (isTooLow || rest?.cause === 'longest-block')) choice = USUAL;
  // A sensor that reads far above the band is no ground for a block.
  if (choice === COAST && spec.sgReady && inside > far) choice = USUAL;
  const keptMs = nowMs - compressor.sinceMs;
  const wouldCycle = compressor.isRunning
    ? choice < present && keptMs < spec.minOnMs
    : choice > present && keptMs < spec.minOffMs;
  return wouldCycle ? present : choice;
}

export function roomWish(room: Room, moment: Moment, around: Surroundings): Wish {
  const { spec, memory } = room;
  const { nowMs } = moment;
  const { view } = around;
  const unsteered = unsteeredCode(room, moment, around);
  if (unsteered || !view) {
    Object.assign(room, { plan: undefined, wanted: undefined });
    const untilMs = unsteered === 'target-by-hand' ? memory.roomRun.rest?.untilMs : undefined;
    return wishNothing({ code: unsteered ?? 'room-no-prices', values: { untilMs } });
  }
  const sign = signOf(room);
  currentPlan(room, moment, around, `${sign}`, () => planRoom(room, moment, view, sign));
  const choice = choose(room, room.outline?.choice ?? USUAL, nowMs, sign);
  room.wanted = choice;
  const level = sign * (levelsAt(room, nowMs, sign)[choice] as number);
  const [now, to] = [memory.room.sensor?.celsius ?? 0, level].map(
    (one) => Math.round(2 * fromCelsius(one, spec.unit)) / 2,
  );
  const untilMs = choice === room.outline?.choice ? room.outline.untilMs : undefined;
  const values = { now, to, unit: spec.unit, untilMs };
  if (choice === STORE)
    return wishOn(buildingOf(room, sign).peakKw, 'price', { code: sign > 0 ? 'preheating' : 'precooling', values });
  if (choice === COAST) return wishNothing({ code: 'coasting', values });
  return wishNothing({
    code: memory.roomRun.rest?.cause === 'longest-block' ? 'longest-block' : 'room-steady',
    values,
  });
}
