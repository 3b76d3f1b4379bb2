// A text input with suggestions, by mouse or keyboard.
import { html, nothing, type TemplateResult } from 'lit-html';
import { live } from 'lit-html/directives/live.js';
import { type Dialog, textOf } from './form';
import { type InputOptions, typedIn } from './inputs';

export interface Suggestion {
  /** The input's whole text once it is picked. */
  text: string;
  title: string;
  detail?: string;
  reading?: string;
}

const MOST_SHOWN = 50;

function optionView({ title, detail, reading }: Suggestion): TemplateResult {
  return html`<div>${title}<small>${detail}</small></div><span>${reading}</span>`;
}

/** `suggest` gives undefined while there is nothing to search in. */
export function combobox(
  dialog: Dialog,
  { id = '', value, placeholder, isFaulty, onInput }: InputOptions,
  suggest: (typed: string) => Suggestion[] | undefined,
): TemplateResult {
  const state = dialog.memory(id, { isOpen: false, active: -1 });
  const found = state.isOpen ? suggest(textOf(value)) : undefined;
  const shown = found?.slice(0, MOST_SHOWN) ?? [];

  function show(isOpen: boolean, text?: string): void {
    Object.assign(state, { isOpen, active: -1 });
    if (text === undefined) dialog.redraw();
    else onInput(text);
  }

  function move(step: number): void {
    Object.assign(state, { isOpen: true, active: Math.max(0, Math.min(state.active + step, shown.length - 1)) });
    dialog.redraw();
    document.getElementById(`${id}-option-${state.active}`)?.scrollIntoView({ block: 'nearest' });
  }

  function onKey(event: KeyboardEvent): void {
    const picked = shown[state.active] ?? (shown.length === 1 ? shown[0] : undefined);
    if (event.key === 'ArrowDown' || event.key === 'ArrowUp') move(event.key === 'ArrowDown' ? 1 : -1);
    else if (event.key === 'Enter' && picked && !event.ctrlKey && !event.metaKey) show(false, picked.text);
    else if (event.key === 'Escape' && found) show(false);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  const options = shown.map(
    (suggestion, index) => html`<li role="option" id="${id}-option-${index}" aria-selected=${index === state.active}
      @click=${() => show(false, suggestion.text)}>${optionView(suggestion)}</li>`,
  );
  const rest = (found?.length ?? 0) - shown.length;
  const remark = shown.length === 0 ? 'Nothing of this kind matches.' : rest > 0 && `${rest} more: keep typing.`;
  const list = html`<ul role="listbox" id="${id}-list" tabindex="-1" @mousedown=${(event: Event) => event.preventDefault()}>
    ${options}${remark ? html`<li class="commons-hint">${remark}</li>` : nothing}
  </ul>`;
  return html`<div class="commons-combobox">
    <input type="text" role="combobox" id=${id} autocomplete="off" spellcheck="false" aria-autocomplete="list"
      aria-expanded=${found !== undefined} aria-controls="${id}-list" aria-describedby="${id}-note"
      aria-activedescendant=${state.active < 0 ? nothing : `${id}-option-${state.active}`}
      aria-invalid=${isFaulty ?? false} placeholder=${placeholder ?? ''} .value=${live(textOf(value))}
      @input=${(event: Event) => show(true, typedIn(event))} @click=${() => show(true)} @blur=${() => show(false)}
      @keydown=${onKey}>${found ? list : nothing}
  </div>`;
}
