// Long-term statistics, of the meters that Home Assistant's Energy settings name.

import { InputError } from '../../common/explanation';
import { HOUR_MS, type Slot } from '../../common/time';
import { readStatistics } from '../../metering/statistics';
import { type EnergySettings, readEnergySettings } from '../../platform/home-assistant/energy-settings';
import { type HomeAssistant, HomeAssistantError } from '../../platform/home-assistant/home-assistant';
import { quoted } from '../messages';
import type { Meter, MeterRole, SourceOptions } from '../meters/meter';
import { type Assignment, declaredRoles } from '../meters/roles';
import { unitOf } from '../meters/units';

const SOURCE = "Home Assistant's Energy settings";

export interface StatisticsImport {
  meters: Meter[];
  /** Where the Energy settings have one fixed price. */
  importPrice?: number;
  exportPrice?: number;
  /** Where they give every battery's capacity. */
  batteryKwh?: number;
  /** Where they have one price entity. */
  priceEntities: { import?: string; export?: string };
}

async function energySettingsOf(homeAssistant: HomeAssistant): Promise<EnergySettings> {
  try {
    return readEnergySettings(await homeAssistant.command({ type: 'energy/get_prefs' }), homeAssistant.state);
  } catch (error) {
    const isNotSetUp = error instanceof HomeAssistantError && ['not_found', 'unknown_command'].includes(error.code);
    if (isNotSetUp) return readEnergySettings({});
    throw error;
  }
}

function assignmentsIn({ grid, solar, battery, home }: EnergySettings): Assignment[] {
  const hasGridMeter = grid.importEnergy.length > 0;
  const idsByRole: [MeterRole, string[]][] = [
    // The grid's meter is what the bill follows, so the home's own serves only without it.
    ['load', hasGridMeter ? [] : home.energy],
    ['grid-import', grid.importEnergy],
    ['grid-export', grid.exportEnergy],
    ['pv', solar.energy],
    ['battery-charge', battery.chargeEnergy],
    ['battery-discharge', battery.dischargeEnergy],
  ];
  return idsByRole.flatMap(([role, ids]) => ids.map((name) => ({ name, role })));
}

function fixedPrice(prices: EnergySettings['importPrices']): number | undefined {
  const distinct = new Set(prices.map(({ fixedPerKwh }) => fixedPerKwh));
  return distinct.size === 1 ? [...distinct][0] : undefined;
}

function priceEntity(prices: EnergySettings['importPrices']): string | undefined {
  const distinct = new Set(prices.map(({ entityId }) => entityId));
  return distinct.size === 1 ? [...distinct][0] : undefined;
}

export async function importStatistics(
  homeAssistant: HomeAssistant,
  options: SourceOptions,
  period: Slot,
): Promise<StatisticsImport> {
  const settings = await energySettingsOf(homeAssistant);
  const declared = assignmentsIn(settings);
  const named = Object.values(options.names).flatMap((names) => names.flatMap((name) => name.split('+')));
  if (declared.length + named.length === 0) {
    const cure =
      'Add the grid meter under Settings, Dashboards, Energy, or name a sensor with --load or --grid-import.';
    throw new InputError(`${SOURCE} name no meters. ${cure}`);
  }
  const available = [...new Set([...declared.map(({ name }) => name), ...named.map((name) => name.trim())])];
  const assigned = declaredRoles(SOURCE, available, declared, options);
  for (const { name } of assigned) {
    // Home Assistant converts what it can, and would pass degrees or litres on as they are.
    const unit = homeAssistant.state(name)?.attributes.unit_of_measurement;
    if (typeof unit === 'string' && !declared.some((meter) => meter.name === name))
      unitOf('Home Assistant', name, [], unit);
  }
  const rowsById = await readStatistics(
    homeAssistant,
    assigned.map(({ name }) => name),
    period,
  );
  const meters = assigned.map(({ name, role }): Meter => {
    const rows = rowsById.get(name) ?? [];
    if (rows.length === 0 && named.some((wanted) => wanted.trim() === name)) {
      const cure = 'Check the id: only sensors with a state class have them.';
      throw new InputError(`Home Assistant has no long-term statistics for ${quoted(name)} in this period. ${cure}`);
    }
    return {
      name,
      role,
      stepMs: HOUR_MS,
      readAs: 'hourly statistics',
      startsMs: rows.map(({ startMs }) => startMs),
      lengthsMs: rows.map(({ startMs, endMs }) => endMs - startMs),
      kwh: rows.map(({ kwh }) => kwh),
    };
  });
  const priceEntities = { import: priceEntity(settings.importPrices), export: priceEntity(settings.exportPrices) };
  return {
    meters,
    priceEntities,
    batteryKwh: settings.battery.capacityKwh,
    importPrice: fixedPrice(settings.importPrices),
    exportPrice: fixedPrice(settings.exportPrices),
  };
}
