import type { EnergySettings } from '../../../src/platform/home-assistant/energy-settings';
import { isBlank, type Values } from '../../shared/browser/form';
import { countersIn, type EnergyFill, powersIn } from '../../shared/browser/home-rows';

export function fromEnergySettings(
  { grid, solar, battery, home }: EnergySettings,
  values: Values,
  hasBatteryNode: boolean,
): EnergyFill {
  // Power shows an overload or a surplus at once. Counters make up for an outage, which matters in a neighbourhood's books.
  const prefersCounters =
    !isBlank(values.neighbourhood) && isBlank(values.powerLimitKw) && isBlank(values.phaseLimitKw);
  const preferred = (counters: string, powers: string): string =>
    prefersCounters ? counters || powers : powers || counters;
  const exports = countersIn(grid.exportEnergy);
  const imports = exports !== '' || grid.exportEnergy.length === 0 ? countersIn(grid.importEnergy) : '';
  const gridEntity = preferred(imports, powersIn(grid.power));
  const pvEntity = preferred(countersIn(solar.energy), powersIn(solar.power));
  const loadEntity = gridEntity ? '' : preferred(countersIn(home.energy), powersIn(home.power));
  const hasBattery = battery.chargeEnergy.length > 0;
  const meter = { gridEntity, gridExportEntity: gridEntity === imports ? exports : '', isGridInverted: false };
  const remarks = [
    !gridEntity && !loadEntity && 'They have no grid sensor with a live state, so pick one yourself.',
    gridEntity !== '' &&
      gridEntity === imports &&
      !prefersCounters &&
      'These are counters: a power sensor would guard a limit faster.',
    hasBattery && !hasBatteryNode && 'Add a battery node too, or the battery’s flow is taken for the home’s.',
  ];
  return {
    changes: {
      ...(gridEntity && { ...meter, ...(hasBattery && hasBatteryNode && { meterIncludesBattery: true }) }),
      ...(pvEntity && { pvEntity, isPvInverted: false }),
      ...(loadEntity && { loadEntity }),
    },
    remark: remarks.filter(Boolean).join(' '),
  };
}
