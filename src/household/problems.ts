import type { Problem } from '../common/explanation';
import { isoSeconds } from '../common/time';

export const NO_PRICES: Problem = {
  code: 'no-prices',
  severity: 'warning',
  status: 'no prices',
  cause: 'The household knows no price for now, so no appliance waits.',
  cure: 'Add a tariff node and choose it in the household, or check the coordinator.',
};

export const NO_COORDINATOR: Problem = {
  code: 'no-coordinator',
  severity: 'warning',
  status: 'carrying on alone',
  cause: 'No offer has come from the coordinator for this slot, so the household carries on alone.',
  cure: 'Check that the coordinator is running, has prices, and uses the same neighbourhood.',
};

export const CLOCKS_DIFFER: Problem = {
  code: 'clocks-differ',
  severity: 'error',
  status: 'clocks differ',
  cause: "The coordinator's offers are for another time than this machine's clock shows.",
  cure: 'Switch on network time (NTP) on both machines.',
};

export const NO_METER: Problem = {
  code: 'no-meter',
  severity: 'warning',
  status: 'no meter',
  cause: 'The household has no grid or load reading, so none of its energy is shared or booked.',
  cure: 'Pick a grid or load sensor in the node, or send readings by message.',
};

export const BATTERY_NOT_MEASURED: Problem = {
  code: 'battery-not-measured',
  severity: 'warning',
  status: 'battery unmeasured',
  cause: "The home's meter includes the battery, but the battery's power is unknown and cannot be taken out.",
  cure: 'Choose a battery node that reads its power or energy.',
};

export function notGranted(id: string): Problem {
  const cause = `The coordinator does not answer the requests of "${id}".`;
  const cure = "Check that this name is in the coordinator's list of members, and that no other household uses it.";
  return { code: 'not-granted', severity: 'error', status: 'not admitted', cause, cure };
}

export function duplicateId(id: string): Problem {
  const cause = `Another household is also using the id "${id}".`;
  return {
    code: 'duplicate-id',
    severity: 'error',
    status: 'duplicate id',
    cause,
    cure: 'Give each home its own name and join code.',
  };
}

export function lineDiffers(startMs: number): Problem {
  const cause = `The energy booked for the slot from ${isoSeconds(startMs)} is not what this home's meter counted.`;
  const cure = 'Ask whoever runs the coordinator for a statement, and compare it with the meter.';
  return { code: 'booking-differs', severity: 'warning', status: 'booking differs', cause, cure };
}
