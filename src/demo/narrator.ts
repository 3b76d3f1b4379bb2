import { DateTime } from 'luxon';
import type { Scenario } from '../backtest/scenario';
import { roundTo, sum } from '../common/numbers';
import { lapMs } from './replay';

const SUMMARY_HOURS = 3;

/** The part of the status route's answer that is told. */
export interface Status {
  slot: { start: string };
  battery: { storedKwh: number | null; capacityKwh: number } | null;
  households: {
    name: string;
    savings: { today: number };
    appliances: { name: string; state: string; reason: string; deferredKwh: number }[];
  }[];
}

function summaryOf({ battery, households }: Status, deferredKwh: number, currency: string): string {
  const saved = roundTo(sum(households.map(({ savings }) => savings.today)), 2);
  const level =
    battery?.storedKwh == null ? '' : ` Battery at ${Math.round((100 * battery.storedKwh) / battery.capacityKwh)} %.`;
  return `Today so far: ${deferredKwh.toFixed(1)} kWh deferred, ${saved.toFixed(2)} ${currency} saved against going alone.${level}`;
}

/** Takes one status after another, and returns the lines that say what is new. */
export function createNarrator(scenario: Scenario): (status: Status) => string[] {
  const states = new Map<string, string>();
  let earlier: { time: DateTime; lap: number; deferredKwh: number } | undefined;
  let deferredBeforeTodayKwh = 0;

  function applianceNews({ households }: Status): string[] {
    return households.flatMap((home) =>
      home.appliances.flatMap(({ name, state, reason }) => {
        const subject = `${home.name}, ${name.toLowerCase()}`;
        const before = states.get(subject);
        states.set(subject, state);
        const isNews = state !== before && (state === 'waiting' || (state === 'running' && before === 'waiting'));
        return isNews ? [`${subject}: ${reason}`] : [];
      }),
    );
  }

  return (status) => {
    const time = DateTime.fromISO(status.slot.start, { zone: scenario.timeZone, locale: 'en-GB' });
    const lap = Math.floor((time.toMillis() - scenario.startMs) / lapMs(scenario));
    const deferredKwh = sum(status.households.flatMap(({ appliances }) => appliances.map((one) => one.deferredKwh)));
    const lines = applianceNews(status);
    if (!earlier?.time.hasSame(time, 'day')) deferredBeforeTodayKwh = earlier?.deferredKwh ?? deferredKwh;
    else if (Math.floor(time.hour / SUMMARY_HOURS) > Math.floor(earlier.time.hour / SUMMARY_HOURS))
      lines.push(summaryOf(status, deferredKwh - deferredBeforeTodayKwh, scenario.currency));
    if (earlier && lap > earlier.lap)
      lines.push('The data has ended. It plays again from its start, while the calendar runs on.');
    earlier = { time, lap, deferredKwh };
    return lines.map((line) => `${time.toFormat('ccc dd LLL HH:mm')}  ${line}`);
  };
}
