// The owner's own values, which are saved before we change them. Nothing is changed that could not be put back.
import { failure } from '../common/explanation';
import { attributesOf, CommandRefusal, type InverterLink, shownValue } from './inverter-link';
import { isSetting, NORMAL, type SettingWrite, settingFor } from './logic/commands';
import type { ControlStep } from './logic/control-map';
import { canWriteBack, isNumberEntity } from './logic/entity-values';
import { isGated } from './logic/profile';
import type { OwnerSetting } from './stored';

const normalStepFor = ({ modes }: InverterLink, entityId: string): ControlStep | undefined =>
  modes.normal.find((step) => step.entity === entityId && isSetting(step));

/** A select that was never set stays "unknown" until it is written. What `normal` gives it is then saved instead. */
export const isReadyToSave = (link: InverterLink, entityId: string): boolean =>
  shownValue(link, entityId) !== undefined ||
  (link.homeAssistant.state(entityId)?.state === 'unknown' && normalStepFor(link, entityId) !== undefined);

/** Throws a `CommandRefusal` unless the entity's value, or else the one that `normal` gives it, can be written back. */
export function readOwnerSetting(link: InverterLink, entityId: string, isVolatile: boolean): OwnerSetting {
  const [shown, attributes] = [shownValue(link, entityId), attributesOf(link, entityId)];
  if (shown !== undefined && canWriteBack(entityId, shown, attributes, link.quirks.get(entityId)))
    return { entityId, value: shown, isVolatile };
  const step = normalStepFor(link, entityId);
  if (step) {
    const { value } = settingFor(step, NORMAL, {
      attributes,
      volts: link.rating.batteryVolts,
      fullKw: link.rating.chargeKw,
    });
    return { entityId, value: String(value), isVolatile };
  }
  if (shown === undefined) throw new CommandRefusal(failure('battery/cannot-command/unavailable', { entityId }));
  if (!isNumberEntity(entityId))
    throw new CommandRefusal(failure('battery/cannot-restore/option', { entityId, shown }));
  throw new CommandRefusal(
    canWriteBack(entityId, shown, attributes)
      ? failure('battery/cannot-restore/no-limit', { entityId, shown })
      : failure('battery/cannot-restore/range', {
          entityId,
          shown,
          min: Number(attributes.min),
          max: Number(attributes.max),
        }),
  );
}

/**
 * Adds the settings that these steps change, in the order of the steps. One that is unavailable until an earlier step
 * has read back is left for then.
 */
export function withOwnerSettings(link: InverterLink, steps: ControlStep[], known: OwnerSetting[]): OwnerSetting[] {
  const sideEffects = [...link.quirks]
    .filter(([, quirks]) => quirks.isSideEffect)
    .map(([entity]): ControlStep => ({ entity }));
  const own = [...sideEffects, ...steps].filter(isSetting).flatMap(({ entity = '', isVolatile = false }) => {
    const saved = known.find(({ entityId }) => entityId === entity);
    if (saved) return [saved];
    const isLeftForLater = shownValue(link, entity) === undefined && isGated(link.modes, entity);
    return isLeftForLater ? [] : [readOwnerSetting(link, entity, isVolatile)];
  });
  const all = [...known.filter((setting) => !own.includes(setting)), ...own];
  return [
    ...new Map(all.map(({ entityId, value, isVolatile }) => [entityId, { entityId, value, isVolatile }])).values(),
  ];
}

/** The first release saved an unset limit as it was shown. The highest number comes closest to what it meant. */
function writableValue(link: InverterLink, { entityId, value }: OwnerSetting): string {
  const [attributes, quirks] = [attributesOf(link, entityId), link.quirks.get(entityId)];
  const { max } = attributes;
  const isUnsetLimit =
    typeof max === 'number' && (Number(value) > max || Number(value) === Number(quirks?.unwritableState));
  return isUnsetLimit ? String(max) : value;
}

/**
 * Last changed, first restored, with three exceptions. A setting that `normal` names ends the mode, so it goes first.
 * One that others wait for goes after them, and what the inverter changed in answer to that goes last.
 */
export function restoringWrites(link: InverterLink, settings: OwnerSetting[]): SettingWrite[] {
  const { hold, charge, discharge } = link.modes;
  const awaited = [...hold, ...charge, ...discharge].filter((step) => step.isAwaited).map(({ entity }) => entity);
  const rankOf = ({ entityId }: SettingWrite): number => {
    if (link.quirks.get(entityId)?.isSideEffect) return 3;
    if (awaited.includes(entityId)) return 2;
    return normalStepFor(link, entityId) ? 0 : 1;
  };
  return settings
    .map((setting): SettingWrite => {
      const { entityId, isVolatile } = setting;
      const isAwaited = awaited.includes(entityId);
      return { kind: 'setting', entityId, isVolatile, isAwaited, value: writableValue(link, setting) };
    })
    .reverse()
    .sort((a, b) => rankOf(a) - rankOf(b));
}
