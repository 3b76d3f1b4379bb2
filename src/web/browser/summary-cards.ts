import { html, nothing, type TemplateResult } from 'lit-html';
import type { BatteryMode } from '../../battery/logic/intent';
import { roundTo } from '../../common/numbers';
import type { BatterySummary, PlaceSummary } from '../dashboard/model';
import { formatMoney, formatNumber, formatPercent, formatPrice, formatSize } from '../format';

const MODE_LABELS: Record<BatteryMode, string> = {
  normal: 'Following the meter',
  hold: 'Holding',
  charge: 'Charging',
  discharge: 'Discharging',
};

function figure(label: string, value: string, className = ''): TemplateResult {
  return html`<div class=${className}><dt>${label}</dt><dd>${value}</dd></div>`;
}

function isShared({ homeCount, hasNeighbours }: PlaceSummary): boolean {
  return homeCount > 1 || hasNeighbours;
}

function savingsCard(place: PlaceSummary): TemplateResult {
  const { sharingSavings, shiftingSavings, balance, currency } = place;
  // The parts are rounded first, so that what is shown adds up.
  const total = (period: 'today' | 'thisMonth'): number =>
    roundTo(sharingSavings?.[period] ?? 0, 2) + roundTo(shiftingSavings[period], 2);
  const money = (amount: number): string => formatMoney(roundTo(amount, 2), currency);
  const isLoss = total('thisMonth') <= -0.005;
  return html`<section class="card savings" aria-labelledby="savings-title">
    <h2 id="savings-title">${isShared(place) ? 'Saved against going alone' : 'Saved'}</h2>
    <dl class="totals">
      ${figure('this month', money(total('thisMonth')), isLoss ? 'large is-loss' : 'large')}
      ${figure('today', money(total('today')))}
    </dl>
    ${
      sharingSavings
        ? html`<dl class="figures">
            ${figure(isShared(place) ? 'By sharing' : 'By the battery', money(sharingSavings.thisMonth))}
            ${place.appliances.length > 0 ? figure('By waiting', money(shiftingSavings.thisMonth)) : nothing}
            ${balance === undefined ? nothing : figure(balance < 0 ? 'Credit so far' : place.homeCount > 1 ? 'Bills so far' : 'Bill so far', money(Math.abs(balance)))}
          </dl>`
        : html`<p class="note">An estimate, against running each appliance at once.</p>`
    }
  </section>`;
}

function pricesCard({ prices, currency }: PlaceSummary): TemplateResult {
  return html`<section class="card" aria-labelledby="prices-title">
    <h2 id="prices-title">A kWh costs now</h2>
    ${
      prices
        ? html`<dl class="figures">
            ${figure('Local price', formatPrice(prices.localPrice, currency), 'local')}
            ${figure('Grid import', formatPrice(prices.importPrice, currency))}
            ${figure('Grid export', formatPrice(prices.exportPrice, currency))}
          </dl>`
        : html`<p class="note">No price is known for this moment.</p>`
    }
  </section>`;
}

function batteryCard({ name, storedKwh, capacityKwh, mode, reason, isWatchOnly }: BatterySummary): TemplateResult {
  const stored = storedKwh === undefined ? 'Charge unknown' : formatPercent(storedKwh / capacityKwh);
  const size = formatSize(capacityKwh);
  return html`<section class="card storage" aria-labelledby="battery-title">
    <header>
      <h2 id="battery-title">${name}</h2>
      <span class="badge ${isWatchOnly ? '' : 'running'}">${isWatchOnly ? 'Watch only' : MODE_LABELS[mode]}</span>
    </header>
    <div class="charge">
      <strong>${stored}</strong>
      <progress max=${capacityKwh} value=${storedKwh ?? 0} aria-hidden="true"></progress>
      <span class="note">${storedKwh === undefined ? size : `${formatNumber(storedKwh, 1)} of ${size}`}</span>
    </div>
    <p class="reason">${reason}</p>
  </section>`;
}

function peakCard({ peak, currency }: PlaceSummary): TemplateResult | typeof nothing {
  if (!peak) return nothing;
  return html`<section class="card" aria-labelledby="peak-title">
    <h2 id="peak-title">This month's peak</h2>
    <dl class="figures">
      ${figure('So far', `${formatNumber(peak.peakKw, 1)} kW`)}
      ${figure('Its charge', formatMoney(roundTo(peak.charge, 2), currency))}
      ${figure('Planned limit', `${formatNumber(peak.limitKw, 1)} kW`)}
    </dl>
  </section>`;
}

function clippedCard({ clipped, curtailment }: PlaceSummary): TemplateResult | typeof nothing {
  if (!clipped && !curtailment?.writesToday) return nothing;
  return html`<section class="card" aria-labelledby="clipped-title">
    <h2 id="clipped-title">Solar clipped or curtailed</h2>
    <dl class="figures">
      ${figure('Last 24 hours', `${formatNumber(clipped?.dayKwh ?? 0, 1)} kWh`)}
      ${figure('Last 7 days', `${formatNumber(clipped?.weekKwh ?? 0, 1)} kWh`)}
      ${curtailment ? figure('Writes today', formatNumber(curtailment.writesToday)) : nothing}
    </dl>
    <p class="note">${curtailment?.isLowered ? 'Export is stopped now. ' : ''}An estimate, from the days before.</p>
  </section>`;
}

export function summaryCards(place: PlaceSummary): TemplateResult {
  return html`<div class="summary">
    ${savingsCard(place)} ${pricesCard(place)} ${peakCard(place)} ${clippedCard(place)}
    ${place.battery ? batteryCard(place.battery) : nothing}
  </div>`;
}
