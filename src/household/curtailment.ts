// Stops exporting while that costs money. Appliances and the battery see the same price, and get the surplus first.
import { because, type Problem, warning } from '../common/explanation';
import { MINUTE_MS } from '../common/time';
import type { Journal } from '../platform/services/journal';
import { type LimitKeeper, openExportLimit } from './export-limit';
import type { HomeMeter } from './meter';
import type { Steering } from './steering';

const EXPORTING_KW = 0.1;
/** Time for appliances and the battery to take the surplus. */
const USE_FIRST_MS = 2 * MINUTE_MS;
/** Export that outlasts a lowered limit by this long shows that the inverter ignores it. */
const IGNORED_MS = 20 * MINUTE_MS;

interface CurtailingHome extends LimitKeeper {
  name: string;
  meter: HomeMeter;
  steering: Steering;
  journal: Journal;
}

export interface Curtailment {
  tick(nowMs: number): void;
  /** Whether the plan may count on it. */
  isEnabled(): boolean;
  /** Whether the limit was lowered for most of the time since the last call. */
  takeWasLowered(): boolean;
  view(): { isLowered: boolean; writesToday: number };
  problems(): (Problem | undefined)[];
  stop(): Promise<void>;
}

/** Undefined for a home that has no limit to lower or to restore. */
export function openCurtailment(home: CurtailingHome): Curtailment | undefined {
  const { context, settings, stored, meter, steering, journal, name } = home;
  const { homeAssistant, outlet } = context;
  const entityId = settings.exportLimitEntity;
  if (!homeAssistant || (entityId === '' && !stored.exportLimit?.lowered)) return undefined;
  const { directory, localNeighbourhood } = context.host;
  const hasNeighbours = (): boolean =>
    (context.neighbourhood ?? localNeighbourhood) !== localNeighbourhood || directory.households.all().length > 1;
  const limit = openExportLimit(home, homeAssistant);
  const isEnabled = (): boolean => entityId !== '' && !settings.isWatchOnly && !stored.isPaused;
  let exportsSinceMs: number | undefined;
  let isIgnored = false;
  let wasLowered = false;
  let lead = 0;

  /** A home's export goes to its neighbours first, so it is kept while they would pay for it. */
  function isExportCostly(): boolean {
    const guidance = steering.guidance();
    if (!guidance || guidance.terms.exportPrice >= 0) return false;
    return !(guidance.isCoordinated && hasNeighbours()) || guidance.localPrice <= 0;
  }

  function announce(atMs: number, isLowered: boolean): void {
    const exportPrice = steering.guidance()?.terms.exportPrice ?? 0;
    const reason = isLowered ? because('household/curtailing', { exportPrice }) : because('household/exporting');
    journal.addDecision({ atMs, subject: name, reason });
    outlet.send({ topic: 'curtailment', payload: isLowered, reason });
  }

  return {
    tick(nowMs) {
      const mayStay = isEnabled() && isExportCostly();
      const gridKw = meter.fuseKw();
      // Without a meter the price alone decides. A lowered limit takes nothing from the home itself.
      const isExporting = mayStay && (gridKw === undefined || gridKw < -EXPORTING_KW);
      exportsSinceMs = isExporting ? Math.min(exportsSinceMs ?? nowMs, nowMs) : undefined;
      const exportedMs = nowMs - (exportsSinceMs ?? nowMs);
      limit.pursue({ mayLower: exportedMs >= USE_FIRST_MS, mayStay });
      const isLowered = limit.isLowered();
      if (isLowered !== wasLowered) announce(nowMs, isLowered);
      wasLowered = isLowered;
      isIgnored = isLowered && gridKw !== undefined && exportedMs >= IGNORED_MS;
      lead += isLowered && !isExporting ? 1 : -1;
    },
    isEnabled,
    takeWasLowered() {
      const wasMostly = lead > 0;
      lead = 0;
      return wasMostly;
    },
    view: () => ({ isLowered: wasLowered, writesToday: limit.writesToday() }),
    problems: () => [
      limit.problem(),
      isIgnored ? warning('household/cannot-curtail/ignored', { entityId }) : undefined,
      isEnabled() ? homeAssistant.watchdogProblem([entityId], { hasWayBack: true }) : undefined,
    ],
    stop: limit.stop,
  };
}
