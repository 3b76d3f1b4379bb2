import './styles/what-if.css';
import { html, nothing, type TemplateResult } from 'lit-html';
import type { PlaceSummary } from '../dashboard/model';
import type { JobState } from '../what-if/job-state';
import { icon } from './icons';
import { reportFrame, saveReport } from './report-frame';
import { change, isRunning, runWhatIf, stopWhatIf, whatIf } from './what-if';

/** Each is a flag of the import. */
const NUMBER_FIELDS = ['battery-kwh', 'import-price', 'export-price'];

function submit(event: SubmitEvent, placeId: string): void {
  event.preventDefault();
  const fields = new FormData(event.target as HTMLFormElement);
  const numbers = NUMBER_FIELDS.filter((name) => fields.get(name)).map((name) => `--${name}=${fields.get(name)}`);
  void runWhatIf(placeId, [...numbers, fields.get('options')].join(' '));
}

function drop(event: DragEvent): void {
  event.preventDefault();
  change({ files: [...(event.dataTransfer?.files ?? [])] });
}

function choose(event: Event): void {
  const input = event.target as HTMLInputElement;
  change({ files: [...(input.files ?? [])] });
  input.value = '';
}

function sourceChoice(): TemplateResult {
  const names = whatIf.files.map(({ name }) => name).join(', ');
  return html`<div class="drop-zone">
    <p>${names ? html`<strong>${names}</strong>` : 'It uses Home Assistant’s statistics, unless you drop your supplier’s files here.'}</p>
    <label class="button">Choose files <input class="unseen" type="file" multiple @change=${choose} /></label>
    ${names ? html`<button type="button" @click=${() => change({ files: [] })}>Use statistics</button>` : nothing}
  </div>`;
}

function outcome(job: JobState): TemplateResult {
  if (job.stage === 'failed') {
    const hint = / --[a-z]/.test(job.cause)
      ? html`<p class="reason">Type what it asks for under Options, and run it again.</p>`
      : nothing;
    return html`<div class="alert warning" role="alert">${icon('warning')}<div><p>${job.cause}</p>${hint}</div></div>`;
  }
  if (job.stage === 'done') {
    return html`<header>
        <h3>What was read: compare it with your bill</h3>
        <button type="button" @click=${() => saveReport(job.report)}>Save the report</button>
      </header>
      <ul class="reason">${job.reading.map((line) => html`<li>${line}</li>`)}</ul>
      ${reportFrame(job.report)}`;
  }
  return html`<div class="running">
    ${job.stage === 'reading' ? html`<label>Reading the data <progress></progress></label>` : html`<label>Replaying <progress value=${job.doneShare}></progress></label>`}
    ${whatIf.id ? html`<button type="button" @click=${stopWhatIf}>Stop</button>` : nothing}
  </div>`;
}

export function whatIfCard({ id, currency, battery }: PlaceSummary): TemplateResult {
  const price = (name: string, label: string): TemplateResult =>
    html`<label>${label}, ${currency}/kWh <input name=${name} type="number" step="any" placeholder="Your tariff" /></label>`;
  return html`<section class="card whole-row what-if" aria-labelledby="what-if-title" @dragover=${(event: Event) => event.preventDefault()} @drop=${drop}>
    <h2 id="what-if-title">What would I have saved?</h2>
    <p class="reason">Replays up to a year of your own past with a battery. Nothing is switched, and no data leaves Node-RED.</p>
    <form @submit=${(event: SubmitEvent) => submit(event, id)}>
      ${sourceChoice()}
      <label>Battery, kWh <input name="battery-kwh" type="number" min="0" step="any" placeholder=${battery?.capacityKwh ?? 10} /></label>
      ${price('import-price', 'Import')} ${price('export-price', 'Export')}
      <label>Options <input name="options" placeholder="If asked for" autocapitalize="none" autocomplete="off" spellcheck="false" /></label>
      <button class="primary" aria-disabled=${isRunning()}>Run the back-test</button>
    </form>
    ${whatIf.job ? outcome(whatIf.job) : nothing}
  </section>`;
}
