import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { wordProblem } from '../../src/common/explanation';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { createTestHost } from '../support/host';
import { daySlots, FORMATS } from './formats';
import { currentOnly, listing, madeBy, setUp, today, tomorrow, ZONE } from './rig';

describe('the tariff node', () => {
  it('adds fees and VAT, and sells at the wholesale price', async () => {
    const timetable = { importPrice: 0, periods: [{ from: '10:30', to: '11:00', importPrice: 0.1 }] };
    const saved = {
      feePerKwh: '0,1',
      vatPercent: 25,
      timetable,
      addsTimetable: true,
      exportSource: 'wholesale',
      exportFeePerKwh: 0.009,
    };
    const { ahead, handle, node } = await setUp(saved, listing(today));
    expect(today[10].perMwh).toBe(139);
    expect(ahead().slice(0, 2)).toMatchObject([
      { importPrice: 0.29875, exportPrice: 0.13, endMs: Date.parse('2026-06-01T08:30Z') },
      { importPrice: 0.42375, exportPrice: 0.13 },
    ]);
    expect(handle.locale()).toEqual({ timeZone: ZONE, currency: 'SEK' });
    expect(node.outlet.messages).toMatchObject([{ topic: 'price', payload: { importPrice: 0.29875 } }]);
  });

  it('pairs an export entity with its own slot length, and marks where it has to guess', async () => {
    const quarters = daySlots('2026-06-01', ZONE, 15).slice(40, 44);
    const { ahead } = await setUp({ exportEntity: 'sensor.sell' }, (house) => {
      listing(today)(house);
      listing(quarters, 'EPEX Spot', 'sensor.sell')(house);
    });
    expect(
      ahead()
        .slice(0, 5)
        .map((row) => [row.exportPrice, row.isEstimated]),
    ).toEqual([...quarters.map(({ perMwh }) => [perMwh / 1000, undefined]), [quarters[3].perMwh / 1000, true]]);
  });

  it("reads a timetable by Home Assistant's clock, unless it has a zone of its own", async () => {
    const timetable = { importPrice: 0.3, periods: [{ from: '10:00', to: '11:00', importPrice: 0.1 }] };
    expect((await setUp({ source: 'timetable', timetable, exportPrice: 0.07 })).ahead()[0]).toMatchObject({
      importPrice: 0.1,
      exportPrice: 0.07,
    });
    expect((await setUp({ source: 'timetable', timetable, timeZone: 'UTC' })).ahead()[0]).toMatchObject({
      importPrice: 0.3,
    });
  });

  it('fills a missing row and marks it estimated, but leaves a long gap unknown', async () => {
    const { ahead } = await setUp(
      {},
      listing(
        today.filter((_, hour) => ![12, 16, 17, 18].includes(hour)),
        'ENTSO-E',
      ),
    );
    const filled = {
      startMs: +today[12].start,
      endMs: +today[12].end,
      importPrice: (today[11].perMwh + today[13].perMwh) / 2000,
    };
    expect(ahead().filter((row) => row.isEstimated)).toMatchObject([filled]);
    expect(ahead()).toHaveLength(14 - 3);
  });

  it('never takes a null tomorrow for free energy', async () => {
    const { ahead } = await setUp({}, (house) => {
      listing(today, 'Nord Pool custom')(house);
      const raw_tomorrow = tomorrow.map(({ start, end }) => ({ start: start.toISO(), end: end.toISO(), value: null }));
      house.setState('sensor.price', 1, { raw_tomorrow, tomorrow_valid: true });
    });
    expect(ahead().at(-1)?.endMs).toBe(+tomorrow[0].start);
  });

  it("finds Octopus's two days from its current-rate sensor", async () => {
    const meter = 'octopus_energy_electricity_1_2';
    const { ahead, house, codes } = await setUp({ priceEntity: `sensor.${meter}_current_rate` }, (house) => {
      house.setState(`sensor.${meter}_current_rate`, 9, { unit_of_measurement: 'GBP/kWh' });
      listing(today, 'Octopus', `event.${meter}_current_day_rates`)(house);
      house.setState(`event.${meter}_next_day_rates`, 'unknown');
    });
    expect([ahead().length, ahead()[0]?.importPrice, codes()]).toEqual([14, 0.139, []]);
    listing(tomorrow, 'Octopus', `event.${meter}_next_day_rates`)(house);
    expect(ahead()).toHaveLength(38);
  });

  it('asks Nord Pool for each day until it has it, and then no more', async () => {
    const { ahead, host, house, codes } = await setUp({}, (house) => {
      currentOnly(house);
      madeBy(house, 'nordpool', 'NL-current_price');
      const respond = ({ data }) => {
        if (data.date === '2026-06-02' && house.clock.nowMs() < Date.parse('2026-06-01T11:00Z'))
          throw new Error('Empty response');
        return { BE: [], ...FORMATS['Nord Pool core'](daySlots(data.date, ZONE, 60)).actionResponse };
      };
      house.onAction('nordpool.get_prices_for_date', respond, 'always');
    });
    expect(house.calls.map(({ data }) => data)).toEqual([{ config_entry: 'entry', date: '2026-06-01' }]);
    expect(ahead()).toHaveLength(14);
    await host.clock.advance(2.5 * HOUR_MS);
    expect(codes()).toEqual([]);
    await host.clock.advance(5.5 * HOUR_MS);
    expect(ahead().at(-1)?.endMs).toBe(+tomorrow[23].end);
    expect(house.calls).toHaveLength(1 + 5);
  });

  it('asks Tibber for tomorrow too, and lives on the current price while that fails', async () => {
    const { ahead, host, house, codes } = await setUp({}, (house) => {
      currentOnly(house);
      madeBy(house, 'tibber');
    });
    await host.clock.advance(MINUTE_MS);
    expect([ahead().map((row) => row.importPrice), codes()]).toEqual([[0.3], ['prices-not-fetched']]);
    const respond = ({ data }) =>
      FORMATS.Tibber([...today, ...tomorrow].filter(({ start }) => +start < Date.parse(data.end))).actionResponse;
    house.onAction('tibber.get_prices', respond, 'always');
    await host.clock.advance(6 * MINUTE_MS);
    expect([ahead().length, ahead()[0]?.importPrice, codes()]).toEqual([38, 0.139, []]);
  });

  it("joins Amber's running price to its forecast", async () => {
    const { ahead, house } = await setUp({}, (house) => {
      const running = {
        start_time: '2026-06-01T08:00:01+00:00',
        end_time: '2026-06-01T09:00:00+00:00',
        channel_type: 'feed_in',
      };
      house.setState('sensor.price', 0.5, { unit_of_measurement: '$/kWh', ...running });
      madeBy(house, 'amberelectric', 'site-current-feed_in');
      house.onAction(
        'amberelectric.get_forecasts',
        () => FORMATS["Amber's action"](today.slice(11)).actionResponse,
        'always',
      );
    });
    expect(house.calls[0]?.data).toEqual({ config_entry_id: 'entry', channel_type: 'feed_in' });
    expect(
      ahead()
        .slice(0, 2)
        .map((row) => row.importPrice),
    ).toEqual([0.5, 0.176]);
  });

  it('keeps the past of a sensor with only a current price, however long it stays unchanged', async () => {
    const { handle, host, house } = await setUp({}, currentOnly);
    await host.clock.advance(5 * HOUR_MS);
    currentOnly(house, 0.1);
    const rows = handle.prices({ startMs: 0, endMs: host.clock.nowMs() + DAY_MS });
    expect(rows.map((row) => row.importPrice)).toEqual([...Array(20).fill(0.3), 0.1]);
    expect(rows.some((row) => row.isEstimated)).toBe(false);
  });

  it('keeps its prices through a crash while Home Assistant is away, and says when they run out', async () => {
    const first = await setUp({}, listing(today));
    const { ahead, host, codes, handle } = await setUp({}, (house) => house.setOnline(false), first.host);
    expect(ahead()).toHaveLength(14);
    expect(handle.locale().timeZone).toBe(ZONE);
    await host.clock.advance(15 * HOUR_MS);
    expect(ahead()).toMatchObject([{ isEstimated: true }]);
    await host.clock.advance(2 * HOUR_MS);
    expect(ahead()).toEqual([]);
    expect(codes()).not.toEqual([]);
  });

  it('finds the right hour when the clocks went back between the save and the load', async () => {
    const day = daySlots('2026-10-25', ZONE, 60);
    const first = await setUp({}, listing(day, 'ENTSO-E'), createTestHost({ start: '2026-10-25T00:30:00Z' }));
    await first.node.stop(false);
    await first.host.clock.advance(HOUR_MS);
    const { ahead } = await setUp({}, (house) => house.setOnline(false), first.host);
    // It is 02:30 for the second time, in the fourth hour of the day.
    expect(ahead().map((row) => row.importPrice)).toEqual(day.slice(3).map(({ perMwh }) => perMwh / 1000));
  });

  it('opens a state file of version 1', async () => {
    const host = createTestHost({ start: '2026-06-01T08:00:00Z' });
    const file = readFileSync(join(__dirname, '../fixtures/stored/tariff-v1.json'), 'utf8');
    host.disk.files.set('tariff-tariff.json', file);
    const { ahead } = await setUp({ source: 'message' }, undefined, host);
    expect(ahead()).toMatchObject([{ importPrice: 0.31, exportPrice: 0.08 }]);
  });

  it('forgets the saved prices of another entity', async () => {
    const first = await setUp({}, listing(today));
    await first.node.stop(false);
    const { ahead, codes } = await setUp({ priceEntity: 'sensor.other' }, undefined, first.host);
    expect([ahead(), codes()]).toEqual([[], ['entity-missing']]);
  });

  it('lists the keys of an unknown format, and recovers by itself', async () => {
    const { node, host, house, codes } = await setUp({}, (house) =>
      house.setState('sensor.price', 'on', { hourly: [{ cost: 1 }] }),
    );
    expect(wordProblem(node.outlet.problems[0]).cause).toContain('hourly (cost)');
    listing(today)(house);
    await host.clock.advance(MINUTE_MS);
    expect(codes()).toEqual([]);
  });

  it('takes lists, single prices and entity states by message', async () => {
    const { node, ahead, host, codes } = await setUp({ source: 'message' });
    expect(codes()).toEqual(['no-price']);
    node.input({ topic: 'prices', payload: 25, unit: 'ct/kWh' });
    await host.clock.advance(5 * HOUR_MS);
    expect(ahead()).toMatchObject([{ importPrice: 0.25, exportPrice: 0 }]);
    const payload = [{ start: '2026-06-01T13:00Z', end: '2026-06-01T14:00Z', importPrice: 0.4, exportPrice: 0.1 }];
    node.input({ topic: 'prices', payload });
    expect(ahead()).toMatchObject([{ importPrice: 0.4, exportPrice: 0.1 }]);
    node.input({ topic: 'prices', payload: FORMATS['Frank Energie'](tomorrow).state });
    expect(ahead()).toHaveLength(25);
  });

  it.each([
    [{ topic: 'price', payload: 1 }, '"prices" or "export-prices"'],
    [{ topic: 'prices', payload: 'dear' }, 'must be a price'],
    [{ topic: 'prices', payload: [{ cost: 1 }] }, 'No row has a start and a price'],
    [{ topic: 'prices', payload: 1, unit: 'W' }, 'the unit "W"'],
  ])('refuses the message %j by its fault', async (message, text) => {
    const { node } = await setUp({ source: 'message' });
    expect(() => node.input(message)).toThrow(text);
  });
});
