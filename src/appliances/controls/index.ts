import type { ApplianceSpec } from '../logic/spec';
import type { Control } from './control';
import { numberControl } from './number';
import { startActionControl } from './start-action';
import { switchControl } from './switch';

/** The control for each type of effect. */
export interface Controls {
  switch: Control<boolean>;
  setpoint?: Control<number>;
}

export function controlsOf({ switchEntity, usesStartAction, setpoint }: ApplianceSpec): Controls {
  return {
    switch: usesStartAction ? startActionControl(switchEntity) : switchControl(switchEntity),
    setpoint: setpoint && numberControl(setpoint),
  };
}
