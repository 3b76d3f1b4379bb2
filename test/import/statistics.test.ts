import { readFileSync } from 'node:fs';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { HOUR_MS } from '../../src/common/time';
import { netLoadHistory } from '../../src/metering/statistics';
import { systemClock } from '../../src/platform/clock/system-clock';
import { createHouse } from '../../src/simulation/stand-in/house';
import { serveHouse } from '../../src/simulation/stand-in/server';
import { folderWith, runImport, times } from './support';

const FIRST_MS = Date.parse('2025-06-01T00:00:00Z');
const TOKEN = 'a-token-to-keep-secret';
const JUNE = ['--from', '2025-06-01', '--until', '2025-06-30'];

/** An undefined amount is an hour without a row. */
function houseWith(amountsById) {
  const house = createHouse({ clock: systemClock, timeZone: 'Europe/Oslo', currency: 'NOK' });
  for (const [id, amounts] of Object.entries<any>(amountsById)) {
    const rows = amounts.map((amount, hour) => {
      const start = FIRST_MS + hour * HOUR_MS;
      return { start, end: start + HOUR_MS, [id.endsWith('power') ? 'mean' : 'change']: amount };
    });
    house.statistics.set(
      id,
      rows.filter((_, hour) => amounts[hour] !== undefined),
    );
  }
  return house;
}

async function urlOf(house) {
  const server = await serveHouse(house, { token: TOKEN });
  onTestFinished(() => server.close());
  return server.url;
}

afterEach(() => vi.unstubAllEnvs());

describe('the net load of the past', () => {
  const netOf = async (amountsById, hours) => {
    const sources = Object.keys(amountsById).map(
      (statisticId, index) => ({ statisticId, sign: index ? -1 : 1 }) as const,
    );
    const span = { startMs: FIRST_MS, endMs: FIRST_MS + hours * HOUR_MS };
    const rows = await netLoadHistory(houseWith(amountsById).connect(), sources, span);
    return rows.map(({ startMs, netKwh }) => [(startMs - FIRST_MS) / HOUR_MS, netKwh]);
  };

  it('sums meters and power sensors by their signs, where all are known', async () => {
    const net = await netOf({ 'sensor.load': [2, 2, 2], 'sensor.pv_power': [0.5, undefined, 3] }, 3);
    expect(net).toEqual([
      [0, 1.5],
      [2, -1],
    ]);
  });

  it('spreads what a meter counted during an outage, and leaves out a glitch', async () => {
    const net = await netOf({ 'sensor.load': [1, undefined, 4, 9000, 1] }, 5);
    expect(net).toEqual([
      [0, 1],
      [1, 2],
      [2, 2],
      [4, 1],
    ]);
  });

  it('has every hour once over several requests', async () => {
    expect(await netOf({ 'sensor.load': times(5000, () => 1) }, 5000)).toEqual(times(5000, (hour) => [hour, 1]));
  });

  it('is empty when a source has no statistics', async () => {
    expect(await netOf({ 'sensor.load': [1], 'sensor.pv': [] }, 1)).toEqual([]);
  });
});

describe('an import from Home Assistant', () => {
  const statistics = {
    'sensor.old_meter': [1],
    'sensor.new_meter': [undefined, 0, 0.5],
    'sensor.export': [0, 1, 0],
    'sensor.roof': [0, 5, 0],
    'sensor.charged': [0, 3, 0],
    'sensor.discharged': [0, 0, 2],
  };
  const grid = (meter) => ({ type: 'grid', stat_energy_from: meter, number_energy_price: 1.5 });
  const energy_sources = [
    grid('sensor.old_meter'),
    { ...grid('sensor.new_meter'), stat_energy_to: 'sensor.export', number_energy_price_export: 0.4 },
    { type: 'solar', stat_energy_from: 'sensor.roof' },
    { type: 'battery', stat_energy_from: 'sensor.discharged', stat_energy_to: 'sensor.charged' },
  ];

  it("follows the Energy settings, takes out the battery's flow, and never shows the token", async () => {
    const house = houseWith(statistics);
    house.onCommand('energy/get_prefs', () => ({ energy_sources }));
    vi.stubEnv('HOME_ASSISTANT_TOKEN', TOKEN);
    const path = folderWith();
    const { load, pv, scenario, out, err } = await runImport(path, '--home-assistant', await urlOf(house), ...JUNE);
    expect([load, pv]).toEqual([
      [1, 1, 2.5],
      [0, 5, 0],
    ]);
    expect(scenario).toMatchObject({ timeZone: 'Europe/Oslo', currency: 'NOK', startMs: FIRST_MS });
    expect(scenario.prices[0]).toMatchObject({ importPrice: 1.5, exportPrice: 0.4 });
    expect(out + err + readFileSync(path('scenario.json'))).not.toContain(TOKEN);
    expect(house.calls).toEqual([]);
  });

  it.each(['statistics', 'states'])("takes the price entity's past from its %s", async (kept) => {
    const house = houseWith({ 'sensor.meter': [1, 2, 1] });
    const prices = [80, 95, -5].map((price, hour) => ({ start: FIRST_MS + hour * HOUR_MS, price }));
    if (kept === 'statistics')
      house.statistics.set(
        'sensor.spot',
        prices.map(({ start, price }) => ({ start, end: start + HOUR_MS, mean: price })),
      );
    house.onCommand('history/history_during_period', () => ({
      'sensor.spot':
        kept === 'states' ? prices.map(({ start, price }) => ({ s: String(price), lu: start / 1000 + 0.4 })) : [],
    }));
    house.setState('sensor.spot', '1', { unit_of_measurement: 'øre/kWh' });
    house.onCommand('energy/get_prefs', () => ({
      energy_sources: [{ type: 'grid', stat_energy_from: 'sensor.meter', entity_energy_price: 'sensor.spot' }],
    }));
    vi.stubEnv('HOME_ASSISTANT_TOKEN', TOKEN);
    const { scenario } = await runImport(folderWith(), await urlOf(house), ...JUNE, '--fee-per-kwh', '0.5');
    expect(scenario.prices.slice(0, 3).map(({ importPrice }) => importPrice)).toEqual([1.3, 1.45, 0.45]);
  });

  it('takes out a battery that is metered by direction, and gives a new scenario its capacity', async () => {
    const house = houseWith({ ...statistics, 'sensor.from_grid': [0, 1, 0], 'sensor.from_sun': [0, 2, 0] });
    house.setState('sensor.capacity', 9600, { unit_of_measurement: 'Wh' });
    const battery = {
      type: 'battery',
      stat_energy_from_grid: 'sensor.from_grid',
      stat_energy_from_solar: 'sensor.from_sun',
      stat_energy_to_home: 'sensor.discharged',
      entity_capacity: 'sensor.capacity',
    };
    house.onCommand('energy/get_prefs', () => ({ energy_sources: energy_sources.with(3, battery as any) }));
    vi.stubEnv('HOME_ASSISTANT_TOKEN', TOKEN);
    const { load, scenario } = await runImport(folderWith(), '--home-assistant', await urlOf(house), ...JUNE);
    expect([load, scenario.battery.capacityKwh]).toEqual([[1, 1, 2.5], 9.6]);
  });

  it("takes the home's consumption where there is no grid meter", async () => {
    const house = houseWith(statistics);
    house.onCommand('energy/get_prefs', () => ({ energy_sources: [{ type: 'home', stat_energy_to: 'sensor.roof' }] }));
    vi.stubEnv('HOME_ASSISTANT_TOKEN', TOKEN);
    expect((await runImport(folderWith(), '--home-assistant', await urlOf(house), ...JUNE)).load).toEqual([0, 5, 0]);
  });

  it('without Energy settings asks for a sensor, and then uses it', async () => {
    const house = houseWith(statistics);
    house.setState('sensor.hall', '21', { unit_of_measurement: '°C' });
    const path = folderWith({ token: `${TOKEN}\r\n` });
    const words = [await urlOf(house), '--token-file', path('token'), ...JUNE];
    await expect(runImport(path, ...words)).rejects.toThrow(/name no meters.*--load/);
    await expect(runImport(path, ...words, '--load', 'sensor.typo')).rejects.toThrow(/no long-term.*"sensor.typo"/);
    await expect(runImport(path, ...words, '--load', 'sensor.hall')).rejects.toThrow(/"sensor.hall".*"°C"/);
    expect((await runImport(path, ...words, '--load', 'sensor.roof')).load).toEqual([0, 5, 0]);
  });

  it('names a missing or refused token without showing it', async () => {
    const url = await urlOf(houseWith({}));
    const failure = (...words) => runImport(folderWith(), url, ...words).catch((error) => error.message);
    vi.stubEnv('HOME_ASSISTANT_TOKEN', '');
    expect(await failure()).toContain('HOME_ASSISTANT_TOKEN');
    expect(await failure('--token-file', TOKEN)).not.toContain(TOKEN);
    vi.stubEnv('HOME_ASSISTANT_TOKEN', 'wrong-secret');
    expect(await failure()).toMatch(/^(?!.*wrong-secret).*token/);
  });
});
