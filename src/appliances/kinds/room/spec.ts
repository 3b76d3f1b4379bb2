import { HOUR_MS } from '../../../common/time';
import { entitySetting, optionalNumberSetting, textSetting } from '../../../platform/services/settings';
import { isIn, SELECT_DOMAINS } from '../../logic/control-words';
import { type DailyHours, minuteOfDay } from '../../logic/deadline';
import { entityOf, type Refuse, type SettingsWith, timeOfDaySetting } from '../../logic/settings';
import type { ApplianceSpec } from '../../logic/spec';
import { settingInCelsius, type TemperatureUnit, unitOfSetting } from '../../logic/temperature';
import type { FlexiblePreset } from '../flexible/presets';
import { flexibleSpec } from '../flexible/spec';
import type { TankSettings } from '../tank/spec';
import { ROOM_PRESETS } from './presets';

/** SG Ready allows no longer block. */
const SG_READY_BLOCK_MS = 2 * HOUR_MS;

export const roomFields = {
  /** A `climate` entity, or an SG Ready select. */
  thermostatEntity: entityOf('climate', ...SELECT_DOMAINS),
  /** The select's options. Blank: the obvious ones. */
  blockOption: textSetting,
  boostOption: textSetting,
  /** The comfort band, in °C or °F. */
  comfortLow: optionalNumberSetting(5, 95),
  comfortHigh: optionalNumberSetting(5, 95),
  /** Another band for some hours of each day. A blank edge stays as it is. */
  setbackFrom: timeOfDaySetting,
  setbackUntil: timeOfDaySetting,
  setbackLow: optionalNumberSetting(5, 95),
  setbackHigh: optionalNumberSetting(5, 95),
  /** A sensor or a weather entity. Blank: the first weather entity. */
  outdoorEntity: entitySetting,
};

export type RoomSettings = TankSettings & SettingsWith<typeof roomFields> & { kind?: string };

export interface Band {
  lowC: number;
  highC: number;
}

export interface RoomSpec extends ApplianceSpec {
  unit: TemperatureUnit;
  band: Band;
  setback?: Band & DailyHours;
  sgReady?: { blockOption: string; boostOption: string };
  minOnMs: number;
  minOffMs: number;
  longestBlockMs: number;
}

function bandOf(low = 0, high = 0): Band {
  return { lowC: settingInCelsius(low, 'room'), highC: settingInCelsius(high, 'room') };
}

export function checkRoomSettings(settings: RoomSettings, refuse: Refuse): void {
  if ((settings.kind || ROOM_PRESETS[settings.preset ?? '']?.kind) !== 'room') return;
  const { thermostatEntity, comfortLow, comfortHigh, setbackFrom, setbackUntil } = settings;
  for (const key of ['thermostatEntity', 'comfortLow', 'comfortHigh'] as const)
    if (!settings[key]) refuse(key, 'is needed for heating or cooling');
  if (isIn(SELECT_DOMAINS, thermostatEntity) && settings.temperatureEntity === '')
    refuse('temperatureEntity', 'is needed with an SG Ready select');
  const hasSetback = setbackFrom || setbackUntil || (settings.setbackLow ?? settings.setbackHigh);
  for (const key of ['setbackFrom', 'setbackUntil'] as const)
    if (hasSetback && !settings[key]) refuse(key, 'is needed for a setback');
  if (!comfortLow || !comfortHigh) return;
  const isEmpty = ({ lowC, highC }: Band): boolean => highC <= lowC;
  if (isEmpty(bandOf(comfortLow, comfortHigh))) refuse('comfortHigh', 'must be above comfortLow');
  else if (isEmpty(bandOf(settings.setbackLow ?? comfortLow, settings.setbackHigh ?? comfortHigh)))
    refuse('setbackHigh', 'must be above setbackLow');
}

export function roomSpec(settings: RoomSettings, preset: FlexiblePreset, base: ApplianceSpec): RoomSpec {
  const { thermostatEntity: entityId, comfortLow = 0, comfortHigh, blockOption, boostOption } = settings;
  const { minOnMs, minOffMs, longestHoldMs = Number.POSITIVE_INFINITY } = flexibleSpec(settings, preset, base);
  const unit = unitOfSetting(comfortLow, 'room');
  const temperature = { of: 'room', unit } as const;
  const [fromMinute, untilMinute] = [settings.setbackFrom, settings.setbackUntil].map(minuteOfDay);
  const setback = bandOf(settings.setbackLow ?? comfortLow, settings.setbackHigh ?? comfortHigh);
  const isSgReady = isIn(SELECT_DOMAINS, entityId);
  return {
    ...base,
    switchEntity: entityId,
    isSupplyUntouched: true,
    target: { entityId, temperature },
    outdoor: { entityId: settings.outdoorEntity, temperature },
    sensors: [
      { topic: 'temperature', entityId: settings.temperatureEntity || entityId, role: 'role/temperature', temperature },
    ],
    unit,
    band: bandOf(comfortLow, comfortHigh),
    setback:
      fromMinute === undefined || untilMinute === undefined ? undefined : { ...setback, fromMinute, untilMinute },
    sgReady: isSgReady ? { blockOption, boostOption } : undefined,
    minOnMs,
    minOffMs,
    longestBlockMs: isSgReady ? Math.min(longestHoldMs, SG_READY_BLOCK_MS) : longestHoldMs,
  };
}
