// What a command would write and save, and what that costs of the day's cap.
import { InputError } from '../common/explanation';
import { type InverterCommand, isCallWrite, isSettingWrite, targetOf, type Write } from './logic/commands';
import { withOwnerSettings } from './owner-settings';
import type { OwnerSetting } from './stored';
import { checkEntitiesExist, writesToMode, writesToNormal } from './write-plan';
import type { WriteRunParts } from './write-run';

export interface CommandPlan {
  planned: Write[];
  saved: OwnerSetting[];
}

/** `restoring` is the way back, if one is under way. Throws an `InputError` if the command cannot be given. */
export function planCommand(parts: WriteRunParts, command: InverterCommand, restoring: Write[]): CommandPlan {
  const { link, readBack, running } = parts;
  const { ownerSettings } = parts.store.state;
  if (command.mode === 'normal') return { planned: writesToNormal(link, ownerSettings), saved: ownerSettings };
  if (!link.homeAssistant.isReady()) throw new InputError('Home Assistant is not connected.');
  checkEntitiesExist(link, command);
  // The owner may have changed a restored setting, so it is read anew.
  const handedBack = restoring
    .filter(
      (write) =>
        isSettingWrite(write) && readBack.hasAnswered(write) && readBack.newChoice(write.entityId) !== undefined,
    )
    .map(targetOf);
  const known = ownerSettings.filter(({ entityId }) => !handedBack.includes(entityId));
  const saved = withOwnerSettings(link, link.modes[command.mode], known);
  return { planned: writesToMode(link, command, saved, running), saved };
}

/** The stored writes of the plan and of the way back from it. */
export function costOf({ link, readBack }: WriteRunParts, { planned, saved }: CommandPlan): number {
  const due = planned.filter((write) => isCallWrite(write) || !readBack.isInPlace(write));
  const savedLater = planned.filter(
    (write) => isSettingWrite(write) && !saved.some(({ entityId }) => entityId === write.entityId),
  );
  return [...due, ...savedLater, ...writesToNormal(link, saved)].filter((write) => !write.isVolatile).length;
}
