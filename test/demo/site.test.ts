import { describe, expect, it } from 'vitest';
import { sum } from '../../src/common/numbers';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { pastLengthMs, playPast } from '../../src/demo/past';
import { generatedPlan } from '../../src/demo/plans';
import { powerKwAt, pricesIn } from '../../src/demo/replay';
import { createSite } from '../../src/demo/site';
import { flowFor, withLevels } from '../../src/demo/site-flow';
import { createManualClock } from '../../src/platform/clock/manual-clock';

function oneHome(appliances = []) {
  const { scenario } = generatedPlan(1);
  const clock = createManualClock(scenario.startMs);
  const site = createSite({ scenario, appliances: [appliances], isOneHouse: true }, clock);
  site.run(MINUTE_MS);
  const house = site.building;
  const read = (entityId) => Number(house.state(entityId).state);
  async function command(mode, watts, hours) {
    house.setState('number.battery_power_limit', watts);
    house.setState('select.battery_mode', mode);
    await clock.advance(hours * HOUR_MS);
  }
  return { scenario, clock, site, house, read, command };
}

describe('the simulated site', () => {
  it("meters exactly the scenario's energy", async () => {
    const { scenario, clock, site } = oneHome();
    await clock.advance(DAY_MS);
    const [{ loadKwh, pvKwh }] = scenario.homes;
    const { importKwh, exportKwh } = site.homes[0].meter;
    expect(importKwh - exportKwh).toBeCloseTo(sum(loadKwh.slice(0, 96)) - sum(pvKwh.slice(0, 96)), 6);
  });

  it('has an inverter that loses energy both ways, holds, and stops at its limits', async () => {
    const { site, command, read } = oneHome();
    await command('charge', 10_000, 1);
    expect(site.inverter.storedKwh()).toBeCloseTo(3 + 9.5);
    await command('hold', 0, 1);
    expect(site.inverter.storedKwh()).toBeCloseTo(12.5);
    await command('discharge', 3800, 1);
    expect(site.inverter.storedKwh()).toBeCloseTo(8.5);
    await command('normal', 0, 0.1);
    expect(read('sensor.site_power')).toBe(0);
    await command('discharge', 12_000, 1);
    expect([site.inverter.storedKwh(), read('sensor.battery_power')]).toEqual([3, 0]);
  });

  it('has a water heater that its thermostat stops, and a dishwasher that carries on after a hold', async () => {
    const { clock, house, read } = oneHome(['water-heater', 'dishwasher']);
    await clock.advance(3 * HOUR_MS);
    expect([read('sensor.water_heater_power'), read('sensor.water_heater_temperature')]).toEqual([0, 65]);
    for (let minute = 0; minute < 6 * 60 && read('sensor.dishwasher_power') < 50; minute++)
      await clock.advance(MINUTE_MS);
    house.toggle('switch.dishwasher', false);
    await clock.advance(4 * HOUR_MS);
    house.toggle('switch.dishwasher', true);
    await clock.advance(30 * MINUTE_MS);
    expect(read('sensor.dishwasher_power')).toBe(2000);
  });

  it("publishes tomorrow's prices only at their hour", async () => {
    const { clock, house } = oneHome();
    const tomorrow = () => house.state('sensor.electricity_price').attributes.raw_tomorrow;
    await clock.advance(13 * HOUR_MS - MINUTE_MS);
    expect(tomorrow()).toHaveLength(0);
    await clock.advance(MINUTE_MS);
    expect(tomorrow()).toHaveLength(24);
  });

  it('begins the data again after its last whole day', () => {
    const scenario = { ...generatedPlan(1).scenario, slotCount: 96 + 40 };
    const noonMs = scenario.startMs + 12 * HOUR_MS;
    const [{ pvKwh }] = scenario.homes;
    expect(powerKwAt(scenario, pvKwh, noonMs + DAY_MS)).toBe(4 * pvKwh[48]);
    const rows = pricesIn(scenario, { startMs: noonMs, endMs: noonMs + DAY_MS });
    expect(rows[12]).toEqual({ ...scenario.prices[0], startMs: noonMs + 12 * HOUR_MS, endMs: noonMs + 13 * HOUR_MS });
  });
});

it("the demo's past week passes without a problem, and hands its holds over", async () => {
  const plan = generatedPlan();
  const clock = createManualClock(plan.scenario.startMs);
  const site = createSite(plan, clock);
  const problems = [];
  const onProblem = ({ name }, { cause }) => problems.push(`${name}: ${cause}`);
  await playPast(site, withLevels(flowFor(site)), { clock, lengthMs: pastLengthMs(plan.scenario), onProblem });
  expect(problems).toEqual([]);
  expect(site.homes[0].house.held()).toContain('switch.water_heater');
  const targets = site.homes[2].house.calls.filter(({ action }) => action === 'climate.set_temperature');
  expect(targets.length).toBeGreaterThan(2);
  const levels = site.homes.flatMap(({ house, prefix }) => house.state(`sensor.${prefix}car_charger_level`) ?? []);
  expect(Number(levels[0].state)).toBeGreaterThanOrEqual(80);
  expect(Number(levels[0].state)).toBeLessThan(84);
});
