// Notices when the battery or the site's meter is not heard, and estimates the battery's energy for that time.
import type { BatteryEstimate } from '../billing/logic/facts';
import { MINUTE_MS } from '../common/time';
import { type GapFiller, type Hearing, openGapFiller } from '../metering/gap-filler';
import type { GridMeter } from '../metering/grid-meter';
import { createReportTiming, noteReport, reportPeriodMs, SLOWEST_PERIOD_MS } from '../metering/logic/report-timing';
import type { BatteryHandle } from '../platform/services/directory';
import type { ServiceContext } from '../platform/services/service';
import type { SlotMeasurement } from './logic/state';
import type { StoredCoordinator } from './stored';

/** The battery's own sensor is trusted up to the same multiple of its rating. */
const TIMES_RATED = 3;
const SHORTEST_LAG_MS = MINUTE_MS;

type Gaps = Pick<SlotMeasurement, 'isIncomplete' | 'batteryLagMs' | 'batteryEstimates' | 'batteryCountedUntilMs'>;

export interface MeteringGaps {
  /** Call it on every tick. */
  watch(): void;
  /** Since the last call. It also updates `stored`, which must be saved together with the result. */
  take(): Gaps;
  close(): void;
}

interface Meters {
  grid: GridMeter;
  battery(): BatteryHandle | undefined;
}

/** The ledger may be ahead of a state file that could not be saved. */
function afterBooked(hearing: Hearing | undefined, bookedUntilMs = 0): Hearing | undefined {
  if (hearing?.heardUntilMs === undefined) return hearing;
  return {
    heardUntilMs: Math.max(hearing.heardUntilMs, bookedUntilMs),
    gaps: hearing.gaps.filter(({ endMs }) => endMs > bookedUntilMs),
  };
}

export function watchMeteringGaps(
  { host: { clock }, homeAssistant }: ServiceContext,
  { grid, battery }: Meters,
  stored: StoredCoordinator,
  slotMs: number,
  bookedUntilMs: () => number | undefined,
): MeteringGaps {
  let followed: { battery: BatteryHandle; filler?: GapFiller } | undefined;
  let hearing = stored.batteryHearing;
  let estimates: BatteryEstimate[] = [];
  let isIncomplete = false;
  let hasHadBattery = false;
  const timing = createReportTiming();
  let lastBatteryKw: number | undefined;
  const undo = homeAssistant?.onReadyChange(() => {
    isIncomplete = true;
  });

  function collect(): void {
    const filled = followed?.filler?.take();
    hearing = filled?.hearing ?? hearing;
    for (const { forwardKwh, backwardKwh, ...span } of filled?.energy ?? [])
      estimates.push({
        ...span,
        chargedWh: Math.floor(1000 * forwardKwh),
        dischargedWh: Math.floor(1000 * backwardKwh),
      });
  }

  function follow(found: BatteryHandle | undefined): void {
    collect();
    followed?.filler?.close();
    followed = found && { battery: found };
    if (!followed || !found?.homeAssistant) return;
    const { chargeKw, dischargeKw } = found.spec();
    followed.filler = openGapFiller({
      clock,
      homeAssistant: found.homeAssistant,
      sources: found.statistics,
      saved: afterBooked(hearing, bookedUntilMs()),
      resumes: () => false,
      slotMs,
      maxKw: TIMES_RATED * Math.max(chargeKw, dischargeKw),
    });
  }

  return {
    watch() {
      const found = battery();
      if (found !== followed?.battery) follow(found);
      hasHadBattery ||= found !== undefined;
      if (!grid.isInUse()) return;
      const batteryKw = found?.parts?.some((part) => part.powerKw() === undefined) ? undefined : found?.powerKw();
      if (batteryKw !== lastBatteryKw) noteReport(timing, clock.nowMs());
      lastBatteryKw = batteryKw;
      isIncomplete ||= grid.netKw() === undefined || (hasHadBattery && batteryKw === undefined);
    },
    take() {
      collect();
      stored.batteryHearing = hearing;
      // A polled value is up to a period old when it comes, and then stands for another.
      const lagMs = followed ? 2 * (reportPeriodMs(timing) ?? SLOWEST_PERIOD_MS) : 0;
      const taken = {
        batteryLagMs: lagMs > SHORTEST_LAG_MS ? Math.round(lagMs) : undefined,
        isIncomplete: isIncomplete || undefined,
        batteryEstimates: estimates.length > 0 ? estimates : undefined,
        batteryCountedUntilMs: hearing?.gaps[0]?.startMs ?? hearing?.heardUntilMs,
      };
      [estimates, isIncomplete] = [[], false];
      return taken;
    },
    close() {
      undo?.();
      followed?.filler?.close();
    },
  };
}
