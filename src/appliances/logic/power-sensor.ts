// Learns how soon a power sensor shows a switching. The gaps between its changes cannot tell: a steady load has none.
import { MINUTE_MS, SECOND_MS } from '../../common/time';
import { SLOWEST_PERIOD_MS } from '../../metering/logic/report-timing';
import type { Appliance } from './kind';
import type { ApplianceMemory } from './memory';
import { isConfirmedOn } from './plug';
import { LAG_MS } from './reporting';
import type { SinceLastSeen } from './types';

const PROMPT_MS = MINUTE_MS;
/** A sensor that reports this often is prompt, also if it falls silent when its plug is off. */
const PROMPT_PERIOD_MS = 30 * SECOND_MS;
const KEPT_ANSWERS = 4;

function noteAnswer(memory: ApplianceMemory, delayMs: number): void {
  memory.powerAnswersMs = [...(memory.powerAnswersMs ?? []), Math.max(0, delayMs)].slice(-KEPT_ANSWERS);
}

/** Call it on each step, before the reading is judged. Up to `idleKw` the appliance is not working. */
export function learnPowerSensor(appliance: Appliance, nowMs: number, since: SinceLastSeen, idleKw: number): void {
  const { memory, readings, powerWatch: last } = appliance;
  const { powerKw, powerReports } = readings;
  if (powerKw === undefined || !powerReports || memory.plug.isUnseen) {
    appliance.powerWatch = undefined;
    return;
  }
  const isOn = isConfirmedOn(memory.plug);
  const isWorking = powerKw > idleKw;
  let awaitedSinceMs = last?.awaitedSinceMs;
  if (last && since.wasSeen && isOn !== since.wasOn) {
    const waitedMs = nowMs - (awaitedSinceMs ?? nowMs);
    if (isOn && last.isWorking && waitedMs > PROMPT_MS) noteAnswer(memory, waitedMs);
    awaitedSinceMs = last.isWorking === isOn ? undefined : nowMs;
  }
  if (awaitedSinceMs !== undefined && isWorking === isOn) {
    const delayMs = nowMs - (powerReports.ageMs() ?? 0) - awaitedSinceMs;
    // A late start may be the appliance's own, as when its thermostat calls. A late stop can only be the sensor's.
    if (!isOn || delayMs <= PROMPT_MS) noteAnswer(memory, delayMs);
    awaitedSinceMs = undefined;
  }
  appliance.powerWatch = { isWorking, awaitedSinceMs };
}

/** The longest that it has lately taken to show a switching. Undefined until it has shown one. */
export function powerDelayMs({ memory, readings: { powerReports } }: Appliance): number | undefined {
  if (!powerReports) return 0;
  const delayMs = memory.powerAnswersMs && Math.max(...memory.powerAnswersMs);
  if (delayMs !== undefined && delayMs <= PROMPT_MS) return delayMs;
  return (powerReports.periodMs() ?? Number.POSITIVE_INFINITY) <= PROMPT_PERIOD_MS ? 0 : delayMs;
}

export function isPowerPrompt(appliance: Appliance): boolean {
  return (powerDelayMs(appliance) ?? Number.POSITIVE_INFINITY) <= PROMPT_MS;
}

/** Whether its reading was surely measured after that time. */
export function hasMeasuredSince(appliance: Appliance, timeMs: number): boolean {
  const { powerReports } = appliance.readings;
  const periodMs = isPowerPrompt(appliance) ? 0 : (powerReports?.periodMs() ?? SLOWEST_PERIOD_MS);
  return powerReports?.hasReportedSince(timeMs + Math.max(LAG_MS, periodMs)) ?? true;
}

export function keepPowerGaps(memory: ApplianceMemory, gapsMs: number[]): void {
  memory.powerGapsMs = gapsMs;
}
