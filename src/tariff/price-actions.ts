// Some integrations keep coming prices out of their entities, and hand them over only when asked.
import { z } from 'zod';
import { type EntityState, type HomeAssistant, HomeAssistantError } from '../platform/home-assistant/home-assistant';
import { FORMATS } from './logic/price-entity';
import type { PriceFormat } from './logic/price-format';
import { priceIn, type Rate } from './logic/price-rows';
import { ratesOfResponse } from './logic/read-response';

const optionalText = z
  .string()
  .nullish()
  .transform((text) => text ?? undefined);
const originSchema = z.object({
  platform: z.string(),
  config_entry_id: optionalText,
  unique_id: optionalText,
  device_id: optionalText,
});

export interface PriceAction extends Pick<NonNullable<PriceFormat['fetch']>, 'everyMs' | 'isForecast'> {
  /** One list for each call that is worth making now. Tomorrow's may fail until its prices are out. */
  fetch(
    state: EntityState,
    moment: { nowMs: number; timeZone: string },
    fetched: readonly Rate[],
  ): Promise<{ lists: Rate[][]; errors: unknown[] }>;
}

/** The integration that made an entity. Undefined for one that the registry does not list, such as a YAML sensor. */
async function originOf(
  homeAssistant: HomeAssistant,
  entityId: string,
): Promise<z.infer<typeof originSchema> | undefined> {
  try {
    return originSchema.safeParse(
      await homeAssistant.command({ type: 'config/entity_registry/get', entity_id: entityId }),
    ).data;
  } catch (error) {
    const isPassing = error instanceof HomeAssistantError && ['connection-lost', 'timeout'].includes(error.code);
    if (isPassing) throw error;
    return undefined;
  }
}

/** Undefined unless the entity's integration has an action for its prices. */
export async function priceActionOf(homeAssistant: HomeAssistant, entityId: string): Promise<PriceAction | undefined> {
  const origin = await originOf(homeAssistant, entityId);
  const format = FORMATS.find(({ fetch }) => fetch?.platform === origin?.platform)?.fetch;
  if (!origin || !format) return undefined;
  const { unique_id: uniqueId = '', config_entry_id: configEntryId, device_id: deviceId } = origin;
  return {
    everyMs: format.everyMs,
    isForecast: format.isForecast,
    async fetch(state, { nowMs, timeZone }, fetched) {
      const outcome = { lists: [] as Rate[][], errors: [] as unknown[] };
      // The registry's id names Nord Pool's area even after the entity was renamed.
      const named = { ...state, entity_id: `${entityId} ${uniqueId}` };
      const price = priceIn(state.state);
      for (const call of format.calls({ entityId, uniqueId, configEntryId, deviceId, price, nowMs, fetched })) {
        try {
          const { response } = await homeAssistant.callAction({ ...call, returnsResponse: true });
          outcome.lists.push(ratesOfResponse(response, named, timeZone));
        } catch (error) {
          outcome.errors.push(error);
        }
      }
      return outcome;
    },
  };
}

/** Where the integration of the picked entity keeps the rest of its prices. The entity itself comes first. */
export function siblingsOf(entityId: string): string[] {
  return [...new Set([entityId, ...FORMATS.flatMap((format) => format.siblings?.(entityId) ?? [])])];
}
