import { failure, type Problem, warning } from '../../common/explanation';
import type { Appliance } from './kind';
import { limitsOf } from './limits/limits';
import { fittingKw, PHASE_SHARES } from './limits/power-limit';
import { isDisobeying } from './plug';
import type { Moment } from './types';

function isOverLimit(appliance: Appliance, moment: Moment): boolean {
  const { kind, spec, why } = appliance;
  if (why.code !== 'power-limit') return false;
  return fittingKw(limitsOf(moment.conditions), PHASE_SHARES[spec.phase]) < kind.claim(appliance, moment).minKw;
}

export function problemsOf(appliance: Appliance, moment: Moment): Problem[] {
  return [
    isDisobeying(appliance.memory.plug, moment) && failure('appliance/switch-not-obeying'),
    isOverLimit(appliance, moment) && failure('appliance/over-power-limit'),
    appliance.isLate && warning('appliance/deadline-missed'),
    ...appliance.kind.problems(appliance, moment),
  ].filter((problem) => problem !== false);
}
