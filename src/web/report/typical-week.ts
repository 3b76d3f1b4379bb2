import { DateTime } from 'luxon';
import type { SiteSeries } from '../../backtest/result';
import type { Scenario } from '../../backtest/scenario';
import { sum } from '../../common/numbers';
import { DAY_MS, HOUR_MS } from '../../common/time';
import { pricesDuring } from '../../tariff/logic/price-slot';
import { formatMoney, formatNumber, formatTime } from '../format';
import type { Html } from '../html';
import { type LineChart, lineChart, type Point } from './line-chart';
import { paragraph, section } from './page';

/** Slot numbers of the scenario. `end` is not part of it. */
interface Week {
  first: number;
  end: number;
}

function wholeWeeks({ startMs, slotMs, slotCount, timeZone }: Scenario): Week[] {
  const slotOf = (time: DateTime): number => Math.ceil((time.toMillis() - startMs) / slotMs);
  const weeks: Week[] = [];
  let monday = DateTime.fromMillis(startMs, { zone: timeZone }).startOf('week');
  while (slotOf(monday.plus({ weeks: 1 })) <= slotCount) {
    const next = monday.plus({ weeks: 1 });
    if (slotOf(monday) >= 0) weeks.push({ first: slotOf(monday), end: slotOf(next) });
    monday = next;
  }
  return weeks;
}

/** The week whose use and sun are nearest the average. Savings play no part, so it cannot be a flattering one. */
export function typicalWeek(scenario: Scenario): Week {
  const total = (kind: 'loadKwh' | 'pvKwh', { first, end }: Week): number =>
    sum(scenario.homes.map((home) => sum(home[kind].subarray(first, end))));
  const weeks = wholeWeeks(scenario).map((week) => ({
    week,
    loadKwh: total('loadKwh', week),
    pvKwh: total('pvKwh', week),
  }));
  const meanLoadKwh = sum(weeks.map(({ loadKwh }) => loadKwh)) / weeks.length;
  const meanPvKwh = sum(weeks.map(({ pvKwh }) => pvKwh)) / weeks.length;
  const distance = ({ loadKwh, pvKwh }: (typeof weeks)[number]): number =>
    Math.hypot(loadKwh - meanLoadKwh, pvKwh - meanPvKwh);
  const firstDays = { first: 0, end: Math.min(scenario.slotCount, Math.round((7 * DAY_MS) / scenario.slotMs)) };
  return weeks.sort((a, b) => distance(a) - distance(b))[0]?.week ?? firstDays;
}

/** Weekdays at their noon, or hours when there is little more than a day. */
function ticksOf(timesMs: number[], timeZone: string): LineChart['xTicks'] {
  const isShort = (timesMs.at(-1) ?? 0) - (timesMs[0] ?? 0) < 1.5 * DAY_MS;
  const hourOf = (timeMs: number): number => Number(formatTime(timeMs, timeZone).slice(0, 2));
  const startsHour = (timeMs: number, index: number): boolean =>
    index === 0 || hourOf(timeMs) !== hourOf(timesMs[index - 1] ?? 0);
  return timesMs
    .filter(
      (timeMs, index) => startsHour(timeMs, index) && (isShort ? hourOf(timeMs) % 6 === 0 : hourOf(timeMs) === 12),
    )
    .map((at) => ({ at, label: formatTime(at, timeZone, isShort ? 'time' : 'weekday') }));
}

export function typicalWeekSection(scenario: Scenario, series: SiteSeries, applianceKwh?: Float64Array): Html {
  const { startMs, slotMs, timeZone, currency, homes, battery } = scenario;
  const { first, end } = typicalWeek(scenario);
  const slots = Array.from({ length: end - first }, (_, index) => first + index);
  const timeOf = (slot: number): number => startMs + slot * slotMs;
  const power = (kwhIn: (slot: number) => number | undefined): Point[] =>
    slots.map((slot) => [timeOf(slot + 0.5), ((kwhIn(slot) ?? 0) * HOUR_MS) / slotMs]);
  const price = (kind: 'importPrice' | 'exportPrice'): Point[] =>
    [...slots, end].map((edge) => {
      const slot = Math.min(edge, end - 1);
      return [
        timeOf(edge),
        pricesDuring(scenario.prices, { startMs: timeOf(slot), endMs: timeOf(slot + 1) })?.[kind] ?? 0,
      ];
    });
  const stored = [...slots, end].map(
    (edge): Point => [timeOf(edge), series.storedKwh[edge - 1] ?? battery?.reserveKwh ?? 0],
  );
  const xTicks = ticksOf(slots.map(timeOf), timeZone);
  const isChosen = scenario.slotCount * slotMs >= 21 * DAY_MS;

  return section(
    slots.length * slotMs > 6.9 * DAY_MS ? 'A typical week' : 'Hour by hour',
    paragraph(
      `From ${formatTime(timeOf(first), timeZone, 'date')}${isChosen ? ': the week whose use and sunshine are nearest the average' : ''}.`,
    ),
    lineChart({
      title: 'Power, kW',
      series: [
        {
          label: 'Sun',
          colour: 'amber',
          shape: 'area',
          points: power((slot) => sum(homes.map(({ pvKwh }) => pvKwh[slot] ?? 0))),
        },
        { label: 'Use', colour: 'orange', points: power((slot) => series.servedKwh[slot]) },
        { label: 'Grid (export below zero)', colour: 'grey', points: power((slot) => series.gridKwh[slot]) },
      ],
      xTicks,
      formatY: formatNumber,
      heightPx: 200,
    }),
    applianceKwh &&
      lineChart({
        title: 'Of that use, the appliances, kW',
        series: [{ label: 'Appliances', colour: 'orange', shape: 'area', points: power((slot) => applianceKwh[slot]) }],
        xTicks,
        formatY: formatNumber,
        heightPx: 100,
      }),
    battery &&
      lineChart({
        title: 'In the battery, kWh',
        series: [{ label: 'Stored', colour: 'green', shape: 'area', points: stored }],
        xTicks,
        formatY: formatNumber,
        heightPx: 100,
      }),
    lineChart({
      title: 'Price of a kWh',
      series: [
        { label: 'Import', colour: 'blue', shape: 'step', points: price('importPrice') },
        { label: 'Export', colour: 'grey', shape: 'step', points: price('exportPrice') },
      ],
      xTicks,
      formatY: (value, decimals) => formatMoney(value, currency, decimals > 0 ? Math.max(2, decimals) : 0),
      heightPx: 100,
    }),
  );
}
