import { wordProblemIn } from '../../common/explanation';
import type { Format } from '../../common/sentences/wording';
import type { Directory } from '../../platform/services/directory';
import type { SharedProblem } from './model';
import type { Survey } from './places';

/** Errors come first. A problem that several nodes share, such as a lost connection, is listed once. */
export function collectProblems(seen: Survey, directory: Directory, format: Format): SharedProblem[] {
  const appliances = seen.homes.flatMap((home) =>
    home.appliances.map(({ name, problems }) => ({
      name: seen.homes.length > 1 ? `${name} (${home.name})` : name,
      problems,
    })),
  );
  const stopped = directory.outOfService.all().map(({ name, problem }) => ({ name, problems: [problem] }));
  const reporters = [
    ...stopped,
    ...seen.coordinators,
    ...seen.batteries,
    ...seen.tariffs,
    ...seen.homes,
    ...appliances,
  ];

  const shared = new Map<string, SharedProblem>();
  for (const { name, problems } of reporters) {
    for (const problem of problems.map((each) => wordProblemIn(each, format))) {
      const key = `${problem.code} ${problem.cause}`;
      const entry = shared.get(key) ?? { ...problem, sources: [] };
      if (!entry.sources.includes(name)) entry.sources.push(name);
      shared.set(key, entry);
    }
  }
  return [...shared.values()].sort((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error'));
}
