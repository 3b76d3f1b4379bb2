import { html, nothing, type TemplateResult } from 'lit-html';
import { keyed } from 'lit-html/directives/keyed.js';
import { repeat } from 'lit-html/directives/repeat.js';
import { DAY_MS } from '../../common/time';
import type { MemberView } from '../../platform/services/views';
import type { Community, OwnAccount, PlaceSummary } from '../dashboard/model';
import { countOf, formatMoney, formatNumber, formatPercent, formatPrice, formatTime, isoDate } from '../format';
import { accessToken, ask, explain, urlOf } from './api';
import { correctionsCard } from './corrections-card';
import { tell } from './store';

const STATEMENT_TIMEOUT_MS = 120_000;
/** Every restart and every slow network causes some, and they need nobody's attention. */
const ROUTINE_REFUSALS = ['repeated', 'stale'];

function presence(
  { isOnline, lastHeardMs }: MemberView,
  timeZone: string,
  nowMs: number,
): TemplateResult | typeof nothing {
  if (isOnline) return nothing;
  const since = lastHeardMs && formatTime(lastHeardMs, timeZone, nowMs - lastHeardMs < DAY_MS ? 'time' : 'day');
  return html`<span class="badge waiting">${since ? `Silent since ${since}` : 'Not heard yet'}</span>`;
}

function membersCard({ currency, timeZone }: PlaceSummary, community: Community, nowMs: number): TemplateResult {
  const { members, memberCount, onlineCount, refused } = community;
  const refusals = Object.entries(refused)
    .filter(([cause, count]) => count > 0 && !ROUTINE_REFUSALS.includes(cause))
    .map(([cause, count]) => `${formatNumber(count)} ${cause}`);
  const row = (member: MemberView): TemplateResult => html`<tr>
    <th scope="row">${member.name} ${presence(member, timeZone, nowMs)}</th>
    <td class="wide-only">${formatPercent(member.share, 1)}</td>
    <td class="wide-only">${formatMoney(member.savings.today, currency)}</td>
    <td>${formatMoney(member.savings.thisMonth, currency)}</td>
    <td>${formatMoney(member.balance, currency)}</td>
  </tr>`;
  return html`<section class="card" aria-labelledby="members-title">
    <header><h2 id="members-title">Members</h2><span class="note">${onlineCount} of ${memberCount} online</span></header>
    <table>
      <thead><tr>
        <th scope="col">Home</th>
        <th scope="col" class="wide-only">Share</th>
        <th scope="col" class="wide-only">Saved today</th>
        <th scope="col">Saved this month</th>
        <th scope="col">Bill so far</th>
      </tr></thead>
      <tbody>${members.map(row)}</tbody>
    </table>
    <p class="note">
      Savings by sharing, from the ledger. A negative bill is a credit.
      ${memberCount > members.length ? `A statement also lists the other ${countOf(memberCount - members.length, 'home')}.` : ''}
      ${refusals.length > 0 ? `Messages refused since the start: ${refusals.join(', ')}.` : ''}
    </p>
  </section>`;
}

async function download(query: Record<string, string>): Promise<void> {
  try {
    const response = await ask(urlOf('statement', query), { signal: AbortSignal.timeout(STATEMENT_TIMEOUT_MS) });
    const href = URL.createObjectURL(await response.blob());
    const name = `${['statement', query.home, query.from, query.to].filter(Boolean).join('_')}.${query.format}`;
    Object.assign(document.createElement('a'), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), STATEMENT_TIMEOUT_MS);
  } catch (error) {
    tell(`There is no statement. ${explain(error)}`);
  }
}

/** A new tab cannot carry a login's token, and an address must not. With a login, the page is saved as a file. */
function submitStatement(event: SubmitEvent): void {
  const fields = new FormData(event.target as HTMLFormElement, event.submitter);
  const query = Object.fromEntries(fields) as Record<string, string>;
  if (query.format === 'html' && !accessToken()) return;
  event.preventDefault();
  void download(query);
}

function homeChoice(homes: OwnAccount['homes'], offersAll: boolean): TemplateResult {
  return html`<label class="whole-row">For
    <select name="home">
      ${offersAll ? html`<option value="">All homes</option>` : nothing}
      ${repeat(
        homes,
        ({ id }) => id,
        ({ id, name }) => html`<option value=${id}>${name}</option>`,
      )}
    </select>
  </label>`;
}

export function statementsCard(
  { placeId, timeZone, homes }: OwnAccount,
  nowMs: number,
  offersAll = false,
): TemplateResult {
  const today = isoDate(nowMs, timeZone);
  return html`<section class="card statements" aria-labelledby="statements-title">
    <h2 id="statements-title">Statements</h2>
    <p class="reason">What a home pays, against alone, and why.</p>
    <form action=${urlOf('statement').href} target="_blank" @submit=${submitStatement}>
      <input type="hidden" name="place" value=${placeId} />
      ${homes.length > 1 ? homeChoice(homes, offersAll) : nothing}
      <label>First day <input type="date" name="from" required value="${today.slice(0, 8)}01" /></label>
      <label>Last day <input type="date" name="to" required value=${today} /></label>
      <button name="format" value="html">Printable page</button>
      <button name="format" value="csv">Spreadsheet</button>
    </form>
  </section>`;
}

function bookingsCard({ lines, currency, timeZone }: PlaceSummary): TemplateResult {
  const row = (line: PlaceSummary['lines'][number]): TemplateResult => html`<tr>
    <th scope="row">
      ${formatTime(line.startMs, timeZone)}–${formatTime(line.endMs, timeZone)}
      ${line.isEstimated ? html`<span class="badge">Estimated</span>` : nothing}
      ${line.matchesMeter === false ? html`<span class="badge unavailable">Differs from your meter</span>` : nothing}
    </th>
    <td>${formatNumber((line.importWh - line.exportWh) / 1000, 2)}</td>
    <td class="wide-only">${formatPrice(line.localPrice, currency)}</td>
    <td>${formatPrice(line.aloneMicros / 1e6, currency)}</td>
    <td>${formatPrice(line.paidMicros / 1e6, currency)}</td>
  </tr>`;
  const agrees = lines.every(({ matchesMeter }) => matchesMeter);
  return html`<section class="card whole-row" aria-labelledby="bookings-title">
    <header>
      <h2 id="bookings-title">Latest bookings</h2>
      ${agrees ? html`<span class="badge running">All match your meter</span>` : nothing}
    </header>
    <table>
      <thead><tr>
        <th scope="col">Time</th>
        <th scope="col">Net kWh</th>
        <th scope="col" class="wide-only">Local price</th>
        <th scope="col">Alone</th>
        <th scope="col">You pay</th>
      </tr></thead>
      <tbody>${lines.map(row)}</tbody>
    </table>
  </section>`;
}

export function accountsCards(place: PlaceSummary, nowMs: number): unknown {
  const { community, homeCount, lines } = place;
  if (!community) return lines.length > 0 ? bookingsCard(place) : nothing;
  return [
    homeCount > 1 ? membersCard(place, community, nowMs) : nothing,
    keyed(
      place.id,
      statementsCard({ placeId: place.id, timeZone: place.timeZone, homes: community.members }, nowMs, true),
    ),
    homeCount > 1 ? keyed(place.id, correctionsCard(place, community)) : nothing,
  ];
}
