import { measureOf, numberFrom } from '../../src/metering/logic/units';
import type { EntityState } from '../../src/platform/home-assistant/home-assistant';
import { priceDivisor } from '../../src/tariff/logic/price-unit';
import { listedRates } from '../../src/tariff/logic/read-prices';
import type { EntitySummary } from './editor-model';

function holdsPrices(state: EntityState, unit: string): boolean {
  // A bare currency may as well be a bill or a balance, so then the name must say that it is a price.
  const isPerEnergy = unit.includes('/') || /price|tariff|rate/.test(state.entity_id);
  if (isPerEnergy && priceDivisor(unit) !== undefined) return true;
  try {
    return listedRates(state, 'UTC') !== undefined;
  } catch {
    // It has a list of prices that cannot be read. Picking it shows why.
    return true;
  }
}

/** Leaves the attributes out: they are large, and some hold access tokens. */
export function summaryOf(state: EntityState): EntitySummary {
  const { friendly_name, unit_of_measurement, options } = state.attributes;
  const unit = String(unit_of_measurement ?? '');
  const [measure, number] = [measureOf(unit), numberFrom(state.state)];
  const isPassword = state.attributes.mode === 'password';
  return {
    id: state.entity_id,
    name: String(friendly_name ?? state.entity_id),
    state: isPassword ? '' : state.state,
    unit,
    quantity: measure?.quantity ?? (holdsPrices(state, unit) ? 'price' : undefined),
    amount: measure && number !== undefined ? number * measure.factor : undefined,
    options: Array.isArray(options) ? options.map(String) : undefined,
  };
}
