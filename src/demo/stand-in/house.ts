import type { Clock, Undo } from '../../platform/clock/clock';
import {
  DEFAULT_HEARTBEAT_ENTITY,
  heldEntityIds,
  holdMarkOf,
  releaseCall,
} from '../../platform/home-assistant/entity-ids';
import { HomeAssistantError } from '../../platform/home-assistant/home-assistant';
import { type Actions, appendBounded, createActions } from './actions';
import { createDevices, type Devices } from './devices';
import { connectDirectly, type DirectConnection, type ShownDevice } from './direct-connection';
import { createEntities, type Entities } from './entities';

export interface HouseOptions {
  clock: Clock;
  timeZone?: string;
  currency?: string;
}

export type Command = { type: string } & Record<string, unknown>;

/** A Home Assistant in memory. A contract suite holds it to the behaviour of the real one. */
export interface House extends Entities, Actions, Devices {
  clock: Clock;
  locale: { timeZone: string; currency: string };
  /** The latest events fired, oldest first. */
  events: { type: string; data: Record<string, unknown> }[];
  /** What direct connections expose, by device id. */
  shownDevices: Map<string, ShownDevice>;
  /** Hourly rows by statistic id, with times in epoch milliseconds. */
  statistics: Map<string, { start: number; end: number; change?: number; mean?: number }[]>;
  /** Whether an enabled watchdog automation covers everything. True at first. */
  hasWatchdog: boolean;
  /** Adds a WebSocket command, or replaces one. */
  onCommand(type: string, handler: (command: Command) => unknown): void;
  runCommand(command: Command): Promise<unknown>;
  isOnline(): boolean;
  /** While it is offline its devices carry on, and nobody can reach it. */
  setOnline(isOnline: boolean): void;
  onOnlineChange(listener: () => void): Undo;
  /** The entities that are marked as held. */
  held(heartbeatEntity?: string): string[];
  /** Releases them, as the blueprint does when the heartbeat stops. */
  runWatchdog(heartbeatEntity?: string): Promise<void>;
  /** The port, with no socket in between. */
  connect(): DirectConnection;
}

const WATCHDOG_ENTITY = 'automation.battery_commons_watchdog';

export function createHouse({ clock, timeZone = 'UTC', currency = 'EUR' }: HouseOptions): House {
  const entities = createEntities(clock);
  const actions = createActions(clock, entities);
  const commands = new Map<string, (command: Command) => unknown>();
  const onlineListeners = new Set<() => void>();
  let isOnline = true;

  const house: House = {
    ...entities,
    ...actions,
    ...createDevices(clock, entities, actions),
    clock,
    locale: { timeZone, currency },
    events: [],
    shownDevices: new Map(),
    statistics: new Map(),
    get hasWatchdog() {
      return entities.state(WATCHDOG_ENTITY)?.state === 'on';
    },
    set hasWatchdog(isEnabled) {
      entities.setState(WATCHDOG_ENTITY, isEnabled ? 'on' : 'off');
    },
    onCommand: (type, handler) => void commands.set(type, handler),
    async runCommand(command) {
      const handler = commands.get(command.type);
      if (!handler) throw new HomeAssistantError('unknown_command', 'Unknown command.');
      return handler(command);
    },
    isOnline: () => isOnline,
    setOnline(value) {
      if (value === isOnline) return;
      isOnline = value;
      for (const listener of [...onlineListeners]) listener();
    },
    onOnlineChange(listener) {
      onlineListeners.add(listener);
      return () => onlineListeners.delete(listener);
    },
    held: (heartbeatEntity = DEFAULT_HEARTBEAT_ENTITY) => heldEntityIds(house, heartbeatEntity),
    async runWatchdog(heartbeatEntity = DEFAULT_HEARTBEAT_ENTITY) {
      for (const entityId of house.held(heartbeatEntity)) {
        if (house.state(entityId)?.state === 'unavailable') continue;
        await house.runAction(releaseCall(entityId), 'automation');
        house.setState(holdMarkOf(heartbeatEntity, entityId), 'off');
      }
    },
    connect: () => connectDirectly(house),
  };
  house.hasWatchdog = true;
  addBasicCommands(house);
  return house;
}

function addBasicCommands(house: House): void {
  house.onCommand('get_states', house.allStates);
  house.onCommand('get_config', () => ({
    time_zone: house.locale.timeZone,
    currency: house.locale.currency,
    state: 'RUNNING',
  }));
  house.onCommand('fire_event', ({ event_type, event_data = {} }) => {
    appendBounded(house.events, { type: String(event_type), data: event_data as Record<string, unknown> });
    return { context: house.newContext('person') };
  });
  house.onCommand('energy/get_prefs', () => {
    throw new HomeAssistantError('not_found', 'No prefs');
  });
  house.onCommand('auth/current_user', () => ({ is_admin: true }));
  house.onCommand('recorder/statistics_during_period', (command) => statisticsFor(house, command));
}

function statisticsFor(house: House, { statistic_ids, start_time, end_time }: Command): object {
  const startMs = Date.parse(String(start_time));
  const endMs = end_time ? Date.parse(String(end_time)) : Number.POSITIVE_INFINITY;
  if (Number.isNaN(startMs)) throw new HomeAssistantError('invalid_start_time', 'Invalid start_time');
  return Object.fromEntries(
    (statistic_ids as string[]).flatMap((id) => {
      const rows = house.statistics.get(id)?.filter(({ start }) => start >= startMs && start < endMs) ?? [];
      return rows.length > 0 ? [[id, rows]] : [];
    }),
  );
}
