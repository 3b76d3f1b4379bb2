import { html, nothing, render } from 'lit-html';
import { accessOf } from './access';
import {
  type Dialog,
  type Field,
  type Form,
  faultOf,
  fieldsOf,
  isField,
  isSame,
  isShown,
  type Row,
  type Section,
  type Values,
} from './form';
import { outsideLink } from './layout';
import { moveTypedLogins } from './logins';
import { createLookups } from './lookups';
import type { EditorNode } from './node-red';

/** Node-RED's choice for "none". */
const NO_CONNECTION = '_ADD_';

const prefixOf = (form: Form): string => (form.canvas ? 'node-input' : 'node-config-input');
const nativeFields = (form: Form): Field[] => fieldsOf(form).filter((field) => field.isConnection || field.credential);

/** What Node-RED builds the dialog from: a place for our rows, and the inputs that it looks after itself. */
export function templateOf(form: Form): string {
  const inputs = nativeFields(form).map(
    ({ key, credential = 'text' }) =>
      `<div data-native="${key}"><input type="${credential}" id="${prefixOf(form)}-${key}" style="width: 100%"></div>`,
  );
  return `<div class="commons-form" id="${form.type}-form"></div><div hidden>${inputs.join('')}</div>`;
}

function rowsView(rows: Row[], dialog: Dialog): unknown {
  return rows.map((row) => (isShown(row, dialog.values) ? row.view(dialog) : nothing));
}

function sectionView(section: Section, dialog: Dialog): unknown {
  const { values } = dialog;
  if (!isShown(section, values)) return nothing;
  const fields = section.rows.filter(isField).filter((field) => isShown(field, values));
  const isFaulty = fields.some((field) => faultOf(field, values));
  const changed = fields.filter(({ key, fallback }) => values[key] !== '' && !isSame(values[key], fallback));
  const fold = dialog.memory(section.title, { isOpen: false });
  fold.isOpen ||= isFaulty;
  const onToggle = (event: Event): void => {
    fold.isOpen = (event.target as HTMLDetailsElement).open;
  };
  return html`<details .open=${fold.isOpen} @toggle=${onToggle}>
    <summary>${section.title}<span>${changed.map(({ label }) => label).join(', ')}</span></summary>
    ${rowsView(section.rows, dialog)}
  </details>`;
}

function formView(form: Form, dialog: Dialog): unknown {
  return html`${rowsView(form.rows, dialog)}${form.sections.map((section) => sectionView(section, dialog))}
    ${form.canvas ? html`<footer>${outsideLink('battery-commons/', 'Open the dashboard')}</footer>` : nothing}`;
}

/** Draws the form into the dialog that Node-RED has just built. `values` then follow what is typed. */
export function openDialog(form: Form, node: EditorNode, values: Values, isOpen: () => boolean): void {
  const root = document.getElementById(`${form.type}-form`) as HTMLElement;
  const natives = new Map(
    nativeFields(form).map(({ key }) => [key, root.parentElement?.querySelector(`[data-native="${key}"]`) ?? null]),
  );
  const memories = new Map<string, object>();
  let settled = { ...values };

  let isDrawing = false;

  function redraw(): void {
    // Removing the focused input fires its blur and change events in the middle of a drawing.
    if (isDrawing) {
      queueMicrotask(redraw);
      return;
    }
    isDrawing = true;
    try {
      render(formView(form, dialog), root);
    } finally {
      isDrawing = false;
    }
  }
  const dialog: Dialog = {
    ...createLookups({ access: () => accessOf(node, settled), redraw, isOpen }),
    values,
    redraw,
    set(changes) {
      Object.assign(values, changes);
      redraw();
    },
    idOf: (key) => `${natives.has(key) || key === 'name' ? prefixOf(form) : form.type}-${key}`,
    nativeInput: (key) => natives.get(key) ?? null,
    memory(key, initial) {
      if (!memories.has(key)) memories.set(key, initial);
      return memories.get(key) as typeof initial;
    },
  };

  function settle(): void {
    moveTypedLogins(form.type, values);
    for (const [key, wrapper] of natives) {
      const value = wrapper?.querySelector<HTMLInputElement>('input, select')?.value ?? '';
      values[key] = value === NO_CONNECTION ? '' : value;
    }
    settled = { ...values };
    redraw();
  }
  // Through jQuery, since Node-RED announces an edited connection with an event that only jQuery hears.
  $(root).on('change', settle);
  settle();
}
