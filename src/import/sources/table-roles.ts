import { InputError } from '../../common/explanation';
import type { Layout } from '../layout/layout';
import { listed, quoted, quotedName } from '../messages';
import type { SourceOptions } from '../meters/meter';
import { roleIn } from '../meters/role-words';
import { type Assignment, type Candidate, calledBy, electricCandidates, rolesByName } from '../meters/roles';
import { unitInName } from '../meters/units';
import { withoutUnits } from '../words';
import { notedDirection, notedGas } from './table-notes';

/** Names that say only that there is a number. */
const PLAIN_NAME =
  /^(energy|energi[ae]|value|val[eo]u?re?|wert|waarde|volume|menge|mængde|mangd|maara|hoeveelheid|cantidad|wartosc|hodnota|quantity|amount)?$/;

const isCalled = (meter: Candidate, { names }: SourceOptions): boolean =>
  Object.values(names)
    .flat()
    .some((name) => calledBy(name, [meter]).length > 0);

export function assignChannels({ table, channels }: Layout, options: SourceOptions, notices: string[]): Assignment[] {
  const gas = notedGas(table);
  const candidates = channels.map((channel) => ({ ...channel, labels: [...channel.labels, ...gas] }));
  const electric = electricCandidates(candidates);
  const [lone] = electric;
  const isNamed = options.fileRole || (Object.keys(options.names).length > 0 && !options.unmatched);
  if (
    lone &&
    electric.length === 1 &&
    !isNamed &&
    !roleIn(lone.labels?.join(' ') ?? '') &&
    PLAIN_NAME.test(withoutUnits(lone.parts?.[0] ?? ''))
  ) {
    // A lone meter is the one at the grid, unless a note gives its direction.
    const { stated, doubt } = notedDirection(table);
    if (doubt && !stated && !isCalled(lone, options)) {
      const fault = `${quoted(doubt)} stands above ${quotedName(lone.name)}, so it may not be what the home used.`;
      throw new InputError(`${table.path}: ${fault} Give it its role with --grid-import, --grid-export or --pv.`);
    }
    lone.labels = [...(lone.labels ?? []), stated ?? 'import'];
  }
  const assigned = rolesByName(table.path, candidates, options);
  const unused = electric.filter(
    ({ name, unit }) =>
      !assigned.some((meter) => meter.name === name) &&
      (unit || unitInName(name) || channels.some(({ label }) => label !== channels[0]?.label)),
  );
  if (unused.length > 0 && !isNamed) {
    notices.push(
      `${table.path}: ${listed(unused.map(({ name }) => name))} is not used. Name it with a meter flag if it should count.`,
    );
  }
  return assigned;
}
