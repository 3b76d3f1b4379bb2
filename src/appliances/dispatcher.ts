// Carries an appliance's commands out. A hold is on disk, and known to the watchdog, before anything goes off.
// Only an overload may stop a load whose hold cannot be saved.

import { failure, messageOf, type Problem, type Reason } from '../common/explanation';
import { roundTo } from '../common/numbers';
import { type HomeAssistant, HomeAssistantError } from '../platform/home-assistant/home-assistant';
import { guarded } from '../platform/services/callbacks';
import type { ServiceContext } from '../platform/services/service';
import type { Controls } from './controls';
import type { Control } from './controls/control';
import type { Appliance } from './logic/kind';
import { forgetUnsentHold, observePlug, retryMs } from './logic/plug';
import { isUnconfirmed } from './logic/slow-switch';
import type { Effect } from './logic/types';
import type { WatchdogNotes } from './watchdog-notes';

export interface DispatcherOptions {
  controls: Controls;
  appliance: Appliance;
  homeAssistant: HomeAssistant | undefined;
  notes: WatchdogNotes;
  save(): Promise<boolean>;
  isSwitchAssumed(): boolean;
  /** An assumed switch has obeyed. */
  onSwitched(): void;
}

export interface Dispatcher {
  /** A newer command replaces one of its type that has not gone out yet. */
  send(effects: readonly Effect[], reason: Reason): void;
  /** A command by message may or may not have arrived before the last stop. Assumes the case that cannot leave it off. */
  settleLastMessage(reason: Reason): void;
  /** Drops what has not gone out yet. */
  close(): void;
  /** For the release after closing. */
  sendNow(effects: readonly Effect[], reason: Reason): Promise<void>;
  problem(): Problem | undefined;
}

function refusal(action: string, entityId: string, error: unknown): Problem | undefined {
  // Then the outcome is unknown, and the next reading settles it.
  if (error instanceof HomeAssistantError && ['connection-lost', 'timeout'].includes(error.code)) return undefined;
  return failure('appliance/command-refused', { action, entityId, message: messageOf(error) });
}

export function openDispatcher(context: ServiceContext, options: DispatcherOptions): Dispatcher {
  const { controls, appliance, homeAssistant, notes } = options;
  const { kind, spec, memory } = appliance;
  const { plug } = memory;
  const { entityId } = controls.switch;
  const { outlet, host } = context;
  const isSwitchedByMessage = entityId === '' && !spec.usesStartAction;
  const queue = new Map<Effect['type'], { effect: Effect; reason: Reason }>();
  /** A setpoint that did not arrive, and that no reading would show to be missing. */
  let lost: { effect: Effect; reason: Reason; atMs: number } | undefined;
  let isSending = false;
  let isClosed = false;
  const refusals = new Map<object, Problem | undefined>();

  /** True when it was delivered. */
  async function tell<Value>(control: Control<Value>, value: Value, reason: Reason, mode?: string): Promise<boolean> {
    outlet.send({ ...control.message(value), reason });
    if (control.entityId === '') return true;
    try {
      if (control.prepare && homeAssistant) await control.prepare(homeAssistant);
      const call = control.call(value, homeAssistant, mode);
      if (!call || !homeAssistant) return false;
      await homeAssistant.callAction(call);
      refusals.delete(control);
      return true;
    } catch (error) {
      refusals.set(control, refusal(control.call(value, homeAssistant, mode)?.action ?? '', control.entityId, error));
      return false;
    }
  }

  function problem(): Problem | undefined {
    const { setpoint, target } = controls;
    const isSwitchAwaited =
      plug.pending || isUnconfirmed(plug) || plug.mode?.seen !== (plug.mode?.sent?.mode ?? plug.mode?.seen);
    const isSetpointAwaited = setpoint?.isReadBack ? memory.setpoint?.isConfirmed === false : memory.setpoint;
    return (
      (isSwitchAwaited ? refusals.get(controls.switch) : undefined) ??
      (setpoint && isSetpointAwaited ? refusals.get(setpoint) : undefined) ??
      (target && memory.target?.sent?.unshown.length ? refusals.get(target) : undefined)
    );
  }

  async function writeSetpoint(kw: number, reason: Reason): Promise<void> {
    if (!controls.setpoint || !spec.setpoint) return;
    lost = undefined;
    const isDelivered = await tell(controls.setpoint, roundTo(kw / spec.setpoint.kwPerUnit, 2), reason);
    if (!isDelivered && !controls.setpoint.isReadBack)
      lost = { effect: { type: 'setpoint', kw }, reason, atMs: host.clock.nowMs() };
  }

  function repeatLostSetpoint(): void {
    if (!lost || plug.isUnseen || queue.has('setpoint')) return;
    const gapMs = Math.max(retryMs(host.pace), spec.setpoint?.writeGapMs ?? 0);
    if (Math.abs(host.clock.nowMs() - lost.atMs) >= gapMs) queue.set('setpoint', lost);
  }

  async function flip(isOn: boolean, mode: string | undefined, reason: Reason): Promise<void> {
    const isDelivered = await tell(controls.switch, isOn, reason, mode);
    // A last message may not arrive, so that release stays pending and is sent again at the next start.
    if (!isDelivered || !options.isSwitchAssumed() || (isClosed && isSwitchedByMessage)) return;
    assume(isOn);
  }

  function assume(isOn: boolean): void {
    observePlug(plug, { isOn }, { nowMs: host.clock.nowMs(), replyMs: host.pace.replyMs });
    options.onSwitched();
  }

  function carryOut(effect: Effect, reason: Reason): Promise<unknown> {
    if (effect.type === 'target')
      return controls.target ? tell(controls.target, effect.value, reason) : Promise.resolve();
    return effect.type === 'switch' ? flip(effect.isOn, effect.mode, reason) : writeSetpoint(effect.kw, reason);
  }

  async function recordHold(): Promise<boolean> {
    const { mayShed } = appliance.readings;
    const isSaved = await options.save();
    if (!(isSaved || mayShed) || isClosed) return false;
    await notes.update(true);
    return isSaved || notes.isHoldKnown();
  }

  async function sendQueued(): Promise<void> {
    isSending = true;
    for (const [type, { effect, reason }] of queue) {
      queue.delete(type);
      if (effect.type === 'switch' && !effect.isOn) {
        if (!(await recordHold())) {
          if (!isClosed) forgetUnsentHold(plug);
          continue;
        }
        // Saving and marking take time, in which a programme may have been left to run.
        if (isClosed || !plug.isHeld || kind.isCommitted?.(appliance)) continue;
      } else if (effect.type === 'target') {
        // Once it is changed, the owner's target is known only to our disk and the watchdog.
        const maySend = (await options.save()) || effect.value === memory.target?.owners;
        await notes.update();
        if (isClosed || !maySend || effect.value !== memory.target?.sent?.value) continue;
      } else if (effect.type === 'setpoint' || effect.mode !== undefined) {
        await notes.update();
        if (isClosed) continue;
      }
      await carryOut(effect, reason);
    }
    isSending = false;
  }

  return {
    send(effects, reason) {
      for (const effect of effects) queue.set(effect.type, { effect, reason });
      if (!isSending) repeatLostSetpoint();
      if (!isSending && queue.size > 0) guarded(context, sendQueued)();
    },
    settleLastMessage(reason) {
      if (!isSwitchedByMessage || !plug.pending) return;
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
    problem,
  };
}
