import { html, nothing, type TemplateResult } from 'lit-html';
import type { Condition, Row } from './form';

export type Tone = 'plain' | 'good' | 'warning' | 'fault';

const ICONS: Record<Tone, string> = {
  plain: 'fa-info-circle',
  good: 'fa-check-circle',
  warning: 'fa-exclamation-triangle',
  fault: 'fa-exclamation-circle',
};

interface RowParts {
  id: string;
  label?: string;
  control: unknown;
  hint?: unknown;
  fault?: string;
}

export function faultLine(fault: string | undefined, id?: string): unknown {
  return fault ? html`<div class="commons-fault" id=${id ?? nothing}>${fault}</div>` : nothing;
}

/** The control should have `id`, and be described by `${id}-note`. */
export function labelledRow({ id, label, control, hint, fault }: RowParts): TemplateResult {
  const hintLine = hint ? html`<div class="commons-hint">${hint}</div>` : nothing;
  return html`<div class="commons-row">
    ${label ? html`<label for=${id}>${label}</label>` : nothing}
    <div class="commons-control">${control}<div id="${id}-note">${faultLine(fault)}${hintLine}</div></div>
  </div>`;
}

export function notice(tone: Tone, content: unknown): TemplateResult {
  return html`<div class="commons-notice commons-${tone}">
    <i class="fa ${ICONS[tone]}" aria-hidden="true"></i><div>${content}</div>
  </div>`;
}

export function note(tone: Tone, text: string, when?: Condition): Row {
  return { when, view: () => notice(tone, text) };
}

export function button(icon: string, text: string, onClick: () => void): TemplateResult {
  return html`<button type="button" class="red-ui-button" @click=${onClick}>
    <i class="fa ${icon}" aria-hidden="true"></i> ${text}
  </button>`;
}

export function iconButton(icon: string, label: string, onClick: () => void): TemplateResult {
  return html`<button type="button" class="red-ui-button commons-icon" title=${label} aria-label=${label} @click=${onClick}>
    <i class="fa ${icon}" aria-hidden="true"></i>
  </button>`;
}

export function outsideLink(address: string, text: string): TemplateResult {
  return html`<a href=${address} target="_blank" rel="noopener">${text} <i class="fa fa-external-link" aria-hidden="true"></i></a>`;
}
