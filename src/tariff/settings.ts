import { z } from 'zod';
import {
  choiceSetting,
  commonSettings,
  entitySetting,
  numberSetting,
  timeZoneSetting,
} from '../platform/services/settings';
import { timetableSchema } from './logic/timetable';
import { peakSettings } from './peak-settings';

const priceSetting = numberSetting(-1e6, 1e6, 0);

export const tariffSettings = z
  .object({
    ...commonSettings,
    /** Where import prices come from. */
    source: choiceSetting(['entity', 'timetable', 'message'], 'entity'),
    /** Any price entity of a known integration, or a sensor with only a current price. */
    priceEntity: entitySetting,
    /** See `timetableSchema`. The editor saves null, or nothing, when it is not used. */
    timetable: z.preprocess((value) => value || undefined, timetableSchema.optional()).optional(),
    /** Added to each import price from an entity or a message, before VAT. A timetable's own prices are final. */
    feePerKwh: priceSetting,
    /** Adds the timetable's import price as a further fee, for grid charges that vary by the hour. */
    addsTimetable: z.boolean().default(false),
    /** Added to import prices from an entity or a message, and to their fees. */
    vatPercent: numberSetting(0, 100, 0),
    /**
     * `wholesale` is the import source's price before fees and VAT. `automatic` takes the export entity if one is
     * named, else the export prices of the timetable or message if it has any, else the fixed price.
     */
    exportSource: choiceSetting(['automatic', 'fixed', 'timetable', 'entity', 'wholesale'], 'automatic'),
    /** The fixed price paid per exported kWh. */
    exportPrice: priceSetting,
    exportEntity: entitySetting,
    /** Taken off each export price from an entity, and off the wholesale price. */
    exportFeePerKwh: priceSetting,
    ...peakSettings.shape,
    /** Empty: Home Assistant's. */
    timeZone: timeZoneSetting,
    /** Empty: Home Assistant's. */
    currency: z
      .string()
      .trim()
      .toUpperCase()
      .regex(/^([A-Z]{3})?$/, { error: 'must be a three-letter code such as EUR' })
      .default(''),
  })
  .superRefine((settings, context) => {
    const require = (key: keyof typeof settings, isNeeded: boolean, message: string): void => {
      if (isNeeded && !settings[key]) context.addIssue({ code: 'custom', path: [key], message });
    };
    const { source, exportSource, addsTimetable } = settings;
    require('priceEntity', source === 'entity', 'must name the entity that holds your prices');
    require('exportEntity', exportSource === 'entity', 'must name the entity that holds your export prices');
    require('timetable', source === 'timetable' || exportSource === 'timetable' || addsTimetable, 'must be filled in');
  });

export type TariffSettings = z.infer<typeof tariffSettings>;
