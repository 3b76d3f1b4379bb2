// Which Home Assistant a form looks things up in.
import type { EditorAccess } from '../editor-model';
import { textOf, type Values } from './form';
import { type EditorNode, HOME_ASSISTANT, linkedNode } from './node-red';

/** What Node-RED shows in place of a stored password. */
export const STORED_SECRET = '__PWRD__';

/** An appliance uses its household's. */
export function connectionNodeOf(values: Values): EditorNode | undefined {
  const owner = 'household' in values ? linkedNode('commons-household', values.household) : values;
  return RED.nodes.node(textOf(owner?.homeAssistant)) ?? undefined;
}

function accessTo(nodeId: string, url: unknown, token: unknown): EditorAccess {
  return { nodeId, url: textOf(url).trim(), token: token && token !== STORED_SECRET ? textOf(token) : undefined };
}

/** `settled` has no half-typed text, so a token never goes to half an address. */
export function accessOf(node: EditorNode, settled: Values): EditorAccess | undefined {
  if (node.type === HOME_ASSISTANT) return accessTo(node.id, settled.url, settled.token);
  const connection = connectionNodeOf(settled);
  return connection && accessTo(connection.id, connection.url, connection.credentials?.token);
}
