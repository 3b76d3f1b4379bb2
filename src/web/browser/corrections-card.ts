import { html, nothing, type TemplateResult } from 'lit-html';
import { repeat } from 'lit-html/directives/repeat.js';
import type { MemberView } from '../../platform/services/views';
import type { Community, PlaceSummary } from '../dashboard/model';
import { formatMoney, formatNumber } from '../format';
import { explain, post, Refusal } from './api';
import { askForLogin, refresh, tell } from './store';

/** A meter reading is compared with all of its period in the ledger. */
const CORRECTION_TIMEOUT_MS = 120_000;

async function submit(event: SubmitEvent): Promise<void> {
  event.preventDefault();
  const form = event.target as HTMLFormElement;
  const query = Object.fromEntries(new FormData(form, event.submitter)) as Record<string, string>;
  const refusal = form.querySelector('.refusal') as HTMLElement;
  refusal.textContent = '';
  // A second press must not book it twice.
  form.inert = true;
  try {
    tell(await (await post('correct', query, CORRECTION_TIMEOUT_MS)).text());
    form.reset();
    await refresh();
  } catch (error) {
    if (error instanceof Refusal && error.needsLogin) await askForLogin('correct');
    else refusal.textContent = explain(error);
  }
  form.inert = false;
}

const noteField = html`<label class="whole-row">Note for the home's statement
    <input name="note" required maxlength="500" autocomplete="off" />
  </label>
  <p class="refusal whole-row" role="alert"></p>`;

function withheldForm({ id: placeId, currency }: PlaceSummary, { id, name, withheld }: MemberView): unknown {
  if (!withheld) return nothing;
  // Enter in the note would press the first button, and a decision should be a choice.
  return html`<form class="withheld" aria-label="Withheld from ${name}" @submit=${submit}>
    <button type="submit" disabled hidden></button>
    <p class="whole-row">
      <strong>${name}: ${formatMoney(withheld.amount, currency)} withheld</strong><br />
      <span class="reason">For ${formatNumber(withheld.exportKwh, 1)} kWh of doubtful export. If you release it, the common account pays.</span>
    </p>
    <input type="hidden" name="place" value=${placeId} />
    <input type="hidden" name="home" value=${id} />
    ${noteField}
    <button name="action" value="release">Release</button>
    <button name="action" value="reject">Reject</button>
  </form>`;
}

function meterForm({ id: placeId }: PlaceSummary, members: MemberView[]): TemplateResult {
  const reading = (title: string, side: 'from' | 'to'): TemplateResult => html`
    <label class="whole-row">${title} reading, taken at <input type="datetime-local" name=${side} required /></label>
    <label>Import, kWh <input name="import-${side}" inputmode="decimal" autocomplete="off" required /></label>
    <label>Export, kWh <input name="export-${side}" inputmode="decimal" autocomplete="off" placeholder="optional" /></label>`;
  return html`<details>
    <summary>Correct from a meter reading</summary>
    <form aria-label="Correct from a meter reading" @submit=${submit}>
      <p class="reason whole-row">Two readings of the home's physical meter, in the site's time. The difference to the ledger is booked.</p>
      <input type="hidden" name="place" value=${placeId} />
      <label class="whole-row">Home
        <select name="home" required>
          <option value="">Choose…</option>
          ${repeat(
            members,
            ({ id }) => id,
            ({ id, name }) => html`<option value=${id}>${name}</option>`,
          )}
        </select>
      </label>
      ${reading('First', 'from')} ${reading('Second', 'to')} ${noteField}
      <button class="whole-row" name="action" value="meter">Book the correction</button>
    </form>
  </details>`;
}

export function correctionsCard(place: PlaceSummary, { members }: Community): TemplateResult {
  const doubted = members.filter(({ withheld }) => withheld);
  return html`<section class="card corrections whole-row" aria-labelledby="corrections-title">
    <h2 id="corrections-title">Corrections</h2>
    <p class="reason">
      ${doubted.length === 0 ? 'Nothing is withheld.' : nothing} A correction is a new entry in the ledger, and the home's statement shows it.
    </p>
    ${repeat(
      doubted,
      ({ id }) => id,
      (member) => withheldForm(place, member),
    )}
    ${meterForm(place, members)}
  </section>`;
}
