import { html, nothing, type TemplateResult } from 'lit-html';
import type { PlaceSummary, SharedProblem, Snapshot } from '../dashboard/model';
import { countOf, listOf } from '../format';
import { editorUrl } from './api';
import { icon } from './icons';

const PROBLEMS_SHOWN = 3;
const SOURCES_NAMED = 3;

function problemRow({ severity, sources, cause, cure }: SharedProblem): TemplateResult {
  const unnamed = sources.length - SOURCES_NAMED;
  const names = unnamed > 0 ? [...sources.slice(0, SOURCES_NAMED), countOf(unnamed, 'other')] : sources;
  return html`<li class="alert ${severity}">
    ${icon('warning')}
    <div>
      <p><span class="unseen">${severity}: </span><strong>${listOf(names)}:</strong> ${cause}</p>
      <p class="reason">${cure}</p>
    </div>
  </li>`;
}

export function problemList(problems: SharedProblem[]): TemplateResult | typeof nothing {
  if (problems.length === 0) return nothing;
  const rest = problems.slice(PROBLEMS_SHOWN);
  return html`<section class="problems whole-row" aria-label="Problems">
    <ul>${problems.slice(0, PROBLEMS_SHOWN).map(problemRow)}</ul>
    ${
      rest.length > 0
        ? html`<details><summary>${countOf(rest.length, 'more problem')}</summary><ul>${rest.map(problemRow)}</ul></details>`
        : nothing
    }
  </section>`;
}

export function modeNotice({ isPaused, isWatchOnly }: PlaceSummary): TemplateResult | typeof nothing {
  if (isPaused) return html`<p class="alert whole-row">Automation is paused. No appliance is made to wait.</p>`;
  if (isWatchOnly)
    return html`<p class="alert whole-row">Watch only. It decides and explains, and switches no appliance.</p>`;
  return nothing;
}

export function noOwnHome({ homeIds, accounts }: NonNullable<Snapshot['resident']>): TemplateResult {
  const cause =
    accounts.length > 0
      ? 'Your home does not run on this Node-RED, which only keeps its statements.'
      : `This login is for ${listOf(homeIds)}, and no home with that id runs here. Ask whoever gave you the login.`;
  return html`<p class="alert whole-row">${cause}</p>`;
}

export function welcome(): TemplateResult {
  return html`<section class="card welcome whole-row" aria-labelledby="welcome-title">
    <h2 id="welcome-title">No home is running yet</h2>
    <p class="reason">Three nodes from the editor's “battery commons” palette bring this page to life.</p>
    <ol>
      <li>A <strong>tariff</strong> says what energy costs.</li>
      <li>A <strong>household</strong> reads your meter.</li>
      <li>An <strong>appliance</strong> waits for cheap or solar energy.</li>
    </ol>
    <p class="reason">Or start from a flow under Import, Examples. Then deploy.</p>
    <a class="button primary" href=${editorUrl.href}>Open the editor</a>
  </section>`;
}
