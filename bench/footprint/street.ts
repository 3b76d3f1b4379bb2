// One flat with five appliances, and a building with the battery and the coordinator.
import { MINUTE_MS } from '../../src/common/time';
import { SIMULATED_APPLIANCES } from '../../src/demo/appliances';
import { mapTexts } from '../../src/demo/flow';
import { generatedPlan } from '../../src/demo/plans';
import { createSite } from '../../src/demo/site';
import { flowFor } from '../../src/demo/site-flow';
import { runHeadless } from '../../src/simulation/headless';

export const START_MS = generatedPlan(0).scenario.startMs;
export const STEP_MS = 5 * MINUTE_MS;

/** The example has four appliances. The fifth is a second pump. */
function addPondPump(house, tab) {
  const pump = SIMULATED_APPLIANCES['pool-pump'].add({ house, name: 'pond_pump', seed: '' });
  const step = () => pump.step({ startMs: house.clock.nowMs(), endMs: house.clock.nowMs() });
  house.onChange((entityId) => pump.controls.includes(entityId) && queueMicrotask(step));
  step();
  const [node] = mapTexts(
    tab.filter(({ preset }) => preset === 'pool-pump'),
    (text) => text.replace('pool_', 'pond_'),
  );
  return [...tab, { ...node, id: 'pond-pump', name: 'Pond pump' }];
}

export function createStreet(clock) {
  const { scenario } = generatedPlan(1);
  const site = createSite({ scenario, appliances: [['dishwasher', 'water-heater', 'pool-pump', 'car']] }, clock);
  const [building, home] = flowFor(site).tabs;
  const { house } = site.homes[0];
  return { site, house, building, home: addPondPump(house, home), stop: site.run(STEP_MS) };
}

/** Without Node-RED. Counts the messages by topic, so that a run in which nothing happened shows. */
export function runTab(tab, { house, neighbourhood, pace, disk, counts = {} }) {
  let idCount = 0;
  return runHeadless(tab, {
    ...{ clock: house.clock, pace, disk, timeZone: 'UTC' },
    newId: () => `id-${++idCount}`,
    connectHomeAssistant: () => house.connect(),
    connectNeighbourhood: () => neighbourhood,
    displayFor: () => ({
      send({ topic }) {
        counts[topic] = (counts[topic] ?? 0) + 1;
      },
      status() {},
      report: ({ severity, cause }) => severity === 'error' && console.error(cause),
    }),
  });
}
