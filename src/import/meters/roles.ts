import { InputError } from '../../common/explanation';

import { listed, quotedName } from '../messages';
import { DEVICE_WORDS, FEED_IN_WORDS, foldedWords, keyOf } from '../words';
import { type MeterRole, ROLES, type SourceOptions } from './meter';
import { isNoElectricEnergy, roleIn, withoutTariff } from './role-words';

export interface Assignment {
  name: string;
  role: MeterRole;
}

/** A column, an entity or a register that could be a meter. */
export interface Candidate {
  name: string;
  /** Other names that a flag may call it by. The first is its column's. */
  parts?: string[];
  /** What its rows say of it. They count before its column's name. */
  labels?: string[];
  unit?: string;
  isEmpty?: boolean;
  /** The same for candidates that add up. By default it follows from the name. */
  sumKey?: string;
}

/** Any other unit that is not known is asked about, since it may be a mistyped kWh. */
const OTHER_UNITS = /^([km]?v(ar?h?)?|m?a|hz|pf|l|°.*)$/i;

export const HOW_TO_NAME = `Name each with ${ROLES.map((role) => `--${role}`).join(', ')}.`;

const namesOf = (candidates: { name: string }[]): string[] => candidates.map(({ name }) => name);

function addUp(names: string[], candidates: Candidate[]): boolean {
  const chosen = candidates.filter(({ name }) => names.includes(name));
  return new Set(chosen.map(({ name, sumKey }) => sumKey ?? withoutTariff(name))).size <= 1;
}

/** The candidates that go by this name: one, or registers that add up. */
export function calledBy(wanted: string, candidates: Candidate[]): Candidate[] {
  const tests: ((candidate: Candidate) => boolean | undefined)[] = [
    ({ name }) => name === wanted.trim(),
    ({ name }) => keyOf(name) === keyOf(wanted),
    ({ parts }) => parts?.includes(wanted.trim()),
    ({ parts }) => parts?.some((part) => keyOf(part) === keyOf(wanted) && part !== ''),
  ];
  const [exact = [], alike = [], ...byPart] = tests.map((test) => candidates.filter(test));
  if (exact.length > 0) return exact;
  return alike.length === 1 ? alike : (byPart.find((found) => found.length > 0) ?? []);
}

function resolveName(source: string, wanted: string, candidates: Candidate[], { unmatched }: SourceOptions): string[] {
  const parts =
    calledBy(wanted, candidates).length > 0 ? [wanted] : wanted.split(/\s\+\s/.test(wanted) ? /\s\+\s/ : '+');
  return parts.flatMap((part) => {
    const names = namesOf(calledBy(part, candidates));
    if (names.length > 0) unmatched?.set(part.trim(), false);
    else if (unmatched) unmatched.set(part.trim(), unmatched.get(part.trim()) ?? true);
    else throw new InputError(`${source} has no ${quotedName(part.trim())}. It has ${listed(namesOf(candidates))}.`);
    if (new Set(names).size < names.length)
      throw new InputError(`${source} has more than one ${quotedName(part)}. Rename one.`);
    if (addUp(names, candidates)) return names;
    throw new InputError(
      `${source}: ${quotedName(part)} could be any of ${listed(names)}. Name the one that you mean.`,
    );
  });
}

function namedByUser(source: string, candidates: Candidate[], options: SourceOptions): Assignment[] {
  const named = ROLES.flatMap((role) =>
    (options.names[role] ?? [])
      .flatMap((wanted) => resolveName(source, wanted, candidates, options))
      .map((name) => ({ name, role })),
  );
  const counted = namesOf(named.filter(({ role }) => role !== 'flexible'));
  const twice = counted.find((name, index) => counted.indexOf(name) !== index);
  if (twice !== undefined) throw new InputError(`${quotedName(twice)} is named twice, so it would be counted twice.`);
  return named;
}

/** Leaves out gas, money, voltages and the like, and what is empty. */
export function electricCandidates(candidates: Candidate[]): Candidate[] {
  return candidates.filter(
    ({ name, labels = [], unit, isEmpty }) =>
      !isEmpty && ![name, ...labels].some(isNoElectricEnergy) && !OTHER_UNITS.test(unit ?? ''),
  );
}

function guessRoles(source: string, all: Candidate[]): Assignment[] {
  const candidates = electricCandidates(all);
  const columnRole = ({ name, parts }: Candidate): MeterRole | undefined => roleIn(parts?.[0] ?? name);
  const hasTellingColumn = candidates.some(columnRole);
  const byWords = candidates.flatMap((candidate): Assignment[] => {
    const label = candidate.labels?.join(' ') ?? '';
    const [byColumn, byLabel] = [columnRole(candidate), roleIn(label)];
    if (!byLabel && FEED_IN_WORDS.test(foldedWords(label))) return [];
    // A label such as "Electric usage" says less than a column "Export".
    const role = byLabel === 'load' || !byLabel ? (byColumn ?? byLabel) : byLabel;
    return role && (byColumn || !hasTellingColumn) ? [{ name: candidate.name, role }] : [];
  });
  // Beside the grid's meter, a heat pump's consumption is only a part of the load.
  const hasGrid = byWords.some(({ role }) => role === 'grid-import');
  const guesses = byWords.filter(
    ({ name, role }) => !(hasGrid && role === 'load' && DEVICE_WORDS.test(foldedWords(name))),
  );
  const named = (role: MeterRole): string[] => namesOf(guesses.filter((guess) => guess.role === role));
  if (named('grid-import').length + named('load').length === 0) {
    // "Electricity" beside "Electricity returned", or "Active energy" beside "Returned energy", is the other direction.
    const plain = (name: string): string => withoutTariff(name.replace(/\b(returned|exported|export|active)\b/gi, ''));
    const exported = named('grid-export').map(plain);
    const taken = candidates.filter(({ name }) => !roleIn(name) && exported.includes(plain(name)));
    guesses.push(...taken.map(({ name }): Assignment => ({ name, role: 'grid-import' })));
  }
  if (named('grid-export').length === 0 && named('grid-import').length + named('load').length > 0) {
    // Beside what came from the grid, "feed-in" can only be the other direction.
    const fedIn = candidates.filter(
      ({ name, labels = [] }) =>
        [name, ...labels].some((text) => FEED_IN_WORDS.test(foldedWords(text))) && !namesOf(guesses).includes(name),
    );
    guesses.push(...fedIn.map(({ name }): Assignment => ({ name, role: 'grid-export' })));
  }
  for (const role of ROLES) {
    // Look-alikes that are not registers may be a total and its parts, or the meters of two homes.
    if (!addUp(named(role), candidates) || new Set(named(role)).size < named(role).length) {
      throw new InputError(`${source}: any of ${listed(named(role))} could be the ${role}. ${HOW_TO_NAME}`);
    }
  }
  // Half of a battery would count as load that the home never had. A meter that runs both ways must be named.
  const [charges, discharges] = [named('battery-charge'), named('battery-discharge')];
  if (named('load').length === 0 && (charges.length === 0) !== (discharges.length === 0)) {
    const fault = `${listed([...charges, ...discharges])} shows only one direction of a battery.`;
    throw new InputError(`${source}: ${fault} It has ${listed(namesOf(all))}. ${HOW_TO_NAME}`);
  }
  // Beside only an export register, "consumption" is what came from the grid.
  const isGridMeter = named('grid-export').length > 0 && named('grid-import').length + named('pv').length === 0;
  return guesses.map(({ name, role }) => ({ name, role: isGridMeter && role === 'load' ? 'grid-import' : role }));
}

function assign(
  source: string,
  candidates: Candidate[],
  found: () => Assignment[],
  named: Assignment[],
  { fileRole }: SourceOptions,
): Assignment[] {
  const electric = electricCandidates(candidates);
  const has = `It has ${listed(namesOf(candidates)) || 'no column of numbers'}.`;
  if (fileRole) {
    const meters = electric.length === 1 ? electric : found();
    if (meters.length > 0 && addUp(namesOf(meters), candidates))
      return meters.map(({ name }) => ({ name, role: fileRole }));
    throw new InputError(`${source} does not hold just one meter, so --${fileRole} must name one of them. ${has}`);
  }
  const kept = found().filter(({ name, role }) => !named.some((other) => other.role === role || other.name === name));
  const all = [...kept, ...named];
  const isChosen = named.some(({ role }) => role !== 'flexible');
  // Without a load, a file must have nothing else that could be one.
  const isWhole = all.length > 0 && electric.every(({ name }) => namesOf(all).includes(name));
  if (isChosen || isWhole || all.some(({ role }) => role === 'load' || role === 'grid-import')) return all;
  if (electric.length === 0 && candidates.length > 0) {
    const said = candidates.map(({ name, labels = [] }) =>
      [...new Set([name, ...labels.filter((label) => !name.includes(label))])].join(' '),
    );
    throw new InputError(
      `${source} has no readings of electricity: ${listed(said)} is gas, money or the like, or empty. If that is wrong: ${HOW_TO_NAME}`,
    );
  }
  throw new InputError(`${source} does not show which meter has the home's load or grid import. ${has} ${HOW_TO_NAME}`);
}

/** For a source that says what its meters measure. A flag replaces the meters of its own role only. */
export function declaredRoles(
  source: string,
  available: (string | Candidate)[],
  declared: Assignment[],
  options: SourceOptions,
): Assignment[] {
  const candidates = available.map((each) => (typeof each === 'string' ? { name: each } : each));
  return assign(source, candidates, () => declared, namedByUser(source, candidates, options), options);
}

/** For a source that has only names. They are guessed from, unless the user names the meters. */
export function rolesByName(source: string, candidates: Candidate[], options: SourceOptions): Assignment[] {
  const named = namedByUser(source, candidates, options);
  const isChosen = named.some(({ role }) => role !== 'flexible');
  return assign(source, candidates, () => (isChosen ? [] : guessRoles(source, candidates)), named, options);
}
