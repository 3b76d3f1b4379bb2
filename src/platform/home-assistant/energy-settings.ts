// Reads the reply to `energy/get_prefs`. Before 2026.3 a home had one grid source with lists of meters; since then it
// has a flat source for each connection.
import { z } from 'zod';
import { InputError } from '../../common/explanation';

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
  battery: { chargeEnergy: string[]; dischargeEnergy: string[]; power: PowerSensor[]; stateOfCharge: string[] };
  /** One for each meter that has a price. */
  importPrices: EnergyPrice[];
  exportPrices: EnergyPrice[];
  devices: { energy: string; power?: string; name?: string }[];
}

const text = z.string().nullish();
const number = z.number().nullish();
const powerSchema = z.object({
  stat_rate: text,
  power_config: z.object({ stat_rate: text, stat_rate_inverted: text }).nullish(),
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
  stat_soc: text,
  flow_from: z.array(meterSchema).optional(),
  flow_to: z.array(meterSchema).optional(),
  power: z.array(powerSchema).optional(),
});
const preferencesSchema = z.object({
  energy_sources: z.array(sourceSchema).default([]),
  device_consumption: z.array(z.object({ stat_consumption: z.string(), stat_rate: text, name: text })).default([]),
});

type Source = z.infer<typeof sourceSchema>;
type Meter = z.infer<typeof meterSchema>;

function idsIn<Key extends string>(items: Partial<Record<Key, string | null>>[], key: Key): string[] {
  return [...new Set(items.flatMap((item): string | never[] => item[key] || []))];
}

function powerIn({ stat_rate, power_config }: z.infer<typeof powerSchema>): PowerSensor[] {
  const entityId = stat_rate || power_config?.stat_rate;
  if (entityId) return [{ entityId, isInverted: false }];
  return power_config?.stat_rate_inverted ? [{ entityId: power_config.stat_rate_inverted, isInverted: true }] : [];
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

export function readEnergySettings(preferences: unknown): EnergySettings {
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
    solar: { energy: idsIn(solar, 'stat_energy_from'), power: solar.flatMap(powerIn) },
    battery: {
      chargeEnergy: idsIn(batteries, 'stat_energy_to'),
      dischargeEnergy: idsIn(batteries, 'stat_energy_from'),
      power: batteries.flatMap(powerIn),
      stateOfCharge: idsIn(batteries, 'stat_soc'),
    },
    importPrices: importMeters.flatMap(priceIn),
    exportPrices: exportMeters.flatMap(priceIn),
    devices: parsed.data.device_consumption.map(({ stat_consumption, stat_rate, name }) => ({
      energy: stat_consumption,
      power: stat_rate ?? undefined,
      name: name ?? undefined,
    })),
  };
}
