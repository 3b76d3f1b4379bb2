// A home with panels behind an inverter that clips, and any number of batteries, on the production services.
import { batteryService } from '../../src/battery/service';
import { clamp, sum } from '../../src/common/numbers';
import { HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { householdService } from '../../src/household/service';
import { coordinatorService } from '../../src/sharing/service';
import { createHouse } from '../../src/simulation/stand-in/house';
import { tariffService } from '../../src/tariff/service';
import { createTestHost, startService } from './host';

const PACE = { tickMs: MINUTE_MS, replyMs: 5000 };

export function createSunnySite(start: string, { pvKw = (_hour) => 0, loadKw = 0.5, limitKw = () => Infinity }: any) {
  const host = createTestHost({ start, pace: PACE });
  const house = createHouse({ clock: host.clock, timeZone: 'UTC' });
  const startNode = (service, saved, on = host) =>
    startService(service, saved, { host: on, homeAssistant: house.connect() });
  const show = (name, kw) => house.setState(`sensor.${name}`, Math.round(1000 * kw), { unit_of_measurement: 'W' });
  const hourOf = (ms) => (ms / HOUR_MS) % 24;
  const batteries: any[] = [];
  const totals = { clippedKwh: 0, exportedKwh: 0, crossedKwh: 0, peakKw: 0 };

  /** Each inverter follows the grid meter, and so sees the other batteries. */
  function stepBattery(battery, seenKw, hours) {
    const setKw = Number(house.state(`number.${battery.id}_limit`)!.state) / 1000;
    const mode = house.state(`select.${battery.id}_mode`)!.state;
    const wantedKw = { charge: setKw, discharge: -setKw, hold: Math.max(0, -seenKw) }[mode] ?? -seenKw;
    const { capacityKwh, chargeKw } = battery;
    battery.kw = clamp(
      wantedKw,
      battery.kwh > capacityKwh / 10 ? -chargeKw : 0,
      battery.kwh < capacityKwh ? chargeKw : 0,
    );
    battery.kwh += battery.kw * hours * (battery.kw > 0 ? 0.95 : 1 / 0.95);
    const level = battery.isSilent ? 'unavailable' : Math.min(100, Math.round((100 * battery.kwh) / capacityKwh));
    house.setState(`sensor.${battery.id}_level`, level, { unit_of_measurement: '%' });
    if (battery.isSilent) house.setState(`sensor.${battery.id}`, 'unavailable');
    else show(battery.id, battery.kw);
  }

  function step(hours) {
    const netKw = loadKw - pvKw(hourOf(host.clock.nowMs()));
    const gridKw = () => netKw + sum(batteries.map(({ kw }) => kw));
    for (const battery of batteries) stepBattery(battery, gridKw() - battery.kw, hours);
    const meterKw = Math.max(gridKw(), -limitKw());
    totals.clippedKwh += (meterKw - gridKw()) * hours;
    totals.exportedKwh += Math.max(0, -meterKw) * hours;
    totals.peakKw = Math.max(totals.peakKw, meterKw);
    const flowKw = (sign) => sum(batteries.map(({ kw }) => Math.max(0, sign * kw)));
    totals.crossedKwh += Math.min(flowKw(1), flowKw(-1)) * hours;
    show('grid', meterKw);
  }

  function setPast(id, kwAt) {
    const endMs = Math.floor(host.clock.nowMs() / HOUR_MS) * HOUR_MS;
    const starts = Array.from({ length: 14 * 24 }, (_, index) => endMs - (14 * 24 - index) * HOUR_MS);
    house.statistics.set(
      id,
      starts.map((ms) => ({ start: ms, end: ms + HOUR_MS, mean: kwAt(hourOf(ms) + 0.5) })),
    );
  }

  step(0);
  setPast('sensor.grid', (hour) => Math.max(loadKw - pvKw(hour), -limitKw()));
  return {
    ...{ host, house, totals, startNode },
    addBattery(id, { kwh = 1, ...changes }: any = {}) {
      const battery = { id, kwh, kw: 0, capacityKwh: 10, chargeKw: 5, ...changes };
      house.setState(`select.${id}_mode`, 'normal', { options: ['normal', 'hold', 'charge', 'discharge'] });
      house.setState(`number.${id}_limit`, 0, { min: 0, max: 5000, step: 1, unit_of_measurement: 'W' });
      batteries.push(battery);
      step(0);
      setPast(`sensor.${id}`, () => 0);
      battery.node = startNode(batteryService, {
        ...{ isWatchOnly: false, preset: 'select', dischargeKw: battery.chargeKw, ...battery },
        ...{ stateOfChargeEntity: `sensor.${id}_level`, powerEntity: `sensor.${id}` },
        roles: { mode: `select.${id}_mode`, powerLimit: `number.${id}_limit` },
      });
      return battery;
    },
    addTariff: (timetable, on = host) => startNode(tariffService, { source: 'timetable', timetable }, on),
    addHousehold: (settings = {}, on = host) =>
      startNode(householdService, { id: 'home', gridEntity: 'sensor.grid', ...settings }, on),
    addCoordinator: (settings = {}) => startNode(coordinatorService, settings),
    async run(minutes) {
      for (let minute = 0; minute < minutes; minute++) {
        await host.clock.advance(MINUTE_MS - 3000);
        step(1 / 60);
        await host.clock.advance(3000);
      }
    },
  };
}
