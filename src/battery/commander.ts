// Turns wishes into the few commands that are worth a write, and announces each.

import { because, failure, InputError, type Problem, type Reason, warning } from '../common/explanation';
import { roundTo } from '../common/numbers';
import { isoSeconds, MINUTE_MS } from '../common/time';
import type { ServiceContext } from '../platform/services/service';
import type { Inverter } from './inverter';
import { CommandRefusal } from './inverter-link';
import type { InverterCommand, SiteLevels } from './logic/commands';
import { govern, type ModeAndPower } from './logic/governor';
import type { Wish } from './logic/protection';
import type { BatterySettings } from './settings';
import type { BatteryStore } from './stored';
import type { WriteCounter } from './write-counter';

/** A command that leaves as a message is repeated, so that its receiver can fall back when we fall silent. */
const MESSAGE_LIFE_MS = 15 * MINUTE_MS;
const MESSAGE_REPEAT_MS = 5 * MINUTE_MS;
const KEPT_COMMANDS = 8;

export const normalBecause = (reason: Reason): Wish => ({ mode: 'normal', powerKw: 0, reason });

const WAITING = because('battery/dwell-time');
const CAPPED = because('battery/write-cap');
const RESTARTED = normalBecause(because('battery/restarted'));

export interface Commander {
  current(): Wish;
  /** When the mode or the power last changed. */
  changedAtMs(): number;
  /** The commands that have ended since then. */
  endedSince(timeMs: number): ModeAndPower[];
  /** `levels` fills in what some inverters need besides the mode and the power. */
  pursue(wish: Wish, levels: SiteLevels): void;
  problem(): Problem | undefined;
}

export interface CommanderParts {
  store: BatteryStore;
  counter: WriteCounter;
  /** Absent when commands leave only as messages. */
  inverter?: Inverter;
  followsGrid: boolean;
}

export function createCommander(context: ServiceContext, settings: BatterySettings, parts: CommanderParts): Commander {
  const { store, counter, inverter, followsGrid } = parts;
  const { host, outlet, homeAssistant, nodeId } = context;
  const { isWatchOnly, maxWritesPerDay } = settings;
  const rules = {
    dwellMs: settings.dwellMinutes * MINUTE_MS,
    deadBandKw: settings.deadBandKw ?? Math.max(settings.chargeKw, settings.dischargeKw) / 10,
  };
  let current = normalBecause(because('battery/starting'));
  let changedAtMs = Number.NEGATIVE_INFINITY;
  let ended: { command: ModeAndPower; atMs: number }[] = [];
  let commandedNetKw = 0;
  let sentAtMs = 0;
  let isCancelDue = !inverter && store.state.isCommanded;
  let problem: Problem | undefined;

  function send({ mode, powerKw, reason }: Wish, isCommand: boolean): void {
    sentAtMs = host.clock.nowMs();
    const payload = { mode, powerKw: roundTo(powerKw, 3), validUntil: isoSeconds(sentAtMs + MESSAGE_LIFE_MS) };
    outlet.send({ topic: isCommand ? 'command' : 'advice', payload, reason });
  }

  function remember(isCommanded: boolean): void {
    counter.add();
    store.update({ isCommanded: isCommanded || store.state.ownerSettings.length > 0 });
    void store.save();
  }

  function change(wish: Wish, command: InverterCommand): void {
    if (!isWatchOnly && inverter) inverter.command(command);
    else if (!isWatchOnly) remember(wish.mode !== 'normal');
    ended = [...ended.slice(1 - KEPT_COMMANDS), { command: current, atMs: host.clock.nowMs() }];
    current = wish;
    commandedNetKw = command.siteNetKw;
    changedAtMs = host.clock.nowMs();
    send(wish, !isWatchOnly);
    homeAssistant?.fireEvent('battery_commons_decision', {
      node_id: nodeId,
      subject: settings.name || 'Battery',
      mode: wish.mode,
      power_kw: roundTo(wish.powerKw, 3),
      code: wish.reason.code,
      reason: outlet.format().reason(wish.reason),
      watch_only: isWatchOnly,
    });
  }

  /** Under a grid setpoint, a change of load comes out of the battery's power. A large one calls for a new setpoint. */
  function settingInEffect(siteNetKw: number): ModeAndPower {
    const driftKw = Math.abs(siteNetKw - commandedNetKw);
    const hasDrifted = followsGrid && current.powerKw > 0 && driftKw > current.powerKw / 2;
    return hasDrifted ? { mode: current.mode, powerKw: current.powerKw - driftKw } : current;
  }

  function rule(wish: Wish, levels: SiteLevels): void {
    const commandFor = ({ mode, powerKw }: Wish): InverterCommand => ({ mode, powerKw, ...levels });
    const canAfford = (): boolean => {
      const cost = isWatchOnly ? 0 : (inverter?.costOf(commandFor(wish)) ?? 2);
      return cost === 0 || cost <= counter.left() + (wish.isProtective ? maxWritesPerDay : 0);
    };
    const { outcome, obstacle } = govern(
      { current: settingInEffect(levels.siteNetKw), heldForMs: host.clock.nowMs() - changedAtMs, wish, canAfford },
      rules,
    );
    const capped: Wish = { mode: 'normal', powerKw: 0, reason: CAPPED };
    if (outcome !== 'keep') change(outcome === 'wish' ? wish : capped, commandFor(outcome === 'wish' ? wish : capped));
    else if (!obstacle) current = { ...wish, powerKw: current.powerKw };
    else if (current.mode === 'normal') current = { ...current, reason: obstacle === 'cap' ? CAPPED : WAITING };
    if (obstacle === 'cap') problem = warning('battery/write-cap', { maxWritesPerDay });
  }

  return {
    current: () => current,
    changedAtMs: () => changedAtMs,
    endedSince: (timeMs) => ended.filter(({ atMs }) => atMs > timeMs).map(({ command }) => command),
    pursue(wish, levels) {
      problem = undefined;
      if (isCancelDue) {
        isCancelDue = false;
        send(RESTARTED, true);
        remember(false);
      }
      try {
        rule(wish, levels);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        problem =
          error instanceof CommandRefusal
            ? error.problem
            : failure('battery/cannot-command', { message: error.message });
        rule(normalBecause(because('battery/cannot-command', { mode: wish.mode })), levels);
      }
      const isRepeatDue = !inverter && !isWatchOnly && host.clock.nowMs() >= sentAtMs + MESSAGE_REPEAT_MS;
      if (isRepeatDue && current.mode !== 'normal') send(current, true);
    },
    problem: () => problem,
  };
}
