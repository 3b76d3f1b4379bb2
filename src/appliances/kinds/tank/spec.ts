import { entitySetting, optionalNumberSetting } from '../../../platform/services/settings';
import { isIn } from '../../logic/control-words';
import type { Refuse, SettingsWith } from '../../logic/settings';
import type { ApplianceSpec } from '../../logic/spec';
import { settingInCelsius, type TemperatureUnit, toCelsius, unitOfSetting } from '../../logic/temperature';
import type { FlexiblePreset } from '../flexible/presets';
import { type FlexibleSettings, type FlexibleSpec, flexibleSpec } from '../flexible/spec';

const WATER_KWH_PER_LITRE_KELVIN = 0.00116;

export const tankFields = {
  /** Of the water or the room. Blank: the thermostat's own, or by message. */
  temperatureEntity: entitySetting,
  /** The lowest that is accepted, in °C or °F. With it, a water heater is planned by temperature. */
  minTemperature: optionalNumberSetting(20, 176),
  /** Surplus may raise a water heater's target up to this. */
  maxTemperature: optionalNumberSetting(20, 176),
  tankLitres: optionalNumberSetting(5, 5000),
};

export type TankSettings = FlexibleSettings & SettingsWith<typeof tankFields> & { preset?: string };

type Shared = 'minOnMs' | 'minOffMs' | 'allowedHours' | 'longestHoldMs' | 'fullHeatUpEveryMs';

export interface TankSpec extends ApplianceSpec, Pick<FlexibleSpec, Shared> {
  unit: TemperatureUnit;
  minC: number;
  maxC?: number;
  kwhPerKelvin?: number;
}

function waterHeaterOf({ switchEntity, temperatureEntity }: TankSettings): string | undefined {
  return [switchEntity, temperatureEntity].find((entityId) => isIn(['water_heater'], entityId));
}

export function checkTankSettings(settings: TankSettings, refuse: Refuse): void {
  const { minTemperature, maxTemperature } = settings;
  if (settings.preset === 'water-heater' && settings.temperatureEntity !== '' && minTemperature === undefined)
    refuse('minTemperature', 'is needed with temperatureEntity');
  if (maxTemperature === undefined || minTemperature === undefined) return;
  if (settingInCelsius(maxTemperature, 'tank') <= settingInCelsius(minTemperature, 'tank'))
    refuse('maxTemperature', 'must be above minTemperature');
}

export function tankSpec(settings: TankSettings, preset: FlexiblePreset, base: ApplianceSpec): TankSpec {
  const { switchEntity, temperatureEntity, minTemperature = 45, maxTemperature, tankLitres } = settings;
  const { minOnMs, minOffMs, allowedHours, longestHoldMs, fullHeatUpEveryMs } = flexibleSpec(settings, preset, base);
  const unit = unitOfSetting(minTemperature, 'tank');
  const temperature = { of: 'tank', unit } as const;
  const entityId = temperatureEntity || (isIn(['water_heater', 'climate'], switchEntity) ? switchEntity : '');
  const waterHeater = waterHeaterOf(settings);
  return {
    ...base,
    sensors: [{ topic: 'temperature', entityId, role: 'role/temperature', temperature }],
    // It is read also without a maximum, since a target of ours may have outlived that setting.
    target: waterHeater ? { entityId: waterHeater, temperature } : undefined,
    minOnMs,
    minOffMs,
    allowedHours,
    longestHoldMs,
    fullHeatUpEveryMs,
    unit,
    minC: toCelsius(minTemperature, unit),
    maxC: maxTemperature && settingInCelsius(maxTemperature, 'tank'),
    kwhPerKelvin: tankLitres && tankLitres * WATER_KWH_PER_LITRE_KELVIN,
  };
}
