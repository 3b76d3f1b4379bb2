import { expect, test } from 'vitest';
import { createWiredHome } from './wired-home';

test("the limit is kept by the grid meter while the battery's power cannot be read", async () => {
  const home = createWiredHome();
  home.addBattery();
  await home.deploy({ gridEntity: 'sensor.grid', meterIncludesBattery: true, powerLimitKw: 8 });
  home.addHeater();
  await home.run(10, { heaterKw: 3 });
  expect(home.house.state('switch.heater')?.state).toBe('on');
  home.periodsMs.battery = Number.POSITIVE_INFINITY;
  home.house.setState('sensor.battery', 'unavailable');
  await home.run(20);
  expect(home.handle()?.netKw()).toBeUndefined();
  await home.run(1, { baseKw: 6 });
  expect(home.house.state('switch.heater')?.state).toBe('off');
});
