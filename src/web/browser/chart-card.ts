import { html, nothing, type TemplateResult } from 'lit-html';
import { clamp } from '../../common/numbers';
import { HOUR_MS } from '../../common/time';
import type { PlaceSummary, Timeline } from '../dashboard/model';
import { formatPercent, formatPower, formatPrice, formatTime, listOf } from '../format';
import { type ChartInput, createChart } from './chart';
import { type State, show, state, update } from './store';
import { isDark } from './theme';

/** The row under the pointer, or the one the arrow keys have reached. */
let pointedIndex: number | undefined;
let spoken = '';

const chart = createChart((index) => {
  if (index === pointedIndex) return;
  pointedIndex = index;
  // uPlot may call this while the page is being drawn.
  queueMicrotask(() => update({}));
});

interface Reading {
  swatch: string;
  label: string;
  value?: string;
}

function readingsAt({ timeline, currency, backdrop }: ChartInput, index: number | undefined): Reading[] {
  const read = (column: (number | null)[], format: (value: number) => string): string | undefined => {
    if (index === undefined) return undefined;
    const value = column[index];
    return typeof value === 'number' ? format(value) : 'unknown';
  };
  const price = (value: number): string => formatPrice(value, currency);
  const readings = [
    { swatch: 'local', label: 'Local price', value: read(timeline.localPrice, price) },
    { swatch: 'import', label: 'Import', value: read(timeline.importPrice, price) },
    { swatch: 'export', label: 'Export', value: read(timeline.exportPrice, price) },
  ];
  if (timeline.netKw.some((kw) => kw !== null)) {
    const value = read(timeline.netKw, (kw) => `${kw < 0 ? '−' : ''}${formatPower(Math.abs(kw))}`);
    readings.push({ swatch: 'net', label: 'Load less sun', value });
  }
  if (backdrop === 'sunKw') readings.push({ swatch: 'sun', label: 'Sun', value: read(timeline.sunKw, formatPower) });
  if (backdrop === 'chargePercent') {
    const value = read(timeline.chargePercent, (percent) => formatPercent(percent / 100));
    readings.push({ swatch: 'battery', label: 'Battery', value });
  }
  return readings;
}

function momentAt({ timeline, timeZone }: ChartInput, index: number): string {
  const timeMs = timeline.timesMs[index] ?? timeline.nowMs;
  const running = timeline.lanes.filter(({ runs }) => runs.some((run) => run.startMs <= timeMs && timeMs < run.endMs));
  const time = `${formatTime(timeMs, timeZone, 'day')}, ${formatTime(timeMs, timeZone)}`;
  const runs = `${timeMs > timeline.nowMs ? 'Planned' : 'Running'}: ${listOf(running.map(({ name }) => name))}.`;
  return running.length > 0 ? `${time}. ${runs}` : time;
}

function stepByKey(event: KeyboardEvent, input: ChartInput): void {
  const { timesMs, nowMs, span } = input.timeline;
  const indexAt = (timeMs: number): number =>
    Math.max(
      0,
      timesMs.findLastIndex((rowMs) => rowMs <= timeMs),
    );
  const from = pointedIndex ?? indexAt(nowMs);
  const fromMs = timesMs[from] ?? nowMs;
  const targets: Record<string, number> = {
    ArrowLeft: from - 1,
    ArrowRight: from + 1,
    PageUp: indexAt(fromMs - 3 * HOUR_MS),
    PageDown: indexAt(fromMs + 3 * HOUR_MS),
    Home: 0,
    End: timesMs.length - 1,
  };
  const target = targets[event.key];
  if (target === undefined) return;
  event.preventDefault();
  const index = clamp(
    target,
    timesMs.findIndex((timeMs) => timeMs >= span.startMs),
    timesMs.length - 1,
  );
  spoken = [momentAt(input, index), ...readingsAt(input, index).map(({ label, value }) => `${label} ${value}`)].join(
    '; ',
  );
  chart.point(index);
}

function backdropOf({ chargePercent, sunKw }: Timeline): ChartInput['backdrop'] {
  if (chargePercent.some((value) => value !== null)) return 'chargePercent';
  return sunKw.some(Boolean) ? 'sunKw' : undefined;
}

function caption(input: ChartInput): string {
  if (pointedIndex !== undefined) return momentAt(input, pointedIndex);
  const {
    timeZone,
    timeline: { estimatedFromMs: fromMs },
  } = input;
  const estimated =
    fromMs && ` From ${formatTime(fromMs, timeZone, 'weekday')} ${formatTime(fromMs, timeZone)} they are estimates.`;
  return `Prices are per kWh. Appliances steer by the local price.${estimated || ''}`;
}

function plot(input: ChartInput): TemplateResult {
  chart.show(input);
  const runs = [
    { swatch: 'ran', label: 'Ran' },
    { swatch: 'planned', label: 'Planned' },
  ];
  const legend: Reading[] = [...readingsAt(input, pointedIndex), ...(input.timeline.lanes.length > 0 ? runs : [])];
  return html`
    <div
      class="plot"
      tabindex="0"
      role="application"
      aria-label="Chart of prices, charge and appliance runs. The left and right arrow keys read it out."
      @keydown=${(event: KeyboardEvent) => stepByKey(event, input)}
      @blur=${() => chart.point(undefined)}
    >${chart.element}</div>
    <ul class="legend">
      ${legend.map(({ swatch, label, value }) => html`<li><i class=${swatch}></i>${label} <strong>${value ?? nothing}</strong></li>`)}
    </ul>
    <p class="note">${caption(input)}</p>
    <p class="unseen" aria-live="polite">${spoken}</p>`;
}

export function chartCard({ timeZone, currency }: PlaceSummary, timeline: Timeline | undefined): TemplateResult {
  const choice = (past: State['past'], label: string): TemplateResult =>
    html`<button type="button" aria-pressed=${state.past === past} @click=${() => show({ past })}>${label}</button>`;
  return html`<section class="card chart whole-row" aria-labelledby="chart-title">
    <header>
      <h2 id="chart-title">The past ${state.past} and the day ahead</h2>
      <div class="choices" role="group" aria-label="How far back">${choice('day', 'Day')}${choice('week', 'Week')}</div>
    </header>
    ${
      timeline && timeline.timesMs.length > 0
        ? plot({ timeline, timeZone, currency, backdrop: backdropOf(timeline), isDark: isDark() })
        : html`<p class="note">The chart appears once prices are known.</p>`
    }
  </section>`;
}
