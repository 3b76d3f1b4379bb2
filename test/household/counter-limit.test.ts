import { expect, test } from 'vitest';
import { applianceService } from '../../src/appliances/service';
import { createWiredHome } from './wired-home';

test.each([2, 4.3, 5.6])(
  'behind counters and a base load of %f kW, a charger keeps under the limit and charges',
  async (baseKw) => {
    const home = createWiredHome();
    const { house } = home;
    house.addSwitch('switch.car', { isOn: true });
    house.setState('number.car', 6, { unit_of_measurement: 'A', min: 6, max: 32 });
    // The counter has run before, or its first step would take no time at all.
    await home.run(1, { baseKw, heaterKw: 6 * 0.23 });
    await home.deploy({ gridEntity: 'sensor.import', gridExportEntity: 'sensor.export', powerLimitKw: 8 });
    const wiring = { switchEntity: 'switch.car', powerEntity: 'sensor.heater', setpointEntity: 'number.car' };
    home.startNode(applianceService, { preset: 'car', household: 'home', ...wiring, maximum: 32, energyKwh: 40 });
    let [overMinutes, kwh] = [0, 0];
    for (let step = 0; step < 360; step++) {
      const kw = house.state('switch.car')?.state === 'on' ? 0.23 * Number(house.state('number.car')?.state) : 0;
      if (baseKw + kw > 8) overMinutes += 1 / 6;
      kwh += kw / 360;
      await home.run(1 / 6, { baseKw, heaterKw: kw });
    }
    expect(overMinutes).toBeLessThan(1.5);
    // The counter wavers by 0.6 kW, and the charger moves in steps of 0.23.
    expect(kwh).toBeGreaterThan(8 - baseKw - 1);
  },
);
