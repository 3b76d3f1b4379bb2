// The fields that make a scenario a whole home's: appliances, a power limit, a capacity tariff and a solar forecast.
import { z } from 'zod';
import {
  applianceOf,
  KW_PER_AMP,
  LOWEST_AMPS,
  MODELLED_PRESETS,
  MODELS,
  runMsOf,
  windowMsOf,
} from '../../backtest/whole-home/appliances';
import { roundTo } from '../../common/numbers';
import { HOUR_MS } from '../../common/time';
import { peakSettings, peakTariffOf } from '../../tariff/peak-settings';
import { numberFrom, path, timeOfDay } from './field-types';

const MAX_APPLIANCES = 50;
const CHARGER_KW = { lowest: roundTo(LOWEST_AMPS * KW_PER_AMP, 2), highest: 44 };

export const applianceFields = z.strictObject(
  {
    preset: z.enum(MODELLED_PRESETS, { error: `must be one of ${MODELLED_PRESETS.join(', ')}` }),
    home: z.string({ error: 'must be the id of a home, in quotes' }).trim().normalize().optional(),
    from: timeOfDay.optional(),
    readyBy: timeOfDay.optional(),
    energyKwh: numberFrom(0.1, 1000).optional(),
    powerKw: numberFrom(0.05, 100).optional(),
  },
  { error: 'must be an object such as { "preset": "car" }' },
);

const applianceSchema = applianceFields.transform((given, context) => {
  const refuse = (key: keyof typeof given, message: string): void =>
    void context.issues.push({ code: 'custom', input: given[key], path: [key], message });
  const { preset, powerKw = CHARGER_KW.lowest } = given;
  for (const key of ['energyKwh', 'powerKw'] as const)
    if (MODELS[preset].stages && given[key] !== undefined)
      refuse(key, 'must be left out, since the programme is fixed');
  const isOutOfRange = preset === 'car' && (powerKw < CHARGER_KW.lowest || powerKw > CHARGER_KW.highest);
  if (isOutOfRange) refuse('powerKw', `must be from ${CHARGER_KW.lowest} to ${CHARGER_KW.highest} for a car`);
  const appliance = applianceOf(given);
  const [runHours = 0, hours = 0] = [runMsOf(appliance), windowMsOf(appliance)].map((ms) => roundTo(ms / HOUR_MS, 2));
  if (!isOutOfRange && runHours > hours) {
    const message = `needs ${runHours} hours, but has only ${hours} from ${appliance.from} to ${appliance.readyBy}`;
    context.issues.push({ code: 'custom', input: given, message });
  }
  return appliance;
});

export const syntheticForecastSchema = z.strictObject({
  errorPercent: numberFrom(0, 100),
  biasPercent: numberFrom(-90, 300).default(0),
});

export const wholeHomeFields = {
  appliances: z
    .array(applianceSchema, { error: 'must be a list such as [{ "preset": "car" }]' })
    .max(MAX_APPLIANCES, { error: `must list at most ${MAX_APPLIANCES}` })
    .optional(),
  powerLimitKw: numberFrom(0.1, 10_000).optional(),
  capacityTariff: peakSettings.refine(peakTariffOf, { error: 'must have peakPricePerKw or peakSteps' }).optional(),
  solarForecast: z
    .union([path('must be the path of a CSV file'), syntheticForecastSchema], {
      error: 'must be the path of a CSV file, or a synthetic forecast such as { "errorPercent": 25 }',
    })
    .optional(),
};
