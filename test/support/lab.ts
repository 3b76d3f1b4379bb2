// The way in for checks that live outside the repository. Keep these names working when code moves.

export { readPrices } from '../../src/index';
export { createManualClock } from '../../src/platform/clock/manual-clock';
export { createInProcessBus } from '../../src/platform/mqtt/in-process-bus';
export { createMemoryDisk } from '../../src/platform/store/memory-disk';
export { runHeadless } from '../../src/simulation/headless';
export { createHouse } from '../../src/simulation/stand-in/house';
export { serveHouse } from '../../src/simulation/stand-in/server';
