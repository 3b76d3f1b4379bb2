// Carries an appliance's commands out. A hold is on disk, and known to the watchdog, before anything goes off.
// Only the fuse may do without the disk.

import { messageOf, type Problem, type Reason } from '../common/explanation';
import { roundTo } from '../common/numbers';
import { type ActionCall, type HomeAssistant, HomeAssistantError } from '../platform/home-assistant/home-assistant';
import { guarded } from '../platform/services/callbacks';
import type { ServiceContext } from '../platform/services/service';
import { setpointCall, switchCall } from './controls/calls';
import { observePlug } from './logic/plug';
import type { Appliance, Effect } from './logic/types';
import { type ApplianceSettings, kwPerSetpointUnit } from './settings';
import type { Wiring } from './stored';

export interface ControlOptions {
  settings: ApplianceSettings;
  wiring: Wiring;
  appliance: Appliance;
  homeAssistant: HomeAssistant | undefined;
  save(): Promise<boolean>;
  isSwitchAssumed(): boolean;
  /** An assumed switch has obeyed. */
  onSwitched(): void;
}

export interface Controls {
  /** A newer command replaces one of its type that has not gone out yet. */
  send(effects: readonly Effect[], reason: Reason): void;
  /** Keeps the watchdog's mark in step with the hold. */
  mark(): Promise<void>;
  /** A command by message may or may not have arrived before the last stop. Assumes whatever cannot strand it. */
  settleLastMessage(reason: Reason): void;
  /** Drops what has not gone out yet. */
  close(): void;
  /** For the release after closing. */
  sendNow(effects: readonly Effect[], reason: Reason): Promise<void>;
  problem(): Problem | undefined;
}

function refusal({ action, entityId }: ActionCall, error: unknown): Problem | undefined {
  // Then the outcome is unknown, and the next reading settles it.
  if (error instanceof HomeAssistantError && ['connection-lost', 'timeout'].includes(error.code)) return undefined;
  const cause = `Home Assistant refused ${action} for ${entityId}: ${messageOf(error)}`;
  const cure = 'Try that action in its developer tools, and check the device.';
  return { code: 'command-refused', severity: 'error', status: 'command refused', cause, cure };
}

export function openControls(context: ServiceContext, options: ControlOptions): Controls {
  const { settings, wiring, appliance, homeAssistant } = options;
  const { plug, flexible } = appliance.memory;
  const { outlet, host } = context;
  const usesStartAction = appliance.spec.kind === 'programme' && appliance.spec.usesStartAction;
  const queue = new Map<Effect['type'], { effect: Effect; reason: Reason }>();
  let isSending = false;
  let isClosed = false;
  /** Unknown for a hold that was saved earlier, which must be claimed again. */
  let isMarked = plug.isHeld ? undefined : false;
  let refused: Problem | undefined;

  async function call(action: ActionCall): Promise<boolean> {
    try {
      await homeAssistant?.callAction(action);
      refused = undefined;
      return homeAssistant !== undefined;
    } catch (error) {
      refused = refusal(action, error);
      return false;
    }
  }

  async function mark(): Promise<void> {
    if (wiring.entityId === '' || isMarked === plug.isHeld) return;
    if (!homeAssistant?.isReady()) return;
    isMarked = plug.isHeld;
    await homeAssistant.markHeld(wiring.entityId, isMarked);
  }

  async function writeSetpoint(kw: number, reason: Reason): Promise<void> {
    const { setpointEntity } = settings;
    const value = roundTo(kw / kwPerSetpointUnit(settings), 2);
    outlet.send({ topic: 'setpoint', payload: value, reason });
    if (setpointEntity !== '') await call(setpointCall(setpointEntity, value, homeAssistant?.state(setpointEntity)));
  }

  async function flip(isOn: boolean, reason: Reason): Promise<void> {
    const command = usesStartAction
      ? { topic: 'start', payload: true }
      : { topic: 'switch', payload: isOn ? 'on' : 'off' };
    outlet.send({ ...command, reason });
    const isDelivered = wiring.entityId === '' || (await call(switchCall(wiring.entityId, isOn)));
    // A last message may not arrive, so that release stays pending and is sent again at the next start.
    if (!isDelivered || !options.isSwitchAssumed() || (isClosed && wiring.entityId === '' && !usesStartAction)) return;
    assume(isOn);
  }

  function assume(isOn: boolean): void {
    observePlug(plug, { isOn }, { nowMs: host.clock.nowMs(), replyMs: host.pace.replyMs });
    options.onSwitched();
  }

  function carryOut(effect: Effect, reason: Reason): Promise<void> {
    return effect.type === 'switch' ? flip(effect.isOn, reason) : writeSetpoint(effect.kw, reason);
  }

  async function recordHold(): Promise<boolean> {
    const { mayShed } = appliance.readings;
    const isSaved = await options.save();
    if (!(isSaved || mayShed) || isClosed) return false;
    isMarked = undefined;
    await mark();
    return isSaved || homeAssistant?.isMarkedHeld(wiring.entityId) === true;
  }

  /** Or a person's own "off" would pass for ours. A repeated command may have gone out the first time. */
  function forgetUnsentHold(): void {
    const { pending } = plug;
    if (!isClosed && pending?.isOn === false && pending.firstSentMs === pending.lastSentMs)
      Object.assign(plug, { isHeld: false, pending: undefined });
  }

  async function sendQueued(): Promise<void> {
    isSending = true;
    for (const [type, { effect, reason }] of queue) {
      queue.delete(type);
      if (effect.type === 'switch' && !effect.isOn) {
        if (!(await recordHold())) {
          forgetUnsentHold();
          continue;
        }
        // Saving and marking take time, in which a programme may have been left to run.
        if (isClosed || !plug.isHeld || appliance.memory.programme.running) continue;
      }
      await carryOut(effect, reason);
    }
    isSending = false;
  }

  return {
    send(effects, reason) {
      for (const effect of effects) queue.set(effect.type, { effect, reason });
      if (!isSending && queue.size > 0) guarded(context, sendQueued)();
    },
    mark,
    settleLastMessage(reason) {
      if (wiring.entityId !== '' || usesStartAction || !plug.pending) return;
      if (plug.pending.isOn) outlet.send({ topic: 'switch', payload: 'on', reason });
      assume(plug.pending.isOn);
    },
    close() {
      isClosed = true;
      queue.clear();
    },
    async sendNow(effects, reason) {
      await Promise.all(effects.map((effect) => carryOut(effect, reason)));
    },
    problem: () => (plug.pending || flexible.setpoint?.isConfirmed === false ? refused : undefined),
  };
}
