// Flats with appliances under one import limit, with needs so large that only the limit keeps them waiting.
import { applianceService } from '../../src/appliances/service';
import { SECOND_MS } from '../../src/common/time';
import { wired } from '../support/appliance-home';
import { startService } from '../support/host';
import { createStreet } from './street';

const STEP_MS = 10 * SECOND_MS;
const SETTINGS = {
  heater: { preset: 'water-heater', runHours: 12 },
  night: { preset: 'water-heater', runHours: 1, readyBy: '07:00', allowedFrom: '01:00', allowedUntil: '05:00' },
  car: { preset: 'car', setpointEntity: 'number.car', maximum: 32, energyKwh: 200 },
};

/** `appliances` has a list for each flat. `alter` may change a request on its way to the coordinator. */
export function createLimitedStreet(
  importLimitKw,
  appliances: string[][],
  { isMetered = true, alter = undefined, otherMembers = [] } = {},
) {
  const street = createStreet('2026-06-01T08:00:00Z');
  const { clock, neighbourhood } = street;
  const { publish } = neighbourhood.bus;
  neighbourhood.bus.publish = (topic, payload) =>
    publish(topic, alter && topic.endsWith('/request') ? JSON.stringify(alter(topic, JSON.parse(payload))) : payload);
  const members = appliances.map((_, index) => ({ name: `Flat ${index + 1}` }));
  const coordinator = street.addCoordinator({
    members: [...members, ...otherMembers.map((name) => ({ name }))],
    importLimitKw,
  });
  const flats = appliances.map((ids, index) => {
    const home = street.addHome(members[index].name, 500);
    const { house, host } = home;
    house.setState('number.car', '32', { unit_of_measurement: 'A', min: 6, max: 32 });
    for (const id of ids) {
      house.addSwitch(`switch.${id}`, { isOn: false });
      // Once the home has heard of the limit.
      clock.after(SECOND_MS, () =>
        startService(applianceService, { id, name: id, ...SETTINGS[id], ...wired(id) }, { host }),
      );
    }
    const kwOf = (id) =>
      house.state(`switch.${id}`)?.state !== 'on'
        ? 0
        : id === 'car'
          ? 0.23 * Number(house.state('number.car')?.state)
          : 3;
    return { ...home, ids, kwOf, baseKw: 0.5, kwh: 0 };
  });
  const site = { ...street, street, coordinator, flats, commonKw: 0, kw: 0, overSeconds: 0 };
  function step() {
    site.kw = site.commonKw;
    for (const flat of flats) {
      const show = (entityId, kw) => flat.house.setState(entityId, String(1000 * kw), { unit_of_measurement: 'W' });
      const steeredKw = flat.ids.reduce((kw, id) => kw + flat.kwOf(id), 0);
      for (const id of flat.ids) show(`sensor.${id}_power`, flat.kwOf(id));
      show('sensor.grid', flat.baseKw + steeredKw);
      flat.kwh += (steeredKw * STEP_MS) / 3_600_000;
      site.kw += flat.baseKw + steeredKw;
    }
    if (isMetered) coordinator.input({ topic: 'grid', payload: site.kw, unit: 'kW' });
    if (site.kw > importLimitKw + 0.01) site.overSeconds += STEP_MS / SECOND_MS;
  }
  const repeat = () => {
    step();
    clock.after(STEP_MS, repeat);
  };
  step();
  clock.after(7 * SECOND_MS, repeat);
  return site;
}
