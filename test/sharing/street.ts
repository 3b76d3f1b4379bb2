import { MINUTE_MS } from '../../src/common/time';
import { householdService } from '../../src/household/service';
import { createInProcessBus } from '../../src/platform/mqtt/in-process-bus';
import { coordinatorService } from '../../src/sharing/service';
import { createHouse } from '../../src/simulation/stand-in/house';
import { tariffService } from '../../src/tariff/service';
import { createTestHost, startService } from '../support/host';

const TIMETABLE = { importPrice: 0.3, exportPrice: 0.1, periods: [{ from: '17:00', to: '21:00', importPrice: 0.5 }] };

/** Homes and a coordinator on machines of their own, with one clock and one broker. */
export function createStreet(start = undefined) {
  const { clock } = createTestHost({ start });
  const broker = createInProcessBus();
  const traffic = [];
  const street = {
    clock,
    traffic,
    isLost: (_topic) => false,
    neighbourhood: {
      id: 'street',
      bus: {
        ...broker,
        publish(topic, payload) {
          traffic.push({ topic, payload, atMs: clock.nowMs() });
          if (!street.isLost(topic)) broker.publish(topic, payload);
        },
      },
    },
    pass: (minutes) => clock.advance(minutes * MINUTE_MS),
    addCoordinator(settings = {}, { disk = undefined } = {}) {
      const host = createTestHost({ clock, disk });
      startService(tariffService, { source: 'timetable', timetable: TIMETABLE, currency: 'EUR' }, { host });
      const saved = { members: [{ name: 'Flat 1' }, { name: 'Flat 2' }], ...settings };
      const service = startService(coordinatorService, saved, { host, neighbourhood: street.neighbourhood });
      const [handle] = host.directory.coordinators.all();
      return {
        ...service,
        host,
        view: handle.view,
        bills: () => handle.accounts.statement({ startMs: 0, endMs: clock.nowMs() }),
      };
    },
    addHome(name, watts, { settings = {}, disk = undefined, aheadMs = () => 0, house = createHouse({ clock }) } = {}) {
      const host = createTestHost({
        clock: { ...clock, nowMs: () => clock.nowMs() + aheadMs(), steadyMs: clock.nowMs },
        disk,
      });
      if (watts !== undefined) house.setState('sensor.grid', String(watts), { unit_of_measurement: 'W' });
      const context = { host, neighbourhood: street.neighbourhood, homeAssistant: house.connect() };
      const service = startService(householdService, { name, gridEntity: 'sensor.grid', ...settings }, context);
      return { ...service, host, house, view: host.directory.households.all()[0].view };
    },
  };
  return street;
}

export const codesOf = (node) => node.outlet.problems.map(({ code }) => code);
export const sent = (node, topic) =>
  node.outlet.messages.filter((message) => message.topic === topic).map(({ payload }) => payload);
