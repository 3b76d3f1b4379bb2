import type { DeadlineRule } from './deadline';
import type { Phase } from './limits/power-limit';
import type { TemperatureUnit } from './temperature';

/** It gets the device's id as `device_id`, and the current in `field`. */
export interface CurrentAction {
  action: string;
  field: string;
  data: Record<string, number>;
}

/** What some controls need beside their entity. An empty text is guessed, or not needed. */
export interface SwitchingSpec {
  /** With a button or script that starts it, the one that stops it. */
  stopEntity: string;
  offOption: string;
  onOption: string;
  /** Status words in which a charger's switch shows "off" whatever we tell it. */
  fullWords?: readonly string[];
  /** Status words in which its switch is unavailable for no fault. */
  switchlessWords?: readonly string[];
}

/** The current or power that an appliance can be set to. */
export interface SetpointSpec {
  /** Empty by message. */
  entityId: string;
  /** Of `minimum`, `maximum` and `fallback`. */
  unit: 'A' | 'W';
  minimum: number;
  maximum: number;
  /** What it is left at when we stop steering it. */
  fallback: number;
  kwPerUnit: number;
  stepKw: number;
  fallbackKw: number;
  /** For a current that an integration's action sets. `entityId` is then any entity of the device. */
  action?: CurrentAction;
  /** The least time between two writes, unless a limit, a deadline or a person asks for one. */
  writeGapMs?: number;
}

/** `unit` is that of the settings, and holds where a reading names none. */
export interface TemperatureSpec {
  of: 'tank' | 'room';
  unit: TemperatureUnit;
}

/** Something that a kind reads, from an entity or else from messages. */
export interface SensorSpec {
  /** Of its messages. */
  topic: string;
  /** Empty by message. */
  entityId: string;
  /** The catalogue's key for its name, such as "role/floor". */
  role: string;
  /** Its value comes in °C. */
  temperature?: TemperatureSpec;
}

/** An appliance's settings, with the blanks filled from its preset. Each kind adds its own. */
export interface ApplianceSpec {
  priority: number;
  phase: Phase;
  /** The most it draws. */
  maxKw: number;
  deadline: DeadlineRule;
  /** What switches or starts it. Empty by message. */
  switchEntity: string;
  switching: SwitchingSpec;
  /** It can only be started, and its supply is left alone. */
  usesStartAction: boolean;
  setpoint?: SetpointSpec;
  /** A thermostat whose target it may move, or a select whose option it may. */
  target?: { entityId: string; temperature?: TemperatureSpec };
  /** It is steered by that target alone. */
  isSupplyUntouched?: boolean;
  /** It reads the weather, into `values.outdoor` and `outdoorForecast`. An empty entity is looked for. */
  outdoor?: { entityId: string; temperature: TemperatureSpec };
  /** Says that it is plugged in, or loaded. With `absentWords` it may be a status, and without any the usual words serve. */
  presence?: SensorSpec & { absentWords?: readonly string[] };
  /** Numbers, which come in `readings.values` under their topic. */
  sensors: SensorSpec[];
  /** A start shows as power above this, so each power reading is acted on at once. */
  startKw?: number;
}
