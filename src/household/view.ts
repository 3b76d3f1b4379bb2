import type { ApplianceView } from '../appliances/view';
import type { Problem } from '../common/explanation';
import { mean, sum } from '../common/numbers';
import { hoursOf, type Slot, slotAt } from '../common/time';
import { meanOver } from '../planning/forecast/announced';
import { clippedEnergyOf } from '../planning/forecast/clipping';
import { forecastNetKwh, latestObservation } from '../planning/forecast/net-forecast';
import type { ForecastPoint, HouseholdView } from '../platform/services/views';
import { pricesDuring } from '../tariff/logic/price-slot';
import type { RunningHousehold } from './home';

const MICROS = 1e6;

/** Its load less its sun, as the plan expects them. */
function expectedBaseKwh({ memory, expectations }: RunningHousehold, spans: Slot[]): number[] | undefined {
  const { netKw } = memory.market;
  if (netKw.values.length === 0) return undefined;
  const sun = expectations.sun();
  return forecastNetKwh(netKw, spans, latestObservation(netKw), { typicalKw: 0, widening: 1 }).map((samples, index) => {
    const span = spans[index] as Slot;
    return mean(samples) + (sun ? meanOver(sun.shiftKw, sun.startMs, span) * hoursOf(span) : 0);
  });
}

export function forecastOf(home: RunningHousehold, plannedKw: (span: Slot) => number): ForecastPoint[] {
  const { steering, slot } = home;
  const outlook = steering.guidance()?.outlook;
  if (!outlook) return [];
  const known = steering.prices(slot);
  const spans = outlook.prices.map((_, index) => slotAt(outlook.startMs + index * outlook.slotMs, outlook.slotMs));
  const basesKwh = expectedBaseKwh(home, spans);
  return spans.flatMap((span, index) => {
    const localPrice = outlook.prices[index]?.[0];
    const prices = pricesDuring(known, span);
    const baseKwh = basesKwh?.[index];
    const netKwh = baseKwh === undefined ? undefined : baseKwh + plannedKw(span) * hoursOf(span);
    return prices && localPrice !== undefined ? [{ ...span, ...prices, localPrice, netKwh }] : [];
  });
}

/** Without the forecast, which only the dashboard needs. */
export function householdView(home: RunningHousehold, appliances: ApplianceView[], problems: Problem[]): HouseholdView {
  const { id, name, context, settings, stored, memory, journal, meter, steering, slot } = home;
  const guidance = steering.guidance();
  const { totals } = stored;
  return {
    id,
    name,
    nodeId: context.nodeId,
    timeZone: steering.marketSettings().timeZone,
    currency: steering.currency(),
    slot,
    prices: guidance && {
      importPrice: guidance.terms.importPrice,
      exportPrice: guidance.terms.exportPrice,
      localPrice: guidance.localPrice,
    },
    history: journal.history,
    forecast: [],
    clipped: clippedEnergyOf(memory.market.clippedKw, slot.startMs),
    curtailment: home.curtailment?.view(),
    decisions: journal.decisions,
    problems,
    isCoordinated: guidance?.isCoordinated ?? false,
    isWatchOnly: settings.isWatchOnly,
    isPaused: stored.isPaused,
    loadKw: meter.loadKw(),
    pvKw: meter.pvKw(),
    netKw: meter.netKw(),
    sharingSavings: {
      today: (totals?.savedTodayMicros ?? 0) / MICROS,
      thisMonth: (totals?.savedThisMonthMicros ?? 0) / MICROS,
    },
    shiftingSavings: {
      today: sum(appliances.map(({ savedToday }) => savedToday)),
      thisMonth: sum(appliances.map(({ savedThisMonth }) => savedThisMonth)),
    },
    balance: totals && totals.balanceMicros / MICROS,
    lines: memory.lines,
    appliances,
  };
}
