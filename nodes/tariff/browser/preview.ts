// Shows the prices that the node would use, so that a wrong unit or hour is seen before the deploy.
import { html, nothing } from 'lit-html';
import { HOUR_MS, MINUTE_MS } from '../../../src/common/time';
import type { Rate } from '../../../src/tariff/logic/price-rows';
import { formatPrice } from '../../../src/web/format';
import { type Dialog, type Row, textOf, type Values } from '../../shared/browser/form';
import { numberIn } from '../../shared/browser/inputs';
import { notice } from '../../shared/browser/layout';
import type { PricePreview } from '../../shared/editor-model';

const [WIDTH, HEIGHT] = [1000, 100];
const MOST_TICKS = 8;
const lengthOf = ({ startMs, endMs }: Rate): number => endMs - startMs;

/** Labels at round local hours. The quarter-hours are tried, since some zones are not whole hours from UTC. */
function ticksOf(startMs: number, endMs: number, timeZone: string): { atMs: number; text: string }[] {
  const everyHours = [3, 6, 12].find((hours) => (endMs - startMs) / HOUR_MS / hours <= MOST_TICKS) ?? 24;
  const format = new Intl.DateTimeFormat('en-GB', { timeZone, weekday: 'short', hour: '2-digit', minute: '2-digit' });
  const stepMs = 15 * MINUTE_MS;
  const ticks = [];
  for (let atMs = Math.ceil(startMs / stepMs) * stepMs; atMs < endMs - (everyHours * HOUR_MS) / 2; atMs += stepMs) {
    const [day = '', hour, minute] = format.format(atMs).split(/[\s,:]+/);
    if (minute === '00' && Number(hour) % everyHours === 0)
      ticks.push({ atMs, text: hour === '00' ? day : `${hour}:00` });
  }
  return ticks;
}

function priceText(price: number, dialog: Dialog): string {
  return formatPrice(
    price,
    textOf(dialog.values.currency || dialog.home()?.currency)
      .trim()
      .toUpperCase(),
  );
}

function chart({ rates, nowMs, timeZone }: PricePreview, dialog: Dialog): unknown {
  const [startMs, endMs] = [rates[0]?.startMs ?? 0, rates.at(-1)?.endMs ?? 0];
  const prices = rates.map(({ price }) => price);
  const [lowest, highest] = [Math.min(...prices), Math.max(...prices)];
  const [bottom, top] = [Math.min(0, lowest), Math.max(0, highest)];
  const x = (timeMs: number): number => ((timeMs - startMs) / (endMs - startMs)) * WIDTH;
  const y = (price: number): number => ((top - price) / (top - bottom || 1)) * HEIGHT;
  const bars = rates.map((rate) => `M${x(rate.startMs)} ${y(0)}V${y(rate.price)}H${x(rate.endMs)}V${y(0)}Z`).join('');
  const now = rates.find((rate) => rate.startMs <= nowMs && nowMs < rate.endMs);
  const range = `Now ${now ? priceText(now.price, dialog) : 'unknown'}, lowest ${priceText(lowest, dialog)}, highest ${priceText(highest, dialog)} per kWh.`;
  const tick = ({ atMs, text }: { atMs: number; text: string }): unknown =>
    html`<span style="left: ${(100 * x(atMs)) / WIDTH}%">${text}</span>`;
  return html`<figure class="commons-chart">
    <figcaption>${range}</figcaption>
    <svg viewBox="0 0 ${WIDTH} ${HEIGHT}" preserveAspectRatio="none" aria-hidden="true">
      <path d=${bars}></path><line x1=${x(nowMs)} x2=${x(nowMs)} y2=${HEIGHT}></line>
    </svg>
    <div aria-hidden="true">${ticksOf(startMs, endMs, timeZone).map(tick)}</div>
  </figure>`;
}

export function timetablePreview(dialog: Dialog, timetable: Values): unknown {
  const timeZone = textOf(dialog.values.timeZone).trim() || dialog.home()?.timeZone;
  const { answer, error } = dialog.lookUp('timetable', { timetable, timeZone });
  // The last chart stays until the next has come, so that the form does not jump at each key.
  const last = dialog.memory<{ preview?: PricePreview }>('timetable', {});
  last.preview = answer ?? last.preview;
  if (error) return notice('fault', error);
  return last.preview ? chart(last.preview, dialog) : nothing;
}

export const withFeeAndVat = (price: number, { feePerKwh, vatPercent }: Values): number =>
  (price + (numberIn(feePerKwh) || 0)) * (1 + (numberIn(vatPercent) || 0) / 100);

export const lessExportFee = (price: number, { exportFeePerKwh }: Values): number =>
  price - (numberIn(exportFeePerKwh) || 0);

export function entityPreview(key: string, adjust: (price: number, values: Values) => number): Row['view'] {
  return (dialog) => {
    const entityId = textOf(dialog.values[key]).trim();
    const { answer, error } = dialog.entity(entityId) ? dialog.lookUp('prices', { entityId }) : {};
    if (error) return notice('fault', error);
    if (!answer) return nothing;
    const rates = answer.rates.map((rate) => ({ ...rate, price: adjust(rate.price, dialog.values) }));
    const [first, second] = rates;
    if (!first) return notice('warning', `${answer.format}, but no price is published just now.`);
    if (!second)
      return notice(
        'plain',
        `${answer.format}: ${priceText(first.price, dialog)} per kWh. Coming prices are guessed from the past days.`,
      );
    const found = `${answer.format}: ${rates.length} prices of ${lengthOf(second) / MINUTE_MS} minutes.`;
    return notice('good', html`${found}${chart({ ...answer, rates }, dialog)}`);
  };
}
