// Notices when the battery or the site's meter is not heard, and estimates the battery's energy for that time.
import type { BatteryEstimate } from '../billing/logic/facts';
import { type GapFiller, type Hearing, openGapFiller } from '../metering/gap-filler';
import type { GridMeter } from '../metering/grid-meter';
import type { BatteryHandle } from '../platform/services/directory';
import type { ServiceContext } from '../platform/services/service';
import type { SlotMeasurement } from './logic/state';
import type { StoredCoordinator } from './stored';

/** The battery's own sensor is trusted up to the same multiple of its rating. */
const TIMES_RATED = 3;

type Gaps = Pick<SlotMeasurement, 'isIncomplete' | 'batteryEstimates' | 'batteryCountedUntilMs'>;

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
    if (!followed || !found || !homeAssistant) return;
    const { chargeKw, dischargeKw } = found.spec();
    followed.filler = openGapFiller({
      clock,
      homeAssistant,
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
      if (isIncomplete || !grid.isInUse()) return;
      isIncomplete = grid.netKw() === undefined || (hasHadBattery && found?.powerKw() === undefined);
    },
    take() {
      collect();
      stored.batteryHearing = hearing;
      const taken = {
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
