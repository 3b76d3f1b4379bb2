// The little of Node-RED's editor that the forms use.
import type { Values } from './form';

export interface EditorNode extends Values {
  id: string;
  type: string;
  /** Its tab or subflow. */
  z?: string;
  /** Disabled. */
  d?: boolean;
  credentials?: Values;
}

interface Editor {
  nodes: {
    registerType(type: string, definition: object): void;
    node(id: string): EditorNode | null | undefined;
    workspace(id?: string): { label: string; disabled?: boolean } | undefined;
    filterNodes(filter: { type: string }): EditorNode[];
    eachConfig(visit: (node: EditorNode) => void): void;
    updateConfigNodeUsers(node: EditorNode): void;
  };
  editor: { validateNode(node: EditorNode): void };
  events: { on(event: string, listener: (node: EditorNode) => void): void };
  view: { redraw(): void };
  utils: { getNodeLabel(node: EditorNode): string };
}

declare global {
  const RED: Editor;
}

export const HOME_ASSISTANT = 'commons-home-assistant';
export const NEIGHBOURHOOD = 'commons-neighbourhood';

/** The nodes of a type that would run after a deploy. */
export function runningNodes(type: string): EditorNode[] {
  return RED.nodes.filterNodes({ type }).filter((node) => !node.d && !RED.nodes.workspace(node.z)?.disabled);
}

/** The node that a link means: an empty one means the only one. */
export function linkedNode(type: string, nodeId: unknown): EditorNode | undefined {
  const nodes = runningNodes(type);
  return nodes.find(({ id }) => id === nodeId || (!nodeId && nodes.length === 1));
}
