// Preloaded into the Node-RED that is measured. It answers with its memory, and the longest turn of its event loop.
const { existsSync, readFileSync } = require('node:fs');

const THREAD_TIMES = '/proc/thread-self/schedstat';
/** Where the system tells it, only the time in which this thread ran: waiting for a core is not our doing. */
const busyMs = existsSync(THREAD_TIMES)
  ? () => Number.parseInt(readFileSync(THREAD_TIMES, 'utf8'), 10) / 1e6
  : () => performance.now();

let lastMs = busyMs();
let longestTurnMs = 0;
setInterval(() => {
  const nowMs = busyMs();
  longestTurnMs = Math.max(longestTurnMs, nowMs - lastMs);
  lastMs = nowMs;
}, 2).unref();

process.on('message', (message) => {
  if (message !== 'footprint') return;
  globalThis.gc();
  setTimeout(() => {
    globalThis.gc();
    process.send({ footprint: { ...process.memoryUsage(), longestTurnMs: longestBeforeMs } });
    [lastMs, longestTurnMs] = [busyMs(), 0];
  }, 1000);
  const longestBeforeMs = longestTurnMs;
});
