// What each mode means for one inverter, as plain data.
import { z } from 'zod';

const valueSchema = z.union([z.string().max(200), z.number(), z.boolean()]);

const stepSchema = z
  .strictObject({
    /** A select, number or switch to set to `value`, a button to press, a script to run, or an action's target. */
    entity: z.string().trim().max(255).optional(),
    /** May be a placeholder such as "{power}": see `PLACEHOLDERS`. */
    value: valueSchema.optional(),
    /** Such as "huawei_solar.forcible_charge". */
    action: z
      .string()
      .regex(/^[a-z0-9_]+\.[a-z0-9_]+$/, { error: 'must be an action such as script.turn_on' })
      .optional(),
    /** The action's data. Its values may be placeholders too. */
    data: z.record(z.string().max(100), valueSchema).optional(),
    /** The inverter does not store it, so it does not count towards the daily cap. */
    isVolatile: z.boolean().optional(),
    /** The command ends by itself, so it is repeated while the mode lasts. Repeated calls are not counted. */
    expiresAfterMinutes: z.number().min(1).max(1440).optional(),
    /** The steps after it wait until it reads back. It is put back after them. */
    isAwaited: z.boolean().optional(),
  })
  .refine(({ entity, action }) => entity || action, { error: 'must name an entity or an action' });

const stepsSchema = z.array(stepSchema).max(30).default([]);

/**
 * A mode without steps is never used. Whatever a mode changed is put back when it ends, so `normal` needs only the
 * steps that cancel commands. A setting in `normal` is the fallback for when the owner's own value is not known.
 */
export const controlMapSchema = z.strictObject({
  normal: stepsSchema,
  hold: stepsSchema,
  charge: stepsSchema,
  discharge: stepsSchema,
});

/** Presets have a few more fields than an owner's own steps. */
export interface ControlStep extends z.infer<typeof stepSchema> {
  /** What other integrations for the same inverter call the option. */
  aliases?: string[];
  /** For an action on a number: what the number shows once the action has taken effect. */
  shows?: number;
}

export type ControlMap = Record<keyof z.infer<typeof controlMapSchema>, ControlStep[]>;
