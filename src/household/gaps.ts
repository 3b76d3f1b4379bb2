// Adds the energy of times in which the home's power sensors were not heard.
import { sum } from '../common/numbers';
import { MINUTE_MS } from '../common/time';
import { openGapFiller } from '../metering/gap-filler';
import type { Exchange } from '../metering/grid-meter';
import type { StatisticSource } from '../metering/statistics';
import type { ServiceContext } from '../platform/services/service';
import type { HouseholdSettings } from './settings';
import type { MeterCount } from './stored';

const USUAL_MAX_KW = 100;

export interface HomeGaps {
  isWaiting(): boolean;
  /** Also notes in the count how far it is complete. `isNetted`: the home's import and export are netted in each slot. */
  addTo(heard: Exchange, isNetted: boolean): Exchange & { isEstimated: boolean };
  close(): void;
}

export function openHomeGaps(
  { host: { clock }, homeAssistant }: ServiceContext,
  { slotMinutes, powerLimitKw = 0 }: HouseholdSettings,
  count: MeterCount,
  sources: () => StatisticSource[],
): HomeGaps {
  const resumedIds = count.marks.map(({ entityId }) => entityId);
  const filler =
    homeAssistant &&
    openGapFiller({
      clock,
      homeAssistant,
      sources,
      saved: count.hearing,
      resumes: (statisticId) => resumedIds.includes(statisticId),
      slotMs: slotMinutes * MINUTE_MS,
      maxKw: Math.max(USUAL_MAX_KW, 3 * powerLimitKw),
    });
  return {
    isWaiting: () => filler?.isWaiting() ?? false,
    addTo(heard, isNetted) {
      const { energy = [], isPartial, hearing } = filler?.take() ?? {};
      count.hearing = hearing;
      if (energy.length === 0) return { ...heard, isEstimated: false };
      let parts = [heard, ...energy.map((each) => ({ importKwh: each.forwardKwh, exportKwh: each.backwardKwh }))];
      const total = (): Exchange => ({
        importKwh: sum(parts.map(({ importKwh }) => importKwh)),
        exportKwh: sum(parts.map(({ exportKwh }) => exportKwh)),
      });
      // Where counters made up for the rest of the sum, the two halves only make sense together.
      if (isNetted)
        parts = (isPartial ? [total()] : parts).map(({ importKwh, exportKwh }) => ({
          importKwh: Math.max(0, importKwh - exportKwh),
          exportKwh: Math.max(0, exportKwh - importKwh),
        }));
      return { ...total(), isEstimated: true };
    },
    close: () => filler?.close(),
  };
}
