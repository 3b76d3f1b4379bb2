import { z } from 'zod';
import type { StateFormat } from '../platform/store/store';
import { type Memory, memorySchema } from './logic/memory';
import type { ApplianceSpec } from './logic/spec';
import { type ApplianceSettings, setpointRange } from './settings';

/** Enough to release an appliance whose node is gone. */
const wiringSchema = z.object({
  /** Of its own file. Another switch makes it another appliance, so a hold is never mistaken for the new one's. */
  key: z.string(),
  /** What releases it: its switch, or its start action. Empty by message. */
  entityId: z.string(),
  fallback: z.object({ entityId: z.string(), value: z.number() }).optional(),
});

export type Wiring = z.infer<typeof wiringSchema>;

export const APPLIANCE_FORMAT: StateFormat<Memory> = {
  kind: 'appliance',
  version: 1,
  parse: (data) => memorySchema.parse(data),
};

/** The appliances that a household has had. */
export const ROLL_FORMAT: StateFormat<Wiring[]> = {
  kind: 'appliances',
  version: 1,
  parse: (data) => z.array(wiringSchema).parse(data),
};

export function wiringOf(nodeId: string, settings: ApplianceSettings, spec: ApplianceSpec): Wiring {
  const entityId = spec.kind === 'programme' && spec.usesStartAction ? settings.startEntity : settings.switchEntity;
  const hasSetpoint = spec.kind === 'adjustable' && settings.setpointEntity !== '';
  return {
    key: `${nodeId} ${spec.kind} ${entityId}`,
    entityId,
    fallback: hasSetpoint ? { entityId: settings.setpointEntity, value: setpointRange(settings).fallback } : undefined,
  };
}

/** Changes when something has happened that a crash must not undo. Counters are saved only now and then. */
export function signatureOf({ plug, programme, flexible, isPaused, skipUntilMs, told }: Memory): string {
  const { waiting, running } = programme;
  const { job, rush, override, setpoint } = flexible;
  return [
    plug.isHeld,
    isPaused,
    skipUntilMs,
    waiting?.deadlineMs,
    waiting?.isRushed,
    running?.startedAtMs,
    running?.lastActiveMs === undefined,
    programme.isLoadHandled,
    job?.deadlineMs,
    rush?.cause,
    override?.sinceMs,
    setpoint !== undefined,
    told.needKwh,
    told.isPresent,
    told.deadline && Object.values(told.deadline),
  ].join();
}
