import type { HomeSeries, Scenario } from '../backtest/scenario';
import { sum } from '../common/numbers';
import type { Slot } from '../common/time';
import type { Clock, Undo } from '../platform/clock/clock';
import { showPower } from '../simulation/devices/device';
import { addInverter, type Inverter } from '../simulation/devices/inverter';
import { addPriceSensors } from '../simulation/devices/price-sensors';
import { createHouse } from '../simulation/stand-in/house';
import type { House } from '../simulation/stand-in/types';
import { SIMULATED_APPLIANCES, type SimulatedAppliance } from './appliances';
import { addMeter, type Meter } from './meter';
import { powerKwAt, pricesIn } from './replay';

export interface SitePlan {
  scenario: Scenario;
  /** What each home has on top of its load in the scenario, in the order of the homes. */
  appliances: SimulatedAppliance[][];
  /** All in one Home Assistant. With several homes, their entity ids then start with `home_1_` and so on. */
  isOneHouse?: boolean;
}

export interface SimulatedHome {
  name: string;
  house: House;
  /** Stands before the name in each of its entity ids. */
  prefix: string;
  appliances: SimulatedAppliance[];
  meter: Meter;
}

/** Homes, a battery and a grid connection that obey their entities, and know nothing of who commands them. */
export interface Site {
  scenario: Scenario;
  /** Has the battery, the site's meter and the prices. */
  building: House;
  homes: SimulatedHome[];
  inverter?: Inverter;
  meter: Meter;
  /** Steps on every multiple of `stepMs`, and at once when something is commanded. */
  run(stepMs: number): Undo;
}

type LivingHome = SimulatedHome & { controls: string[]; step(span: Slot): number };

function addHome(scenario: Scenario, series: HomeSeries, home: Omit<SimulatedHome, 'meter'>): LivingHome {
  const { house, prefix } = home;
  const devices = home.appliances.map((preset) => {
    const { name, add } = SIMULATED_APPLIANCES[preset];
    return add({ house, name: prefix + name, seed: `${series.id} ${name}` });
  });
  const meter = addMeter(house, `${prefix}grid`);
  return {
    ...home,
    meter,
    controls: devices.flatMap(({ controls }) => controls),
    step(span) {
      const loadKw = powerKwAt(scenario, series.loadKwh, span.endMs) + sum(devices.map((device) => device.step(span)));
      const pvKw = powerKwAt(scenario, series.pvKwh, span.endMs);
      showPower(house, `sensor.${prefix}house_power`, loadKw);
      showPower(house, `sensor.${prefix}solar_power`, pvKw);
      meter.step(span, loadKw - pvKw);
      return loadKw - pvKw;
    },
  };
}

export function createSite({ scenario, appliances, isOneHouse = false }: SitePlan, clock: Clock): Site {
  const newHouse = (): House => createHouse({ clock, timeZone: scenario.timeZone, currency: scenario.currency });
  const building = newHouse();
  const homes = scenario.homes.map((series, index) =>
    addHome(scenario, series, {
      name: series.id,
      house: isOneHouse ? building : newHouse(),
      prefix: isOneHouse && scenario.homes.length > 1 ? `home_${index + 1}_` : '',
      appliances: appliances[index] ?? [],
    }),
  );
  const inverter = scenario.battery && addInverter(building, scenario.battery);
  const meter = addMeter(building, 'site');
  const stepPrices = addPriceSensors(building, {
    during: (span) => pricesIn(scenario, span),
    publishedAtMinute: scenario.pricesPublishedAtMinute ?? 0,
  });
  let steppedToMs = clock.nowMs();

  function step(stepMs: number): void {
    const span = { startMs: steppedToMs, endMs: clock.nowMs() };
    steppedToMs = span.endMs;
    stepPrices(span.endMs);
    const netKw = sum(homes.map((home) => home.step(span)));
    meter.step(span, netKw + (inverter?.step(span, netKw, stepMs) ?? 0));
  }

  function run(stepMs: number): Undo {
    let cancelTick: Undo = () => {};
    const tick = (): void => {
      cancelTick = clock.after(stepMs - (clock.nowMs() % stepMs), tick);
      step(stepMs);
    };
    const commanded = [...homes, { house: building, controls: inverter?.controls ?? [] }];
    const undos = commanded.map(({ house, controls }) =>
      house.onChange((entityId) => controls.includes(entityId) && queueMicrotask(() => step(stepMs))),
    );
    tick();
    return () => {
      cancelTick();
      for (const undo of undos) undo();
    };
  }

  return { scenario, building, homes, inverter, meter, run };
}
