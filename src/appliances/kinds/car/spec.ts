import { choiceSetting, entitySetting, optionalNumberSetting, textSetting } from '../../../platform/services/settings';
import { SELECT_DOMAINS } from '../../logic/control-words';
import { entityOf, type Refuse, type SettingsWith } from '../../logic/settings';
import type { AdjustableSettings } from '../adjustable';
import { USUAL_TARGET_PERCENT } from '../flexible/presets';
import { DEPARTURES_EXAMPLE, type Departures, parseDepartures } from './departures';

export const CHARGE_MODES = ['cheapest', 'solar', 'now'] as const;
export type ChargeMode = (typeof CHARGE_MODES)[number];

export const carFields = {
  /** The car's level in %. Blank, with a capacity: by message. */
  levelEntity: entitySetting,
  capacityKwh: optionalNumberSetting(1, 1000),
  targetPercent: optionalNumberSetting(1, 100),
  /** Below this it charges at once. */
  minimumPercent: optionalNumberSetting(0, 100),
  /** It goes on up to this while energy is cheaper than in the coming days. */
  topUpPercent: optionalNumberSetting(1, 100),
  /** The weekdays on which it leaves at another time than `readyBy`. */
  departures: textSetting.refine((text) => parseDepartures(text) !== undefined, {
    error: `must be days with a time or "none", such as ${DEPARTURES_EXAMPLE}`,
  }),
  chargeMode: choiceSetting([...CHARGE_MODES], 'cheapest'),
  /** The select that puts the charger on one phase. */
  phaseEntity: entityOf(...SELECT_DOMAINS),
};

export type CarSettings = AdjustableSettings & SettingsWith<typeof carFields> & { kind?: string };

export interface CarSpec {
  capacityKwh: number;
  targetPercent: number;
  minimumPercent: number;
  /** The target, where there is no top-up. */
  topUpPercent: number;
  departures: Departures;
  chargeMode: ChargeMode;
}

export function hasLevel({ levelEntity, capacityKwh, kind }: CarSettings): boolean {
  return levelEntity !== '' || capacityKwh !== undefined || kind === 'car';
}

export function carSpecOf(settings: CarSettings): CarSpec {
  const { capacityKwh = 0, targetPercent = USUAL_TARGET_PERCENT, minimumPercent = 0, chargeMode } = settings;
  const topUpPercent = settings.topUpPercent ?? targetPercent;
  const departures = parseDepartures(settings.departures) ?? [];
  return { capacityKwh, targetPercent, minimumPercent, topUpPercent, departures, chargeMode };
}

export function checkCarSettings(settings: CarSettings, refuse: Refuse): void {
  if (!hasLevel(settings)) return;
  const { capacityKwh, targetPercent, minimumPercent, topUpPercent } = carSpecOf(settings);
  if (capacityKwh === 0) refuse('capacityKwh', 'is needed to charge a car to a level');
  if (settings.phaseEntity !== '' && (settings.phaseCount !== 3 || settings.setpointUnit !== 'A'))
    refuse('phaseEntity', 'needs a phaseCount of 3, and a setpoint in A');
  if (minimumPercent > targetPercent) refuse('minimumPercent', `must not be above the target of ${targetPercent}%`);
  if (topUpPercent < targetPercent) refuse('topUpPercent', `must not be below the target of ${targetPercent}%`);
}
