// Finding entities of a kind, and wording their readings.
import type { EntitySummary } from '../editor-model';
import type { Suggestion } from './combobox';
import { textOf } from './form';

export interface EntityKind {
  /** Only these are allowed. */
  domains?: readonly string[];
  /** Only these are suggested, though any may be typed. */
  fits?(entity: EntitySummary): boolean;
  /** Several, with commas between. A minus sign turns one round. */
  isList?: boolean;
}

/** What a positive and a negative power mean. */
export type Directions = readonly [positive: string, negative: string];

/** Less than this is a sensor's noise, and has no direction. */
const IDLE_KW = 0.005;

const domainOf = (entityId: string): string => entityId.split('.')[0] ?? '';
const inDomains = (...domains: string[]): EntityKind => ({ fits: ({ id }) => domains.includes(domainOf(id)) });
const isNumeric = ({ id, unit, state }: EntitySummary): boolean =>
  ['sensor', 'number', 'input_number'].includes(domainOf(id)) && (unit !== '' || Number.isFinite(Number(state)));

/** A `number` in watts is a device's limit, not a reading. */
const measuring = (...quantities: EntitySummary['quantity'][]): EntityKind => ({
  fits: ({ id, quantity }) => quantities.includes(quantity) && domainOf(id) !== 'number',
});

export const KINDS = {
  power: measuring('power'),
  energy: measuring('energy'),
  flow: measuring('power', 'energy'),
  price: { fits: ({ quantity }) => quantity === 'price' },
  level: { fits: ({ unit, quantity }) => unit === '%' || quantity === 'energy' },
  number: { fits: (entity) => isNumeric(entity) && !entity.quantity },
  onOff: inDomains('binary_sensor', 'input_boolean', 'switch'),
  deadline: inDomains('input_datetime', 'datetime', 'time', 'input_number', 'number'),
  calendar: inDomains('calendar'),
} satisfies Record<string, EntityKind>;

export const FLOW_LIST: EntityKind = { ...KINDS.flow, isList: true };

export function entriesIn(text: unknown): { entityId: string; sign: number }[] {
  const entries = textOf(text)
    .split(',')
    .map((entry) => entry.trim());
  return entries
    .filter(Boolean)
    .map((entry) => ({ entityId: entry.replace(/^-/, ''), sign: entry[0] === '-' ? -1 : 1 }));
}

export function entityFault(value: unknown, { domains, isList }: EntityKind): string | undefined {
  const text = textOf(value).trim();
  const pattern = isList ? /^\s*-?[a-z0-9_]+\.[a-z0-9_]+\s*$/ : /^[a-z0-9_]+\.[a-z0-9_]+$/;
  if (text === '') return undefined;
  if (!(isList ? text.split(',') : [text]).every((entry) => pattern.test(entry)))
    return `Pick from the list, or enter an id such as ${domains?.[0] ?? 'sensor'}.kitchen.`;
  return !domains || domains.includes(domainOf(text)) ? undefined : `This must be one of: ${domains.join(', ')}.`;
}

export function shortNumber(number: number): string {
  return String(Math.abs(number) >= 1000 ? Math.round(number) : Number(number.toPrecision(4)));
}

function readingOf({ state, unit }: EntitySummary): string {
  return state !== '' && Number.isFinite(Number(state)) ? `${shortNumber(Number(state))} ${unit}`.trim() : state;
}

/** Every typed word must be in the entity's name or id. In a list, only the last entry is being typed. */
export function suggestEntities(entities: EntitySummary[], kind: EntityKind, typed: string): Suggestion[] {
  const kept = kind.isList ? (/^(.*,)?\s*-?/.exec(typed)?.[0] ?? '') : '';
  const sought = typed.slice(kept.length).trim().toLowerCase();
  // On a finished entry, the others of its kind are what one is looking for.
  const words = entities.some(({ id }) => id === sought) ? [] : sought.split(/\s+/);
  const listed = entriesIn(kept).map(({ entityId }) => entityId);
  return entities
    .filter((entity) => (kind.domains?.includes(domainOf(entity.id)) ?? true) && (kind.fits?.(entity) ?? true))
    .filter(
      ({ id, name }) => !listed.includes(id) && words.every((word) => `${id} ${name}`.toLowerCase().includes(word)),
    )
    .sort((one, other) => Number(other.id === sought) - Number(one.id === sought))
    .map((entity) => ({ text: kept + entity.id, title: entity.name, detail: entity.id, reading: readingOf(entity) }));
}

/** One entity's reading or several's sum, and for power what it means. */
export function liveReading(terms: { entity: EntitySummary; sign: number }[], directions?: Directions): string {
  const [first] = terms;
  if (!first) return '';
  const unread = terms.find(({ entity }) => entity.amount === undefined);
  if (unread) return readingOf(unread.entity);
  if (terms.some(({ entity }) => entity.quantity !== first.entity.quantity)) return '';
  const total = terms.reduce((sum, { entity, sign }) => sum + sign * (entity.amount ?? 0), 0);
  const isPower = first.entity.quantity === 'power';
  if (isPower && directions)
    return Math.abs(total) < IDLE_KW ? 'idle' : `${directions[total > 0 ? 0 : 1]} ${shortNumber(Math.abs(total))} kW`;
  return terms.length === 1 ? readingOf(first.entity) : `${shortNumber(total)} ${isPower ? 'kW' : 'kWh'}`;
}
