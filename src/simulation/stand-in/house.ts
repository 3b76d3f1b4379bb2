import type { Clock } from '../../platform/clock/clock';
import {
  DEFAULT_HEARTBEAT_ENTITY,
  heldEntityIds,
  holdMarkOf,
  releaseCall,
} from '../../platform/home-assistant/entity-ids';
import { HomeAssistantError } from '../../platform/home-assistant/home-assistant';
import { recordedWaysBack, wayBackCall, wayBackHelperOf } from '../../platform/home-assistant/way-back';
import { appendBounded, createActions } from './actions';
import { createDevices } from './devices';
import { connectDirectly } from './direct-connection';
import { createEntities } from './entities';
import type { House, SocketCommand } from './types';

export interface HouseOptions {
  clock: Clock;
  timeZone?: string;
  currency?: string;
}

const WATCHDOG_ENTITY = 'automation.battery_commons_watchdog';

export function createHouse({ clock, timeZone = 'UTC', currency = 'EUR' }: HouseOptions): House {
  const entities = createEntities(clock);
  const actions = createActions(clock, entities);
  const commands = new Map<string, (command: SocketCommand) => unknown>();
  const onlineListeners = new Set<() => void>();
  let isOnline = true;

  const house: House = {
    ...entities,
    ...actions,
    ...createDevices(clock, entities, actions),
    clock,
    locale: { timeZone, currency },
    language: 'en',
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
      for (const { entityId, wayBack } of recordedWaysBack(house, heartbeatEntity)) {
        const call = wayBackCall(entityId, wayBack, house.state(entityId));
        // One that is refused stays on record, to be tried again.
        const [{ status }] = await Promise.allSettled([call && house.runAction(call, 'automation')]);
        if (status === 'fulfilled') house.setState(wayBackHelperOf(heartbeatEntity, entityId), '');
      }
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
    language: house.language,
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

function statisticsFor(house: House, { statistic_ids, start_time, end_time }: SocketCommand): object {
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
