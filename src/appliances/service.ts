import { because, failure, InputError, type Reason, wordReason } from '../common/explanation';
import type { Undo } from '../platform/clock/clock';
import { everyTick } from '../platform/services/callbacks';
import type { InputMessage, Service, ServiceContext, ServiceDefinition } from '../platform/services/service';
import { controlsOf } from './controls';
import type { ApplianceGroup } from './group';
import { COMMANDS } from './logic/kind';
import { shown } from './logic/payloads';
import { releaseAlone } from './logic/plug';
import type { ApplianceParts, GroupMember } from './member';
import { openReader } from './readings';
import { type ApplianceSettings, applianceSettings } from './settings';
import { applianceOf, nameOf } from './spec';
import { APPLIANCE_FORMAT, wiringOf } from './stored';

function openParts(settings: ApplianceSettings, context: ServiceContext): ApplianceParts {
  const { clock, store } = context.host;
  const wiring = wiringOf(context.nodeId, settings);
  const file = store.open(APPLIANCE_FORMAT, wiring.key);
  const appliance = applianceOf(settings, clock.nowMs(), file.load());
  const controls = controlsOf(appliance.spec);
  return {
    context,
    settings,
    wiring,
    appliance,
    file,
    controls,
    reader: openReader(context, settings, appliance, controls),
  };
}

function startAppliance(settings: ApplianceSettings, context: ServiceContext): Service {
  const { nodeId, outlet } = context;
  const { directory, timeZone } = context.host;
  const parts = openParts(settings, context);
  const { appliance, wiring, reader } = parts;
  let joined: { group: ApplianceGroup; member: GroupMember } | undefined;
  let unlist: Undo | undefined;
  let isStopped = false;

  const isAmbiguous = (): boolean => settings.household === '' && directory.households.all().length > 1;
  const noHousehold = (): Reason => because('appliance/no-household', { isAmbiguous: isAmbiguous() });

  function showNoHousehold(): void {
    const { plug } = appliance.memory;
    const heldEntityId = plug.isHeld ? wiring.entityId : undefined;
    const problem = failure('appliance/no-household', { isAmbiguous: isAmbiguous(), heldEntityId });
    outlet.show('', [problem]);
    unlist?.();
    unlist = directory.outOfService.add(nodeId, { name: nameOf(settings), problem });
    // With nobody to plan for it, a hold that a message can undo must not last.
    if (wiring.entityId === '' && !appliance.spec.usesStartAction && releaseAlone(plug))
      outlet.send({ topic: 'switch', payload: 'on', reason: noHousehold() });
  }

  /** Households start and stop in any order. */
  async function findHousehold(): Promise<void> {
    if (joined?.member.hasLeft()) {
      await joined.member.leave(false);
      if (joined?.member.hasLeft()) joined = undefined;
    }
    if (joined || isStopped) return;
    const group = directory.households.find(settings.household)?.appliances;
    if (!group) return showNoHousehold();
    unlist?.();
    joined = { group, member: group.join(parts) };
  }

  function input(message: InputMessage): void {
    const current = joined?.member.hasLeft() ? undefined : joined;
    const command = COMMANDS.find((topic) => topic === message.topic);
    const topic = String(message.topic);
    if (command && !current)
      throw new InputError(`"${command}" was not carried out. ${wordReason(noHousehold()).text}`);
    if (command) current?.member.command(command);
    else if (reader.topics.includes(topic)) reader.feed(topic, message, current?.group.timeZone() ?? timeZone);
    else {
      const topics = [...reader.topics, ...COMMANDS].join(', ');
      throw new InputError(`The topic ${shown(message.topic)} is unknown. Use one of ${topics}.`);
    }
    current?.group.poke();
  }

  const stopTicking = everyTick(context, findHousehold);
  return {
    input,
    async stop(isRemoved) {
      isStopped = true;
      stopTicking();
      unlist?.();
      await joined?.member.leave(isRemoved);
    },
  };
}

export const applianceService: ServiceDefinition<ApplianceSettings> = {
  type: 'commons-appliance',
  settings: applianceSettings,
  start: startAppliance,
};
