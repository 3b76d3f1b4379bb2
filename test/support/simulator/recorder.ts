// Home Assistant's five-minute statistics, from what the sensors showed. It records on while nobody can reach it.
import { sum } from '../../../src/common/numbers';
import { MINUTE_MS, overlapMs, SECOND_MS } from '../../../src/common/time';
import type { House } from '../../../src/simulation/stand-in/types';
import { firstIndexAfter } from '../../../src/tariff/logic/price-slot';

const PERIOD_MS = 5 * MINUTE_MS;
const COMPILED_AFTER_MS = 10 * SECOND_MS;

function rowsOf(history, fromMs: number, toMs: number) {
  const rows = [];
  for (
    let start = Math.ceil(Math.max(fromMs, history[0].startMs) / PERIOD_MS) * PERIOD_MS;
    start < toMs;
    start += PERIOD_MS
  ) {
    const period = { startMs: start, endMs: start + PERIOD_MS };
    const states = history.slice(firstIndexAfter(history, start), firstIndexAfter(history, period.endMs - 1) + 1);
    const kws = states.map(({ state }) => Number(state) / 1000);
    const mean = sum(states.map((each, index) => (kws[index] * overlapMs(each, period)) / PERIOD_MS));
    rows.push({ start, end: period.endMs, mean, min: Math.min(...kws), max: Math.max(...kws) });
  }
  return rows;
}

/** For the power sensors. There is no past before the simulation, so there are no hourly rows to warm up from. */
export function addRecorder(house: House, { history }): void {
  house.onCommand('recorder/statistics_during_period', ({ statistic_ids, start_time, end_time, period }: any) => {
    if (period !== '5minute') return {};
    const toMs = Math.min(Date.parse(end_time), house.clock.nowMs() - COMPILED_AFTER_MS - PERIOD_MS + 1);
    const ids = statistic_ids.filter((id) => house.state(id)?.attributes.unit_of_measurement === 'W');
    return Object.fromEntries(ids.map((id) => [id, rowsOf(history(id), Date.parse(start_time), toMs)]));
  });
}
