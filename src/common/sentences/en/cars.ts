import type { ProblemText, Wordings } from '../wording';
import { decision } from './appliances';

export const reasons = {
  'appliance/awaiting-level': decision('Waiting for the car to report its level'),
  'appliance/level-unknown': decision('Charging, in case the car is nearly empty'),
  'appliance/below-minimum': decision('Charging at once, since it is below its minimum'),
  'appliance/charging-now': decision('Charging at once, as its mode asks'),
  'appliance/solar-only': decision('Waiting for a solar surplus, and for nothing else'),
  'appliance/topping-up': decision('Topping up, since energy is cheaper now than in the coming days'),
  'appliance/stopped-short': decision('Left on, since the car takes nothing: check its own limit and schedule'),
  'appliance/switching-phases': decision('Pausing to switch between one and three phases'),
  'role/car-level': 'level sensor',
} satisfies Wordings<string>;

export const problems = {
  'car/level-doubted': {
    status: 'level doubted',
    cause: 'Its level has not followed the energy that was delivered, so the car may be charged beyond its target.',
    cure: "Check the level sensor and the car's capacity.",
  },
  'car/level-doubted/range': ({ value }: { value: number }) => ({
    status: 'level doubted',
    cause: `Its level reads ${value}, which is no percentage, so the car may be charged beyond its target.`,
    cure: 'Choose a sensor that gives 0 to 100%.',
  }),
  'car/phases-not-switched': ({ entityId }: { entityId: string }) => ({
    status: 'phases not switched',
    cause: `The phase switch ${entityId} cannot be read, does not obey, or has no option such as "1" or "one_phase".`,
    cure: 'Check that it is not left on one phase, and choose the select that sets the number of phases.',
  }),
  'car/no-surplus-reading': {
    status: 'no surplus reading',
    cause: 'It charges from solar only, and the household has no power reading that would show a surplus.',
    cure: "Check the household's meter, or choose another charging mode.",
  },
} satisfies Wordings<ProblemText>;
