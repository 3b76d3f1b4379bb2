// Several files of one home, such as import, export and solar, or a file for each month.
import { basename, resolve } from 'node:path';
import { InputError } from '../../common/explanation';
import { isoSeconds, overlapMs } from '../../common/time';
import { listed, quotedName } from '../messages';
import { type Meter, type MeteredHome, type MeterRole, ROLES, type SourceOptions } from '../meters/meter';
import { knownExtent } from '../meters/meter-slots';
import type { Reading } from '../reading-options';
import { readSourceFile } from './source-file';

type FileMeter = Meter & { path: string };

const CURE = 'If they measure different things, give a file its role, as in --grid-export FILE or --pv FILE.';

/** One meter from its parts. Where they overlap, they must agree. */
function joined(parts: FileMeter[]): FileMeter {
  const [first] = parts as [FileMeter];
  if (parts.length === 1) return first;
  const spans = parts
    .flatMap(({ path, startsMs, lengthsMs, kwh }) =>
      Array.from(kwh, (amount, span) => ({
        path,
        startMs: startsMs[span] as number,
        lengthMs: lengthsMs[span] as number,
        amount,
      })),
    )
    .filter(({ amount }) => !Number.isNaN(amount))
    .sort((a, b) => a.startMs - b.startMs)
    .filter((span, index, all) => {
      const earlier = all[index - 1];
      if (!earlier || span.startMs >= earlier.startMs + earlier.lengthMs) return true;
      if (span.startMs === earlier.startMs && Math.abs(span.amount - earlier.amount) < 1e-6) return false;
      const fault = `both have ${quotedName(first.name)} as the ${first.role}, with other values at ${isoSeconds(span.startMs)}.`;
      throw new InputError(`${earlier.path} and ${span.path} ${fault} ${CURE}`);
    });
  return {
    ...first,
    stepMs: Math.max(...parts.map(({ stepMs }) => stepMs)),
    startsMs: spans.map(({ startMs }) => startMs),
    lengthsMs: spans.map(({ lengthMs }) => lengthMs),
    kwh: spans.map(({ amount }) => amount),
  };
}

/** Beside another file's export, a supplier's "consumption" is what came from the grid. */
function withGridImport(meters: FileMeter[], { names }: SourceOptions): FileMeter[] {
  const has = (role: MeterRole, path?: string): boolean =>
    meters.some((meter) => meter.role === role && meter.path === (path ?? meter.path));
  if (names.load || !has('grid-export') || has('grid-import')) return meters;
  const isWholeLoad = ({ name, path }: FileMeter): boolean =>
    has('pv', path) || (has('pv') && /load|hous|home|haus/i.test(name));
  return meters.map((meter) =>
    meter.role === 'load' && !isWholeLoad(meter) ? { ...meter, role: 'grid-import' } : meter,
  );
}

function mergeByRole(meters: FileMeter[], options: SourceOptions): Meter[] {
  const keyOf = ({ role, name, path }: FileMeter): string => {
    // Files that a flag gives one role add up, as those of two inverters do.
    const addsUp = meters.some((other) => other.path !== path && isSummed(other, { role, name, path }));
    return `${role} ${name} ${addsUp ? path : ''}`;
  };
  const isSummed = (other: FileMeter, { role, name, path }: Pick<FileMeter, 'role' | 'name' | 'path'>): boolean => {
    const own = meters.find((meter) => meter.path === path && meter.name === name) as FileMeter;
    const [mine, theirs] = [knownExtent(own), knownExtent(other)];
    const isNamed = [path, other.path].every((file) => roleOfFile(file, options) === role);
    return isNamed && overlapMs(mine, theirs) > (mine.endMs - mine.startMs) / 2;
  };
  const merged = [...new Set(meters.map(keyOf))].map((key) => joined(meters.filter((meter) => keyOf(meter) === key)));
  for (const meter of merged.filter(({ role }) => !options.names[role])) {
    const rival = merged.find(
      (other) =>
        other.role === meter.role &&
        other.path !== meter.path &&
        overlapMs(knownExtent(other), knownExtent(meter)) > 0 &&
        !meters.some(({ path, name }) => path === meter.path && name === other.name),
    );
    if (!rival) continue;
    const fault = `${quotedName(meter.name)} of ${meter.path} and ${quotedName(rival.name)} of ${rival.path} are both the ${meter.role}.`;
    throw new InputError(`${fault} To add them up, name both with --${meter.role}. ${CURE}`);
  }
  return merged;
}

const namesFile = (name: string, path: string): boolean => name === basename(path) || resolve(name) === resolve(path);

function roleOfFile(path: string, { names }: SourceOptions): MeterRole | undefined {
  return ROLES.find((role) => names[role]?.some((name) => namesFile(name, path)));
}

/** A meter flag names a whole file, or a meter in any of them. The meters of the other files are guessed. */
export function readSourceFiles(paths: string[], options: SourceOptions, reading: Reading): MeteredHome[] {
  const unmatched = paths.length > 1 ? new Map<string, boolean>() : undefined;
  const names = Object.fromEntries(
    Object.entries(options.names)
      .map(([role, wanted]) => [role, wanted.filter((name) => !paths.some((path) => namesFile(name, path)))] as const)
      .filter(([, wanted]) => wanted.length > 0),
  );
  const byFile = paths.map((path) => {
    const fileRole = roleOfFile(path, options);
    return readSourceFile(path, { ...options, names: fileRole ? {} : names, fileRole, unmatched }, reading);
  });
  if (byFile.length === 1) return byFile.flat();
  const missing = [...(unmatched ?? [])].filter(([, isMissing]) => isMissing).map(([name]) => name);
  if (missing.length > 0)
    throw new InputError(`None of the files is, or has, ${listed(missing)}. Import one alone to see its names.`);
  const ids = new Set(byFile.flat().map(({ id }) => id));
  if (ids.size > 1 && ids.has(undefined))
    throw new InputError('Only some of these files name their homes. Import them one at a time.');
  return [...ids].map((id) => {
    const meters = byFile.flatMap((homes, file) =>
      homes
        .filter((home) => home.id === id)
        .flatMap((home) => home.meters.map((meter) => ({ ...meter, path: paths[file] as string }))),
    );
    return { id, meters: mergeByRole(withGridImport(meters, options), options) };
  });
}
