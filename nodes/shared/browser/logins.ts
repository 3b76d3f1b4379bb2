// Moves a login out of an address that was typed or imported, before the flow can be exported with it.
import { nothing } from 'lit-html';
import { loginKeyOf, takeLogins } from '../address-login';
import { credential } from './fields';
import type { Field, Values } from './form';
import type { EditorNode } from './node-red';

/** Appears once the address has had a login. It stays while the form is open, or Node-RED could not save its removal. */
export function addressLogin(addressKey: string, label: string, hint: string): Field {
  const field = credential(loginKeyOf(addressKey), label, 'password', { hint });
  return {
    ...field,
    view(dialog) {
      const row = dialog.memory(field.key, { isShown: false });
      row.isShown ||= Boolean(dialog.values[field.key]);
      return row.isShown ? field.view(dialog) : nothing;
    },
  };
}

/** Node-RED saves credentials from its own inputs. */
export function moveTypedLogins(type: string, values: Values): void {
  for (const [key, login] of Object.entries(takeLogins(type, values))) $(`#node-config-input-${key}`).val(login);
}

export function moveImportedLogins(node: EditorNode): void {
  const logins = Object.entries(takeLogins(node.type, node));
  if (logins.length === 0) return;
  const moved = logins.flatMap(([key, login]) => [
    [key, login],
    [`has_${key}`, true],
  ]);
  const credentials = { ...node.credentials, ...Object.fromEntries(moved) };
  Object.assign(node, { credentials, changed: true });
  // A node that has credentials in the editor is never given its stored ones, and its form would then erase them.
  void $.getJSON(`credentials/${node.type}/${node.id}`).then((stored) =>
    Object.assign(credentials, { ...stored, _: stored, ...credentials }),
  );
}
