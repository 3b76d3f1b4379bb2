import { DateTime, IANAZone } from 'luxon';
import { z } from 'zod';
import { timetableSchema } from '../../tariff/logic/timetable';
import { LIMITS } from '../limits';
import { ROLES } from '../meters/meter';
import { readingSchema } from '../reading-options';
import { numberAboveZero, numberFrom, path, textThat, timeOfDay } from './field-types';
import { wholeHomeFields } from './whole-home-fields';

const LARGEST = 1e6;
const efficiency = numberAboveZero(1, ', such as 0.95').default(0.95);
const permission = z.boolean({ error: 'must be true or false' }).default(true);
const day = textThat(
  (text) => /^\d{4}-\d\d-\d\d$/.test(text) && DateTime.fromISO(text).isValid,
  'must be a date such as 2026-06-01',
);

export const batterySchema = z
  .strictObject({
    capacityKwh: numberFrom(0, LARGEST),
    reserveKwh: numberFrom(0, LARGEST).default(0),
    chargeKw: numberFrom(0, LARGEST),
    dischargeKw: numberFrom(0, LARGEST),
    chargeEfficiency: efficiency,
    dischargeEfficiency: efficiency,
    wearPerKwh: numberFrom(0, LIMITS.pricePerKwh).default(0),
    mayChargeFromGrid: permission,
    mayExport: permission,
  })
  .refine((battery) => !(battery.capacityKwh >= 0 && battery.reserveKwh > battery.capacityKwh), {
    path: ['reserveKwh'],
    error: 'must not be more than capacityKwh',
    when: ({ value }) => typeof value === 'object' && value !== null,
  });

export const flexibleSchema = z.strictObject({ maxDelayHours: numberFrom(0, 168), maxKw: numberAboveZero(LARGEST) });

export const scenarioSchema = z.strictObject({
  version: z.literal(1, { error: 'is not one that this release of Battery Commons reads' }).optional(),
  name: z.string().max(LIMITS.nameCharacters).optional(),

  timeZone: textThat((zone) => IANAZone.isValidZone(zone), 'must be a time zone such as Europe/Berlin'),
  currency: textThat((code) => /^[a-z]{3}$/i.test(code), 'must be a three-letter code such as EUR').toUpperCase(),
  homes: path('must be the path of a CSV file'),
  prices: z.union([path('must be the path of a CSV file'), timetableSchema], {
    error: 'must be the path of a CSV file, or a timetable such as { "importPrice": 0.3, "exportPrice": 0.08 }',
  }),
  pricesPublishedAt: timeOfDay.optional(),
  from: day.optional(),
  until: day.optional(),
  battery: batterySchema.optional(),
  flexible: flexibleSchema.optional(),
  ...wholeHomeFields,
  sharingFeePerKwh: numberFrom(0, LIMITS.pricePerKwh).default(0),
  importLimitKw: numberAboveZero(LARGEST).optional(),
  exportLimitKw: numberFrom(0, LARGEST).optional(),
  acLimitKw: numberAboveZero(LARGEST).optional(),
  curtails: z.boolean({ error: 'must be true or false' }).optional(),
  shares: z
    .record(z.string(), numberFrom(0, 1e9), { error: 'must give a number for each home, such as { "flat-1": 2 }' })
    .refine((shares) => Object.values(shares).some((share) => share > 0), { error: 'must have a share above 0' })
    .optional(),
  reading: readingSchema.optional(),
  meterRoles: z.record(z.string(), z.array(z.enum(ROLES))).optional(),
});

export type ScenarioFile = z.infer<typeof scenarioSchema>;
