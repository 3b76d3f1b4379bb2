// The simulated site keeps the physics. Home Assistant's helpers are its switches, and its readings are posted there.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Flow, mapTexts } from '../../src/demo/flow';

const CONTROL = /^(switch|select|number)\.(\w+)$/;
const HELPER_DOMAINS = { switch: 'input_boolean', select: 'input_select', number: 'input_number' };

/** Any other text is left as it is. */
export const helperFor = (entityId: string) =>
  entityId.replace(CONTROL, (_, domain, name) => `${HELPER_DOMAINS[domain]}.${name}`);

export const withHelpers = (flow: Flow) => mapTexts(flow, helperFor);

const controlsOf = (house) => house.allStates().filter(({ entity_id }) => CONTROL.test(entity_id));

/** For configuration.yaml. */
export function helpersOf(house) {
  const config = { input_boolean: {}, input_select: {}, input_number: {} };
  for (const { entity_id, attributes } of controlsOf(house)) {
    const [domain, name] = helperFor(entity_id).split('.');
    config[domain][name] = attributes;
  }
  return config;
}

/** Keeps both sides alike, also across a restart of Home Assistant. Resolves to its stop once all is posted. */
export async function mirrorHouse(house, homeAssistant) {
  const controls = controlsOf(house).map(({ entity_id }) => entity_id);
  for (const entityId of controls.filter((id) => id.startsWith('switch.')))
    await homeAssistant.act('input_boolean.turn_on', helperFor(entityId));
  const posted = new Map();
  let isStopped = false;

  async function exchange() {
    const theirs = new Map((await homeAssistant.rest('states')).map(({ entity_id, state }) => [entity_id, state]));
    for (const entityId of controls)
      if (theirs.has(helperFor(entityId))) house.setState(entityId, theirs.get(helperFor(entityId)));
    const news = house
      .allStates()
      .filter(({ entity_id }) => /^(binary_)?sensor\./.test(entity_id))
      .filter((state) => posted.get(state.entity_id) !== state || !theirs.has(state.entity_id));
    await Promise.all(
      news.map(async (state) => {
        await homeAssistant.setState(state.entity_id, state.state, state.attributes);
        posted.set(state.entity_id, state);
      }),
    );
  }

  await exchange();
  const running = (async () => {
    // It cannot be reached while it restarts.
    while (!isStopped) await Promise.all([exchange().catch(() => {}), sleep(100)]);
  })();
  return () => {
    isStopped = true;
    return running;
  };
}
