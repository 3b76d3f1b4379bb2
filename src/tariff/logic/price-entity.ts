// What reading an entity and reading an action's response have in common.
import { InputError } from '../../common/explanation';
import formats from './formats';
import type { PriceEntityState, PriceFormat } from './price-format';
import { isFields, isPriceRow } from './price-rows';
import { priceDivisor, unknownPriceUnit } from './price-unit';

export const FORMATS: PriceFormat[] = Object.values(formats);

export const nameOf = (state: PriceEntityState): string => state.entity_id ?? 'The entity';
const isNotice = (row: unknown): boolean => row === null || (isFields(row) && ('message' in row || 'error' in row));
export const isPriceList = (list: unknown): list is unknown[] =>
  Array.isArray(list) && (list.some(isPriceRow) || list.every(isNotice));

export function unknownFormat(subject: string, fields: unknown): InputError {
  const keys = Object.entries(isFields(fields) ? fields : {}).map(([key, value]) => {
    const inner = Array.isArray(value) ? value.find(isFields) : value;
    return isFields(inner) ? `${key} (${Object.keys(inner).slice(0, 20).join(', ')})` : key;
  });
  const found = keys.slice(0, 40).join(', ').slice(0, 1000) || 'none';
  return new InputError(`${subject} holds no prices in a known format. Keys found: ${found}.`);
}

export function divisorOf(state: PriceEntityState): number {
  const { unit_of_measurement, unit: energyUnit, price_in_cents, use_cent } = state.attributes ?? {};
  const unit = String(unit_of_measurement ?? `/${energyUnit ?? 'kWh'}`);
  const divisor = priceDivisor(unit, price_in_cents === true || use_cent === true);
  if (divisor === undefined) throw unknownPriceUnit(nameOf(state), unit);
  return divisor;
}
