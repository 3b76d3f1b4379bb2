import { onTestFinished } from 'vitest';
import { HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { startBroker } from '../../src/demo/broker';
import { type Flow, withSettings } from '../../src/demo/flow';
import { generatedPlan } from '../../src/demo/plans';
import { serveFlow } from '../../src/demo/serve-flow';
import { createSite } from '../../src/demo/site';
import { createHeldClock, type NodeRedOptions, startNodeRed } from './node-red';

export interface ExampleOptions extends NodeRedOptions {
  /** The local hour at which the day begins. */
  hour?: number;
  speed?: number;
  /** Called before Node-RED starts. */
  prepare?(parts: { site; served }): void;
}

/** The simulated home is the example's one household, under the name that the example gives it. */
function siteFor(flow: Flow, clock) {
  const { scenario } = generatedPlan(1);
  const ofType = (type) => flow.filter((node) => node.type === type);
  const [battery] = ofType('commons-battery') as any[];
  const { capacityKwh, chargeKw, dischargeKw } = battery ?? {};
  scenario.battery = battery && {
    ...scenario.battery,
    capacityKwh,
    chargeKw,
    dischargeKw,
    reserveKwh: capacityKwh / 10,
  };
  const appliances = [ofType('commons-appliance').map(({ preset }) => preset)] as any;
  return createSite({ scenario, appliances, isOneHouse: ofType('commons-home-assistant').length < 2 }, clock);
}

/** Runs a flow of one household in Node-RED until the test ends. */
export async function runExample(flow: Flow, { hour = 7, speed = 10_800, prepare, ...options }: ExampleOptions = {}) {
  const midnightMs = generatedPlan(0).scenario.startMs;
  const clock = createHeldClock(midnightMs + hour * HOUR_MS, speed);
  onTestFinished(clock.stop);
  const site = siteFor(flow, clock);
  const { house } = site.homes[0];
  onTestFinished(site.run(5 * MINUTE_MS));

  const traffic: string[] = [];
  const onMessage = (topic, payload) => traffic.push(`${topic} ${payload}`);
  let broker = await startBroker({ onMessage });
  onTestFinished(() => broker.close());

  const idOf = (typeOrName) =>
    flow.find(({ type, name }) => type === `commons-${typeOrName}` || name === typeOrName)!.id;
  const homeConnection = flow.find(({ type }) => type === 'commons-household')!.homeAssistant as string;
  const inControl = withSettings(flow, { 'commons-battery': { isWatchOnly: false } });
  const served = await serveFlow(inControl, broker.url, ({ id }) => (id === homeConnection ? house : site.building));
  onTestFinished(served.close);
  prepare?.({ site, served });

  const nodeRed = await startNodeRed({ flow: served.flow, credentials: served.credentials, clock, ...options });
  onTestFinished(nodeRed.close);
  const canvasIds = flow.filter(({ type, z }) => z && type.startsWith('commons-')).map(({ id }) => id);

  return {
    nodeRed,
    clock,
    site,
    house,
    served,
    traffic,
    idOf,
    homeServer: served.servers.get(homeConnection)!,
    /** Local hours since the first midnight. */
    hourNow: () => (clock.nowMs() - midnightMs) / HOUR_MS,
    stopBroker: () => broker.close(),
    async restartBroker() {
      broker = await startBroker({ port: Number(new URL(broker.url).port), onMessage });
    },
    untilAllGreen: () =>
      nodeRed.until('every node to be green', () => canvasIds.every((id) => nodeRed.status(id)?.fill === 'green')),
    untilSwitch: (entityId, state) =>
      nodeRed.until(`${entityId} to be ${state}`, () => house.state(entityId)?.state === state),
    /** The states that an appliance has announced, without repeats. */
    statesOf: (name) =>
      nodeRed
        .sent(idOf(name))
        .filter(({ topic }) => topic === 'decision')
        .map(({ payload }) => payload.state)
        .filter((state, index, all) => state !== all[index - 1]),
  };
}
