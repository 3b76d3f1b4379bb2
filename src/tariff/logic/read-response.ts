import { InputError } from '../../common/explanation';
import { divisorOf, FORMATS, isPriceList, unknownFormat } from './price-entity';
import type { PriceEntityState } from './price-format';
import { type Fields, isFields, type Rate, ratesOfRows } from './price-rows';

const wordsOf = (text: unknown): string =>
  ` ${String(text ?? '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim()} `;

function entityWordsOf({ entity_id, attributes = {} }: PriceEntityState): string {
  return [attributes.app_nickname, entity_id, attributes.friendly_name].map(wordsOf).join('|');
}

/** A response has a list for each area or home. The entity's name tells which is meant. */
function listFor(lists: Fields, state: PriceEntityState): unknown {
  const names = Object.keys(lists);
  if (new Set(names.map((name) => JSON.stringify(lists[name]))).size <= 1) return Object.values(lists)[0] ?? [];
  const entityWords = entityWordsOf(state);
  const [name] = names.filter((each) => entityWords.includes(wordsOf(each))).sort((a, b) => b.length - a.length);
  if (name !== undefined) return lists[name];
  throw new InputError(
    `The response has prices for ${names.slice(0, 20).join(', ')}, and the entity names none of them.`,
  );
}

export function ratesOfResponse(response: unknown, state: PriceEntityState, timeZone: string): Rate[] {
  const refusal = (): InputError => unknownFormat('The response', response);
  if (!isFields(response)) throw refusal();
  const own = FORMATS.map((format) => format.rowsOfResponse?.(response, entityWordsOf(state))).find(Boolean);
  if (own) return ratesOfRows(own, timeZone, () => 1);
  const named = response.forecasts ?? response.prices;
  if (named === undefined && !Object.values(response).every(isPriceList)) throw refusal();
  const list = Array.isArray(named) ? named : listFor(isFields(named) ? named : response, state);
  if (!isPriceList(list)) throw refusal();
  // Nord Pool's lists stand under their areas' names, and are per MWh whatever its sensor says.
  return ratesOfRows(list, timeZone, () => (named === undefined ? 1000 : divisorOf(state)));
}
