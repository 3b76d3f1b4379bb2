// Shows the simulated site in stand-ins for Home Assistant, and lets it obey their entities.
import type { Clock } from '../../platform/clock/clock';
import { showPower } from '../../simulation/devices/device';
import { addInverter } from '../../simulation/devices/inverter';
import { addPriceSensors } from '../../simulation/devices/price-sensors';
import { linkSolarForecast } from '../../simulation/devices/solar-forecast';
import { createHouse } from '../../simulation/stand-in/house';
import type { House } from '../../simulation/stand-in/types';
import { rowsTouching } from '../../tariff/logic/rate-series';
import type { HomeSeries, Scenario } from '../scenario';
import { chargerOf, LOWEST_AMPS } from './appliances';
import { BUILDING, connectionOf, entitiesOf, GRID_POWER, SITE_POWER, SOLAR_POWER } from './flow';
import type { Load } from './load';
import type { SimulatedSite } from './site';
import { solarForecastKwh } from './solar-forecast';

export interface Wiring {
  /** By the id of their connection node. */
  houses: Map<string, House>;
  /** Sets every power from the controls, and shows it. The battery may keep its power for `stepMs`. */
  refresh(stepMs: number): void;
}

/** Returns its refresh. */
function wireLoad(house: House, load: Load, index: number, onCommand: () => void): () => void {
  const entities = entitiesOf(index);
  const { preset, powerKw } = load.appliance;
  const charger = preset === 'car' ? chargerOf(powerKw) : undefined;
  house.addSwitch(entities.switch, { isOn: true });
  if (charger) {
    const range = { min: LOWEST_AMPS, max: charger.amps, step: 1, unit_of_measurement: 'A' };
    house.setState(entities.current, charger.amps, range);
  }
  for (const entityId of [entities.switch, entities.current]) house.onChange(onCommand, entityId);
  return () => {
    const setKw = charger ? Number(house.state(entities.current)?.state) * charger.kwPerAmp : powerKw;
    load.supply(house.state(entities.switch)?.state === 'on' ? setKw : 0);
    if (charger) house.setState(entities.pluggedIn, load.job ? 'on' : 'off');
    showPower(house, entities.power, load.kw);
  };
}

export function wireSite(
  scenario: Scenario,
  site: SimulatedSite,
  clock: Clock,
  onCommand: (isToInverter: boolean) => void,
): Wiring {
  const { timeZone, currency, startMs, slotMs } = scenario;
  const newHouse = (): House => createHouse({ clock, timeZone, currency });
  const building = newHouse();
  const houses = new Map([[BUILDING, building]]);
  const showPrices = addPriceSensors(building, {
    during: (span) => rowsTouching(scenario.prices, span),
    publishedAtMinute: scenario.pricesPublishedAtMinute ?? 0,
  });
  const inverter = site.battery && addInverter(building, site.battery.spec, site.battery);
  for (const entityId of inverter?.controls ?? []) building.onChange(() => onCommand(true), entityId);

  const homes = site.homes.map((home, position) => {
    const house = houses.get(connectionOf(site, position)) ?? newHouse();
    houses.set(connectionOf(site, position), house);
    const kwh = solarForecastKwh(scenario, scenario.homes[position] as HomeSeries);
    if (kwh) linkSolarForecast(house, SOLAR_POWER, { startMs, slotMs, kwh });
    const loads = home.loads.map((load, index) => wireLoad(house, load, index, () => onCommand(false)));
    return (): void => {
      for (const refreshLoad of loads) refreshLoad();
      showPower(house, SOLAR_POWER, home.pvKw);
      if (house !== building) showPower(house, GRID_POWER, home.netKw());
    };
  });

  return {
    houses,
    refresh(stepMs) {
      showPrices(site.nowMs);
      for (const refreshHome of homes) refreshHome();
      const netKw = site.netKw();
      showPower(building, SITE_POWER, netKw + (inverter?.follow(netKw, stepMs) ?? 0));
    },
  };
}
