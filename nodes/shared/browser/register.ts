import { openDialog, templateOf } from './dialog';
import {
  changesOf,
  defaultsOf,
  type Field,
  type Form,
  faultOf,
  fieldsOf,
  settingsOf,
  textOf,
  type Values,
  valuesOf,
} from './form';
import { moveImportedLogins, moveTypedLogins } from './logins';
import type { EditorNode } from './node-red';

/** The values of the open forms, by node id. */
const drafts = new Map<string, Values>();
/**
 * Dragged in, and not yet saved or deployed. Only these are given a connection without being asked.
 * By id, because Node-RED wraps a node in a proxy once it is placed.
 */
const untouched = new Set<string>();

function propertyOf(form: Form, field: Field): object {
  return {
    value: field.fallback,
    ...(field.nodeType && { type: field.nodeType }),
    // Node-RED shows the text only if the function takes two arguments.
    validate(this: EditorNode, _value: unknown, _options: unknown): string | true {
      const fault = faultOf(field, drafts.get(this.id) ?? valuesOf(form, this));
      return fault ? `${field.label}: ${fault}` : true;
    },
  };
}

function chooseOnlyConnections(form: Form, node: EditorNode): void {
  for (const { key, nodeType } of fieldsOf(form).filter(({ isConnection }) => isConnection)) {
    const usable: string[] = [];
    RED.nodes.eachConfig(({ id, type, z, d }) => {
      if (type === nodeType && !d && (!z || z === node.z)) usable.push(id);
    });
    if (!node[key] && usable.length === 1) node[key] = usable[0];
  }
}

function definitionOf(form: Form): object {
  const credentials = fieldsOf(form).flatMap(({ key, credential }) =>
    credential ? [[key, { type: credential }]] : [],
  );
  const dropDraft = function (this: EditorNode): void {
    drafts.delete(this.id);
  };
  return {
    category: form.canvas ? 'battery commons' : 'config',
    ...(form.canvas && { ...form.canvas, inputs: 1, outputs: 1 }),
    paletteLabel: form.title,
    defaults: {
      settingsVersion: { value: defaultsOf(form).settingsVersion },
      ...Object.fromEntries(settingsOf(form).map((field) => [field.key, propertyOf(form, field)])),
    },
    ...(credentials.length > 0 && { credentials: Object.fromEntries(credentials) }),
    label(this: EditorNode): string {
      return textOf(this.name) || form.label(valuesOf(form, this));
    },
    labelStyle(this: EditorNode): string {
      return this.name ? 'node_label_italic' : '';
    },
    onadd(this: EditorNode): void {
      // A pasted node comes here too, but it already has a place. It keeps what it was copied with.
      if (this.x !== undefined || !form.canvas) return;
      untouched.add(this.id);
      chooseOnlyConnections(form, this);
    },
    oneditprepare(this: EditorNode): void {
      const values = valuesOf(form, this);
      drafts.set(this.id, values);
      openDialog(form, this, values, () => drafts.get(this.id) === values);
    },
    oneditsave(this: EditorNode): void {
      const values = drafts.get(this.id) ?? valuesOf(form, this);
      // Ctrl+Enter saves without leaving the field.
      moveTypedLogins(form.type, values);
      Object.assign(this, changesOf(form, this, values));
      drafts.delete(this.id);
      untouched.delete(this.id);
    },
    oneditcancel: dropDraft,
    oneditdelete: dropDraft,
  };
}

/** Whether a node is valid depends on which others exist, and Node-RED only looks at the one that changed. */
function followOtherNodes(forms: Form[]): void {
  let timer: number | undefined;
  function lookAgain(): void {
    for (const form of forms) {
      for (const node of RED.nodes.filterNodes({ type: form.type })) {
        if (untouched.has(node.id) && !drafts.has(node.id)) {
          chooseOnlyConnections(form, node);
          RED.nodes.updateConfigNodeUsers(node);
        }
        RED.editor.validateNode(node);
      }
    }
    RED.view.redraw();
  }
  for (const event of ['nodes:add', 'nodes:remove', 'editor:save']) {
    RED.events.on(event, ({ type }) => {
      if (!forms.some((form) => form.type === type)) return;
      window.clearTimeout(timer);
      timer = window.setTimeout(lookAgain);
    });
  }
}

export function registerForms(forms: Form[]): void {
  for (const form of forms) {
    const template = Object.assign(document.createElement('script'), { type: 'text/html', text: templateOf(form) });
    template.dataset.templateName = form.type;
    document.body.append(template);
    RED.nodes.registerType(form.type, definitionOf(form));
  }
  followOtherNodes(forms);
  RED.events.on('nodes:add', moveImportedLogins);
  RED.events.on('deploy', () => untouched.clear());
}
