import { DateTime } from 'luxon';
import { describe, expect, it } from 'vitest';
import { HOUR_MS } from '../../src/common/time';
import { pricesDuring } from '../../src/tariff/logic/price-slot';
import { csv, folderWith, load, runImport, times } from './support';

// The day on which the clocks go back, with a price of 100 per MWh less 10 for each hour.
const hours = times(25, (hour) => DateTime.fromISO('2026-10-25', { zone: 'Europe/Berlin' }).plus({ hours: hour }));
const perMwh = (hour) => 100 - 10 * hour;
const rows = (format, row) =>
  hours.map((start, hour) =>
    row(start.toFormat(format), start.plus({ hours: 1 }).toFormat(format), perMwh(hour), start),
  );
const METER = csv(
  'time,load_kwh',
  hours.map((start, hour) => `${start.toISO()},${1 + (hour % 2)}`),
);

async function pricesOf(content, ...flags) {
  const path = folderWith({ 'meter.csv': METER, 'prices.csv': content });
  const zone = flags.includes('--time-zone') ? [] : ['--time-zone', 'Europe/Berlin'];
  const result = await runImport(path, path('meter.csv'), '--prices', path('prices.csv'), ...zone, ...flags);
  const slots = hours.map(
    (start) => pricesDuring(result.scenario.prices, { startMs: +start, endMs: +start + HOUR_MS })!,
  );
  return {
    ...result,
    path,
    imports: slots.map(({ importPrice }) => importPrice),
    exports: slots.map(({ exportPrice }) => exportPrice),
  };
}

const ENTSOE = csv(
  '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|DE-LU"',
  rows('dd.MM.yyyy HH:mm', (from, to, price) => `"${from} - ${to}","${price}.00","EUR"`),
);
const NORD_POOL = csv(
  'Delivery Start (CET);Delivery End (CET);SE3 Price (EUR);SE4 Price (EUR)',
  rows('dd.MM.yyyy HH:mm:ss', (from, to, price) => `${from};${to};7.5;${price}`),
);
const BARE = csv(
  'time,import_price',
  rows('', (_from, _to, price, start) => `${start.toISO()},${price}`),
);

describe('a download of prices', () => {
  it.each([
    ['ENTSO-E', ENTSOE, []],
    ['ENTSO-E, for a home in another zone', ENTSOE, ['--time-zone', 'Europe/Helsinki']],
    [
      "ENTSO-E's newer form, with two auctions",
      csv(
        '"MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)","Intraday Period (CET/CEST)","Intraday Price (EUR/MWh)"',
        rows('dd/MM/yyyy HH:mm:ss', (from, to, price, start) =>
          [price, 1]
            .map(
              (value, index) =>
                `"${from}${start.hour === 2 ? ` (${start.isInDST ? 'CEST' : 'CET'})` : ''} - ${to}","BZN|DE-LU","Sequence Sequence ${index + 1}","${value}","",""`,
            )
            .join('\n'),
        ),
      ),
      [],
    ],
    [
      'SMARD',
      csv(
        'Datum von;Datum bis;Belgien [€/MWh] Originalauflösungen;Deutschland/Luxemburg [€/MWh] Originalauflösungen;DE/AT/LU [€/MWh]',
        rows('dd.MM.yyyy HH:mm', (from, to, price) => `${from};${to};1,50;${price},00;-`),
      ),
      [],
    ],
    [
      'SMARD in English',
      csv(
        'Start date;End date;Germany/Luxembourg [€/MWh] Calculated resolutions',
        rows('MMM d, yyyy h:mm a', (from, to, price) => `${from};${to};${price}.00`),
      ),
      [],
    ],
    ['Nord Pool', NORD_POOL, ['--price-column', 'SE4 Price (EUR)']],
    [
      "Octopus' rates, newest first",
      csv(
        'value_exc_vat,value_inc_vat,valid_from,valid_to',
        rows(
          '',
          (_from, _to, price, start) =>
            `1,${price / 10},${start.toUTC().toISO()},${start.plus({ hours: 1 }).toUTC().toISO()}`,
        ).reverse(),
      ),
      [],
    ],
    [
      "Home Assistant's history",
      csv(
        'entity_id,state,last_changed',
        rows(
          '',
          (_from, _to, price, start) => `sensor.spot,${price / 1000},${start.plus({ seconds: 2 }).toUTC().toISO()}`,
        ),
      ),
      [],
    ],
    ['a bare file with its unit', BARE, ['--price-unit', 'EUR/MWh']],
  ])('is read per kWh: %s', async (_, content, flags) => {
    expect((await pricesOf(content, ...flags)).imports).toEqual(times(25, (hour) => perMwh(hour) / 1000));
  });

  it('gives its currency and its export price', async () => {
    const agile = csv(
      'Period from,Period to,Agile Import price (p/kWh),Agile Export price (p/kWh)',
      rows('dd/MM/yyyy HH:mm', (from, to) => `${from},${to},22.26,10.61`),
    );
    const { scenario, imports, exports } = await pricesOf(agile);
    expect([scenario.currency, imports[0], exports[0]]).toEqual(['GBP', 0.2226, 0.1061]);
  });

  it('takes fees and VAT on import, and a fee off export', async () => {
    const { imports, exports, out } = await pricesOf(
      ENTSOE,
      '--fee-per-kwh',
      '0.15',
      '--vat-percent',
      '20',
      '--export-fee-per-kwh',
      '0.01',
    );
    expect([imports[0], exports[0]]).toEqual([0.3, 0.09]);
    expect(out).toContain('"Day-ahead Price [EUR/MWh]" in EUR/MWh');
  });

  it('may be added to a scenario later', async () => {
    const { path } = await pricesOf(ENTSOE);
    const { scenario } = await runImport(
      path,
      '--prices',
      path('prices.csv'),
      '--fee-per-kwh',
      '0.1',
      '--export-price',
      '0.05',
    );
    expect(scenario.prices[0]).toMatchObject({ importPrice: 0.2, exportPrice: 0.05 });
  });

  it.each([
    ['per MWh without saying so', BARE, [], /looks like a price per MWh.*--price-unit/],
    ['of several areas', NORD_POOL, [], /"SE3 Price \(EUR\)", "SE4 Price \(EUR\)".*--price-column/],
    ['in another currency', ENTSOE, ['--currency', 'SEK'], /in EUR, and the scenario is in SEK/],
  ])('%s is refused', async (_, content, flags, message) => {
    await expect(pricesOf(content, ...flags)).rejects.toThrow(message);
  });
});

it('a scenario whose prices cannot be per kWh says so', async () => {
  const { notices } = await load({ fields: { currency: 'EUR' } });
  expect(notices).toEqual([expect.stringContaining('looks like a price per MWh')]);
});
