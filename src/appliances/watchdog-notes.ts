// Keeps what the watchdog knows of an appliance in step with what we have changed.
import type { Problem } from '../common/explanation';
import type { HomeAssistant } from '../platform/home-assistant/home-assistant';
import type { Controls } from './controls';
import type { Control } from './controls/control';
import type { Appliance } from './logic/kind';
import { isModeOurs } from './logic/modes';
import { isTargetOurs, targetsOfOurs } from './logic/target';

export interface WatchdogNotes {
  /** With `isForced` it writes also what it has written before, which the watchdog may have cleared. */
  update(isForced?: boolean): Promise<void>;
  /** As Home Assistant shows it now. */
  isHoldKnown(): boolean;
  /** Whether a hold would be known to the watchdog without our disk. */
  canNoteHold(): boolean;
  problem(): Problem | undefined;
}

/** Tells the watchdog that a control is ours, and is to be given `value` and `mode`, or that it is no longer. */
export async function noteControl<Value>(
  homeAssistant: HomeAssistant,
  control: Control<Value>,
  back: { value: Value; mode?: string; ours?: string[] } | undefined,
): Promise<void> {
  if (control.entityId === '') return;
  if (!control.wayBack) return homeAssistant.markHeld(control.entityId, back !== undefined);
  if (back) await control.prepare?.(homeAssistant);
  const call = back && control.call(back.value, homeAssistant, back.mode);
  await homeAssistant.recordWayBack(
    control.entityId,
    call && { action: call.action, data: call.data, ours: back?.ours, ...control.wayBack() },
  );
}

export function openWatchdogNotes(
  homeAssistant: HomeAssistant | undefined,
  controls: Controls,
  { spec, memory }: Appliance,
): WatchdogNotes {
  const { plug } = memory;
  const { entityId } = controls.switch;
  const hasWayBack = controls.switch.wayBack !== undefined;
  /** A note from before a restart is left alone at first, since it may be all that is known of an unsaved hold. */
  let noted = { switch: '', isSetpointOurs: false };
  let notedTarget = '';
  let targetNoting: Promise<void> | undefined;

  /** An entity has one way back. Where it is both the switch and the thermostat, a hold comes first. */
  async function noteTarget(connection: HomeAssistant, isSwitchOurs: boolean, isSwitchNoted: boolean): Promise<void> {
    if (!controls.target) return;
    const isShared = controls.target.entityId === entityId;
    const owners = memory.target?.owners;
    const back =
      owners !== undefined && isTargetOurs(memory)
        ? { value: owners, ours: targetsOfOurs(memory).map(String) }
        : undefined;
    const last = notedTarget;
    notedTarget = back ? `${owners} ${back.ours}` : '';
    if (isShared && isSwitchOurs) return;
    if (notedTarget !== last || (isShared && isSwitchNoted && back))
      targetNoting = noteControl(connection, controls.target, back);
    // A command must also wait for a note that an earlier call is still writing.
    await targetNoting;
  }

  function problemOf({ entityId, wayBack }: Control<unknown>): Problem | undefined {
    return entityId === ''
      ? undefined
      : homeAssistant?.watchdogProblem([entityId], { hasWayBack: wayBack !== undefined });
  }

  return {
    async update(isForced = false) {
      if (!homeAssistant?.isReady()) return;
      const mode = plug.mode?.owners;
      const isSwitchOurs = plug.isHeld || isModeOurs(plug);
      const last = noted;
      noted = {
        switch: isSwitchOurs ? `ours ${mode}` : '',
        isSetpointOurs: plug.isHeld || memory.setpoint !== undefined,
      };
      const { isSetpointOurs } = noted;
      const isSwitchNoted = isForced || noted.switch !== last.switch;
      if (isSwitchNoted)
        await noteControl(homeAssistant, controls.switch, isSwitchOurs ? { value: true, mode } : undefined);
      if (controls.target) await noteTarget(homeAssistant, isSwitchOurs, isSwitchNoted);
      if (!controls.setpoint || !spec.setpoint || (!isForced && isSetpointOurs === last.isSetpointOurs)) return;
      // A device that cannot be looked up is reported when its current is written.
      await noteControl(
        homeAssistant,
        controls.setpoint,
        isSetpointOurs ? { value: spec.setpoint.fallback } : undefined,
      ).catch(() => {});
    },
    isHoldKnown() {
      if (!hasWayBack) return homeAssistant?.isMarkedHeld(entityId) === true;
      const wayBack = homeAssistant?.wayBackOf(entityId);
      return wayBack !== undefined && wayBack.data?.temperature === undefined;
    },
    canNoteHold: () =>
      entityId !== '' &&
      homeAssistant !== undefined &&
      !homeAssistant.watchdogProblem([entityId], { mustBeMarked: true, hasWayBack }),
    problem: () =>
      problemOf(controls.switch) ??
      (controls.setpoint && problemOf(controls.setpoint)) ??
      (controls.target && problemOf(controls.target)),
  };
}
