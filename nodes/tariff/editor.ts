import { PEAK_STEPS_EXAMPLE, parsePeakSteps } from '../../src/tariff/logic/peak-steps';
import { combobox } from '../shared/browser/combobox';
import { KINDS } from '../shared/browser/entities';
import { entity } from '../shared/browser/entity-field';
import { always, choice, field, money, name, number, text, time, toggle } from '../shared/browser/fields';
import { type Condition, type Dialog, type Form, isBlank, textOf, type Values } from '../shared/browser/form';
import { connectionRow, energyButton } from '../shared/browser/home-rows';
import { type InputOptions, savedNumber } from '../shared/browser/inputs';
import { note } from '../shared/browser/layout';
import { homeAssistantLink } from '../shared/browser/links';
import { fromEnergySettings } from './browser/energy-fill';
import { entityPreview, lessExportFee, withFeeAndVat } from './browser/preview';
import { timetableField } from './browser/timetable';
import { PRICE_RANGE } from './browser/timetable-draft';

const isFromEntity: Condition = ({ source }) => source === 'entity';
const hasFees: Condition = ({ source }) => source !== 'timetable';
const usesTimetable: Condition = ({ source, exportSource, addsTimetable }) =>
  source === 'timetable' || exportSource === 'timetable' || addsTimetable === true;
const mayNameExportEntity: Condition = ({ exportSource }) => exportSource === 'automatic' || exportSource === 'entity';
const exportsByEntity: Condition = (values) => mayNameExportEntity(values) && !isBlank(values.exportEntity);

const hasPeak: Condition = ({ peakPricePerKw, peakSteps }) => Number(peakPricePerKw) > 0 || !isBlank(peakSteps);

function peakStepsFault({ peakSteps }: Values): string | undefined {
  return parsePeakSteps(textOf(peakSteps))
    ? undefined
    : `List rising kW with their charges, as in ${PEAK_STEPS_EXAMPLE}.`;
}

function timeZoneControl(input: InputOptions, dialog: Dialog): unknown {
  return combobox(dialog, input, (typed) =>
    Intl.supportedValuesOf('timeZone')
      .filter((zone) => zone.toLowerCase().includes(typed.trim().toLowerCase().replaceAll(' ', '_')))
      .map((zone) => ({ text: zone, title: zone })),
  );
}

function timeZoneFault(zone: unknown): string | undefined {
  try {
    new Intl.DateTimeFormat('en', { timeZone: textOf(zone).trim() || undefined });
    return undefined;
  } catch {
    return 'Pick a time zone such as Europe/Berlin.';
  }
}

function currencyFault({ currency }: Values): string | undefined {
  return /^([a-z]{3})?$/i.test(textOf(currency).trim()) ? undefined : 'Enter three letters, such as EUR.';
}

const fromHome = (value: string | undefined): string | undefined => value && `${value}, from Home Assistant`;

export const tariffForm: Form = {
  type: 'commons-tariff',
  title: 'tariff',
  canvas: { icon: 'commons-tariff.svg', color: '#f0d48a' },
  label: () => 'Tariff',
  rows: [
    name('Tariff'),
    homeAssistantLink(),
    connectionRow,
    energyButton(fromEnergySettings),
    choice('source', 'Prices from', [
      ['entity', 'An entity in Home Assistant'],
      ['timetable', 'A timetable, or one flat price'],
      ['message', 'Messages'],
    ]),
    entity('priceEntity', 'Price entity', KINDS.price, { when: isFromEntity, isRequired: always }),
    { when: isFromEntity, view: entityPreview('priceEntity', withFeeAndVat) },
    note(
      'plain',
      'Send this node messages with the topic “prices”. The help shows their form.',
      ({ source }) => source === 'message',
    ),
    timetableField(usesTimetable),
  ],
  sections: [
    {
      title: 'Fees and VAT',
      when: (values) => hasFees(values) || values.addsTimetable === true,
      rows: [
        money('feePerKwh', 'Fee', 'kWh', PRICE_RANGE, { hint: 'Added to each import price, before VAT.' }),
        number('vatPercent', 'VAT', '%', [0, 100], { fallback: 0 }),
        toggle('addsTimetable', 'Add a timetable of fees', {
          hint: 'For grid charges that vary by the hour. The timetable appears above.',
        }),
      ],
    },
    {
      title: 'Export',
      rows: [
        choice('exportSource', 'Export prices from', [
          ['automatic', 'Whichever is filled in'],
          ['fixed', 'A fixed price'],
          ['entity', 'An entity'],
          ['timetable', 'The timetable'],
          ['wholesale', 'The import price before fees and VAT'],
        ]),
        money('exportPrice', 'Export price', 'kWh', PRICE_RANGE, {
          when: (values) =>
            values.exportSource === 'fixed' || (values.exportSource === 'automatic' && !exportsByEntity(values)),
          hint: ({ source, exportSource }) =>
            source === 'timetable' && exportSource === 'automatic' ? 'Used where the timetable gives none.' : undefined,
        }),
        entity('exportEntity', 'Export entity', KINDS.price, {
          when: mayNameExportEntity,
          isRequired: ({ exportSource }) => exportSource === 'entity',
        }),
        money('exportFeePerKwh', 'Export fee', 'kWh', PRICE_RANGE, {
          when: (values) => exportsByEntity(values) || values.exportSource === 'wholesale',
          hint: 'Taken off each export price.',
        }),
        { when: exportsByEntity, view: entityPreview('exportEntity', lessExportFee) },
      ],
    },
    {
      title: 'Capacity tariff',
      rows: [
        money('peakPricePerKw', 'Peak price', 'kW', [0, 1e6], {
          hint: 'For each month, on its highest import. For one home, not a neighbourhood.',
        }),
        text('peakSteps', 'Peak steps', {
          hint: `The month’s charge from each kW on, as in ${PEAK_STEPS_EXAMPLE}.`,
          check: peakStepsFault,
        }),
        choice(
          'peakMinutes',
          'Measured over',
          [15, 30, 60].map((minutes) => [String(minutes), `${minutes} minutes`] as const),
          { fallback: 15, toSaved: savedNumber, when: hasPeak },
        ),
        number('peakDays', 'Highest days', 'days', [1, 10], {
          fallback: 1,
          hint: 'The peak is the mean of this many days’ highest.',
          when: hasPeak,
          check: ({ peakDays }) => (Number.isInteger(Number(peakDays ?? 1)) ? undefined : 'Enter a whole number.'),
        }),
        number('peakFreeKw', 'Free up to', 'kW', [0, 10_000], { fallback: 0, when: hasPeak }),
        time('peakFrom', 'Counts from', { when: hasPeak }),
        time('peakUntil', 'Counts until', { when: hasPeak }),
        toggle('isPeakWeekdaysOnly', 'Counts on weekdays only', { when: hasPeak }),
      ],
    },
    {
      title: 'Time zone and currency',
      rows: [
        field(
          'timeZone',
          'Time zone',
          { placeholder: (_values, dialog) => fromHome(dialog.home()?.timeZone) },
          timeZoneControl,
          timeZoneFault,
        ),
        text('currency', 'Currency', {
          placeholder: (_values, dialog) => fromHome(dialog.home()?.currency),
          check: currencyFault,
        }),
      ],
    },
  ],
};
