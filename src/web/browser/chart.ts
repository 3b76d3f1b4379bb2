/*! Bundles uPlot (MIT licence, copyright Leon Sorokin). */
import uPlot from 'uplot';
import { HOUR_MS, MINUTE_MS } from '../../common/time';
import type { Timeline } from '../dashboard/model';
import { formatMoney, formatNumber, formatTime } from '../format';
import { chartFont, drawFuture, drawLanes, LANE_HEIGHT_PX, TIME_AXIS_HEIGHT_PX, themeValue } from './chart-drawing';

const QUARTER_HOUR_MS = 15 * MINUTE_MS;
const TICK_SPACING_PX = 38;

export interface ChartInput {
  timeline: Timeline;
  timeZone: string;
  currency: string;
  /** What fills the background: the battery's charge, or else the sun. */
  backdrop?: 'chargePercent' | 'sunKw';
  isDark: boolean;
}

export interface Chart {
  element: HTMLElement;
  show(input: ChartInput): void;
  /** Puts the cursor on a row, or takes it away. */
  point(index: number | undefined): void;
}

/** Whole hours of the site's clock, which is neither UTC nor the viewer's. */
function timeTicks({ timeline: { span }, timeZone }: ChartInput, widthPx: number): number[] {
  const hoursPerTick = (TICK_SPACING_PX * (span.endMs - span.startMs)) / HOUR_MS / widthPx;
  const stepHours = [3, 6, 12].find((hours) => hours >= hoursPerTick * 1.2) ?? 24;
  const ticks: number[] = [];
  for (
    let timeMs = Math.ceil(span.startMs / QUARTER_HOUR_MS) * QUARTER_HOUR_MS;
    timeMs <= span.endMs;
    timeMs += QUARTER_HOUR_MS
  ) {
    const [hour, minute] = formatTime(timeMs, timeZone).split(':').map(Number);
    if (minute === 0 && Number(hour) % stepHours === 0) ticks.push(timeMs);
  }
  return ticks;
}

function axesFor(current: () => ChartInput): uPlot.Axis[] {
  const { timeZone, currency, backdrop } = current();
  const common = { stroke: themeValue('muted'), font: chartFont(), ticks: { show: false }, gap: 6 };
  const grid = { stroke: themeValue('line'), width: 1 };
  const timeLabel = (timeMs: number): string =>
    formatTime(timeMs, timeZone).replace('00:00', formatTime(timeMs, timeZone, 'weekday'));
  const fitLabels = (_plot: uPlot, labels: string[] | null): number =>
    14 + 7 * Math.max(0, ...(labels ?? []).map(({ length }) => length));
  const decimalsFor = (step: number): number =>
    step >= 1 ? Number(step % 1 > 0) : step % 0.01 > 1e-9 && step < 0.03 ? 3 : 2;
  return [
    {
      ...common,
      grid: { show: false },
      size: TIME_AXIS_HEIGHT_PX,
      gap: 9,
      splits: (plot) => timeTicks(current(), plot.bbox.width / devicePixelRatio),
      values: (_plot, ticks) => ticks.map(timeLabel),
    },
    {
      ...common,
      grid,
      scale: 'price',
      space: 34,
      size: fitLabels,
      values: (_plot, ticks, _axis, _space, step) =>
        ticks.map((tick) => formatMoney(tick, currency, decimalsFor(step))),
    },
    {
      ...common,
      show: backdrop !== undefined,
      grid: { show: false },
      scale: 'backdrop',
      side: 1,
      space: 50,
      size: fitLabels,
      stroke: themeValue(backdrop === 'sunKw' ? 'sun-ink' : 'battery-ink'),
      incrs: backdrop === 'sunKw' ? [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000] : [25, 50],
      values: (_plot, ticks) => ticks.map((tick) => `${formatNumber(tick)}${backdrop === 'sunKw' ? ' kW' : '%'}`),
    },
  ];
}

/** A restart misses a reading or two. The curve is drawn across those, and only longer gaps stay open. */
const longGaps: uPlot.Series.GapsRefiner = (plot, _series, _first, _last, gaps) =>
  gaps.filter(([from, to]) => plot.posToVal(to, 'x', true) - plot.posToVal(from, 'x', true) > 2 * HOUR_MS);

function seriesFor({ backdrop }: ChartInput): uPlot.Series[] {
  const price = { scale: 'price', paths: uPlot.paths.stepped?.({ align: 1 }), points: { show: false } };
  const colour = backdrop === 'sunKw' ? 'sun' : 'battery';
  return [
    {},
    {
      scale: 'backdrop',
      gaps: longGaps,
      stroke: themeValue(colour),
      fill: themeValue(`${colour}-wash`),
      width: 1.5,
      points: { show: false },
    },
    { ...price, scale: 'net', width: 0, fill: themeValue('net-wash'), fillTo: 0 },
    { ...price, stroke: themeValue('grid'), width: 1, dash: [3 * devicePixelRatio, 3 * devicePixelRatio] },
    { ...price, stroke: themeValue('grid'), width: 1.5 },
    { ...price, stroke: themeValue('local'), width: 2 },
  ];
}

function dataOf({ timeline, backdrop }: ChartInput): uPlot.AlignedData {
  const { timesMs, netKw, exportPrice, importPrice, localPrice } = timeline;
  return [
    timesMs,
    backdrop ? timeline[backdrop] : timesMs.map(() => null),
    netKw,
    exportPrice,
    importPrice,
    localPrice,
  ];
}

function netRange(lowestKw: number, highestKw: number): [number, number] {
  return [highestKw - 3 * (highestKw - lowestKw), highestKw];
}

function optionsFor(
  current: () => ChartInput,
  onPoint: (index: number | undefined) => void,
): Omit<uPlot.Options, 'width' | 'height'> {
  const { backdrop, timeline } = current();
  return {
    padding: [24, backdrop ? 0 : 16, timeline.lanes.length * LANE_HEIGHT_PX, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
    scales: {
      x: { time: false, range: () => [current().timeline.span.startMs, current().timeline.span.endMs] },
      price: { range: (_plot, lowest, highest) => [Math.min(0, lowest * 1.1), Math.max(0.01, highest * 1.1)] },
      // A band along the top, clear of the prices. The pointer reads its values.
      net: { range: (_plot, lowest, highest) => netRange(Math.min(0, lowest), Math.max(1, highest)) },
      backdrop: { range: (_plot, _lowest, highest) => [0, backdrop === 'sunKw' ? Math.max(1, highest * 1.1) : 100] },
    },
    series: seriesFor(current()),
    axes: axesFor(current),
    hooks: {
      drawClear: [(plot) => drawFuture(plot, current().timeline)],
      draw: [(plot) => drawLanes(plot, current().timeline)],
      setCursor: [(plot) => onPoint(plot.cursor.idx ?? undefined)],
    },
  };
}

export function createChart(onPoint: (index: number | undefined) => void): Chart {
  const element = document.createElement('div');
  let plot: uPlot | undefined;
  let shown: ChartInput;
  let layout = '';
  const size = (): { width: number; height: number } => ({
    width: Math.max(200, element.clientWidth),
    height: (element.clientWidth < 600 ? 240 : 290) + shown.timeline.lanes.length * LANE_HEIGHT_PX,
  });
  // Resizing inside the observer's own callback would make it report a loop.
  new ResizeObserver(() => requestAnimationFrame(() => plot?.setSize(size()))).observe(element);

  return {
    element,
    show(input) {
      const { timeline, ...looks } = input;
      const wanted = JSON.stringify([looks, timeline.lanes.length]);
      const isNewData = timeline !== shown?.timeline;
      shown = input;
      if (wanted !== layout) {
        layout = wanted;
        plot?.destroy();
        plot = new uPlot({ ...optionsFor(() => shown, onPoint), ...size() }, dataOf(input), element);
      } else if (isNewData) plot?.setData(dataOf(input));
    },
    point(index) {
      const timeMs = index === undefined ? undefined : shown.timeline.timesMs[index];
      plot?.setCursor({ left: timeMs === undefined ? -10 : plot.valToPos(timeMs, 'x'), top: 0 });
    },
  };
}
