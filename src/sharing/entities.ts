import { roundTo } from '../common/numbers';
import type { Format } from '../common/sentences/wording';
import type { OwnDevice, OwnDeviceHandle } from '../platform/home-assistant/home-assistant';
import type { BatteryView } from '../platform/services/views';

export function coordinatorDevice(neighbourhoodId: string, name: string, currency: string): OwnDevice {
  return {
    id: `coordinator-${neighbourhoodId}`,
    name,
    model: 'Coordinator',
    entities: [
      { key: 'mode', name: 'Mode', platform: 'sensor' },
      { key: 'reason', name: 'Reason', platform: 'sensor' },
      {
        key: 'stored_value',
        name: 'Value of stored energy',
        platform: 'sensor',
        unit: `${currency}/kWh`,
        stateClass: 'measurement',
      },
      {
        key: 'reserve',
        name: 'Reserve',
        platform: 'sensor',
        unit: 'kWh',
        deviceClass: 'energy_storage',
        stateClass: 'measurement',
      },
    ],
  };
}

export function coordinatorValues(
  battery: BatteryView | undefined,
  storedValuePerKwh: number | undefined,
  format: Format,
): Parameters<OwnDeviceHandle['update']>[0] {
  return {
    mode: battery?.mode ?? null,
    reason: battery ? format.reason(battery.reason) : null,
    stored_value: storedValuePerKwh === undefined ? null : roundTo(storedValuePerKwh, 4),
    reserve: battery ? roundTo(battery.reserveKwh, 2) : null,
  };
}
