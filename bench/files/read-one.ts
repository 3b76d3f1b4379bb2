// Reads one file in a process of its own, and prints what that took: read-one.ts KIND WARM-UP-FILE FILE
import { combineMeters } from '../../src/import/meters/combine';
import { readPriceDownload } from '../../src/import/prices/price-download';
import { readSourceFiles } from '../../src/import/sources/source-files';

const [kind, warmUpPath, path] = process.argv.slice(2);

function read(file) {
  const reading = { timeZone: 'Europe/Berlin', notices: [] };
  if (kind === 'prices') return readPriceDownload(file, {}, reading).imports.length;
  const [{ meters }] = readSourceFiles([file], { names: {}, units: [] }, reading);
  return combineMeters('home', meters, { period: { startMs: 0, endMs: Infinity }, shiftMs: 0 }, []).slotCount;
}

// Loading the code and its libraries is no part of the cost of rows.
read(warmUpPath);
const [cpuBefore, rssBefore] = [process.cpuUsage(), process.memoryUsage.rss()];
const slots = read(path);
const { user, system } = process.cpuUsage(cpuBefore);
console.log(
  JSON.stringify({
    slots,
    seconds: (user + system) / 1e6,
    mb: (process.resourceUsage().maxRSS * 1024 - rssBefore) / 1e6,
  }),
);
