import type { Layout } from '../layout/layout';
import { listed } from '../messages';
import type { SourceOptions } from '../meters/meter';
import { roleIn } from '../meters/role-words';
import { type Assignment, electricCandidates, rolesByName } from '../meters/roles';
import { unitInName } from '../meters/units';
import type { Table } from '../table/table';
import { withoutUnits } from '../words';

/** Names that say only that there is a number. */
const PLAIN_NAME = /^(energy|energi[ae]|value|val[eo]u?re?|wert|waarde|volume|menge|quantity|amount)?$/;

/** The values of notes such as "Unit;kWh" and "Commodity: Gas" above the header. */
export function notesOf({ preamble }: Table): string[] {
  return preamble.flatMap(({ cells }) => {
    const filled = cells
      .flatMap((cell) => cell.split(': '))
      .map((cell) => cell.trim())
      .filter((cell) => cell !== '');
    return filled.length >= 2 && filled.length <= 4 ? filled.slice(1, 2) : [];
  });
}

export function assignChannels({ table, channels }: Layout, options: SourceOptions, notices: string[]): Assignment[] {
  const notes = notesOf(table);
  const gas = notes.filter((note) => /^(natural |erd|aard)?ga[sz]$/i.test(note));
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
    const direction = notes.find((note) => note.length < 40 && roleIn(note));
    lone.labels = [...(lone.labels ?? []), direction ?? 'import'];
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
