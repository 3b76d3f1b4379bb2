// Statistics are in Home Assistant's time. On our own clock, if that is wrong, energy would be counted twice.
import { MINUTE_MS, SECOND_MS } from '../common/time';
import type { Clock } from '../platform/clock/clock';
import type { HomeAssistant } from '../platform/home-assistant/home-assistant';

/** A sensor that works has changed within this time. */
const USUAL_QUIET_MS = 15 * MINUTE_MS;
/** What arrives sooner after connecting is the state from before. */
const CATCHING_UP_MS = SECOND_MS;

export interface RecorderClock {
  /** The best estimate. */
  nowMs(): number;
  /** Later, while no change has shown what Home Assistant's clock says. */
  latestMs(): number;
  close(): void;
}

export function followRecorderClock(clock: Clock, homeAssistant: HomeAssistant, entityIds: string[]): RecorderClock {
  const steadyMs = clock.steadyMs ?? clock.nowMs;
  let connectedAtMs = steadyMs();
  let seen: { stamp: string; atMs: number } | undefined;
  const undos = [
    homeAssistant.onReadyChange(() => {
      connectedAtMs = homeAssistant.isReady() ? steadyMs() : Number.POSITIVE_INFINITY;
    }),
    ...entityIds.map((entityId) =>
      homeAssistant.onState(entityId, (state) => {
        const atMs = steadyMs();
        if (state && atMs > connectedAtMs + CATCHING_UP_MS) seen = { stamp: state.last_updated, atMs };
      }),
    ),
  ];
  if (!homeAssistant.isReady()) connectedAtMs = Number.POSITIVE_INFINITY;

  function estimateMs(marginMs: number): number {
    if (seen) return Math.round(Date.parse(seen.stamp) + steadyMs() - seen.atMs);
    const stamps = entityIds.map((entityId) => Date.parse(homeAssistant.state(entityId)?.last_updated ?? '') || 0);
    return Math.max(clock.nowMs(), ...stamps) + marginMs;
  }

  const startedAtMs = steadyMs();
  return {
    nowMs: () => estimateMs(0),
    latestMs: () => estimateMs(steadyMs() - startedAtMs < USUAL_QUIET_MS ? USUAL_QUIET_MS : 0),
    close() {
      for (const undo of undos) undo();
    },
  };
}
