/** What a blank setting of the same name falls back to. Each kind adds values of its own. */
export interface Preset {
  label: string;
  /** The name of its kind. */
  kind: string;
  priority: number;
  powerKw: number;
  /** A preset has one of these two. */
  withinHours?: number;
  readyBy?: string;
}
