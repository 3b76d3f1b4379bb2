import { defineConfig } from 'vitest/config';

const project = (name, options) => ({ test: { name, include: [`test/${name}/**/*.test.ts`], ...options } });

export default defineConfig({
  test: {
    // Each command of the CI run leaves its counts in a file of its own.
    ...(process.env.TEST_REPORT ? { reporters: ['default', ['json', { outputFile: process.env.TEST_REPORT }]] } : {}),
    projects: [
      project('unit', {
        include: ['test/**/*.test.ts'],
        exclude: ['test/{flows,real}/**'],
        testTimeout: 120_000,
        maxWorkers: '100%',
        sequence: { groupOrder: 0 },
      }),
      // These run on fast clocks in real processes, which must not compete for the processor.
      project('flows', {
        testTimeout: 180_000,
        hookTimeout: 180_000,
        fileParallelism: false,
        sequence: { groupOrder: 1 },
      }),
      // Much of their time goes on waiting for real parts to start.
      project('real', {
        testTimeout: 400_000,
        hookTimeout: 400_000,
        maxWorkers: 2,
        sequence: { groupOrder: 2 },
      }),
    ],
  },
});
