import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { HOUR_MS, isoSeconds } from '../../src/common/time';
import { folderWith, runImport } from '../import/support';
import { startRealHomeAssistant } from '../support/real-home-assistant';

const FIRST_MS = Date.parse('2025-01-10T00:00:00Z');
let real;

beforeAll(async () => {
  real = await startRealHomeAssistant({ recorder: true, timeZone: 'Europe/Oslo', currency: 'NOK' });
});
afterAll(() => real?.stop());

/** An undefined total is an hour in which Home Assistant was down. */
function addMeter(statistic_id, unit_of_measurement, totals) {
  const stats = totals
    .map((sum, hour) => ({ start: isoSeconds(FIRST_MS + hour * HOUR_MS), state: sum, sum }))
    .filter(({ sum }) => sum !== undefined);
  return real.importStatistics(statistic_id, unit_of_measurement, stats);
}

it("imports a home by the real Energy settings, across units and an outage, without its battery's flow", async () => {
  await addMeter('test:import', 'kWh', [1, 1, undefined, 2]);
  await addMeter('test:export', 'kWh', [0, 1, 1, 1]);
  await addMeter('test:roof', 'Wh', [0, 5000, 5000, 5000]);
  await addMeter('test:charged', 'kWh', [0, 3, 3, 3]);
  await addMeter('test:discharged', 'kWh', [0, 0, 2, 2]);
  const grid = { type: 'grid', stat_energy_from: 'test:import', stat_energy_to: 'test:export', cost_adjustment_day: 0 };
  const solar = { type: 'solar', stat_energy_from: 'test:roof' };
  const battery = { type: 'battery', stat_energy_from: 'test:discharged', stat_energy_to: 'test:charged' };
  await real.command({ type: 'energy/save_prefs', energy_sources: [grid, solar, battery] });
  vi.stubEnv('HOME_ASSISTANT_TOKEN', real.token);
  const words = ['--home-assistant', real.url, '--from', '2025-01-10', '--until', '2025-01-11'];

  // The recorder writes in the background.
  const imported = async () => runImport(folderWith(), ...words);
  await expect.poll(imported, { timeout: 60_000, interval: 500 }).toMatchObject({
    load: [1, 1, 2.5, 0.5],
    pv: [0, 5, 0, 0],
    scenario: { timeZone: 'Europe/Oslo', currency: 'NOK', startMs: FIRST_MS },
  });
});
