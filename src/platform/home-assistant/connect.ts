import { describeProblem, InputError, type Problem } from '../../common/explanation';
import { type Access, resolveEndpoint } from './endpoint';
import type { HomeAssistant } from './home-assistant';
import { openWebSocketApi, type WebSocketApi } from './link';
import { type HomeBroker, openOwnDevices } from './own-devices';
import { DEFAULT_TIMING, type Timing } from './timing';
import { startWatchdog, type WatchdogSettings } from './watchdog';

export interface ConnectOptions extends Access {
  /** Without it nothing is created or renewed in Home Assistant, which suits a connection that only reads. */
  heartbeat?: WatchdogSettings;
  broker?: HomeBroker;
  /** Reported in place of connecting, so that every node that uses the connection says why it has none. */
  settingsProblem?: Problem;
  /** Told of an error that escaped a listener. */
  onError?(error: unknown): void;
  timing?: Partial<Timing>;
}

export interface HomeAssistantConnection extends HomeAssistant {
  /** For a command line: rejects at the first failure, with an `InputError` that names the cause and the cure. */
  whenReady(): Promise<void>;
  /** Never rejects. */
  close(): Promise<void>;
}

function whenReady(link: WebSocketApi): Promise<void> {
  return new Promise((resolve, reject) => {
    const look = (): void => {
      const problem = link.problem();
      if (link.isReady()) resolve();
      else if (problem) reject(new InputError(describeProblem(problem)));
      else return;
      for (const undo of undos) undo();
    };
    const undos = [link.onReadyChange(look), link.onProblem(look)];
    look();
  });
}

/** Returns at once, and keeps connecting until it is closed. Bad settings show in `problem`. */
export function connectHomeAssistant(options: ConnectOptions): HomeAssistantConnection {
  const { heartbeat, broker, onError = () => {} } = options;
  const timing = { ...DEFAULT_TIMING, ...options.timing };
  const link = openWebSocketApi(options.settingsProblem ?? resolveEndpoint(options), timing, onError);
  const watchdog = heartbeat && startWatchdog(link, heartbeat, timing);
  const devices = broker && openOwnDevices(link, broker, onError);
  return {
    ...link,
    watchdogProblem: (...question) => watchdog?.watchdogProblem(...question),
    markHeld: async (entityId, isHeld) => watchdog?.markHeld(entityId, isHeld),
    isMarkedHeld: (entityId) => watchdog?.isMarkedHeld(entityId) === true,
    recordWayBack: async (entityId, wayBack) => watchdog?.recordWayBack(entityId, wayBack),
    wayBackOf: (entityId) => watchdog?.wayBackOf(entityId),
    expose: (device) => devices?.expose(device) ?? { update() {}, close() {} },
    whenReady: () => whenReady(link),
    async close() {
      watchdog?.stop();
      link.close();
      await devices?.close();
    },
  };
}
