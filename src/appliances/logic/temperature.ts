// Logic works in °C. Settings, sentences and curves use the unit that the user typed.
import { roundTo } from '../../common/numbers';

export type TemperatureUnit = '°C' | '°F';

/** No tank is wanted above 80 °C or below 80 °F, and no room above 40 °C or below 40 °F, so a setting needs no unit. */
export const FAHRENHEIT_ABOVE = { tank: 80, room: 40 };

export function unitOfSetting(value: number, of: keyof typeof FAHRENHEIT_ABOVE): TemperatureUnit {
  return value > FAHRENHEIT_ABOVE[of] ? '°F' : '°C';
}

export function settingInCelsius(value: number, of: keyof typeof FAHRENHEIT_ABOVE): number {
  return toCelsius(value, unitOfSetting(value, of));
}

export function toCelsius(value: number, unit: TemperatureUnit): number {
  return unit === '°F' ? (value - 32) / 1.8 : value;
}

export function fromCelsius(celsius: number, unit: TemperatureUnit, decimals = 1): number {
  return roundTo(unit === '°F' ? celsius * 1.8 + 32 : celsius, decimals);
}
