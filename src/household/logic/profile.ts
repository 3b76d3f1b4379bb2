// Puts a home's planned runs and its solar forecast together as one net profile.
import { roundTo } from '../../common/numbers';
import { HOUR_MS, type Slot } from '../../common/time';
import { meanOver, type NetProfile } from '../../planning/forecast/announced';
import { BIN_MS, createSeries, record, type Series } from '../../planning/forecast/series';
import { isAbsurd, type SolarForecast, solarProfile } from '../../planning/forecast/solar';

const PROFILE_MS = 37 * HOUR_MS;

/** The whole quarter-hours that a profile made in this slot covers. */
export function profileSpan({ startMs }: Slot): Slot {
  const firstMs = startMs - (startMs % BIN_MS);
  return { startMs: firstMs, endMs: firstMs + PROFILE_MS };
}

/** Remembers what was forecast for the slot that has ended, and says how the forecast changes the hours ahead. */
export function followSun(
  forecast: SolarForecast | undefined,
  memory: { market: { netKw: Series }; solarForecastKw?: Series | undefined },
  ended: Slot | undefined,
  ahead: Slot,
): NetProfile | undefined {
  if (!forecast) return undefined;
  memory.solarForecastKw ??= createSeries();
  const past = { netKw: memory.market.netKw, forecastKw: memory.solarForecastKw };
  if (isAbsurd(forecast, past)) return undefined;
  if (ended && ended.startMs >= forecast.startMs)
    record(past.forecastKw, ended, meanOver(forecast.kw, forecast.startMs, ended));
  return solarProfile(forecast, past, ahead);
}

function forWire(valuesKw: readonly number[]): number[] {
  const rounded = valuesKw.map((kw) => roundTo(kw, 2));
  return rounded.slice(0, rounded.findLastIndex((kw) => kw !== 0) + 1);
}

export function netProfile(planned: NetProfile, sun: NetProfile | undefined): NetProfile {
  const shiftKw = forWire(planned.shiftKw.map((kw, bin) => kw + (sun?.shiftKw[bin] ?? 0)));
  return { startMs: planned.startMs, shiftKw, ...(sun?.knownKw && { knownKw: forWire(sun.knownKw) }) };
}
