// The home's solar forecast: from Home Assistant's Energy settings wherever they link one, or by message.
import { InputError } from '../common/explanation';
import { HOUR_MS, MINUTE_MS } from '../common/time';
import type { SolarForecast } from '../planning/forecast/solar';
import { solarRowsOf, sumSolarRows } from '../planning/forecast/solar-rows';
import type { ServiceContext } from '../platform/services/service';

/** There is no subscription, and providers refresh about this often. */
const POLL_MS = 30 * MINUTE_MS;
/** A provider that drops out for a poll or two has not changed its mind. */
const KEPT_MS = 6 * HOUR_MS;
const MESSAGE_KEPT_MS = 36 * HOUR_MS;

type Rows = NonNullable<ReturnType<typeof solarRowsOf>>;

export interface SolarForecastSource {
  /** Call it on every tick. */
  poll(): void;
  /** Undefined when there is none, or it is stale. */
  current(): SolarForecast | undefined;
  /** Throws an `InputError`. */
  feed(payload: unknown): void;
}

/** Takes Home Assistant's reply, one provider's part of it, or the bare map. */
function providersIn(reply: unknown): Rows[] | undefined {
  const { wh_hours: own = reply } = Object(reply);
  const bare = solarRowsOf(own);
  if (bare) return bare.length > 0 ? [bare] : [];
  const providers = Object.values(Object(reply)).map((entry) => solarRowsOf(Object(entry).wh_hours));
  return providers.length > 0 && providers.every((rows) => rows !== undefined) ? providers : undefined;
}

export function openSolarForecast({ homeAssistant, host: { clock } }: ServiceContext): SolarForecastSource {
  let polledAtMs = Number.NEGATIVE_INFINITY;
  let polled: { providers: Rows[]; untilMs: number } | undefined;
  let told: typeof polled;

  function take(reply: unknown): void {
    const providers = providersIn(reply) ?? [];
    const isPartial = polled && providers.length < polled.providers.length && clock.nowMs() < polled.untilMs;
    if (providers.length > 0 && !isPartial) polled = { providers, untilMs: clock.nowMs() + KEPT_MS };
  }

  return {
    poll() {
      if (Math.abs(clock.nowMs() - polledAtMs) < POLL_MS || !homeAssistant?.isReady()) return;
      polledAtMs = clock.nowMs();
      // Without a forecast the home's past serves, so a failure is no problem.
      homeAssistant.command({ type: 'energy/solar_forecast' }).then(take, () => {});
    },
    current() {
      const nowMs = clock.nowMs();
      const forecastOf = (source: typeof polled): SolarForecast | undefined =>
        source && nowMs < source.untilMs ? sumSolarRows(source.providers, nowMs) : undefined;
      return forecastOf(told) ?? forecastOf(polled);
    },
    feed(payload) {
      const providers = providersIn(payload);
      if (!providers) {
        throw new InputError(
          'A "solar-forecast" maps times with an offset to the Wh from then on, such as {"2026-06-01T12:00:00+02:00": 3400}.',
        );
      }
      told = { providers, untilMs: clock.nowMs() + MESSAGE_KEPT_MS };
    },
  };
}
