// The shape of a preset, and shorthand for writing one.
import type { ControlMap, ControlStep } from './control-map';

/** How an entity departs from showing and taking a plain value. */
export interface Quirks {
  /** The owner's value protects the battery or the wiring, so nothing higher is written. */
  isCeiling?: boolean;
  /** A state that stands for something that writing it would not bring back. */
  unwritableState?: string;
  /** The integration writes a negative number this much too low. */
  negativeError?: number;
  /** When another mode follows, it is put back before that mode's steps and not after them. */
  isUndoneFirst?: boolean;
  /** The inverter changes it when we take control. It is saved first and written back last. */
  isSideEffect?: boolean;
  /** A sensor's role: the battery's voltage for a number in A, or the power of 100 % for one in %. */
  scaledBy?: string;
}

/** Something the owner fills in. Steps refer to it as "{key}". */
export interface Role {
  key: string;
  label: string;
  /** The kinds of entity that fit. Absent for plain text. */
  domains?: string[];
  /** What the integration calls it. */
  hint?: string;
  /** Used when it is left empty. */
  fallback?: string;
  /** It may be left empty. The modes that use it are then left out, or only the steps and data fields that do. */
  optional?: 'drops-mode' | 'drops-step';
  quirks?: Quirks;
}

export interface Preset {
  label: string;
  /** What the owner must know or do first. */
  note: string;
  /** True when the integration's battery power is usually positive while discharging. */
  isPowerInverted?: boolean;
  /** The power that is set is not the battery's own, which then moves with the sun or the load. */
  isPowerApproximate?: boolean;
  roles: Role[];
  modes: ControlMap;
}

/** With its row in the manual's table. */
export interface InverterPreset extends Preset {
  manual: { integration: string; hold: string; force: string; endsByItself: string };
}

export const SELECT = ['select', 'input_select'];
export const NUMBER = ['number', 'input_number'];
export const SWITCH = ['switch', 'input_boolean'];
export const SENSOR = ['sensor', 'input_number'];

export const set = (role: string, value: string | number, more: Partial<ControlStep> = {}): ControlStep => ({
  entity: `{${role}}`,
  value,
  ...more,
});
