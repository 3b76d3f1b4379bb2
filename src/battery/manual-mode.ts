import { z } from 'zod';
import { because } from '../common/explanation';
import { MINUTE_MS } from '../common/time';
import type { BatterySpec } from '../planning/market/terms';
import { numberSetting, optionalNumberSetting, parseSettings } from '../platform/services/settings';
import { BATTERY_MODES, type BatteryIntent } from './logic/intent';

const CHOICES = [...BATTERY_MODES, 'automatic'] as const;

const requestSchema = z.object({
  mode: z.enum(CHOICES, { error: `must be one of ${CHOICES.join(', ')}` }),
  powerKw: optionalNumberSetting(0, 100_000),
  minutes: numberSetting(1, 1440, 60),
});

/** A person's own choice, which goes before the coordinator's. Undefined hands control back. */
export function manualIntentIn(payload: unknown, spec: BatterySpec, nowMs: number): BatteryIntent | undefined {
  const request = parseSettings(requestSchema, typeof payload === 'object' && payload ? payload : { mode: payload });
  const { mode, minutes } = request;
  if (mode === 'automatic') return undefined;
  const ratedKw = { normal: 0, hold: 0, charge: spec.chargeKw, discharge: spec.dischargeKw }[mode];
  return {
    mode,
    powerKw: Math.min(ratedKw, request.powerKw ?? ratedKw),
    validUntilMs: nowMs + minutes * MINUTE_MS,
    reason: because('battery/by-request', { mode, minutes }),
  };
}
