import {
  failure,
  InputError,
  messageOf,
  type Problem,
  type WordedProblem,
  type WordedReason,
  wordProblem,
  wordProblemIn,
  wordReasonIn,
} from '../../common/explanation';
import { MINUTE_MS } from '../../common/time';
import type { Undo } from '../clock/clock';
import { followLanguage } from './language';
import type { Outlet, OutputMessage, Service, ServiceContext, ServiceDefinition } from './service';
import { parseSettings } from './settings';

const RESTART_MS = MINUTE_MS;

export interface Status {
  level: 'ok' | 'warning' | 'error';
  text: string;
}

/** The node itself, or whatever stands in for it. It hears only of changes. */
export interface Display {
  send(message: Omit<OutputMessage, 'reason'> & { reason: WordedReason }): void;
  status(status: Status): void;
  /** A problem has begun. It is given in English for the log, and in the residents' language for a message. */
  report(problem: WordedProblem, translated: WordedProblem): void;
}

export type Placement = Omit<ServiceContext, 'outlet'> & { display: Display };

interface Outage {
  problem: Problem;
  unlist: Undo;
  cancelRestart?: Undo;
}

function createShow(display: Display, report: (problem: Problem) => void): Outlet['show'] {
  let shown: Status | undefined;
  let reported = new Set<string>();
  return (normalText, coded) => {
    const problems = coded.map(wordProblem);
    const worst = problems.find(({ severity }) => severity === 'error') ?? problems[0];
    const status: Status = worst ? { level: worst.severity, text: worst.status } : { level: 'ok', text: normalText };
    if (status.level !== shown?.level || status.text !== shown.text) display.status(status);
    shown = status;
    if (problems.length === 0 && reported.size === 0) return;
    // Figures in a cause may move on every tick, which must not flood the log.
    const current = new Map(
      problems.map(({ code, cause }, index) => [
        `${code} ${cause.replace(/\b[\d.]+\b/g, '')}`,
        coded[index] as Problem,
      ]),
    );
    const earlier = reported;
    reported = new Set(current.keys());
    // Every node is still connecting at every deploy, which is worth a status but not a line in the log.
    for (const [key, problem] of current) if (!earlier.has(key) && problem.code !== 'ha-connecting') report(problem);
  };
}

function problemFrom(error: unknown): Problem {
  return failure(error instanceof InputError ? 'node/bad-settings' : 'node/internal-error', {
    message: messageOf(error),
  });
}

/**
 * Runs one node's service. We share the process with the user's other flows, so a broken invariant
 * stops the service, which fails safe, and it starts afresh from what was saved.
 */
export function supervise<Settings>(
  definition: ServiceDefinition<Settings>,
  saved: object,
  placement: Placement,
): Service {
  const { display, ...context } = placement;
  const { clock, directory } = context.host;
  const format = followLanguage(context, saved);
  const unlistFormat = directory.formats.add(context.nodeId, format);
  const report = (problem: Problem): void => display.report(wordProblem(problem), wordProblemIn(problem, format()));
  const show = createShow(display, report);
  const name =
    ('name' in saved && String(saved.name)) ||
    definition.type.replace(/^commons-(.)/, (_, first) => first.toUpperCase());
  let service: Service | undefined;
  let outage: Outage | undefined;
  let stopping: Promise<void> = Promise.resolve();
  let isStopped = false;

  function stopService(isRemoved: boolean): Promise<void> {
    const running = service;
    service = undefined;
    stopping = stopping.then(() => running?.stop(isRemoved)).catch((error) => report(problemFrom(error)));
    return stopping;
  }

  function suspend(problem: Problem): void {
    if (outage || isStopped) return;
    const unlist = directory.outOfService.add(context.nodeId, { name, problem });
    const current: Outage = { problem, unlist };
    outage = current;
    show('', [problem]);
    void stopService(false).then(() => {
      if (!isStopped) current.cancelRestart = clock.after(RESTART_MS, start);
    });
  }

  const fail = (error: unknown): void => suspend(problemFrom(error));

  function start(): void {
    outage?.unlist();
    outage = undefined;
    const outlet: Outlet = {
      send: (message) => display.send({ ...message, reason: wordReasonIn(message.reason, format()) }),
      format,
      show: (text, problems) => void (outage ?? show(text, problems)),
      fail,
    };
    try {
      // Started without its saved state, a service would later overwrite that state.
      const storeProblem = context.host.store.problem();
      if (storeProblem) suspend(storeProblem);
      else service = definition.start(parseSettings(definition.settings, saved), { ...context, outlet });
    } catch (error) {
      fail(error);
    }
  }

  start();
  return {
    input(message) {
      if (!service || outage)
        throw new InputError(outage ? wordProblem(outage.problem).cause : 'The node has stopped.');
      service.input(message);
    },
    stop(isRemoved) {
      isStopped = true;
      outage?.cancelRestart?.();
      outage?.unlist();
      unlistFormat();
      return stopService(isRemoved);
    },
  };
}
