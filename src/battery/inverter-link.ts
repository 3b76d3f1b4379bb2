// The inverter's entities as Home Assistant shows them now.
import { describeProblem, InputError, type Problem } from '../common/explanation';
import type { HomeAssistant } from '../platform/home-assistant/home-assistant';
import type { InverterProfile } from './logic/profile';
import type { BatterySettings } from './settings';

export interface InverterLink extends InverterProfile {
  homeAssistant: HomeAssistant;
  rating: Pick<BatterySettings, 'chargeKw' | 'dischargeKw' | 'batteryVolts'>;
}

/** A command that must not be given, for a cause that has its own cure. */
export class CommandRefusal extends InputError {
  constructor(readonly problem: Problem) {
    super(describeProblem(problem));
  }
}

export function shownValue({ homeAssistant }: InverterLink, entityId: string): string | undefined {
  const shown = homeAssistant.state(entityId)?.state;
  return shown === 'unavailable' || shown === 'unknown' ? undefined : shown;
}

export const attributesOf = ({ homeAssistant }: InverterLink, entityId: string): Record<string, unknown> =>
  homeAssistant.state(entityId)?.attributes ?? {};
