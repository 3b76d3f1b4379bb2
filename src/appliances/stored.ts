import { z } from 'zod';
import type { StateFormat } from '../platform/store/store';
import { KINDS } from './kinds';
import { type ApplianceMemory, memorySchema } from './logic/memory';
import type { ApplianceSettings } from './settings';
import { kindOf, specOf } from './spec';

/** Enough to release an appliance whose node is gone. */
const wiringSchema = z.object({
  /** Of its own file. Another switch makes it another appliance, so a hold is never mistaken for the new one's. */
  key: z.string(),
  /** What releases it: its switch, or its start action. Empty by message. */
  entityId: z.string(),
  switching: z.object({ stopEntity: z.string(), offOption: z.string(), onOption: z.string() }).optional(),
  /** The thermostat whose target it may move. */
  targetEntity: z.string().optional(),
  fallback: z
    .object({
      entityId: z.string(),
      value: z.number(),
      action: z.object({ action: z.string(), field: z.string(), data: z.record(z.string(), z.number()) }).optional(),
    })
    .optional(),
});

export type Wiring = z.infer<typeof wiringSchema>;

const kindSections: z.ZodRawShape = Object.assign({}, ...KINDS.map(({ memory }) => memory.sections));
const storedSchema = memorySchema.and(z.object(kindSections).partial());

export const APPLIANCE_FORMAT: StateFormat<ApplianceMemory> = {
  kind: 'appliance',
  version: 2,
  // Version 1 kept the setpoint in the section "flexible".
  parse: (data, version) =>
    storedSchema.parse(version > 1 ? data : { ...Object(data), setpoint: Object(data).flexible?.setpoint }),
};

/** The appliances that a household has had. */
export const WIRINGS_FORMAT: StateFormat<Wiring[]> = {
  kind: 'appliances',
  version: 1,
  parse: (data) => z.array(wiringSchema).parse(data),
};

export function wiringOf(nodeId: string, settings: ApplianceSettings): Wiring {
  const { switchEntity: entityId, switching, setpoint, target } = specOf(settings);
  const { stopEntity, offOption, onOption } = switching;
  return {
    key: `${nodeId} ${kindOf(settings).name} ${entityId}`,
    entityId,
    switching: { stopEntity, offOption, onOption },
    targetEntity: target?.entityId,
    fallback: setpoint?.entityId
      ? { entityId: setpoint.entityId, value: setpoint.fallback, action: setpoint.action }
      : undefined,
  };
}
