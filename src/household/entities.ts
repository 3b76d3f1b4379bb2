import type { HomeTotals } from '../billing/logic/facts';
import { roundTo } from '../common/numbers';
import type { OwnDevice, OwnDeviceHandle } from '../platform/home-assistant/home-assistant';
import type { HouseholdView } from '../platform/services/views';

export function householdDevice(
  { id, name, currency }: HouseholdView,
  setAutomation: (isOn: boolean) => void,
): OwnDevice {
  const money = { platform: 'sensor', unit: currency || undefined, deviceClass: 'monetary' } as const;
  const energy = { platform: 'sensor', unit: 'kWh', deviceClass: 'energy', stateClass: 'total_increasing' } as const;
  return {
    id: `household-${id}`,
    name,
    model: 'Household',
    entities: [
      {
        key: 'local_price',
        name: 'Local price',
        platform: 'sensor',
        unit: `${currency}/kWh`,
        stateClass: 'measurement',
      },
      { key: 'savings_today', name: 'Savings today', ...money },
      { key: 'savings_this_month', name: 'Savings this month', ...money },
      { key: 'balance', name: 'Balance', ...money },
      { key: 'energy_from_battery', name: 'Energy from battery', ...energy },
      { key: 'energy_to_battery', name: 'Energy to battery', ...energy },
      { key: 'problem', name: 'Problem', platform: 'binary_sensor', deviceClass: 'problem' },
      { key: 'automation', name: 'Automation', platform: 'switch', onCommand: setAutomation },
    ],
  };
}

export function householdValues(
  view: HouseholdView,
  totals: HomeTotals | undefined,
): Parameters<OwnDeviceHandle['update']>[0] {
  const { prices, sharingSavings, shiftingSavings, balance, problems, appliances } = view;
  return {
    local_price: prices ? roundTo(prices.localPrice, 4) : null,
    savings_today: roundTo(sharingSavings.today + shiftingSavings.today, 2),
    savings_this_month: roundTo(sharingSavings.thisMonth + shiftingSavings.thisMonth, 2),
    balance: balance === undefined ? null : roundTo(balance, 2),
    energy_from_battery: totals ? totals.fromBatteryWh / 1000 : null,
    energy_to_battery: totals ? totals.toBatteryWh / 1000 : null,
    problem: problems.length > 0 || appliances.some((appliance) => appliance.problems.length > 0),
    automation: !view.isPaused,
  };
}
