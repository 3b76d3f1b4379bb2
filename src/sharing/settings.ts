import { z } from 'zod';
import { gridMeterSettings } from '../metering/grid-meter';
import { SHARING_RULES, STRATEGIES } from '../planning/market/terms';
import {
  choiceSetting,
  commonSettings,
  numberSetting,
  optionalNumberSetting,
  slotMinutesSetting,
  textSetting,
} from '../platform/services/settings';
import { idOf } from './protocol/topics';

const MAX_MEMBERS = 5000;

const daySetting = z.union([z.literal(''), z.iso.date()], { error: 'must be a date such as 2026-06-01' }).default('');

const memberSetting = z
  .object({
    /** As given to `battery-commons invite`, or as the household node is named. */
    name: z.string().trim().min(1, { error: 'must not be empty' }).max(200),
    /** Its weight in the battery's ownership. */
    share: numberSetting(0, 1e9, 1),
    /** Its first and last day, in the site's time zone. */
    joined: daySetting,
    left: daySetting,
    /** What its own connection carries, and the most that it can feed in: 0 for a home without solar. */
    connectionKw: optionalNumberSetting(0.1, 1e6),
    exportLimitKw: optionalNumberSetting(0, 1e6),
  })
  .refine(({ joined, left }) => left === '' || joined <= left, { error: 'leaves before it joins' });

export const coordinatorSettings = z.object({
  ...commonSettings,
  /** The tariff node and the battery node. Empty: the only one. */
  tariff: textSetting,
  battery: textSetting,
  strategy: choiceSetting(STRATEGIES, 'planned'),
  sharing: choiceSetting(SHARING_RULES, 'pooled'),
  /** Only these are admitted over a broker. Without one, every household node here is a member. */
  members: z
    .array(memberSetting)
    .max(MAX_MEMBERS)
    .refine((members) => new Set(members.map(({ name }) => idOf(name))).size === members.length, {
      error: 'lists the same home twice',
    })
    .default([]),

  /** The site's meter, which sees all homes and the battery. Without it the homes are added up. */
  ...gridMeterSettings,
  importLimitKw: optionalNumberSetting(0.1, 1e6),
  /** The most that the grid takes. The inverter enforces it, and the plan allows for it. */
  exportLimitKw: optionalNumberSetting(0, 1e6),

  /** `site`: one grid meter and one bill. `separate`: each home has its own supplier's bill. */
  metering: choiceSetting(['site', 'separate'], 'site'),
  feePerSharedKwh: numberSetting(0, 1e6, 0),
  standingChargePerDay: numberSetting(0, 1e9, 0),

  slotMinutes: slotMinutesSetting,
  /** A home that claims more than this is not believed. */
  maxHomeKw: numberSetting(1, 1e6, 100),
  /** The most that the site uses outside the homes, such as a lift. Learned if empty. */
  commonLoadKw: optionalNumberSetting(0, 1e6),
  /** For `lyapunov`: override the derived V and θ. */
  costWeight: optionalNumberSetting(1e-6, 1e9),
  targetLevelKwh: optionalNumberSetting(0, 1e9),
});

export type CoordinatorSettings = z.infer<typeof coordinatorSettings>;
