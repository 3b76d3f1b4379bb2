// Switched on and off, for some hours or kWh by each deadline: a water heater, a pool pump.
import type { ApplianceKind } from '../logic/kind';
import { flexibleLogic } from './flexible';
import type { Flexible } from './flexible/memory';
import { INTERRUPTIBLE_PRESETS } from './flexible/presets';
import { checkFlexibleSettings, type FlexibleSettings, flexibleFields, flexibleSpec } from './flexible/spec';

export const interruptible: ApplianceKind<Flexible, FlexibleSettings> = {
  ...flexibleLogic,
  name: 'interruptible',
  presets: INTERRUPTIBLE_PRESETS,
  fields: flexibleFields,
  checkSettings: checkFlexibleSettings,
  specOf: flexibleSpec,
};
