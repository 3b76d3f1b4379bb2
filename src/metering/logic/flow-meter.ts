import { HOUR_MS, MINUTE_MS } from '../../common/time';
import { addToRate, type CounterRate, type CounterReading, rateKw, startRate } from './counter-rate';

/** A counter that fell or leapt is believed only after it has counted on from there for this long. */
const DOUBT_MS = 10 * MINUTE_MS;
/** A slow integration may deliver this much time's energy in two readings close together. */
const SHORTEST_GAP_MS = 15 * MINUTE_MS;

export interface FlowTotals {
  forwardKwh: number;
  backwardKwh: number;
}

export interface MeterLimits {
  maxKw: number;
  /** A net counter, which runs backwards when the flow does. */
  isSigned: boolean;
}

/** Turns one sensor's power or energy readings into both power and energy. */
export interface FlowMeter extends FlowTotals {
  /** A power reading holds until the next one. */
  power?: { kw: number; atMs: number };
  /** The last counter reading that was believed. */
  counter?: CounterReading;
  /** The first reading after a fall or a leap. */
  doubted?: CounterReading;
  rate?: CounterRate;
}

export function createFlowMeter(counter?: CounterReading): FlowMeter {
  return { forwardKwh: 0, backwardKwh: 0, counter };
}

function book(totals: FlowTotals, kwh: number): void {
  if (kwh > 0) totals.forwardKwh += kwh;
  else totals.backwardKwh -= kwh;
}

export function totalsAt({ forwardKwh, backwardKwh, power }: FlowMeter, nowMs: number): FlowTotals {
  const totals = { forwardKwh, backwardKwh };
  if (power) book(totals, (power.kw * Math.max(0, nowMs - power.atMs)) / HOUR_MS);
  return totals;
}

/** Nothing is counted until the next reading. A counter then makes up for the gap; a power sensor cannot. */
export function recordUnknown(meter: FlowMeter, nowMs: number): void {
  Object.assign(meter, totalsAt(meter, nowMs));
  meter.power = undefined;
  meter.rate = undefined;
}

export function recordPower(meter: FlowMeter, kw: number, nowMs: number): void {
  recordUnknown(meter, nowMs);
  meter.counter = undefined;
  meter.power = { kw, atMs: nowMs };
}

function follows(earlier: CounterReading, later: CounterReading, { maxKw, isSigned }: MeterLimits): boolean {
  const changeKwh = later.kwh - earlier.kwh;
  if (changeKwh < 0 && (!isSigned || later.kwh === 0)) return false;
  return Math.abs(changeKwh) <= (maxKw * Math.max(SHORTEST_GAP_MS, later.atMs - earlier.atMs)) / HOUR_MS;
}

function believe(meter: FlowMeter, from: CounterReading, reading: CounterReading, ageMs = 0): void {
  book(meter, reading.kwh - from.kwh);
  meter.doubted = undefined;
  meter.counter = reading.kwh === from.kwh ? from : reading;
  meter.rate ??= startRate(reading, ageMs);
  addToRate(meter.rate, reading);
}

/** `ageMs` is how long the counter has already shown this reading. */
export function recordEnergy(meter: FlowMeter, reading: CounterReading, limits: MeterLimits, ageMs = 0): void {
  if (meter.power) recordUnknown(meter, reading.atMs);
  const { counter = reading, doubted } = meter;
  // A leap must not become plausible merely because time has passed since.
  const continuesLeap =
    doubted && doubted.kwh > counter.kwh && follows(doubted, reading, { ...limits, isSigned: false });
  if (!continuesLeap && follows(counter, reading, limits)) {
    believe(meter, counter, reading, ageMs);
  } else if (!doubted || !follows(doubted, reading, limits)) {
    meter.doubted = reading;
  } else if (reading.atMs - doubted.atMs >= DOUBT_MS && reading.kwh !== doubted.kwh) {
    meter.rate = undefined;
    believe(meter, doubted, reading);
  }
}

export function powerAt({ power, rate }: FlowMeter, nowMs: number): number | undefined {
  return power || !rate ? power?.kw : rateKw(rate, nowMs);
}
