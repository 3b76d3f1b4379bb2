import { afterAll, beforeAll, describe } from 'vitest';
import { systemClock } from '../../../src/platform/clock/system-clock';
import { connectHomeAssistant } from '../../../src/platform/home-assistant/connect';
import { createHouse } from '../../../src/simulation/stand-in/house';
import { serveHouse } from '../../../src/simulation/stand-in/server';
import { itKeepsTheContract } from '../../support/home-assistant-contract';

function furnishedHouse() {
  const house = createHouse({ clock: systemClock, timeZone: 'Europe/Berlin', currency: 'EUR' });
  house.addSwitch('input_boolean.plug', { isOn: false });
  house.setState('input_number.amps', 6, { min: 6, max: 16 });
  house.setState('input_select.mode', 'normal', { options: ['normal', 'hold'] });
  house.setState('input_button.start', 'unknown');
  house.onAction('script.echo', ({ data }) => ({ word: data.word }), 'optionally');
  return house;
}

const homeOf = (house, port) => ({
  port,
  setState: house.setState,
  removeEntity: house.removeEntity,
  togglePlug: (isOn, actor) => house.toggle('input_boolean.plug', isOn, actor),
  addStatistics: (id, rows) => house.statistics.set(id, rows),
  firedEvents: () => house.events.map((event) => event.data),
  async outage(meanwhile) {
    house.setOnline(false);
    await meanwhile().finally(() => house.setOnline(true));
  },
});

describe('the stand-in, connected directly', () => {
  const house = furnishedHouse();
  const home = homeOf(house, house.connect());
  itKeepsTheContract(() => home);
});

describe('the stand-in, over its socket', () => {
  const house = furnishedHouse();
  let server;
  let port;
  beforeAll(async () => {
    server = await serveHouse(house, { token: 'secret' });
    const heartbeat = { entityId: 'timer.battery_commons_heartbeat', seconds: 180 };
    port = connectHomeAssistant({ url: server.url, token: 'secret', heartbeat, timing: { firstRetryMs: 10 } });
  });
  afterAll(async () => {
    await port.close();
    await server.close();
  });
  itKeepsTheContract(() => homeOf(house, port));
});
