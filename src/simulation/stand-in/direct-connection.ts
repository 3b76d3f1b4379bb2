import { messageOf } from '../../common/explanation';
import type { Undo } from '../../platform/clock/clock';
import { DEFAULT_HEARTBEAT_ENTITY, hasHoldMark, holdMarkOf } from '../../platform/home-assistant/entity-ids';
import {
  type HomeAssistant,
  HomeAssistantError,
  type OwnDevice,
  type OwnDeviceHandle,
} from '../../platform/home-assistant/home-assistant';
import { connectionLost, notCovered, noWatchdog } from '../../platform/home-assistant/problems';
import { readWayBack, wayBackHelperOf, wayBackText } from '../../platform/home-assistant/way-back';
import type { DirectConnection, House, ShownDevice } from './types';

function show(house: House, device: OwnDevice): OwnDeviceHandle {
  const shown: ShownDevice = {
    ...device,
    values: {},
    isAvailable: true,
    command: (key, isOn = true) => device.entities.find((entity) => entity.key === key)?.onCommand?.(isOn),
  };
  house.shownDevices.set(device.id, shown);
  return {
    update: (values) => void Object.assign(shown.values, values),
    close(isRemoved) {
      shown.isAvailable = false;
      if (isRemoved) house.shownDevices.delete(device.id);
    },
  };
}

export function connectDirectly(house: House): DirectConnection {
  const subscriptions = new Set<Undo>();
  let isClosed = false;
  const isReady = (): boolean => !isClosed && house.isOnline();

  function keep(undo: Undo): Undo {
    subscriptions.add(undo);
    return () => {
      subscriptions.delete(undo);
      undo();
    };
  }

  async function send<Result>(request: () => Promise<Result>): Promise<Result> {
    const lost = (): Error => new HomeAssistantError('connection-lost', 'Home Assistant is not connected.');
    if (!isReady()) throw lost();
    // Over a socket, no listener is ever called from inside the call that caused the change.
    await Promise.resolve();
    const result = await request().catch((error) => {
      throw error instanceof HomeAssistantError ? error : new HomeAssistantError('unknown_error', messageOf(error));
    });
    if (!isReady()) throw lost();
    return result;
  }

  const command: HomeAssistant['command'] = (message) => send(() => house.runCommand(message));

  function onState(entityId: string, listener: Parameters<HomeAssistant['onState']>[1]): Undo {
    let told = house.state(entityId);
    const tell = (): void => {
      if (!isReady() || house.state(entityId) === told) return;
      told = house.state(entityId);
      listener(told);
    };
    const undos = [house.onChange(tell, entityId), house.onOnlineChange(tell)];
    return keep(() => {
      for (const undo of undos) undo();
    });
  }

  return {
    isReady,
    problem: () => (isReady() ? undefined : connectionLost('the stand-in')),
    onReadyChange: (listener) => keep(house.onOnlineChange(() => listener())),
    locale: () => house.locale,
    language: () => house.language,
    state: (entityId) => (isReady() ? house.state(entityId) : undefined),
    allStates: () => (isReady() ? house.allStates() : []),
    onState,
    callAction: (call) => send(() => house.runAction(call)),
    command,
    fireEvent: (type, data) => void command({ type: 'fire_event', event_type: type, event_data: data }).catch(() => {}),
    watchdogProblem(entityIds, coverage) {
      if (!isReady()) return coverage?.mustBeMarked ? notCovered(entityIds) : undefined;
      return house.hasWatchdog ? undefined : noWatchdog(DEFAULT_HEARTBEAT_ENTITY);
    },
    async markHeld(entityId, isHeld) {
      if (isReady()) house.setState(holdMarkOf(DEFAULT_HEARTBEAT_ENTITY, entityId), isHeld ? 'on' : 'off');
    },
    isMarkedHeld: (entityId) => isReady() && hasHoldMark(house, DEFAULT_HEARTBEAT_ENTITY, entityId),
    async recordWayBack(entityId, wayBack) {
      const helper = wayBackHelperOf(DEFAULT_HEARTBEAT_ENTITY, entityId);
      if (isReady() && (wayBack || house.state(helper))) house.setState(helper, wayBackText(wayBack));
    },
    wayBackOf: (entityId) => (isReady() ? readWayBack(house, DEFAULT_HEARTBEAT_ENTITY, entityId) : undefined),
    expose: (device) => show(house, device),
    close() {
      isClosed = true;
      for (const undo of subscriptions) undo();
    },
  };
}
