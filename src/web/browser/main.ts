import 'uplot/dist/uPlot.min.css';
import './styles/base.css';
import './styles/cards.css';
import './styles/pictures.css';
import { html, nothing, render, type TemplateResult } from 'lit-html';
import { appliancesCard, decisionsCard } from '../../appliances/browser/card';
import type { Snapshot } from '../dashboard/model';
import { formatTime } from '../format';
import { accountsCards, statementsCard } from './accounts-cards';
import { chartCard } from './chart-card';
import { flowCard } from './flow-card';
import { icon } from './icons';
import { loginView } from './login';
import { modeNotice, noOwnHome, problemList, welcome } from './notices';
import { show, startStore, state } from './store';
import { summaryCards } from './summary-cards';
import { isDark, onSystemThemeChange, toggleTheme } from './theme';
import { whatIfCard } from './what-if-card';

function placeChoice({ places, place }: Snapshot): TemplateResult | typeof nothing {
  if (places.length < 2) return nothing;
  const choose = (event: Event): void => show({ placeId: (event.target as HTMLSelectElement).value });
  return html`<select aria-label="Show" @change=${choose}>
    ${places.map(({ id, name }) => html`<option value=${id} .selected=${id === place?.id}>${name}</option>`)}
  </select>`;
}

function siteClock({ place, nowMs }: Snapshot): TemplateResult | typeof nothing {
  if (!place) return nothing;
  const { timeZone } = place;
  const isViewersZone = timeZone === Intl.DateTimeFormat().resolvedOptions().timeZone;
  const city = timeZone.split('/').at(-1)?.replaceAll('_', ' ');
  return html`<p class="clock">
    ${state.failure ? 'Last seen' : nothing}
    ${formatTime(nowMs, timeZone, 'day')}, ${formatTime(nowMs, timeZone)} ${isViewersZone ? nothing : `(${city} time)`}
  </p>`;
}

function masthead(snapshot: Snapshot | undefined): TemplateResult {
  const switchTheme = (): void => {
    toggleTheme();
    draw();
  };
  return html`<header class="masthead">
    <span class="logo">${icon('logo')}</span>
    <div class="name">
      <h1>${snapshot?.place?.name ?? 'Battery Commons'}</h1>
      ${snapshot ? siteClock(snapshot) : nothing}
    </div>
    ${snapshot ? placeChoice(snapshot) : nothing}
    <button type="button" class="round" aria-label="Dark theme" aria-pressed=${isDark()} @click=${switchTheme}>
      ${icon(isDark() ? 'sun' : 'moon')}
    </button>
  </header>`;
}

function cards({ place, problems, resident, nowMs }: Snapshot): TemplateResult {
  const ownStatements = resident?.accounts.map((account) => statementsCard(account, nowMs));
  if (!place && resident) return html`${noOwnHome(resident)} ${ownStatements}`;
  if (!place) return html`${problemList(problems)} ${welcome()}`;
  return html`
    ${problemList(problems)} ${modeNotice(place)}
    ${flowCard(place)} ${summaryCards(place)}
    ${chartCard(place, state.timeline)}
    ${appliancesCard(place)} ${decisionsCard(place, nowMs)}
    ${accountsCards(place, nowMs)} ${ownStatements}
    ${resident ? nothing : whatIfCard(place)}`;
}

function failureNotice(failure: string): TemplateResult {
  return html`<div class="alert error">
    ${icon('warning')}
    <div>
      <p><strong>Not live.</strong> ${failure}</p>
      <p class="reason">Check that Node-RED is running and that this device can reach it. The page keeps trying.</p>
    </div>
  </div>`;
}

function draw(): void {
  const { snapshot, failure, login, notice } = state;
  document.documentElement.dataset.theme = isDark() ? 'dark' : 'light';
  document.title = [snapshot?.place?.name, 'Battery Commons'].filter(Boolean).join(' · ');
  const page = html`<div class="page ${failure ? 'is-stale' : ''}">
    ${masthead(snapshot)}
    <div class="failure" role="alert">${failure ? failureNotice(failure) : nothing}</div>
    <main>${snapshot ? cards(snapshot) : nothing} ${login ? loginView(login) : nothing}</main>
    <div class="toast" role="status">${notice ? html`<p>${notice}</p>` : nothing}</div>
  </div>`;
  render(page, document.body);
  document.querySelector<HTMLDialogElement>('dialog:not([open])')?.showModal();
}

onSystemThemeChange(draw);
startStore(draw);
