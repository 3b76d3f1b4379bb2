import type { Clock, Undo } from '../../platform/clock/clock';
import type { HomeAssistant, OwnDevice, OwnDeviceHandle } from '../../platform/home-assistant/home-assistant';
import type { Actions } from './actions';
import type { Devices } from './devices';
import type { Entities } from './entities';

export interface DirectConnection extends HomeAssistant {
  /** Cuts it off for good, as when its process is killed. */
  close(): void;
}

export interface ShownDevice extends OwnDevice {
  values: Parameters<OwnDeviceHandle['update']>[0];
  isAvailable: boolean;
  /** Presses one of its buttons, or sets one of its switches. */
  command(key: string, isOn?: boolean): void;
}

export type SocketCommand = { type: string } & Record<string, unknown>;

/** A Home Assistant in memory. A contract suite holds it to the behaviour of the real one. */
export interface House extends Entities, Actions, Devices {
  clock: Clock;
  locale: { timeZone: string; currency: string };
  language: string;
  /** The latest events fired, oldest first. */
  events: { type: string; data: Record<string, unknown> }[];
  /** What direct connections expose, by device id. */
  shownDevices: Map<string, ShownDevice>;
  /** Hourly rows by statistic id, with times in epoch milliseconds. */
  statistics: Map<string, { start: number; end: number; change?: number; mean?: number }[]>;
  /** Whether an enabled watchdog automation covers everything. True at first. */
  hasWatchdog: boolean;
  /** Adds a WebSocket command, or replaces one. */
  onCommand(type: string, handler: (command: SocketCommand) => unknown): void;
  runCommand(command: SocketCommand): Promise<unknown>;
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
