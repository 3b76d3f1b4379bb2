import { InputError } from '../../common/explanation';
import { type Measure, measureOf, USUAL_UNITS } from '../../metering/logic/units';
import { quoted, quotedName } from '../messages';
import { keyOf } from '../words';

export interface Unit extends Measure {
  symbol: string;
}

const UNIT_IN_NAME = /(?<![\p{L}\d])(?:kwh|wh|kw|w|mwh|mw)(?![\p{L}\d])|(?<=[a-z])kwh$/giu;

/** "k Wh" must not pass for Wh. */
const SPACED_PREFIX = /(?<!\p{L})([km])[ _.-](?=w)/giu;

function unitGivenFor(name: string, units: string[]): { own?: string; general?: string } {
  const pairs = units.map((text) => ({ owner: text.slice(0, text.lastIndexOf('=') + 1), text }));
  const own = pairs.find(({ owner }) => owner !== '' && keyOf(owner) === keyOf(name));
  return { own: own?.text.slice(own.owner.length), general: pairs.find(({ owner }) => owner === '')?.text };
}

export function unitInName(name: string): string | undefined {
  const spelt = name
    .replace(/kilo ?watt[ -]?(hours?|stunden?|uur)/i, 'kWh')
    .replace(/\bwatt[ -]?(hours?|stunden?)/i, 'Wh');
  // In a name that was put in lower case, "mwh" is still not milli.
  return spelt.replace(SPACED_PREFIX, '$1').match(UNIT_IN_NAME)?.at(-1)?.replace(/^mw/, 'MW');
}

/** A unit given for this meter comes first, then what the source states or the name shows, then one given for all. */
export function unitOf(source: string, name: string, units: string[], stated?: string): Unit {
  const { own, general } = unitGivenFor(name, units);
  const symbol = own ?? (stated || unitInName(name)) ?? general;
  const measure = measureOf(symbol);
  if (symbol !== undefined && measure) return { ...measure, symbol };
  const fault = symbol === undefined ? 'has no unit' : `has the unknown unit ${quoted(symbol)}`;
  const cure = `Give one of ${USUAL_UNITS}: --unit kWh for all without one, or --unit ${JSON.stringify(`${name}=kWh`)}.`;
  throw new InputError(`${source}: ${quotedName(name)} ${fault}. ${cure}`);
}
