// The entities that can switch an appliance, and what their options and a charger's status words mean.
// It has no imports, so that the editor can bundle it and show the same guesses.

export const SWITCH_DOMAINS = ['switch', 'input_boolean', 'light', 'fan'];
export const SELECT_DOMAINS = ['select', 'input_select'];
export const MODE_DOMAINS = [...SELECT_DOMAINS, 'water_heater', 'climate'];
export const ACTION_DOMAINS = ['button', 'input_button', 'script'];

export function isIn(domains: readonly string[], entityId: string): boolean {
  return domains.includes(entityId.slice(0, entityId.indexOf('.')));
}

/** "Locked, car connected" is "locked_car_connected". */
export function wordOf(state: string): string {
  return state
    .trim()
    .toLowerCase()
    .replaceAll("'", '')
    .replace(/[\s,.-]+/g, '_');
}

/** The first that is there wins: beside "block", an SG Ready select's "off" is its normal mode. */
const OFF_OPTIONS = [
  'block',
  'blocked',
  'off',
  'force_off',
  'stopped',
  'stop',
  'paused',
  'pause',
  'dont_charge',
  'do_not_charge',
  'disabled',
  'aus',
];
const ON_OPTIONS = ['on', 'force_on', 'fast', 'max_charge', 'charge', 'charge_now', 'now', 'start', 'enabled', 'ein'];

function firstOf(words: readonly string[], options: readonly string[]): string | undefined {
  const given = options.map(wordOf);
  return options[given.indexOf(words.find((word) => given.includes(word)) ?? '?')];
}

export function guessOffOption(options: readonly string[]): string | undefined {
  return firstOf(OFF_OPTIONS, options);
}

export function guessOnOption(options: readonly string[]): string | undefined {
  return firstOf(ON_OPTIONS, options);
}

const UNPLUGGED =
  /^((ev|car|vehicle|cable)_)?(disconnected|unplugged|not_(connected|plugged(_in)?))$|^no_(ev|car|vehicle)|^(available|reserved|idle|locked|a)$/;
const PLUGGED_IN =
  /^((ev|car|vehicle|cable)_)?(connected|plugged|ready_(to|for)_charg)|^(a?wait|suspended|paused|(dis)?charg|start|stop|complete|finish|preparing|occupied|scheduled|negotiating|authenticating|de_authorizing|pending_approval)|^(locked_car_connected|no_power|[bcd][12]?)$/;
const SILENT = /^(error|fault|offline|updating|booting|unavailable|unknown|erratic|searching)/;

/** "silent" for a fault, which says nothing about the car. Undefined for a word that is not known. */
export function pluggedInBy(state: string, options: readonly string[] = []): boolean | 'silent' | undefined {
  const word = wordOf(state);
  // Most chargers are "ready" for a car, but Tesla's Wall Connector is ready once it has one.
  if (word === 'ready') return options.includes('not_connected');
  if (UNPLUGGED.test(word)) return false;
  if (PLUGGED_IN.test(word)) return true;
  return SILENT.test(word) ? 'silent' : undefined;
}
