import { describe, expect, test } from 'vitest';
import { applianceService } from '../../src/appliances/service';
import { MINUTE_MS } from '../../src/common/time';
import { householdService } from '../../src/household/service';
import { createHouse } from '../../src/simulation/stand-in/house';
import { createApplianceHome, wired } from '../support/appliance-home';
import { createTestHost, startService } from '../support/host';

/** At one price all day, so that only the fuse keeps anything waiting. */
const limitedHome = (conditions) =>
  createApplianceHome({ start: '2026-06-01T08:00:00Z', price: () => 0.3, conditions });

describe("a charger's voltage and phases", () => {
  async function carHome(conditions, settings, kwPerUnit: number) {
    const home = limitedHome(conditions);
    const unit = settings.setpointUnit ?? 'A';
    const setpoint = () => Number(home.house.state('number.car')?.state);
    home.house.setState('number.car', '0', { unit_of_measurement: unit });
    home.addDevice('car', () => setpoint() * kwPerUnit, { isOn: false });
    await home.deploy('car', { preset: 'car', setpointEntity: 'number.car', ...wired('car'), ...settings });
    await home.minutes(5);
    return { home, setpoint };
  }

  test.each([
    [230, 3, 7, 10],
    [230, 2, 5, 10],
    [120, 1, 1.5, 12],
  ])(
    'at %i V and a phase count of %i, a limit of %d kW leaves it %i A',
    async (voltage, phaseCount, powerLimitKw, amps) => {
      const { home, setpoint } = await carHome(
        { powerLimitKw },
        { voltage, phaseCount },
        (voltage * phaseCount) / 1000,
      );
      expect([home.isOn('car'), setpoint()]).toEqual([true, amps]);
    },
  );

  test('on three phases, a third of its power counts against each', async () => {
    const { home, setpoint } = await carHome({ phaseLimitKw: 2.5 }, { phaseCount: 3 }, 0.69);
    expect([home.isOn('car'), setpoint()]).toEqual([true, 10]);
  });

  test('a number in W gets watts, from what 6 A give on its phases to what 16 A give', async () => {
    const { home, setpoint } = await carHome({ powerLimitKw: 12 }, { setpointUnit: 'W', phaseCount: 3 }, 0.001);
    expect(setpoint()).toBe(11_040);
    home.baseKw = 7;
    await home.minutes(1);
    expect([home.isOn('car'), setpoint()]).toEqual([true, 5000]);
    home.baseKw = 8;
    await home.minutes(1);
    expect(home.isOn('car')).toBe(false);
  });
});

describe('a meter on each phase', () => {
  /** Heaters of 3 kW under 4 kW a phase. `wiring` gives the phase that each is really on. */
  async function heatersHome(wiring: number[], settings: object[]) {
    const baseKw = [0, 0, 0];
    const heaters: { kw(): number }[] = [];
    const heatingKw = (phase) => heaters.reduce((kw, one, index) => kw + (wiring[index] === phase ? one.kw() : 0), 0);
    const home = limitedHome({
      phaseLimitKw: 4,
      get phaseKw() {
        return baseKw.map((kw, index) => kw + heatingKw(index + 1));
      },
    });
    for (const [index, own] of settings.entries()) {
      heaters.push(home.addDevice(`h${index}`, () => 3, { isOn: false }));
      await home.deploy(`h${index}`, { preset: 'water-heater', ...wired(`h${index}`), ...own });
    }
    await home.minutes(5);
    return { home, baseKw };
  }

  test('an oven stops only the heater on its own phase, until it is off again', async () => {
    const { home, baseKw } = await heatersHome([1, 2], [{ phase: 1 }, { phase: 2 }]);
    expect(['h0', 'h1'].map(home.isOn)).toEqual([true, true]);
    baseKw[1] = 2;
    await home.minutes(30);
    expect(['h0', 'h1'].map(home.isOn)).toEqual([true, false]);
    expect(home.view('h1').reason.code).toBe('power-limit');
    baseKw[1] = 0;
    await home.minutes(1);
    expect(['h0', 'h1'].map(home.isOn)).toEqual([true, true]);
  });

  test('a heater whose phase is not given is not stopped by its own power on the meter', async () => {
    const { home, baseKw } = await heatersHome([3], [{}]);
    expect(home.isOn('h0')).toBe(true);
    baseKw[2] = 2;
    await home.minutes(1);
    expect(home.isOn('h0')).toBe(false);
  });

  test.each([1, 2, 3])("the household's sensor for phase %i keeps only that phase's heater waiting", async (busy) => {
    const host = createTestHost();
    const house = createHouse({ clock: host.clock });
    const context = { host, homeAssistant: house.connect() };
    const phases = [1, 2, 3];
    const sensors = Object.fromEntries(phases.map((phase) => [`phase${phase}Entity`, `sensor.l${phase}`]));
    for (const phase of phases) {
      house.setState(`sensor.l${phase}`, phase === busy ? '2000' : '200', { unit_of_measurement: 'W' });
      house.addSwitch(`switch.h${phase}`, { isOn: false });
    }
    startService(householdService, { phaseLimitKw: 4, ...sensors }, context);
    for (const phase of phases) {
      const settings = { name: `h${phase}`, preset: 'water-heater', switchEntity: `switch.h${phase}`, phase };
      startService(applianceService, settings, { host });
    }
    // It has no prices, so nothing else makes a heater wait.
    await host.clock.advance(10 * MINUTE_MS);
    expect(phases.filter((phase) => house.state(`switch.h${phase}`)?.state === 'off')).toEqual([busy]);
  });
});
