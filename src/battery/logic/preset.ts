// The shape of a preset, and shorthand for writing one.
import type { ControlMap, ControlStep } from './control-map';

/** Something the owner fills in. Steps refer to it as "{key}". A mode that uses an empty role is left out. */
export interface Role {
  key: string;
  label: string;
  /** The kinds of entity that fit. Absent for plain text. */
  domains?: string[];
  /** What the integration calls it. */
  hint?: string;
  /** Used when it is left empty. */
  fallback?: string;
  isOptional?: boolean;
}

export interface Preset {
  label: string;
  /** What the owner must know or do first. */
  note: string;
  /** True when the integration's battery power is usually positive while discharging. */
  isPowerInverted?: boolean;
  roles: Role[];
  modes: ControlMap;
}

export const SELECT = ['select', 'input_select'];
export const NUMBER = ['number', 'input_number'];
export const UNTRIED = 'Follows the documentation of the integration, and has not run on hardware.';

export const set = (role: string, value: string | number): ControlStep => ({ entity: `{${role}}`, value });
