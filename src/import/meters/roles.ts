import { InputError } from '../../common/explanation';
import { listed, quoted } from '../messages';
import { keyOf } from '../table/table';
import { ROLES, type Role, type SourceOptions } from './meter';

export interface Assignment {
  name: string;
  role: Role;
}

const NOT_ELECTRIC_ENERGY =
  /cost|price|compensation|\bgas\b|water|volt|ampere|reactive|\b(soc|max|min|self|forecast)\b|%/;
/** The part of the sun that the home used itself is neither its load nor its PV. */
const OWN_USE =
  /(?<![a-z])(self|own|direct|eigen|direkt|zelf|auto)[ -]?(consum|consomm|verbr)|(consumed|used) directly/;

/** The first that fits wins. "Feed in" is absent on purpose: meters use it for both directions. */
const TELLING_WORDS: [Role, RegExp][] = [
  ['battery-discharge', /discharg|battery out\b|from batter|entlad/],
  [
    'battery-charge',
    /batter.*charg|charg.*batter|battery in\b|to batter|stored in|(batterie|speicher)[ -]?(be)?lad(ung|en)/,
  ],
  ['grid-export', /export|return|to (the )?grid|einspeis|terug|inject/],
  ['grid-import', /import|from (the )?grid|grid consum|bezug|afname|levering/],
  ['pv', /produc|solar|\bpv|generat|yield|erzeug|opwek/],
  ['flexible', /flexible/],
  ['load', /consum|\bload|usage|verbrauch|verbruik|consomm/],
];

const HOW_TO_NAME = `Name each with ${ROLES.map((role) => `--${role}`).join(', ')}.`;

function resolveName(source: string, wanted: string, available: string[]): string[] {
  const find = (name: string): string | undefined => {
    const alike = available.filter((candidate) => keyOf(candidate) === keyOf(name));
    return available.find((candidate) => candidate === name.trim()) ?? (alike.length === 1 ? alike[0] : undefined);
  };
  const whole = find(wanted);
  if (whole !== undefined) return [whole];
  return wanted.split('+').map((part) => {
    const name = find(part);
    if (name === undefined)
      throw new InputError(`${source} has no ${quoted(part.trim())}. It has ${listed(available)}.`);
    return name;
  });
}

function namedByUser(source: string, available: string[], { names }: SourceOptions): Assignment[] {
  const named = ROLES.flatMap((role) =>
    (names[role] ?? []).flatMap((wanted) => resolveName(source, wanted, available)).map((name) => ({ name, role })),
  );
  const counted = named.filter(({ role }) => role !== 'flexible').map(({ name }) => name);
  const twice = counted.find((name, index) => counted.indexOf(name) !== index);
  if (twice !== undefined) throw new InputError(`${quoted(twice)} is named twice, so it would be counted twice.`);
  return named;
}

function guessRoles(source: string, available: string[]): Assignment[] {
  const guesses = available.flatMap((name): Assignment[] => {
    const words = name
      .replace(/([a-z])([A-Z][a-z]{2})/g, '$1 $2')
      .toLowerCase()
      .replace(/[_.]/g, ' ');
    const role = TELLING_WORDS.find(([, pattern]) => pattern.test(words))?.[0];
    return role && !NOT_ELECTRIC_ENERGY.test(words) && !OWN_USE.test(words) ? [{ name, role }] : [];
  });
  const namesOf = (role: Role): string[] => guesses.filter((guess) => guess.role === role).map(({ name }) => name);
  for (const role of ROLES) {
    // Registers such as T1 and T2 add up. Other look-alikes may be a total and its parts.
    if (new Set(namesOf(role).map((name) => keyOf(name).replace(/\d/g, ''))).size <= 1) continue;
    throw new InputError(`${source}: any of ${listed(namesOf(role))} could be the ${role}. ${HOW_TO_NAME}`);
  }
  // Half of a battery would count as load that the home never had. A meter that runs both ways must be named.
  const [charges, discharges] = [namesOf('battery-charge'), namesOf('battery-discharge')];
  if (namesOf('load').length === 0 && (charges.length === 0) !== (discharges.length === 0)) {
    const fault = `${listed([...charges, ...discharges])} shows only one direction of a battery.`;
    throw new InputError(`${source}: ${fault} It has ${listed(available)}. ${HOW_TO_NAME}`);
  }
  // Beside only an export register, "consumption" is what came from the grid.
  const isGridMeter = namesOf('grid-export').length > 0 && namesOf('grid-import').length + namesOf('pv').length === 0;
  return guesses.map(({ name, role }) => ({ name, role: isGridMeter && role === 'load' ? 'grid-import' : role }));
}

/** For a source that says what its meters measure. A flag replaces the meters of its own role only. */
export function declaredRoles(
  source: string,
  available: string[],
  declared: Assignment[],
  options: SourceOptions,
): Assignment[] {
  const named = namedByUser(source, available, options);
  const kept = declared.filter(({ name, role }) => !named.some((other) => other.role === role || other.name === name));
  const all = [...kept, ...named];
  const isChosen = named.some(({ role }) => role !== 'flexible');
  if (isChosen || all.some(({ role }) => role === 'load' || role === 'grid-import')) return all;
  const found = available.length > 0 ? `It has ${listed(available)}. ` : '';
  throw new InputError(
    `${source} does not show which meter has the home's load or grid import. ${found}${HOW_TO_NAME}`,
  );
}

/** For a source that has only names. They are guessed from, unless the user names the meters. */
export function rolesByName(source: string, available: string[], options: SourceOptions): Assignment[] {
  const isChosen = ROLES.some((role) => role !== 'flexible' && options.names[role]);
  return declaredRoles(source, available, isChosen ? [] : guessRoles(source, available), options);
}
