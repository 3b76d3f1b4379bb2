/** A node as Node-RED saves it. */
export interface SavedNode {
  id: string;
  type: string;
  [setting: string]: unknown;
}

export type Flow = SavedNode[];

/** What Node-RED keeps apart from a flow, by node id. */
export type Credentials = Record<string, Record<string, string>>;
