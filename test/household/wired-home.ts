// A home with a battery and a heater, whose sensors can be wired in any way.
import { applianceService } from '../../src/appliances/service';
import { batteryService } from '../../src/battery/service';
import { HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { householdService } from '../../src/household/service';
import { coordinatorService } from '../../src/sharing/service';
import { createHouse } from '../../src/simulation/stand-in/house';
import { tariffService } from '../../src/tariff/service';
import { createTestHost, startService } from '../support/host';

const STEP_MS = 10_000;

export function createWiredHome(start = '2026-02-03T17:00:00Z') {
  const host = createTestHost({ start });
  const house = createHouse({ clock: host.clock, timeZone: 'UTC' });
  const startNode = (service, saved) => startService(service, saved, { host, homeAssistant: house.connect() });
  const show = (name, kw) => house.setState(`sensor.${name}`, Math.round(1000 * kw), { unit_of_measurement: 'W' });
  let importKwh = 100;
  const home = {
    host,
    house,
    startNode,
    baseKw: 2,
    pvKw: 0,
    heaterKw: 0,
    /** Undefined: it covers the home's load. */
    batteryKw: 0 as number | undefined,
    /** How often sensors report, by name. */
    periodsMs: {} as Record<string, number>,
    household: undefined as any,
    step(hours = 0) {
      const loadKw = home.baseKw + home.heaterKw;
      const batteryKw = home.batteryKw ?? home.pvKw - loadKw;
      const gridKw = loadKw - home.pvKw + batteryKw;
      const powers = {
        load: loadKw,
        pv: home.pvKw,
        heater: home.heaterKw,
        battery: batteryKw,
        grid: gridKw,
        net: loadKw - home.pvKw,
      };
      for (const [name, kw] of Object.entries(powers))
        if (hours === 0 || host.clock.nowMs() % (home.periodsMs[name] ?? STEP_MS) === 0) show(name, kw);
      importKwh += Math.max(0, gridKw) * hours;
      house.setState('sensor.import', importKwh.toFixed(2), { unit_of_measurement: 'kWh' });
      house.setState('sensor.export', 7, { unit_of_measurement: 'kWh' });
    },
    async run(minutes, changes = {}) {
      Object.assign(home, changes);
      for (let ms = 0; ms < minutes * MINUTE_MS; ms += STEP_MS) {
        home.step(STEP_MS / HOUR_MS);
        await host.clock.advance(STEP_MS);
      }
    },
    async deploy(settings) {
      const stopped = home.household?.stop(false);
      await host.clock.advance(stopped ? STEP_MS : 0);
      await stopped;
      home.household = startNode(householdService, { id: 'home', ...settings });
    },
    addBattery() {
      house.setState('sensor.level', 50, { unit_of_measurement: '%' });
      const sensors = { stateOfChargeEntity: 'sensor.level', powerEntity: 'sensor.battery' };
      startNode(batteryService, { id: 'battery', capacityKwh: 100, chargeKw: 5, dischargeKw: 5, ...sensors });
    },
    addHeater() {
      house.addSwitch('switch.heater', { isOn: true });
      startNode(applianceService, {
        id: 'heater',
        household: 'home',
        preset: 'water-heater',
        switchEntity: 'switch.heater',
        powerEntity: 'sensor.heater',
      });
    },
    addCoordinator() {
      startNode(tariffService, { source: 'timetable', timetable: { importPrice: 0.3 } });
      return startNode(coordinatorService, {});
    },
    handle: () => host.directory.households.find('home'),
    keys: () => home.household.outlet.problems.map(({ key }) => key).filter((key) => /contradict|unguarded/.test(key)),
    /** The data of a state file, as last saved. */
    stored: (name) => JSON.parse(host.disk.files.get(`${name}.json`)).data,
  };
  home.step();
  return home;
}
