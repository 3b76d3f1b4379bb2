// A select, a water heater or a thermostat: held in its "off" mode, and on in any other.
import { failure, type Problem } from '../../common/explanation';
import { domainOf } from '../../platform/home-assistant/entity-ids';
import type { EntityState } from '../../platform/home-assistant/home-assistant';
import { readState } from '../entities';
import { guessOffOption, guessOnOption, isIn, SELECT_DOMAINS } from '../logic/control-words';
import type { SwitchingSpec } from '../logic/spec';
import { type Control, switchMessage } from './control';

const SELECT = { list: 'options', verb: 'select_option', field: 'option' };
const DOMAINS: Record<string, typeof SELECT> = {
  water_heater: { list: 'operation_list', verb: 'set_operation_mode', field: 'operation_mode' },
  climate: { list: 'hvac_modes', verb: 'set_hvac_mode', field: 'hvac_mode' },
};
/** The bit of a water heater's `supported_features` for `turn_on` and `turn_off`. */
const ON_OFF_FEATURE = 8;

interface Modes {
  options: string[];
  off?: string;
  run?: string;
  /** It has no "off" among its modes, but can be turned off. */
  isTurnedOff: boolean;
}

export function modeControl(entityId: string, { offOption, onOption }: SwitchingSpec): Control<boolean> {
  const domain = domainOf(entityId);
  const { list, verb, field } = DOMAINS[domain] ?? SELECT;
  const entity = { entityId, role: 'role/switch' };
  let known: { attributes: object; modes: Modes } | undefined;

  function modesOf({ attributes }: EntityState): Modes {
    if (known?.attributes === attributes) return known.modes;
    const listed = attributes[list];
    const options = Array.isArray(listed) ? listed.map(String) : [];
    const off = offOption || guessOffOption(options);
    const isTurnedOff =
      !off && domain === 'water_heater' && (Number(attributes.supported_features) & ON_OFF_FEATURE) > 0;
    const run =
      onOption || (isIn(SELECT_DOMAINS, entityId) ? guessOnOption(options.filter((one) => one !== off)) : undefined);
    known = { attributes, modes: { options, off: isTurnedOff ? 'off' : off, run, isTurnedOff } };
    return known.modes;
  }

  /** Without the owner's mode, only an obvious one will do: "heat" may be the last thing that a cooler's owner wants. */
  function onModeOf({ options, off, run }: Modes, mode: string | undefined): string | undefined {
    const others = options.filter((one) => one !== off);
    return others.find((one) => one === mode) ?? run ?? (others.length === 1 ? others[0] : undefined);
  }

  function faultOf(modes: Modes, isOn: boolean, ownersMode: string | undefined): Problem | undefined {
    const { options, off, run, isTurnedOff } = modes;
    if (isTurnedOff) return undefined;
    if (off === undefined) return failure('appliance/unusable-entity/no-off-option', { ...entity, options });
    const option = [off, run].find((one) => one !== undefined && !options.includes(one));
    if (option !== undefined) return failure('appliance/unusable-entity/option', { ...entity, option, options });
    if (!isOn && !onModeOf(modes, ownersMode))
      return failure('appliance/unusable-entity/no-on-option', { ...entity, options });
    return undefined;
  }

  return {
    entityId,
    isReadBack: true,
    read(homeAssistant, ownersMode) {
      const { value: state, problem } = readState(homeAssistant, entity);
      if (!state) return { problem };
      const modes = modesOf(state);
      const isOn = state.state !== modes.off;
      const mode = isOn && !modes.isTurnedOff ? state.state : undefined;
      // A mode that is not on its list could not be written back.
      const isUnlisted = mode !== undefined && !modes.options.includes(mode);
      const fault =
        faultOf(modes, isOn, ownersMode) ??
        (isUnlisted
          ? failure('appliance/unusable-entity/option', { ...entity, option: mode, options: modes.options })
          : undefined);
      return { value: isOn, isByUser: Boolean(state.context.user_id), mode, runMode: modes.run, problem: fault };
    },
    message: switchMessage,
    call(isOn, homeAssistant, mode) {
      const state = homeAssistant?.state(entityId);
      const modes = state ? modesOf(state) : known?.modes;
      if (modes?.isTurnedOff) return { action: `${domain}.turn_${isOn ? 'on' : 'off'}`, entityId };
      const option = isOn ? (modes ? onModeOf(modes, mode) : mode) : modes?.off;
      return option === undefined ? undefined : { action: `${domain}.${verb}`, entityId, data: { [field]: option } };
    },
    wayBack: () => ({ ours: [known?.modes.off, known?.modes.run].filter((one) => one !== undefined) }),
  };
}
