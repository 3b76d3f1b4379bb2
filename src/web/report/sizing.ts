import type { SizeResult } from '../../backtest/result';
import type { Scenario } from '../../backtest/scenario';
import { DAY_MS } from '../../common/time';
import { countOf, formatMoney, formatNumber, formatSize } from '../format';
import type { Html } from '../html';
import { type LineChart, lineChart, type Point } from './line-chart';
import { note, paragraph, section } from './page';
import { table } from './table';

const NEARLY_A_YEAR_DAYS = 330;
/** No battery lasts this long, and one far-off point would flatten the curve. */
const LONGEST_PAYBACK_YEARS = 50;

function paybackText({ paybackYears }: SizeResult): string {
  if (paybackYears === undefined) return 'never';
  return paybackYears > LONGEST_PAYBACK_YEARS
    ? `over ${LONGEST_PAYBACK_YEARS} years`
    : `${formatNumber(paybackYears, 1)} years`;
}

/** Sizes usually double, so the small ones crowd together. Those that would collide go without a label. */
function sizeTicks(sizes: SizeResult[]): LineChart['xTicks'] {
  const largestKwh = sizes.at(-1)?.battery.capacityKwh ?? 0;
  const ticks = [{ at: 0, label: '0' }];
  for (const { capacityKwh } of sizes.map(({ battery }) => battery)) {
    const isClear = capacityKwh - (ticks.at(-1)?.at ?? 0) >= 0.09 * largestKwh;
    if (isClear) ticks.push({ at: capacityKwh, label: formatSize(capacityKwh).replace(' kWh', '') });
  }
  return ticks;
}

function charts(sizes: SizeResult[], currency: string): Html[] {
  const xTicks = sizeTicks(sizes);
  const saved = sizes.map(({ battery, savedPerYear }): Point => [battery.capacityKwh, savedPerYear]);
  const paybacks = sizes.flatMap(({ battery, paybackYears = Number.POSITIVE_INFINITY }): Point[] =>
    paybackYears <= LONGEST_PAYBACK_YEARS ? [[battery.capacityKwh, paybackYears]] : [],
  );
  const savedChart = lineChart({
    title: 'Saved a year, by size in kWh',
    series: [{ label: 'Saved', colour: 'green', shape: 'marked', points: [[0, 0], ...saved] }],
    xTicks,
    formatY: (value, decimals) => formatMoney(value, currency, decimals),
  });
  if (paybacks.length < 2) return [savedChart];
  const series = [{ label: 'Payback', colour: 'blue' as const, shape: 'marked' as const, points: paybacks }];
  return [
    savedChart,
    lineChart({ title: 'Years to pay back, by size in kWh', series, xTicks, formatY: formatNumber, heightPx: 120 }),
  ];
}

export function sizingSection(scenario: Scenario, given: SizeResult[], pricePerKwh: number | undefined): Html {
  const { currency, slotCount, slotMs } = scenario;
  const sizes = given.toSorted((a, b) => a.battery.capacityKwh - b.battery.capacityKwh);
  const money = (amount: number): string => formatMoney(amount, currency, 0);
  const days = Math.round((slotCount * slotMs) / DAY_MS);
  const rows = sizes.map((size) => ({
    cells: [
      formatSize(size.battery.capacityKwh),
      money(size.savedPerYear),
      formatNumber(size.cyclesPerYear),
      ...(pricePerKwh === undefined ? [] : [money(pricePerKwh * size.battery.capacityKwh), paybackText(size)]),
    ],
    isMarked: size.battery.capacityKwh === scenario.battery?.capacityKwh,
  }));
  const paybackNote =
    pricePerKwh === undefined
      ? 'No battery price was given, so there is no payback.'
      : `Payback is the price, at ${money(pricePerKwh)} per kWh, over the yearly saving. It leaves out interest and ageing.`;
  return section(
    'How big a battery?',
    paragraph(
      'Each size was replayed in full, and is compared with having no battery. Where the curve flattens, more battery earns little.',
    ),
    charts(sizes, currency),
    table({
      headings: ['Size', 'Saved a year', 'Cycles a year', ...(pricePerKwh === undefined ? [] : ['Price', 'Payback'])],
      rows,
    }),
    note(paybackNote),
    days < NEARLY_A_YEAR_DAYS &&
      note(`A year is scaled up from ${countOf(days, 'day')}. Other seasons may give quite different figures.`),
  );
}
