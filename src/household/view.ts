import type { ApplianceView } from '../appliances/view';
import type { Problem } from '../common/explanation';
import { sum } from '../common/numbers';
import type { ForecastPoint, HouseholdView } from '../platform/services/views';
import { pricesDuring } from '../tariff/logic/price-slot';
import type { RunningHousehold } from './home';

const MICROS = 1e6;

export function forecastOf({ steering, slot }: RunningHousehold): ForecastPoint[] {
  const outlook = steering.guidance()?.outlook;
  if (!outlook) return [];
  const known = steering.prices(slot);
  return outlook.prices.flatMap(([localPrice], index) => {
    const startMs = outlook.startMs + index * outlook.slotMs;
    const span = { startMs, endMs: startMs + outlook.slotMs };
    const prices = pricesDuring(known, span);
    return prices && localPrice !== undefined ? [{ ...span, ...prices, localPrice }] : [];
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
