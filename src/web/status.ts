// The answer of GET /battery-commons/api/status. Other programs read it: fields may be added, never changed.
import { applianceStatus } from '../appliances/view';
import type { Format } from '../common/sentences/wording';
import { isoSeconds, MINUTE_MS, slotAt } from '../common/time';
import { formatOfNode } from '../platform/services/language';
import type { Host } from '../platform/services/service';
import type { BatteryView, HouseholdView } from '../platform/services/views';
import { survey } from './dashboard/places';
import { collectProblems } from './dashboard/problems';
import { totalSavings } from './dashboard/snapshot';

const DEFAULT_SLOT_MS = 15 * MINUTE_MS;

function householdStatus(
  { id, name, sharingSavings, shiftingSavings, appliances }: HouseholdView,
  format: Format,
): object {
  const savings = totalSavings([sharingSavings, shiftingSavings]);
  return { id, name, savings, appliances: appliances.map((view) => applianceStatus(view, format)) };
}

function batteryStatus({ storedKwh, capacityKwh, powerKw, mode, reason }: BatteryView, format: Format): object {
  const readings = { storedKwh: storedKwh ?? null, capacityKwh, powerKw: powerKw ?? null };
  return { ...readings, mode, reason: format.reason(reason), reasonCode: reason.code };
}

export function statusOf({ directory, clock }: Pick<Host, 'directory' | 'clock'>): object {
  const seen = survey(directory);
  const market = seen.places[0]?.market;
  const slot = market?.slot ?? slotAt(clock.nowMs(), DEFAULT_SLOT_MS);
  const battery = seen.places[0]?.battery ?? directory.batteries.find('')?.view();
  const format = formatOfNode(directory, market?.nodeId);
  const prices = market?.prices;
  return {
    slot: { start: isoSeconds(slot.startMs), end: isoSeconds(slot.endMs) },
    currency: market?.currency ?? null,
    prices: prices ? { import: prices.importPrice, export: prices.exportPrice, local: prices.localPrice } : null,
    battery: battery ? batteryStatus(battery, format) : null,
    households: seen.homes.map((home) => householdStatus(home, formatOfNode(directory, home.nodeId))),
    problems: collectProblems(seen, directory, format).map(({ sources, code, severity, cause, cure }) => ({
      nodes: sources,
      code,
      severity,
      cause,
      cure,
    })),
  };
}
