import type { Problem } from '../../common/explanation';
import type { ActionCall, HomeAssistant, WayBack } from '../../platform/home-assistant/home-assistant';

export interface ControlReading<Value> {
  /** Absent while unknown. */
  value?: Value;
  /** Its last change carries a Home Assistant user. */
  isByUser?: boolean;
  /** Changes whenever it is used, by anyone. For a control that has no state to read back. */
  useMark?: string;
  /** For a control with modes: see `Readings`. */
  mode?: string;
  runMode?: string;
  problem?: Problem;
}

/**
 * One way to tell a device something: on or off (`boolean`), or a current or power (`number`). A control with modes
 * gets the one to be on in, where that is known.
 */
export interface Control<Value> {
  /** What the watchdog knows it by. Empty by message. */
  entityId: string;
  /** False where nothing reports its value, so that it is taken to obey. */
  isReadBack: boolean;
  read(homeAssistant: HomeAssistant | undefined, mode?: string): ControlReading<Value>;
  /** What the node sends with each command. */
  message(value: Value): { topic: string; payload: unknown };
  /** Finds out what `call` needs. Rejects when Home Assistant does not tell. */
  prepare?(homeAssistant: HomeAssistant): Promise<void>;
  /** Undefined where the message is the command. */
  call(value: Value, homeAssistant: HomeAssistant | undefined, mode?: string): ActionCall | undefined;
  /** What the watchdog must know beside the call that gives it back. Absent where a hold mark serves. */
  wayBack?(): Pick<WayBack, 'rank' | 'ours'>;
}

export function switchMessage(isOn: boolean): { topic: string; payload: string } {
  return { topic: 'switch', payload: isOn ? 'on' : 'off' };
}

export function setpointMessage(value: number): { topic: string; payload: number } {
  return { topic: 'setpoint', payload: value };
}

/** A current is restored without a stagger, and after a battery's settings. */
export function setpointWayBack(): Pick<WayBack, 'rank'> {
  return { rank: 99 };
}
