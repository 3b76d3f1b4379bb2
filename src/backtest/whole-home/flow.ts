// The nodes that an owner would deploy for a scenario: wiring and sizes, and defaults for all else.
import { batterySettingsOf, INVERTER_SETTINGS } from '../../simulation/devices/inverter';
import { PRICE_ENTITIES } from '../../simulation/devices/price-sensors';
import type { Flow, SavedNode } from '../../simulation/headless';
import type { Rules } from '../replay';
import type { Scenario } from '../scenario';
import { chargerOf, MODELS, minuteOf, type ScenarioAppliance } from './appliances';
import type { SimulatedSite } from './site';

/** The Home Assistant with the prices, the battery and the site's meter. A single home's is the same one. */
export const BUILDING = 'building';
export const SITE_POWER = 'sensor.site_power';
export const GRID_POWER = 'sensor.grid_power';
export const SOLAR_POWER = 'sensor.solar_power';

export const homeNodeId = (position: number): string => `home-${position + 1}`;
export const connectionOf = (site: SimulatedSite, position: number): string =>
  site.homes.length === 1 ? BUILDING : `${homeNodeId(position)}-connection`;

/** Those of a home's appliance, by its place in the home's list. */
export function entitiesOf(index: number): Record<'switch' | 'power' | 'current' | 'pluggedIn', string> {
  const stem = `appliance_${index + 1}`;
  return {
    switch: `switch.${stem}`,
    power: `sensor.${stem}_power`,
    current: `number.${stem}_current`,
    pluggedIn: `binary_sensor.${stem}_plugged_in`,
  };
}

function applianceSettings({ preset, from, readyBy, energyKwh, powerKw }: ScenarioAppliance, index: number): object {
  const entities = entitiesOf(index);
  const common = { preset, readyBy, switchEntity: entities.switch, powerEntity: entities.power };
  if (MODELS[preset].stages) return common;
  if (preset !== 'car') {
    const hours = minuteOf(from) === minuteOf(readyBy) ? {} : { allowedFrom: from, allowedUntil: readyBy };
    return { ...common, ...hours, powerKw, runHours: energyKwh / powerKw };
  }
  const { phases, amps } = chargerOf(powerKw);
  const wiring = { setpointEntity: entities.current, pluggedInEntity: entities.pluggedIn };
  return { ...common, ...wiring, energyKwh, maximum: amps, phaseCount: phases };
}

export function flowOf(scenario: Scenario, site: SimulatedSite, rules: Rules): Flow {
  const { battery, importLimitKw, sharingFeePerKwh, shares, wholeHome } = scenario;
  const node = (type: string, id: string, homeAssistant: string, settings: object): SavedNode => ({
    ...settings,
    id,
    type: `commons-${type}`,
    homeAssistant,
  });
  const homes = site.homes.flatMap(({ loads }, position) => {
    const [id, connection] = [homeNodeId(position), connectionOf(site, position)];
    const household = {
      name: id,
      gridEntity: site.isBatteryBehindFuse ? SITE_POWER : GRID_POWER,
      pvEntity: SOLAR_POWER,
      meterIncludesBattery: site.isBatteryBehindFuse && battery !== undefined,
      powerLimitKw: wholeHome?.powerLimitKw,
    };
    return [
      ...(connection === BUILDING ? [] : [node('home-assistant', connection, '', {})]),
      node('household', id, connection, household),
      ...loads.map(({ appliance }, index) =>
        node('appliance', `${id}-${index + 1}`, connection, { ...applianceSettings(appliance, index), household: id }),
      ),
    ];
  });
  return [
    node('home-assistant', BUILDING, '', {}),
    node('tariff', 'tariff', BUILDING, {
      priceEntity: PRICE_ENTITIES.importPrice,
      exportEntity: PRICE_ENTITIES.exportPrice,
      ...wholeHome?.capacityTariff,
    }),
    ...(battery ? [node('battery', 'battery', BUILDING, { ...batterySettingsOf(battery), ...INVERTER_SETTINGS })] : []),
    node('coordinator', 'coordinator', BUILDING, {
      ...rules,
      importLimitKw,
      feePerSharedKwh: sharingFeePerKwh,
      members: shares && site.homes.map(({ id }, position) => ({ name: homeNodeId(position), share: shares[id] })),
      ...(!site.isBatteryBehindFuse && { gridEntity: SITE_POWER }),
    }),
    ...homes,
  ];
}
