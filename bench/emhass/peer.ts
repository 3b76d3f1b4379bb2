import { execFile, execFileSync, spawn } from 'node:child_process';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import type { BatterySpec } from '../../src/planning/market/terms';

/** What EMHASS is told in one slot: a value for each slot of the horizon, the running one first. */
export interface View {
  netKw: number[];
  importPrices: number[];
  exportPrices: number[];
}

/** The battery starts at its reserve. */
export interface Job {
  battery: BatterySpec;
  slotMinutes: number;
  /** The charge wanted at the horizon's end, as a share of the usable capacity. */
  finalShare: number;
  optimalityGap: number;
  views: View[];
}

export type Emhass = (jobs: Job[]) => Promise<{ flowsKwh: number[]; cpuSeconds: number[] }[]>;

// Idle threads of the numerical libraries would count against its CPU time.
const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1', PYTHONDONTWRITEBYTECODE: '1' };

function installedPython(): string {
  const installer = resolve(__dirname, '../../scripts/install-emhass.sh');
  return execFileSync('bash', [installer], { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();
}

/** A Python process that answers each line of JSON with one. */
export function converseWith(script: string) {
  const child = spawn(installedPython(), [resolve(__dirname, script)], { env, stdio: ['pipe', 'pipe', 'inherit'] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  child.stdin.on('error', () => {});
  return {
    async ask(question: object) {
      child.stdin.write(`${JSON.stringify(question)}\n`);
      const { value, done } = await lines.next();
      if (done) throw new Error(`${script} ended without an answer.`);
      return JSON.parse(value);
    },
    close: () => void child.stdin.end(),
  };
}

/** Installs it on first use. Each call of the result runs in a Python process of its own. */
export function openEmhass(): Emhass {
  const python = installedPython();
  return async (jobs) => {
    const running = promisify(execFile)(python, [resolve(__dirname, 'driver.py')], { env, maxBuffer: 2 ** 26 });
    // If Python ends early, its own message says more than the broken pipe.
    running.child.stdin?.on('error', () => {}).end(JSON.stringify(jobs));
    return JSON.parse((await running).stdout);
  };
}
