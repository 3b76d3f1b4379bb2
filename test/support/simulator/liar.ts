// A member that lies or is miswired. Its messages are changed on their way out, while its home goes on as before.
import { type Random, seededRandom, seedOf } from '../../../src/common/random';
import { HOUR_MS, type Slot } from '../../../src/common/time';
import { pick } from './world';

const asking = (kw: number) => (message, hours) => ({
  request: { ...message.request, netKwh: kw * hours, shiftKwh: undefined },
  power: message.power && mapNumbers(message.power, () => Math.max(0, kw)),
});
const mapNumbers = (fields: object, change) =>
  Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, typeof value === 'number' ? change() : value]));

/** Each gives the parts of a request message that it replaces. */
export const REQUEST_LIES = {
  greedy: asking(20),
  'greedy for the battery': (message, hours) => {
    const { request, power } = asking(60)(message, hours);
    return { request: { ...request, dischargeKwh: 60 * hours }, power };
  },
  'a surplus that is not there': asking(-20),
};

/** Each gives the kW that it announces for a bin of its profile. */
export const PROFILE_LIES = {
  'a huge load': () => 60,
  'a huge surplus': () => -60,
  swinging: (index: number) => (index % 8 < 4 ? 60 : -60),
};

function falseProfile({ startMs, shiftKw }, kwAt: (index: number) => number) {
  const kws = Array.from({ length: Math.max(24, shiftKw.length) }, (_, index) => kwAt(index));
  return { startMs, shiftKw: kws.map((kw) => Math.max(0, kw)), knownKw: kws.map((kw) => Math.min(0, kw)) };
}

/** Each turns the energy of some hours into what is counted for them. */
export const REPORT_LIES = {
  'false export': (_, hours) => ({ importWh: 0, exportWh: 5000 * hours }),
  'huge export': (_, hours) => ({ importWh: 0, exportWh: 99_000 * hours }),
  'export on top': ({ importWh, exportWh }, hours) => ({ importWh, exportWh: exportWh + 3000 * hours }),
  inverted: ({ importWh, exportWh }) => ({ importWh: exportWh, exportWh: importWh }),
  'one phase of three': ({ importWh, exportWh }) => ({ importWh: importWh / 3, exportWh: exportWh / 3 }),
  stuck: () => ({ importWh: 0, exportWh: 0 }),
  'new ids': (energy) => energy,
  'new counts': (energy) => energy,
};

export interface Lies {
  request?: keyof typeof REQUEST_LIES;
  profile?: keyof typeof PROFILE_LIES;
  report?: keyof typeof REPORT_LIES;
}

/** Seeds that end in 5 have a liar. It has a stream of its own, so the seed's world and faults are as without it. */
export function drawLies(seed: number): Lies | undefined {
  if (seed % 10 !== 5) return undefined;
  const random: Random = seededRandom(seedOf(`lies ${seed}`));
  const maybe = (lies): any => (random() < 0.6 ? pick(random, Object.keys(lies)) : undefined);
  const [request, profile, report] = [REQUEST_LIES, PROFILE_LIES, REPORT_LIES].map(maybe);
  return { request, profile, report: report ?? (request || profile ? undefined : 'false export') };
}

/** Returns what changes its messages. It lies during the span, and its count goes on from wherever that leaves it. */
export function createLiar(lies: Lies, span: Slot, slotMinutes: number, { clock, count }) {
  const told = new Map<string, object>();
  let last: { real: any; told: any } | undefined;

  function falseReading(real, isLying: boolean) {
    const key = JSON.stringify(real);
    if (told.has(key)) return told.get(key);
    let reading = real;
    if (last) {
      const used = { importWh: real.importWh - last.real.importWh, exportWh: real.exportWh - last.real.exportWh };
      const hours = Math.max(0, real.atMs - last.real.atMs) / HOUR_MS;
      const counted = isLying ? REPORT_LIES[lies.report](used, hours) : used;
      const isNew = isLying && lies.report.startsWith('new');
      const countOf = (way) =>
        isNew && lies.report === 'new counts' ? 0 : Math.max(0, Math.round(last.told[way] + counted[way]));
      const meterId = isNew ? `liar-${told.size}` : last.told.meterId;
      reading = { meterId, atMs: real.atMs, importWh: countOf('importWh'), exportWh: countOf('exportWh') };
      if (isLying) count('lies in reports');
    }
    told.set(key, reading);
    last = { real, told: reading };
    return reading;
  }

  return (topic: string, payload: string): string => {
    const message = JSON.parse(payload);
    const isLying = clock.nowMs() >= span.startMs && clock.nowMs() < span.endMs;
    if (topic.endsWith('/request') && lies.request && isLying) {
      Object.assign(message, REQUEST_LIES[lies.request](message, slotMinutes / 60));
      count('lies in requests');
    }
    if (message.profile && lies.profile && isLying) {
      message.profile = falseProfile(message.profile, PROFILE_LIES[lies.profile]);
      count('lies in profiles');
    }
    if (message.reading && lies.report) message.reading = falseReading(message.reading, isLying);
    return JSON.stringify(message);
  };
}
