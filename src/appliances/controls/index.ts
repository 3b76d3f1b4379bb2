import { isIn, MODE_DOMAINS } from '../logic/control-words';
import type { ApplianceSpec, CurrentAction, SwitchingSpec } from '../logic/spec';
import type { TargetValue } from '../logic/target';
import { actionPairControl } from './action-pair';
import type { Control } from './control';
import { currentActionControl, scriptControl } from './current-action';
import { modeControl } from './mode';
import { type NumberSpec, numberControl } from './number';
import { startActionControl } from './start-action';
import { switchControl } from './switch';
import { targetControl, untouchedSupply } from './target';

/** The control for each type of effect. */
export interface Controls {
  switch: Control<boolean>;
  setpoint?: Control<number>;
  target?: Control<TargetValue>;
}

export function switchControlOf(entityId: string, switching: SwitchingSpec): Control<boolean> {
  if (isIn(MODE_DOMAINS, entityId)) return modeControl(entityId, switching);
  return switching.stopEntity === '' ? switchControl(entityId) : actionPairControl(entityId, switching.stopEntity);
}

export function setpointControlOf(setpoint: NumberSpec & { action?: CurrentAction }): Control<number> {
  const { entityId, action } = setpoint;
  if (action) return currentActionControl(entityId, action);
  return entityId.startsWith('script.') ? scriptControl(entityId) : numberControl(setpoint);
}

function supplyControlOf({
  switchEntity,
  switching,
  usesStartAction,
  isSupplyUntouched,
}: ApplianceSpec): Control<boolean> {
  if (isSupplyUntouched) return untouchedSupply(switchEntity);
  return usesStartAction ? startActionControl(switchEntity) : switchControlOf(switchEntity, switching);
}

export function controlsOf(spec: ApplianceSpec): Controls {
  const { setpoint, target } = spec;
  return {
    switch: supplyControlOf(spec),
    setpoint: setpoint && setpointControlOf(setpoint),
    target: target && targetControl(target.entityId),
  };
}
