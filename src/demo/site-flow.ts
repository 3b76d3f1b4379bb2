import { batterySettingsOf } from '../simulation/devices/inverter';
import type { House } from '../simulation/stand-in/types';
import { CAR } from './appliances';
import { copyOf, type Flow, mapTexts, readExample, type SavedNode, tabWith, withSettings } from './flow';
import { HEAT_PUMP_SETTINGS } from './heat-pump';
import type { SimulatedHome, Site } from './site';

export interface SiteFlow {
  /** The building's, then one for each home. Each could run in a Node-RED of its own. */
  tabs: Flow[];
  /** Where a Home Assistant connection leads. */
  houseOf(node: SavedNode): House;
}

function buildingFlow(example: Flow, { scenario, homes }: Site): Flow {
  const { battery, shares, importLimitKw, sharingFeePerKwh } = scenario;
  const flow = withSettings(tabWith(example, 'commons-coordinator'), {
    'commons-battery': battery ? batterySettingsOf(battery) : {},
    'commons-coordinator': {
      members: homes.map(({ name }) => ({ name, share: shares?.[name] ?? 1 })),
      feePerSharedKwh: sharingFeePerKwh,
      importLimitKw,
      ...(!battery && { battery: '' }),
    },
  });
  return flow.filter(({ type }) => battery || type !== 'commons-battery');
}

function homeFlow(example: Flow, { name, prefix, appliances }: SimulatedHome, index: number): Flow {
  const owned = tabWith(example, 'commons-household').filter(
    ({ type, preset }) => type !== 'commons-appliance' || appliances.some((appliance) => appliance === preset),
  );
  const pump = example.find(({ preset }) => preset === 'pool-pump');
  if (pump && appliances.includes('heat-pump')) {
    const { type, z, household, settingsVersion, wires, x } = pump;
    const y = 60 + Math.max(...owned.map((node) => Number(node.y ?? 0)));
    owned.push({ id: 'heat-pump-node', type, z, household, settingsVersion, wires, x, y, ...HEAT_PUMP_SETTINGS });
  }
  const prefixed = mapTexts(owned, (text) =>
    text.replace(/^(sensor|binary_sensor|switch|number|climate)\./, `$1.${prefix}`),
  );
  return withSettings(copyOf(prefixed, `home-${index + 1}-`), {
    tab: { label: name },
    'commons-household': { name },
    'commons-home-assistant': { name, ...(prefix && { heartbeatEntity: `timer.${prefix}heartbeat` }) },
  });
}

/** The example flow for a shared battery, fitted to the site. */
export function flowFor(site: Site): SiteFlow {
  const example = readExample('3-shared-battery');
  const homeTabs = site.homes.map((home, index) => homeFlow(example, home, index));
  return {
    tabs: [buildingFlow(example, site), ...homeTabs],
    houseOf: ({ id }) =>
      site.homes[homeTabs.findIndex((tab) => tab.some((node) => node.id === id))]?.house ?? site.building,
  };
}

/** The example asks for no more sensors than it needs. The demo also shows what a car's level and a tank's temperature add. */
export function withLevels(flow: SiteFlow): SiteFlow {
  const withLevel = (node: SavedNode): SavedNode => ({
    ...node,
    energyKwh: '',
    levelEntity: String(node.powerEntity).replace(/_power$/, '_level'),
    capacityKwh: CAR.capacityKwh,
    minimumPercent: 20,
  });
  const withTemperature = ({ floorEntity, floor, ...node }: SavedNode): SavedNode => ({
    ...node,
    temperatureEntity: floorEntity,
    minTemperature: floor,
  });
  const planned = (node: SavedNode): SavedNode =>
    node.preset === 'car' ? withLevel(node) : node.preset === 'water-heater' ? withTemperature(node) : node;
  return { ...flow, tabs: flow.tabs.map((tab) => tab.map(planned)) };
}
