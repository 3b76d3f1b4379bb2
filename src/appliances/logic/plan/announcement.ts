// What a home's appliances are expected to draw in the coming day and a half, for the battery to plan on.
import { sum } from '../../../common/numbers';
import { HOUR_MS, hoursOf, overlapMs, type Slot } from '../../../common/time';
import type { BaseLoad } from '../../../planning/limits/base-load';
import type { Appliance } from '../kind';
import { pendingLoad } from '../limits/limits';
import type { Moment } from '../types';
import { type ExpectedWork, expectedWork } from './habits';
import { type Placed, placedOf, runsAhead, viewAfter } from './home-plan';
import { addRuns, type PriceView, priceAt, type Run, STEP_MS, type StepPowers, stepOf } from './price-view';
import { roomsOf } from './room';

/** Expected work is placed anew this often, and moves this part of the way each time, so that it settles. */
const PLACE_EVERY_STEPS = 2;
const MOVED_SHARE = 0.3;
/** It is placed in pieces of this part of the appliance's power. */
const PIECES = 3;

/** Hour by hour and piece by piece, the cheapest first. Work without slack is spread over its time. */
function placeExpected(view: PriceView, work: ExpectedWork, maxKw: number): Run[] {
  const pieces: (Run & { price: number })[] = [];
  const kw = Math.max(maxKw, work.kwh / hoursOf(work)) / PIECES;
  for (let startMs = work.startMs; startMs < work.endMs; ) {
    const endMs = Math.min(work.endMs, startMs - (startMs % HOUR_MS) + HOUR_MS);
    const roomKw = view.roomKwAt?.(startMs) ?? Number.POSITIVE_INFINITY;
    let price = Number.NEGATIVE_INFINITY;
    for (let fromKw = 0; fromKw < Math.min(roomKw, (PIECES - 0.5) * kw); fromKw += kw) {
      const toKw = Math.min(roomKw, fromKw + kw);
      price = Math.max(price, priceAt(view, startMs, fromKw, toKw));
      pieces.push({ startMs, endMs, kw: toKw - fromKw, price });
    }
    startMs = endMs;
  }
  let leftKwh = work.kwh;
  return pieces
    .sort((a, b) => a.price - b.price)
    .flatMap(({ startMs, endMs, kw: pieceKw }) => {
      const takenKw = Math.min(pieceKw, (leftKwh * HOUR_MS) / (endMs - startMs));
      leftKwh -= (takenKw * (endMs - startMs)) / HOUR_MS;
      return takenKw > 1e-6 ? [{ startMs, endMs, kw: takenKw }] : [];
    });
}

function runsOf(powers: StepPowers): Run[] {
  return Array.from(powers, ([step, kw]) => ({ startMs: step * STEP_MS, endMs: (step + 1) * STEP_MS, kw }));
}

function renewExpected(appliance: Appliance, view: PriceView, ahead: Slot): StepPowers {
  const { memory, expected } = appliance;
  const { request, runMs, kw } = pendingLoad(appliance, ahead.startMs);
  const openAtMs = runMs > 0 ? request?.openedAtMs : undefined;
  const key = Math.max(openAtMs ?? 0, memory.tally.requests?.at(-1)?.openedAtMs ?? 0);
  const turn = Math.floor(stepOf(ahead.startMs) / PLACE_EVERY_STEPS);
  if (expected?.key === key && expected.turn === turn) return expected.powers;
  const powers: StepPowers = new Map();
  const fromMs = Math.max(ahead.startMs, memory.skipUntilMs);
  for (const work of expectedWork(memory.tally.requests ?? [], openAtMs, ahead)) {
    if (work.endMs <= fromMs) continue;
    const fresh = addRuns(new Map(), placeExpected(view, { ...work, startMs: Math.max(fromMs, work.startMs) }, kw), 0);
    const isWithin = (step: number): boolean => step >= stepOf(work.startMs) && step * STEP_MS < work.endMs;
    const earlier = [...(expected?.powers ?? [])].filter(([step]) => isWithin(step));
    const earlierKwh = (earlier.reduce((total, [, stepKw]) => total + stepKw, 0) * STEP_MS) / HOUR_MS;
    const keptShare = earlierKwh > work.kwh / 2 ? 1 - MOVED_SHARE : 0;
    for (const [step, stepKw] of fresh) powers.set(step, (powers.get(step) ?? 0) + (1 - keptShare) * stepKw);
    for (const [step, stepKw] of earlier) {
      const keptKw = (keptShare * stepKw * work.kwh) / earlierKwh;
      if (keptKw > 0.01) powers.set(step, (powers.get(step) ?? 0) + keptKw);
    }
  }
  appliance.expected = { key, turn, powers };
  return powers;
}

/** Planned runs and expected ones, as power in each step of `ahead`. Each appliance remembers its own part. */
export function announce(
  bases: readonly BaseLoad[],
  appliances: readonly Appliance[],
  ahead: Slot,
  moment: Moment,
): number[] {
  const rooms = roomsOf(bases, moment.conditions, moment.nowMs);
  const planned = appliances.map((appliance) => placedOf(appliance, moment.nowMs));
  let placed: Placed[] = planned.filter((own) => own !== undefined);
  const totalKw = new Array<number>(Math.ceil((ahead.endMs - ahead.startMs) / STEP_MS)).fill(0);
  for (const [index, appliance] of appliances.entries()) {
    const view = viewAfter(placed, appliance, rooms, moment);
    const expected = view && !appliance.plan?.isWhole ? renewExpected(appliance, view, ahead) : new Map();
    const runs = runsOf(expected);
    placed = [...placed, { runs, reserved: runs, shares: pendingLoad(appliance, moment.nowMs).shares }];
    appliance.announcedKw = addRuns(new Map(expected), planned[index]?.runs ?? [], ahead.startMs);
    for (const [step, kw] of appliance.announcedKw) {
      const bin = step - stepOf(ahead.startMs);
      if (bin >= 0 && bin < totalKw.length) totalKw[bin] = (totalKw[bin] as number) + kw;
    }
  }
  return totalKw;
}

/** The same as it stands now, to be shown. */
export function plannedPower(appliances: readonly Appliance[], nowMs: number): (span: Slot) => number {
  const runs = appliances.flatMap((one) => [...runsAhead(one, nowMs), ...runsOf(one.expected?.powers ?? new Map())]);
  return (span) => sum(runs.map((run) => run.kw * overlapMs(run, span))) / (span.endMs - span.startMs);
}
