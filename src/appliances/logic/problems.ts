import type { Problem } from '../../common/explanation';
import { DAY_MS } from '../../common/time';
import { isProgramme } from './appliance';
import { type Flexible, isStalled } from '../kinds/flexible/job';
import { limitsOf } from './limits/limits';
import { fittingKw, PHASE_SHARES } from './limits/power-limit';
import { isDisobeying } from './plug';
import { hasFailedToRun } from '../kinds/programme/wish';
import type { Appliance, Moment } from './types';

const DEADLINE_MISSED: Problem = {
  code: 'deadline-missed',
  severity: 'warning',
  status: 'will be late',
  cause: 'Its deadline cannot be met, so it runs as soon as it may.',
  cure: 'If this repeats, set a later deadline or a smaller need, or widen its allowed hours.',
};

const NOTHING_RAN: Problem = {
  code: 'nothing-ran',
  severity: 'warning',
  status: 'nothing ran',
  cause: 'It was released, but draws no power.',
  cure: 'Start it again by hand. If it forgets its programme without power, use a start action instead of the plug.',
};

const STALLED: Problem = {
  ...NOTHING_RAN,
  cause: 'It is switched on, but draws no power.',
  cure: 'Check the appliance, its fuse and its power sensor.',
};

const NOT_OBEYING: Problem = {
  code: 'switch-not-obeying',
  severity: 'error',
  status: 'switch not obeying',
  cause: 'Its switch has not confirmed our command.',
  cure: 'Check the plug and its connection.',
};

const LEFT_OFF: Problem = {
  code: 'left-off',
  severity: 'warning',
  status: 'left off by hand',
  cause: 'It was switched off by hand more than a day ago, and we never switch on what a person switched off.',
  cure: 'Switch it on, or send "resume".',
};

const FLOOR_UNSEEN: Problem = {
  code: 'floor-unseen',
  severity: 'warning',
  status: 'no floor reading',
  cause: 'Its floor sensor gives no reading, so it is not held.',
  cure: 'Check the sensor, or send "floor" at least hourly.',
};

const OVER_LIMIT: Problem = {
  code: 'over-power-limit',
  severity: 'error',
  status: 'over power limit',
  cause: "It needs more power than the household's limit allows.",
  cure: "Correct the appliance's power or phase, or the household's limit.",
};

function isOverLimit({ spec, why, wish }: Appliance, { conditions }: Moment): boolean {
  if (why.code !== 'power-limit') return false;
  return fittingKw(limitsOf(conditions), PHASE_SHARES[spec.phase]) < (spec.kind === 'programme' ? wish.kw : spec.minKw);
}

export function problemsOf(appliance: Appliance, moment: Moment): Problem[] {
  const { plug, flexible } = appliance.memory;
  const { override } = flexible;
  return [
    isDisobeying(plug, moment) && NOT_OBEYING,
    isOverLimit(appliance, moment) && OVER_LIMIT,
    appliance.wish.why.code === 'floor-unseen' && FLOOR_UNSEEN,
    (appliance.isLate || appliance.isMakingUp) && DEADLINE_MISSED,
    isProgramme(appliance)
      ? hasFailedToRun(appliance, moment.nowMs) && NOTHING_RAN
      : isStalled(appliance as Flexible) && STALLED,
    override?.isOn === false && moment.nowMs - override.sinceMs > DAY_MS && LEFT_OFF,
  ].filter((problem) => problem !== false);
}
