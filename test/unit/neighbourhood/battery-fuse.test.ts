import { expect, test } from 'vitest';
import { applianceService } from '../../../src/runtime/appliance/service';
import { wired } from '../../support/appliance-home';
import { startService } from '../../support/host';
import { createStreet } from './street';

test.each([
  [4, true, 'off'],
  [4, false, 'on'],
  [1, true, 'on'],
])(
  'under a 5 kW fuse, with %d kW into a battery (behind the meter: %s), a 3 kW heater is %s',
  async (batteryKw, meterIncludesBattery, state) => {
    const street = createStreet();
    const otherWatts = 500 + (meterIncludesBattery ? batteryKw * 1000 : 0);
    const { host, house } = street.addHome('Flat 1', otherWatts, {
      settings: { powerLimitKw: 5, meterIncludesBattery },
    });
    const battery = {
      powerKw: () => batteryKw,
      totals: () => ({ chargedKwh: 0, dischargedKwh: 0 }),
      statistics: () => [],
    };
    host.directory.batteries.add('battery', battery as any);
    house.addSwitch('switch.heater', { isOn: false });
    const showPower = () => {
      const watts = house.state('switch.heater')?.state === 'on' ? 3000 : 0;
      house.setState('sensor.heater_power', String(watts), { unit_of_measurement: 'W' });
      house.setState('sensor.grid', String(otherWatts + watts), { unit_of_measurement: 'W' });
    };
    showPower();
    house.onChange((entityId) => entityId === 'switch.heater' && showPower());
    await street.pass(1);
    startService(applianceService, { id: 'heater', preset: 'water-heater', ...wired('heater') }, { host });
    await street.pass(30);
    expect(house.state('switch.heater')?.state).toBe(state);
  },
);
