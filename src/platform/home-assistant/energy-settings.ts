// Reads the reply to `energy/get_prefs`. Before 2026.3 a home had one grid source with lists of meters; since then it
// has a flat source for each connection.
import { z } from 'zod';
import { InputError } from '../../common/explanation';
import { roundTo, sum } from '../../common/numbers';
import { measureOf, numberFrom } from '../../metering/logic/units';
import type { EntityState } from './home-assistant';

/** A power sensor. In Home Assistant's own sign, importing, producing and discharging are positive. */
export interface PowerSensor {
  entityId: string;
  isInverted: boolean;
}

export interface EnergyPrice {
  entityId?: string;
  fixedPerKwh?: number;
}

/** Energy meters are statistic ids. Those with a colon come from outside and are not entities. */
export interface EnergySettings {
  grid: { importEnergy: string[]; exportEnergy: string[]; power: PowerSensor[] };
  solar: { energy: string[]; power: PowerSensor[] };
  battery: {
    chargeEnergy: string[];
    dischargeEnergy: string[];
    power: PowerSensor[];
    stateOfCharge: string[];
    /** Usable, of all batteries together. Undefined unless each has one. */
    capacityKwh?: number;
  };
  /** The whole home's consumption. */
  home: { energy: string[]; power: PowerSensor[] };
  /** One for each meter that has a price. */
  importPrices: EnergyPrice[];
  exportPrices: EnergyPrice[];
  devices: { energy: string; power?: string; name?: string }[];
}

const text = z.string().nullish();
const number = z.number().nullish();
const powerSchema = z.object({
  stat_rate: text,
  power_config: z.record(z.string(), z.unknown()).nullish(),
});
const meterSchema = z.object({
  stat_energy_from: text,
  stat_energy_to: text,
  entity_energy_price: text,
  number_energy_price: number,
});
const sourceSchema = z.object({
  type: z.string(),
  ...meterSchema.shape,
  ...powerSchema.shape,
  entity_energy_price_export: text,
  number_energy_price_export: number,
  stat_energy_from_grid: text,
  stat_energy_from_solar: text,
  stat_energy_to_home: text,
  stat_energy_to_grid: text,
  stat_soc: text,
  capacity: number,
  entity_capacity: text,
  flow_from: z.array(meterSchema).optional(),
  flow_to: z.array(meterSchema).optional(),
  power: z.array(powerSchema).optional(),
});
const preferencesSchema = z.object({
  energy_sources: z.array(sourceSchema).default([]),
  device_consumption: z.array(z.object({ stat_consumption: z.string(), stat_rate: text, name: text })).default([]),
});

type Source = z.infer<typeof sourceSchema>;
type StateOf = (entityId: string) => EntityState | undefined;
type Meter = z.infer<typeof meterSchema>;

function idsIn<Key extends string>(items: Partial<Record<Key, string | null>>[], key: Key): string[] {
  return [...new Set(items.flatMap((item): string | never[] => item[key] || []))];
}

/** The ways to give a power, each with whether it is inverted. A battery's "from the grid" charges it. */
const POWER_PARTS = Object.entries({
  stat_rate: false,
  stat_rate_inverted: true,
  stat_rate_from: false,
  stat_rate_to: true,
  stat_rate_from_grid: true,
  stat_rate_from_solar: true,
  stat_rate_to_home: false,
  stat_rate_to_grid: false,
});

/** Home Assistant adds the parts up in a sensor of its own, and names that as `stat_rate`. */
function powerIn({ stat_rate, power_config }: z.infer<typeof powerSchema>): PowerSensor[] {
  if (stat_rate) return [{ entityId: stat_rate, isInverted: false }];
  return POWER_PARTS.flatMap(([key, isInverted]) => {
    const entityId = power_config?.[key];
    return typeof entityId === 'string' && entityId ? [{ entityId, isInverted }] : [];
  });
}

/** Empty unless each source has a power sensor, since a sum without one of its parts is wrong. */
function wholePowerOf(sources: Source[]): PowerSensor[] {
  const powers = sources.map(powerIn);
  return powers.every((sensors) => sensors.length > 0) ? powers.flat() : [];
}

type MeterKey = Extract<keyof Source, `stat_energy_${string}`>;

/** Each battery has a total for the direction, or else a meter for each way that the energy goes. */
function batteryMeters(batteries: Source[], total: MeterKey, parts: MeterKey[]): string[] {
  const ids = batteries.flatMap((battery) => battery[total] || parts.flatMap((part) => battery[part] || []));
  return [...new Set(ids)];
}

/** NaN where it is not given. */
function capacityOf({ capacity, entity_capacity }: Source, stateOf: StateOf): number {
  const state = entity_capacity ? stateOf(entity_capacity) : undefined;
  const measure = measureOf(state?.attributes.unit_of_measurement);
  const shownKwh = measure?.quantity === 'energy' ? measure.factor * (numberFrom(state?.state) ?? 0) : 0;
  return shownKwh || capacity || Number.NaN;
}

function priceIn({ entity_energy_price, number_energy_price }: Meter): EnergyPrice[] {
  if (entity_energy_price) return [{ entityId: entity_energy_price }];
  return typeof number_energy_price === 'number' ? [{ fixedPerKwh: number_energy_price }] : [];
}

function exportMetersOf(grid: Source): Meter[] {
  const flat = {
    stat_energy_to: grid.stat_energy_to,
    entity_energy_price: grid.entity_energy_price_export,
    number_energy_price: grid.number_energy_price_export,
  };
  return grid.flow_to ?? [flat];
}

export function readEnergySettings(preferences: unknown, stateOf: StateOf = () => undefined): EnergySettings {
  const parsed = preferencesSchema.safeParse(preferences);
  if (!parsed.success) {
    const where = parsed.error.issues[0]?.path.join('.') || 'the top';
    throw new InputError(
      `Home Assistant's Energy settings have an unknown form at ${where}. Name the sensors by hand.`,
    );
  }
  const sourcesOf = (type: string): Source[] => parsed.data.energy_sources.filter((source) => source.type === type);
  const [grids, solar, batteries] = [sourcesOf('grid'), sourcesOf('solar'), sourcesOf('battery')];
  const importMeters = grids.flatMap((grid): Meter[] => grid.flow_from ?? [grid]);
  const exportMeters = grids.flatMap(exportMetersOf);
  return {
    grid: {
      importEnergy: idsIn(importMeters, 'stat_energy_from'),
      exportEnergy: idsIn(exportMeters, 'stat_energy_to'),
      power: grids.flatMap((grid) => grid.power ?? [grid]).flatMap(powerIn),
    },
    solar: { energy: idsIn(solar, 'stat_energy_from'), power: wholePowerOf(solar) },
    battery: {
      chargeEnergy: batteryMeters(batteries, 'stat_energy_to', ['stat_energy_from_grid', 'stat_energy_from_solar']),
      dischargeEnergy: batteryMeters(batteries, 'stat_energy_from', ['stat_energy_to_home', 'stat_energy_to_grid']),
      power: wholePowerOf(batteries),
      stateOfCharge: idsIn(batteries, 'stat_soc'),
      capacityKwh: roundTo(sum(batteries.map((battery) => capacityOf(battery, stateOf))), 3) || undefined,
    },
    home: { energy: idsIn(sourcesOf('home'), 'stat_energy_to'), power: wholePowerOf(sourcesOf('home')) },
    importPrices: importMeters.flatMap(priceIn),
    exportPrices: exportMeters.flatMap(priceIn),
    devices: parsed.data.device_consumption.map(({ stat_consumption, stat_rate, name }) => ({
      energy: stat_consumption,
      power: stat_rate ?? undefined,
      name: name ?? undefined,
    })),
  };
}
