// A neighbourhood drawn from a seed: its homes, battery, prices and settings.
import { DateTime } from 'luxon';
import { roundTo } from '../../../src/common/numbers';
import { between, type Random } from '../../../src/common/random';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../src/common/time';
import { mapTexts, withSettings } from '../../../src/demo/flow';
import { flowFor } from '../../../src/demo/site-flow';
import { REAL_TIME_PACE } from '../../../src/platform/services/service';
import { drawPollTiming, polledIdOf } from './slow-sensor';

export const pick = <Item>(random: Random, items: readonly Item[]): Item => items[Math.floor(random() * items.length)];

const TIME_ZONES = ['Europe/Berlin', 'Europe/Berlin', 'America/Los_Angeles', 'Australia/Adelaide', 'Asia/Kolkata'];
/** The eves of clock changes in those zones. */
const EVES = ['2026-03-07', '2026-03-28', '2026-04-04', '2026-10-03', '2026-10-24', '2026-10-31'];
const DATA_DAYS = 4;
const DATA_SLOT_MS = 15 * MINUTE_MS;
const DATA_SLOT_COUNT = (DATA_DAYS * DAY_MS) / DATA_SLOT_MS;

const METERS = {
  counters: { gridEntity: 'sensor.grid_import', gridExportEntity: 'sensor.grid_export', loadEntity: '', pvEntity: '' },
  power: { gridEntity: 'sensor.grid_power', loadEntity: '' },
  'load and PV': {},
};
const SITE_METERS = {
  none: { gridEntity: '' },
  power: { gridEntity: 'sensor.site_power' },
  counters: { gridEntity: 'sensor.site_import', gridExportEntity: 'sensor.site_export' },
};

/** A day costs in proportion to its ticks, so most worlds are coarse. */
function drawTiming(random: Random) {
  const luck = random();
  if (luck < 0.002) return { pace: REAL_TIME_PACE, slotMinutes: 15 };
  if (luck < 0.012) return { pace: { tickMs: MINUTE_MS, replyMs: 15_000 }, slotMinutes: pick(random, [5, 15, 15]) };
  if (luck < 0.15)
    return { pace: { tickMs: 5 * MINUTE_MS, replyMs: MINUTE_MS }, slotMinutes: pick(random, [15, 30, 60]) };
  return { pace: { tickMs: 15 * MINUTE_MS, replyMs: 2 * MINUTE_MS }, slotMinutes: 60 };
}

function drawPrices(random: Random, startMs: number) {
  const swing = pick(random, [0.03, 0.1, 0.25]);
  const importFee = pick(random, [0.05, 0.2]);
  return Array.from({ length: DATA_DAYS * 24 }, (_, hour) => {
    const shape = Math.cos((4 * Math.PI * (hour - 7)) / 24) + between(random, -0.5, 0.5);
    const exportPrice = roundTo(0.1 + swing * shape, 4);
    const span = { startMs: startMs + hour * HOUR_MS, endMs: startMs + (hour + 1) * HOUR_MS };
    return { ...span, exportPrice, importPrice: roundTo(exportPrice + importFee, 4) };
  });
}

function drawSeries(random: Random, index: number) {
  const peakKw = pick(random, [0, 3, 7]);
  const sun = (slot: number) => Math.max(0, -Math.cos((2 * Math.PI * slot * DATA_SLOT_MS) / DAY_MS));
  const series = (kwAt) =>
    Float64Array.from({ length: DATA_SLOT_COUNT }, (_, slot) => (roundTo(kwAt(slot), 3) * DATA_SLOT_MS) / HOUR_MS);
  return {
    id: `Flat ${index + 1}`,
    loadKwh: series(() => between(random, 0.1, 1.5)),
    pvKwh: series((slot) => peakKw * sun(slot) * between(random, 0.3, 1)),
    flexibleKwh: series(() => 0),
  };
}

function drawHome(random: Random) {
  const meter = pick(random, ['counters', 'counters', 'power', 'load and PV'] as const);
  return {
    meter,
    appliances: (['dishwasher', 'water-heater', 'pool-pump', 'car'] as const).filter(() => random() < 0.3),
    // The limit fits the heater, but often not a second load.
    powerLimitKw: meter === 'counters' ? undefined : pick(random, [undefined, 4.6, 5]),
  };
}

function drawBattery(random: Random) {
  const capacityKwh = pick(random, [10, 20, 40]);
  return {
    capacityKwh,
    // The inverter's own floor lies under the reserve that we are to keep.
    reserveKwh: 0.05 * capacityKwh,
    chargeKw: capacityKwh * pick(random, [0.25, 0.5]),
    dischargeKw: capacityKwh * pick(random, [0.25, 0.5]),
    chargeEfficiency: 0.95,
    dischargeEfficiency: 0.95,
    wearPerKwh: pick(random, [0, 0.03]),
    mayChargeFromGrid: random() < 0.8,
    mayExport: random() < 0.3,
  };
}

/** The power and the level come by one poll, or from two sources. */
function drawBatterySensors(random: Random) {
  const power = drawPollTiming(random);
  return { power, level: random() < 0.5 ? power : drawPollTiming(random) };
}

/** Spreads the limits over every wiring. A home with a phase limit has one phase, with a power sensor of its own. */
function rewireLimits(world, random: Random): void {
  const { homes, scenario, siteMeter } = world;
  for (const home of homes) {
    if (home.meter === 'counters') home.powerLimitKw = pick(random, [undefined, undefined, 5]);
    home.isLimitOnPhase = random() < 0.4 && home.powerLimitKw !== undefined && home.meter !== 'counters';
  }
  if (siteMeter !== 'power' && world.rules.metering === 'site' && random() < 0.4)
    scenario.importLimitKw = 4 * homes.length;
}

function limitSettings({ powerLimitKw, isLimitOnPhase = false }) {
  return isLimitOnPhase
    ? { powerLimitKw: undefined, phaseLimitKw: powerLimitKw, phase1Entity: 'sensor.grid_power' }
    : { powerLimitKw };
}

const APPLIANCE_SENSORS = [
  ...['dishwasher', 'water_heater', 'pool_pump', 'car_charger'].map((name) => `sensor.${name}_power`),
  'sensor.water_heater_temperature',
  'binary_sensor.car_charger_plugged_in',
];

/** The sensors have a sequence of their own, so that a seed's homes and faults do not depend on them. */
export function drawWorld(random: Random, sensorRandom: Random) {
  const timeZone = pick(random, TIME_ZONES);
  const anyDay = DateTime.fromISO('2026-01-01', { zone: timeZone }).plus({ days: Math.floor(365 * random()) });
  const startMs = (random() < 0.2 ? DateTime.fromISO(pick(random, EVES), { zone: timeZone }) : anyDay).toMillis();
  const homes = Array.from({ length: pick(random, [2, 2, 2, 2, 3, 4]) }, () => drawHome(random));
  const siteMeter = pick(random, ['none', 'power', 'power', 'counters'] as const);
  const scenario = {
    name: 'Simulated',
    timeZone,
    currency: 'EUR',
    startMs,
    slotMs: DATA_SLOT_MS,
    slotCount: DATA_SLOT_COUNT,
    homes: homes.map((_, index) => drawSeries(random, index)),
    prices: drawPrices(random, startMs),
    pricesPublishedAtMinute: 13 * 60,
    battery: drawBattery(random),
    sharingFeePerKwh: pick(random, [0, 0.02]),
    importLimitKw: siteMeter === 'power' && random() < 0.6 ? 4 * homes.length : undefined,
    shares: Object.fromEntries(homes.map((_, index) => [`Flat ${index + 1}`, pick(random, [1, 1, 2.5])])),
    notices: [],
  };
  const world = {
    ...drawTiming(random),
    scenario,
    homes,
    siteMeter,
    batterySensors: drawBatterySensors(sensorRandom),
    applianceSensors: homes.map(() =>
      Object.fromEntries(APPLIANCE_SENSORS.map((id) => [id, drawPollTiming(sensorRandom)])),
    ),
    reservePercent: pick(random, [5, 20]),
    rules: {
      strategy: pick(random, ['planned', 'planned', 'lyapunov', 'self-consumption']),
      sharing: pick(random, ['pooled', 'pooled', 'contribution']),
      metering: siteMeter === 'none' ? pick(random, ['site', 'separate']) : 'site',
      standingChargePerDay: pick(random, [0, 0.83]),
    },
  };
  rewireLimits(world, sensorRandom);
  return world;
}

export type World = ReturnType<typeof drawWorld>;

/** The building's flow, then each home's. */
export function flowsOf({ homes, rules, siteMeter, slotMinutes, reservePercent }: World, site) {
  return flowFor(site).tabs.map((tab, index) => {
    const home = homes[index - 1];
    const polledTab = mapTexts(tab, (text) => (APPLIANCE_SENSORS.includes(text) ? polledIdOf(text) : text));
    return withSettings(polledTab, {
      'commons-battery': {
        reservePercent,
        powerEntity: polledIdOf('sensor.battery_power'),
        stateOfChargeEntity: polledIdOf('sensor.battery_level'),
      },
      'commons-coordinator': { ...rules, ...SITE_METERS[siteMeter], slotMinutes },
      'commons-household': home && { ...METERS[home.meter], ...limitSettings(home), slotMinutes },
    });
  });
}
