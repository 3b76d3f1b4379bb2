import type { Problem } from '../../common/explanation';
import type { ActionCall, HomeAssistant } from '../../platform/home-assistant/home-assistant';

export interface ControlReading<Value> {
  /** Absent while unknown. */
  value?: Value;
  /** Its last change carries a Home Assistant user. */
  isByUser?: boolean;
  /** Changes whenever it is used, by anyone. For a control that has no state to read back. */
  useMark?: string;
  problem?: Problem;
}

/** One way to tell a device something: on or off (`boolean`), or a current or power (`number`). It keeps no state. */
export interface Control<Value> {
  /** What the watchdog knows it by. Empty by message. */
  entityId: string;
  /** False where nothing reports its value, so that it is taken to obey. */
  isReadBack: boolean;
  read(homeAssistant: HomeAssistant | undefined): ControlReading<Value>;
  /** What the node sends with each command. */
  message(value: Value): { topic: string; payload: unknown };
  /** Undefined where the message is the command. */
  call(value: Value, homeAssistant: HomeAssistant | undefined): ActionCall | undefined;
}
