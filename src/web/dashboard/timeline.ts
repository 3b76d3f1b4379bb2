import { DAY_MS, HOUR_MS, hoursOf, overlapMs, type Slot } from '../../common/time';
import type { ForecastPoint, HistoryPoint } from '../../platform/services/views';
import type { Lane, Timeline } from './model';
import { byName, type Place } from './places';

const MOST_LANES = 6;

type Point = HistoryPoint & Partial<ForecastPoint>;

/** A row of the chart: the slot that starts at its time, and the charge at that time. */
interface Row {
  timeMs: number;
  point?: Point;
  storedKwh?: number;
}

/** A home remembers the price that it expected. Where it still has the booking, the settled one is shown. */
function settledHistory(market: Place['market']): HistoryPoint[] {
  if (!('lines' in market)) return market.history;
  const lineByEndMs = new Map(market.lines.map((line) => [line.endMs, line]));
  return market.history.map((point) => {
    const line = lineByEndMs.get(point.endMs);
    return line?.startMs === point.startMs ? { ...point, localPrice: line.localPrice } : point;
  });
}

/** A slot joins the history only once it is booked. Until then the one before it stands in, or a hole would blink. */
function pastOf({ market, battery }: Place): Point[] {
  const { slot } = market;
  const history = settledHistory(market);
  const last = history.at(-1);
  if (!last || last.endMs !== slot.startMs - (slot.endMs - slot.startMs)) return history;
  return [...history, { ...last, startMs: last.endMs, endMs: slot.startMs, storedKwh: battery?.storedKwh }];
}

function pointsWithin(place: Place, span: Slot): Point[] {
  const { forecast, slot, prices } = place.market;
  const running = prices ? [{ ...forecast.find(({ startMs }) => startMs === slot.startMs), ...slot, ...prices }] : [];
  const points: Point[] = [];
  for (const point of [...pastOf(place), ...running, ...forecast]) {
    const isNew = point.startMs >= (points.at(-1)?.endMs ?? Number.NEGATIVE_INFINITY);
    if (isNew && overlapMs(point, span) > 0) points.push(point);
  }
  return points;
}

function rowsOf(points: Point[]): Row[] {
  return points.flatMap((point, index) => {
    const before = points[index - 1];
    const after = points[index + 1];
    const storedKwh = before?.endMs === point.startMs ? before.storedKwh : undefined;
    const rows: Row[] = [{ timeMs: point.startMs, point, storedKwh }];
    // The last step before a gap needs an end, and the gap an empty row, or the chart would draw across it.
    if (after?.startMs !== point.endMs) rows.push({ timeMs: point.endMs, point, storedKwh: point.storedKwh });
    if (after && after.startMs > point.endMs) rows.push({ timeMs: point.endMs + 1 });
    return rows;
  });
}

/** Appliances of the same name share a lane, so that a dozen homes' dishwashers take one. */
function lanesOf({ homes }: Place, span: Slot): Lane[] {
  const lanes = new Map<string, Lane>();
  for (const { name, runs } of homes.flatMap(({ appliances }) => appliances)) {
    const lane = lanes.get(name) ?? { name, runs: [] };
    lane.runs.push(...runs.filter((run) => overlapMs(run, span) > 0));
    lanes.set(name, lane);
  }
  const all = [...lanes.values()].sort(byName);
  if (all.length <= MOST_LANES) return all;
  const others = all.splice(MOST_LANES - 1);
  return [...all, { name: `${others.length} others`, runs: others.flatMap(({ runs }) => runs) }];
}

/** So many past days, and the coming one. */
export function timelineOf(place: Place, nowMs: number, pastDays: number): Timeline {
  const { startMs } = place.market.slot;
  const span = { startMs: startMs - pastDays * DAY_MS, endMs: startMs + DAY_MS };
  // The charge at the chart's left edge comes from the slot before it, which lasts an hour at most.
  const points = pointsWithin(place, { ...span, startMs: span.startMs - HOUR_MS });
  const rows = rowsOf(points);
  const capacityKwh = place.battery?.capacityKwh;
  const priceColumn = (key: 'importPrice' | 'exportPrice' | 'localPrice'): (number | null)[] =>
    rows.map(({ point }) => point?.[key] ?? null);
  const lastPublishedMs = points.findLast(({ isEstimated }) => !isEstimated)?.endMs ?? span.startMs;
  return {
    nowMs,
    span,
    timesMs: rows.map(({ timeMs }) => timeMs),
    importPrice: priceColumn('importPrice'),
    exportPrice: priceColumn('exportPrice'),
    localPrice: priceColumn('localPrice'),
    chargePercent: rows.map(({ storedKwh }) =>
      capacityKwh && storedKwh !== undefined ? (100 * storedKwh) / capacityKwh : null,
    ),
    sunKw: rows.map(({ point }) => (point?.pvKwh === undefined ? null : point.pvKwh / hoursOf(point))),
    netKw: rows.map(({ point }) => (point?.netKwh === undefined ? null : point.netKwh / hoursOf(point))),
    estimatedFromMs: points.at(-1)?.isEstimated ? lastPublishedMs : undefined,
    lanes: lanesOf(place, span),
  };
}
