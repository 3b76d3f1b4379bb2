import { defineConfig } from 'vitest/config';

/** `npm run test:quick` leaves these out. Add a file that takes over four seconds on an idle machine. */
const SLOW = [
  'test/{backtest,faults}/**/*.test.ts',
  'test/appliances/{car-sensors,power-limit,random-days}.test.ts',
  'test/appliances/heat/*.test.ts',
  'test/battery/{conformance,live-writes}.test.ts',
  'test/billing/{audit,ledger}.test.ts',
  'test/demo/site.test.ts',
  'test/household/{one-plan,peak,wiring}.test.ts',
  'test/import/random-layouts.test.ts',
  'test/nodes/forms.test.ts',
  'test/planning/{planned,waiting}.test.ts',
  'test/platform/store/file-disk.test.ts',
  'test/sharing/{round,site-limit}.test.ts',
];

const unit = { testTimeout: 120_000, maxWorkers: '100%', sequence: { groupOrder: 0 } };
// These run on fast clocks in real processes, which must not compete for the processor.
const flows = { testTimeout: 180_000, hookTimeout: 180_000, fileParallelism: false, sequence: { groupOrder: 1 } };
// Much of their time goes on waiting for real parts to start.
const real = { testTimeout: 400_000, hookTimeout: 400_000, maxWorkers: 2, sequence: { groupOrder: 2 } };

const project = (name, kind, include, exclude = []) => ({
  test: { name, ...kind, include, exclude, env: { TEST_ON: name } },
});

export default defineConfig(({ mode }) => ({
  test: {
    // Each command of the CI run leaves its counts in a file of its own.
    ...(process.env.TEST_REPORT ? { reporters: ['default', ['json', { outputFile: process.env.TEST_REPORT }]] } : {}),
    projects: [
      // Loading the source once for all files saves a third of the quick run.
      mode === 'quick'
        ? project('unit', { ...unit, isolate: false }, ['test/**/*.test.ts'], ['test/{flows,real}/**', ...SLOW])
        : project('unit', unit, ['test/**/*.test.ts'], ['test/{flows,real}/**']),
      project('flows', flows, ['test/flows/**/*.test.ts']),
      project('real', real, ['test/real/**/*.test.ts']),
      // The same tests on the other releases in scripts/real-parts.env. The demo always brings its own Node-RED.
      project('old-home-assistant', real, ['test/real/home-assistant-{contract,watchdog,discovery}.test.ts']),
      project('new-node-red', flows, ['test/flows/**/*.test.ts'], ['test/flows/demo.test.ts']),
    ],
  },
}));
