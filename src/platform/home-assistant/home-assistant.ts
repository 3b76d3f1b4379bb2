import type { Problem } from '../../common/explanation';
import type { Undo } from '../clock/clock';

/** As Home Assistant sends it. */
export interface EntityState {
  entity_id: string;
  state: string;
  attributes: Record<string, unknown>;
  last_changed: string;
  last_updated: string;
  context: { id: string; parent_id: string | null; user_id: string | null };
}

export interface ActionCall {
  /** Such as "switch.turn_on". */
  action: string;
  entityId?: string;
  data?: Record<string, unknown>;
  returnsResponse?: boolean;
  /** It may take as long as one that returns a response. */
  isSlow?: boolean;
}

export interface ActionResult {
  contextId: string;
  response?: unknown;
}

/** How calls reject. With the code "connection-lost" or "timeout" the call may still have run. */
export class HomeAssistantError extends Error {
  override name = 'HomeAssistantError';
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export interface OwnEntity {
  /** Unique in its device, in snake case. Part of the entity's id, so it never changes. */
  key: string;
  name: string;
  platform: 'sensor' | 'binary_sensor' | 'switch' | 'button';
  unit?: string;
  deviceClass?: string;
  stateClass?: 'measurement' | 'total' | 'total_increasing';
  /** For a switch, and for a button (always true). */
  onCommand?(isOn: boolean): void;
}

export interface OwnDevice {
  /** Any text that stays the same across restarts. */
  id: string;
  name: string;
  model: 'Household' | 'Appliance' | 'Coordinator';
  entities: OwnEntity[];
}

export interface OwnDeviceHandle {
  /** By entity key. Null is unknown, and times are ISO text. Only a change is published. */
  update(values: Record<string, string | number | boolean | null>): void;
  /** Why the home's broker cannot be used. Control goes on without it. */
  problem?(): Problem | undefined;
  /** The device turns unavailable, or disappears when its node was deleted. */
  close(isRemoved: boolean): void;
}

/** How the watchdog undoes our change to one entity. It is kept in a text helper, so all of it must fit in 240 characters. */
export interface WayBack {
  /** An action of the entity's domain, which gets the entity as its target, or one of the entity's integration. */
  action: string;
  data?: Record<string, unknown>;
  /** From 0 to 99. Lower ranks go first, each once the last has read back. Without one it starts a load, and is staggered. */
  rank?: number;
  /** The states that we put the entity in. Any other is a person's choice, and is left alone. */
  ours?: string[];
}

export interface Coverage {
  /** The entities are restored by their ways back, not by hold marks. */
  hasWayBack?: boolean;
  mustBeNamed?: boolean;
  mustBeMarked?: boolean;
}

export interface HomeAssistant {
  /** Connected, running and with all states loaded. Only then does an absent entity count as missing. */
  isReady(): boolean;
  /** Why it is not ready. Undefined during the first moments of connecting. */
  problem(): Problem | undefined;
  /** Called whenever `isReady` changes. */
  onReadyChange(listener: () => void): Undo;
  /** The last known settings. */
  locale(): { timeZone: string; currency: string } | undefined;
  /** The last known language of the installation, such as "de" or "en-GB". */
  language(): string | undefined;
  /** Undefined while not ready: an old value is never passed off as current. */
  state(entityId: string): EntityState | undefined;
  allStates(): EntityState[];
  onState(entityId: string, listener: (state: EntityState | undefined) => void): Undo;
  callAction(call: ActionCall): Promise<ActionResult>;
  /** Any WebSocket command. The caller checks the result's shape. */
  command(message: { type: string } & Record<string, unknown>): Promise<unknown>;
  /** Best effort. */
  fireEvent(type: string, data: Record<string, unknown>): void;
  /**
   * A warning until the heartbeat runs and a watchdog automation is seen to cover these entities. A switch, button or
   * script is covered by its hold mark, unless `mustBeNamed`: a battery's are never marked. With
   * `mustBeMarked` only a mark counts, since it alone outlasts a hold that was not saved.
   */
  watchdogProblem(entityIds: string[], options?: Coverage): Problem | undefined;
  /** Tells the watchdog whether we are the ones holding this switch off. Resolves when told, and never rejects. */
  markHeld(entityId: string, isHeld: boolean): Promise<void>;
  /** Whether the watchdog knows this switch as held, as Home Assistant shows it now. */
  isMarkedHeld(entityId: string): boolean;
  /**
   * Tells the watchdog how to restore an entity, or with `undefined` that it is restored. Call it before the change, and
   * again after a restart, or the way back is carried out as unclaimed. Resolves when told, and never rejects.
   */
  recordWayBack(entityId: string, wayBack: WayBack | undefined): Promise<void>;
  /** What the watchdog would do for this entity, as Home Assistant shows it now. */
  wayBackOf(entityId: string): WayBack | undefined;
  /** Shows a device by MQTT discovery. Does nothing where the home has no broker. */
  expose(device: OwnDevice): OwnDeviceHandle;
}
