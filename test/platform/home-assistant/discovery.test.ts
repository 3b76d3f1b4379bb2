import { once } from 'node:events';
import { createServer } from 'node:net';
import { Aedes } from 'aedes';
import { describe, expect, it, onTestFinished } from 'vitest';
import { wordProblem } from '../../../src/common/explanation';
import { configPayload, configTopic, statePayload } from '../../../src/platform/home-assistant/discovery';
import { eventually } from '../../support/home-assistant-contract';
import { connect, servedHouse, TOKEN } from './served-house';

const device = (name = 'Washer', onCommand = (_isOn) => {}) => ({
  id: name,
  name,
  model: 'Appliance',
  entities: [
    { key: 'state', name: 'State', platform: 'sensor' },
    { key: 'run_now', name: 'Run now', platform: 'button', onCommand },
  ],
});
const componentsOf = (name, version) => JSON.parse(configPayload(device(name), 'home', version)).components;

describe('the discovery message', () => {
  it('gives any name a topic of its own that Home Assistant accepts', () => {
    const names = ['a/#', 'a/+', 'A', '<b>Flat 2</b>', '=1+1', '洗濯機', '乾燥機', 'x'.repeat(200), ''];
    const topics = names.map((name) => configTopic('homeassistant', device(name)));
    for (const topic of topics) expect(topic).toMatch(/^homeassistant\/device\/battery_commons\/\w{1,64}\/config$/);
    expect(new Set(topics).size).toBe(names.length);
  });

  it('suggests entity ids in the way that each version wants', () => {
    expect(componentsOf('Spülmaschine', '2025.9.4').state.object_id).toBe('commons_spulmaschine_state');
    for (const version of ['2025.10.0b1', '2026.4.0']) {
      const { state } = componentsOf('Spülmaschine', version);
      expect([state.object_id, state.default_entity_id]).toEqual([undefined, 'sensor.commons_spulmaschine_state']);
    }
  });

  it('has states that Home Assistant can hold', () => {
    const values = [true, false, 0, null, Number.NaN, ''];
    expect(values.map(statePayload)).toEqual(['ON', 'OFF', '0', 'None', 'None', 'None']);
    expect(statePayload('x'.repeat(300))).toHaveLength(255);
  });
});

describe("on the home's broker", () => {
  async function home() {
    const aedes = await Aedes.createBroker();
    const server = createServer(aedes.handle);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => aedes.close(() => server.close()));
    const gate = { isOpen: true };
    const published = [];
    aedes.authenticate = (_client, _user, _password, done) => done(null, gate.isOpen);
    aedes.on('publish', ({ topic, payload }, client) => client && published.push({ topic, payload: String(payload) }));
    const url = `mqtt://127.0.0.1:${server.address().port}`;
    const broker = { url, username: 'me', password: 'broker-secret', discoveryPrefix: 'ha', connectionId: 'home' };
    const house = await servedHouse();
    return {
      gate,
      published,
      async start() {
        const port = connect({ url: house.url, broker });
        await eventually(() => expect(published).not.toEqual([]));
        return port;
      },
      sent: (end) => published.filter(({ topic }) => topic.endsWith(end)).map(({ payload }) => payload),
      publish: (topic, payload, retain = false) =>
        new Promise((done) => aedes.publish({ topic, payload, retain }, done)),
      dropClients: () => Object.values(aedes.clients).map((client) => client.conn.destroy()),
    };
  }

  it("publishes only changes, all again on Home Assistant's birth, and never a secret", async () => {
    const { start, sent, publish, published } = await home();
    const handle = (await start()).expose(device());
    await eventually(() => expect(sent('/config')).toHaveLength(1));
    for (const state of ['waiting', 'waiting', 'running']) handle.update({ state });
    await eventually(() => expect(sent('/state')).toEqual(['waiting', 'running']));
    await publish('ha/status', 'online');
    await eventually(() => expect([sent('/config').length, sent('/state').at(2)]).toEqual([2, 'running']));
    expect(JSON.stringify(published)).not.toMatch(new RegExp(`${TOKEN}|broker-secret`));
  });

  it('obeys a press, but not a retained or malformed one', async () => {
    const { start, sent, publish } = await home();
    const topic = componentsOf('Washer', '2025.4').run_now.command_topic;
    await publish(topic, 'PRESS', true);
    const presses = [];
    (await start()).expose(device('Washer', (isOn) => presses.push(isOn)));
    await eventually(() => expect(sent('/config')).toHaveLength(1));
    for (const payload of ['ON', 'PRESS']) await publish(topic, payload);
    await publish('ha/status', 'online');
    await eventually(() => expect(sent('/config')).toHaveLength(2));
    expect(presses).toEqual([true]);
  });

  it('reports a refused login, and delivers a removal once it is back', async () => {
    const { start, sent, gate, dropClients } = await home();
    const handle = (await start()).expose(device());
    await eventually(() => expect(sent('/config')).toHaveLength(1));
    gate.isOpen = false;
    dropClients();
    await eventually(() => expect(wordProblem(handle.problem()).cure).toContain('in the Home Assistant connection'));
    handle.close(true);
    gate.isOpen = true;
    await eventually(() => expect(sent('/config').at(-1)).toBe(''));
    expect(handle.problem()).toBeUndefined();
  });

  it('has a last will, and overrules one that comes late', async () => {
    const { start, sent, publish, dropClients } = await home();
    const [{ topic }] = JSON.parse(configPayload(device(), 'home', '2025.4')).availability;
    await start();
    await eventually(() => expect(sent(topic)).toEqual(['online']));
    dropClients();
    await eventually(() => expect(sent(topic)).toEqual(['online', 'offline', 'online']));
    await publish(topic, 'offline');
    await eventually(() => expect(sent(topic)).toEqual(['online', 'offline', 'online', 'online']));
  });
});
