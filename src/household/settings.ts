import { z } from 'zod';
import { LANGUAGES } from '../common/sentences/format';
import { gridMeterSettings } from '../metering/grid-meter';
import { entityListSetting } from '../metering/sensor-list';
import {
  choiceSetting,
  commonSettings,
  entitySetting,
  numberSetting,
  optionalNumberSetting,
  slotMinutesSetting,
  textSetting,
} from '../platform/services/settings';

export const householdSettings = z.object({
  ...commonSettings,
  /** The tariff node, for when there is no coordinator. */
  tariff: textSetting,

  /** With a grid sensor, that is what gets booked. Otherwise it is load less PV. */
  ...gridMeterSettings,
  /** Everything the home uses, its appliances too. */
  loadEntity: entityListSetting,
  pvEntity: entityListSetting,
  /** For a PV reading that is negative while producing. */
  isPvInverted: z.boolean().default(false),
  /** The booked sensor also sees the battery, whose flow is then taken out. It holds until that has been measured. */
  meterIncludesBattery: z.boolean().default(false),
  /** The battery node that measures that flow. */
  battery: textSetting,

  /** The main fuse. */
  powerLimitKw: optionalNumberSetting(0.1, 10_000),
  phaseLimitKw: optionalNumberSetting(0.1, 10_000),
  /** Each phase's power or current, for the limit per phase. */
  phase1Entity: entitySetting,
  phase2Entity: entitySetting,
  phase3Entity: entitySetting,

  /** The grid operator's signal: a contact, or the limit itself as a power. */
  dimmingEntity: entitySetting,
  isDimmingInverted: z.boolean().default(false),
  dimmedLimitKw: numberSetting(0, 10_000, 4.2),

  /** Of its reasons and problems. Blank follows Home Assistant. */
  language: choiceSetting(['', ...LANGUAGES], ''),
  /** The inverter's export limit, which is lowered while exporting costs money. */
  exportLimitEntity: entitySetting.refine((id) => /^$|^(input_)?number\./.test(id), {
    error: 'must be a number entity',
  }),

  /** Decides and explains, and switches nothing. */
  isWatchOnly: z.boolean().default(false),
  /** Announces no profile to the coordinator, which then forecasts the home from its past. */
  isPlanPrivate: z.boolean().default(false),
  /** Used until a coordinator names its own. */
  slotMinutes: slotMinutesSetting,
});

export type HouseholdSettings = z.infer<typeof householdSettings>;
