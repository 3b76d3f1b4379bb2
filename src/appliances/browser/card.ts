import { html, nothing, type TemplateResult } from 'lit-html';
import { repeat } from 'lit-html/directives/repeat.js';
import { askToRun, state, update } from '../../web/browser/store';
import { SMALLEST_FLOW_KW } from '../../web/dashboard/flows';
import type { DecisionRow, PlaceSummary } from '../../web/dashboard/model';
import { formatPower, formatTime, isoDate } from '../../web/format';
import type { ApplianceState } from '../logic/reasons';
import type { ApplianceRow } from '../row';
import { curveFigure } from './curve';

const SHOWN_AT_FIRST = 8;

const STATE_LABELS: Record<ApplianceState, string> = {
  idle: 'Idle',
  waiting: 'Waiting',
  running: 'Running',
  done: 'Done',
  overridden: 'By hand',
  paused: 'Paused',
  unavailable: 'Unavailable',
};

function applianceRow(appliance: ApplianceRow): TemplateResult {
  const { name, home, reason, canRunNow, isWatchOnly, powerKw = 0 } = appliance;
  const power = appliance.state === 'running' && powerKw >= SMALLEST_FLOW_KW ? ` · ${formatPower(powerKw)}` : '';
  // The button stays in the page when it cannot be used, or pressing it would drop the keyboard's focus.
  return html`<li>
    <div class="title">
      <h3>${name}${home ? html` <span class="note">${home}</span>` : nothing}</h3>
      <span class="badge ${appliance.state}">${STATE_LABELS[appliance.state]}${power}</span>
      ${isWatchOnly ? html`<span class="badge">Watch only</span>` : nothing}
    </div>
    <p class="reason">${reason}</p>
    <button
      type="button"
      aria-label="Run now: ${name}${home ? `, ${home}` : ''}"
      aria-disabled=${!canRunNow}
      @click=${() => canRunNow && askToRun(appliance)}
    >Run now</button>
    ${appliance.curve ? curveFigure(appliance.curve) : nothing}
  </li>`;
}

function tally(appliances: ApplianceRow[]): string {
  const count = (wanted: ApplianceState): number => appliances.filter((row) => row.state === wanted).length;
  return appliances.length > 3 ? `${count('waiting')} waiting · ${count('running')} running` : '';
}

export function appliancesCard({ appliances, community }: PlaceSummary): TemplateResult {
  const isLong = appliances.length > SHOWN_AT_FIRST;
  const showsAll = state.showsAllAppliances;
  const shown = showsAll ? appliances : appliances.slice(0, SHOWN_AT_FIRST);
  const whyNone =
    community && community.memberCount > 1
      ? 'None run in this Node-RED. Each home sees its own appliances, and nobody else does.'
      : 'None yet. Add an appliance node in the editor, and it appears here.';
  return html`<section class="card appliances" aria-labelledby="appliances-title">
    <header><h2 id="appliances-title">Appliances</h2><span class="note">${tally(appliances)}</span></header>
    ${appliances.length === 0 ? html`<p class="note">${whyNone}</p>` : nothing}
    <ul class="rows">${repeat(shown, ({ nodeId }) => nodeId, applianceRow)}</ul>
    ${
      isLong
        ? html`<button type="button" class="quiet" aria-expanded=${showsAll} @click=${() => update({ showsAllAppliances: !showsAll })}>
            ${showsAll ? 'Show fewer' : `Show all ${appliances.length}`}
          </button>`
        : nothing
    }
  </section>`;
}

export function decisionsCard({ decisions, timeZone }: PlaceSummary, nowMs: number): TemplateResult {
  const today = isoDate(nowMs, timeZone);
  const row = ({ atMs, subject, home, reason }: DecisionRow): TemplateResult => html`<li>
    <time datetime=${new Date(atMs).toISOString()}>
      ${formatTime(atMs, timeZone)}
      ${isoDate(atMs, timeZone) === today ? nothing : html`<small>${formatTime(atMs, timeZone, 'weekday')}</small>`}
    </time>
    <div>
      <strong>${subject}</strong> <span class="note">${home}</span>
      <p class="reason">${reason}</p>
    </div>
  </li>`;
  const keyOf = ({ atMs, subject, home, reason }: DecisionRow): string => [atMs, subject, home, reason].join();
  return html`<section class="card decisions" aria-labelledby="decisions-title">
    <h2 id="decisions-title">Latest decisions</h2>
    ${
      decisions.length === 0
        ? html`<p class="note">None yet. Each will appear here with its reason.</p>`
        : html`<ol class="rows" tabindex="0" aria-labelledby="decisions-title">${repeat(decisions, keyOf, row)}</ol>`
    }
  </section>`;
}
