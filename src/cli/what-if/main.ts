// The child process of the dashboard's back-test. It works in a folder of its own, on one order.
import { rmSync } from 'node:fs';
import { constants, setPriority } from 'node:os';
import { answer, type Progress } from '../../backtest/questions';
import { messageOf } from '../../common/explanation';
import { STRATEGIES } from '../../planning/market/terms';
import { backtestReport } from '../../web/report/backtest-report';
import type { JobNews, JobOrder } from '../../web/what-if/model';
import { scenarioFor } from './scenario';

const parentId = process.ppid;
const tell = (news: JobNews): unknown => process.send?.(news);

/** A replay never yields, so it would not hear that Node-RED is gone. */
function endIfOrphaned(): void {
  if (process.ppid === parentId) return;
  rmSync(process.cwd(), { recursive: true, force: true });
  process.exit();
}

function progressOver(replayCount: number): Progress {
  let started = 0;
  let toldPercent = -1;
  return () => {
    const before = started++;
    return (share) => {
      const percent = Math.min(100, Math.floor((100 * (before + share)) / replayCount));
      if (percent === toldPercent) return;
      toldPercent = percent;
      endIfOrphaned();
      tell({ stage: 'replaying', doneShare: percent / 100 });
    };
  };
}

async function run(order: JobOrder): Promise<JobNews> {
  const { scenario, reading } = await scenarioFor(order);
  const comparesStrategies = scenario.battery !== undefined;
  const questions = { rules: order.rules, separatesShifting: false, comparesStrategies, sizesKwh: [] };
  const answers = answer(scenario, questions, progressOver(comparesStrategies ? STRATEGIES.length : 1));
  return { stage: 'done', reading, report: backtestReport({ scenario, ...answers }) };
}

process.once('message', (order: JobOrder) => {
  try {
    setPriority(constants.priority.PRIORITY_LOW);
  } catch {
    // Some containers forbid it. The replay then only competes more with the flows.
  }
  // The parent ends this process once it has the outcome.
  process.on('message', () => {});
  run(order).then(tell, (error: unknown) => tell({ stage: 'failed', cause: messageOf(error) }));
});
