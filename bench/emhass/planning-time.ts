// How much of the services' CPU time goes into planning, by V8's sampling profiler.
import { type Profiler, Session } from 'node:inspector';

/** Forecasts, the battery's plan and its prices, placing the appliances, and choosing the inverter's mode. */
const PLANNING =
  /src\/(planning\/|appliances\/logic\/plan\/|appliances\/kinds\/.*(plan|best-start|wish)|household\/(expectations|logic\/profile)|battery\/logic\/(steering|look-ahead))/;
const NOBODYS = ['(garbage collector)', '(program)', '(idle)'];

/** Starts to measure. Time counts when a planning function is on the stack, and garbage collection is shared out. */
export function measurePlanning(): () => { planningSeconds: number; allSeconds: number } {
  const session = new Session();
  session.connect();
  session.post('Profiler.enable');
  session.post('Profiler.start');
  const before = process.cpuUsage();
  return () => {
    const { user, system } = process.cpuUsage(before);
    let share = Number.NaN;
    // Within one thread the inspector answers at once.
    session.post('Profiler.stop', (_error, { profile }) => {
      share = planningShare(profile.nodes);
    });
    session.disconnect();
    const allSeconds = (user + system) / 1e6;
    return { planningSeconds: share * allSeconds, allSeconds };
  };
}

function planningShare(nodes: Profiler.ProfileNode[]): number {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const samples = { planning: 0, other: 0 };
  function count({ callFrame, hitCount = 0, children = [] }: (typeof nodes)[number], isWithin: boolean): void {
    const isPlanning = isWithin || PLANNING.test(callFrame.url);
    if (!NOBODYS.includes(callFrame.functionName)) samples[isPlanning ? 'planning' : 'other'] += hitCount;
    for (const id of children) count(byId.get(id)!, isPlanning);
  }
  count(nodes[0], false);
  return samples.planning / (samples.planning + samples.other);
}
