// Compares what a home asks for with what it meters, so that a wrong sensor or a lie does not steer the site.
import type { EnergyRequest } from '../market/terms';

const MEMORY_HOURS = 3;
/** A request is the power at a slot's start, which a kettle or a cloud soon makes wrong. */
const TOLERATED_RATIO = 1.25;
const TOLERATED_KWH = 2;

/** Fading sums. */
interface Tally {
  askedKwh: number;
  meteredKwh: number;
}

export interface TrackRecord {
  imports: Tally;
  exports: Tally;
  /** The mean of the last slot that it reported. */
  meteredKw: number;
}

export function addToRecord(
  record: TrackRecord | undefined,
  slot: { askedKwh: number; meteredKwh: number; hours: number },
): TrackRecord {
  const kept = Math.exp(-slot.hours / MEMORY_HOURS);
  const add = (tally: Tally | undefined, sign: number): Tally => ({
    askedKwh: kept * (tally?.askedKwh ?? 0) + Math.max(0, sign * slot.askedKwh),
    meteredKwh: kept * (tally?.meteredKwh ?? 0) + Math.max(0, sign * slot.meteredKwh),
  });
  const meteredKw = slot.meteredKwh / slot.hours;
  return { imports: add(record?.imports, 1), exports: add(record?.exports, -1), meteredKw };
}

/** The request, scaled down as far as the home's meter has lately fallen short of its requests. */
export function credibleRequest(request: EnergyRequest, record: TrackRecord | undefined): EnergyRequest {
  if (!record) return request;
  const { askedKwh, meteredKwh } = request.netKwh > 0 ? record.imports : record.exports;
  const weight = (TOLERATED_RATIO * meteredKwh + TOLERATED_KWH) / askedKwh;
  if (weight >= 1) return request;
  return {
    ...request,
    netKwh: weight * request.netKwh,
    optionalKwh: weight * request.optionalKwh,
    chargeKwh: weight * request.chargeKwh,
    dischargeKwh: weight * request.dischargeKwh,
    ...(request.shiftKwh && { shiftKwh: weight * request.shiftKwh }),
  };
}
