import type { Clock } from '../../platform/clock/clock';
import { domainOf } from '../../platform/home-assistant/entity-ids';
import { HomeAssistantError } from '../../platform/home-assistant/home-assistant';
import type { Actions } from './actions';
import type { Actor, Attributes, Context, Entities } from './entities';

export interface SwitchOptions {
  isOn?: boolean;
  /** How long the plug takes to show a command. With Infinity it ignores commands. */
  confirmMs?: number;
  attributes?: Attributes;
}

export interface Devices {
  /** Any `switch` or `input_boolean` obeys at once. This adds one, or changes how slow it is. */
  addSwitch(entityId: string, options?: SwitchOptions): void;
  /** Someone else switches: a person in the app (the default), an automation, or the button on the device. */
  toggle(entityId: string, isOn: boolean, actor?: Actor): void;
  /** It runs by its own name and by `script.turn_on`. */
  addScript(entityId: string, run?: (variables: Record<string, unknown>) => void): void;
}

/** For how long Home Assistant credits an entity's changes to the last action on it. */
const CONTEXT_LASTS_MS = 5000;

/** Gives switches, numbers, selects, buttons and scripts their usual actions. */
export function createDevices(clock: Clock, entities: Entities, actions: Actions): Devices {
  const confirmDelaysMs = new Map<string, number>();
  const scripts = new Map<string, (variables: Record<string, unknown>) => void>();

  function show(entityId: string, state: string, context: Context): void {
    const delayMs = confirmDelaysMs.get(entityId) ?? 0;
    if (delayMs === 0) entities.setState(entityId, state, undefined, context);
    else if (Number.isFinite(delayMs)) {
      clock.after(delayMs, () => {
        if (!isReachable(entityId)) return;
        entities.setState(entityId, state, undefined, delayMs <= CONTEXT_LASTS_MS ? context : undefined);
      });
    }
  }

  function isReachable(entityId: string): boolean {
    return (entities.state(entityId)?.state ?? 'unavailable') !== 'unavailable';
  }

  /** Home Assistant reports success for an entity that is missing, unavailable or of another domain. */
  function offer(action: string, stateAfter: (data: Attributes, attributes: Attributes) => string): void {
    actions.onAction(action, ({ entityId = '', data = {} }, context) => {
      const fits = [domainOf(entityId), 'homeassistant'].includes(domainOf(action));
      if (!fits || !isReachable(entityId)) return;
      if (scripts.has(entityId)) scripts.get(entityId)?.({});
      else show(entityId, stateAfter(data, entities.state(entityId)?.attributes ?? {}), context);
    });
  }

  for (const domain of ['switch', 'input_boolean', 'light', 'fan', 'homeassistant']) {
    offer(`${domain}.turn_on`, () => 'on');
    offer(`${domain}.turn_off`, () => 'off');
  }
  for (const [prefix, badValue] of [
    ['', 'service_validation_error'],
    ['input_', 'invalid_format'],
  ] as const) {
    offer(`${prefix}button.press`, () => new Date(clock.nowMs()).toISOString());
    offer(`${prefix}number.set_value`, ({ value }, { min = -Infinity, max = Infinity }) => {
      if (Number(value) >= Number(min) && Number(value) <= Number(max)) return String(Number(value));
      throw new HomeAssistantError(badValue, `Value ${value} is outside the range ${min} to ${max}.`);
    });
    offer(`${prefix}select.select_option`, ({ option }, { options }) => {
      if (!Array.isArray(options) || options.includes(option)) return String(option);
      throw new HomeAssistantError('service_validation_error', `Option ${option} is not valid.`);
    });
  }
  actions.onAction('script.turn_on', ({ entityId = '', data }) => {
    scripts.get(entityId)?.((data?.variables as Attributes | undefined) ?? {});
  });

  return {
    addSwitch(entityId, { isOn, confirmMs = 0, attributes } = {}) {
      confirmDelaysMs.set(entityId, confirmMs);
      const present = entities.state(entityId)?.state ?? 'on';
      entities.setState(entityId, isOn === undefined ? present : isOn ? 'on' : 'off', attributes);
    },
    toggle(entityId, isOn, actor = 'person') {
      entities.setState(entityId, isOn ? 'on' : 'off', undefined, entities.newContext(actor));
    },
    addScript(entityId, run = () => {}) {
      scripts.set(entityId, run);
      entities.setState(entityId, 'off');
      actions.onAction(entityId, ({ data }) => run(data ?? {}));
    },
  };
}
