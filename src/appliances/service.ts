import { InputError, type Problem, wordProblem } from '../common/explanation';
import type { Undo } from '../platform/clock/clock';
import { everyTick } from '../platform/services/callbacks';
import type { InputMessage, Service, ServiceContext, ServiceDefinition } from '../platform/services/service';
import type { ApplianceGroup } from './group';
import { COMMANDS, createAppliance } from './logic/appliance';
import { type Flexible, setNeed } from './kinds/flexible/job';
import { createMemory } from './logic/memory';
import type { Member, Parts } from './member';
import { numberInPayload, shown } from './logic/payloads';
import { openSenses } from './readings';
import { type ApplianceSettings, applianceSettings } from './settings';
import { nameOf, specOf } from './spec';
import { APPLIANCE_FORMAT, wiringOf } from './stored';

const TOPICS = ['power', 'switch-state', 'floor', 'plugged-in', 'loaded', 'deadline', 'need', ...COMMANDS];
const MAX_NEED_KWH = 1000;

function openParts(settings: ApplianceSettings, context: ServiceContext): Parts {
  const { clock, store } = context.host;
  const spec = specOf(settings);
  const wiring = wiringOf(context.nodeId, settings, spec);
  const file = store.open(APPLIANCE_FORMAT, wiring.key);
  const appliance = createAppliance(spec, file.load() ?? createMemory(clock.nowMs()));
  return { context, settings, wiring, appliance, file, senses: openSenses(context, settings, appliance) };
}

function noHousehold({ context, settings, wiring, appliance }: Parts): Problem {
  const isAmbiguous = settings.household === '' && context.host.directory.households.all().length > 1;
  const isLeftOff = appliance.memory.plug.isHeld && wiring.entityId !== '';
  const cause = isAmbiguous
    ? 'There are several households, and none is chosen.'
    : 'Its household node is not running.';
  const cure = isAmbiguous ? 'Choose one in the node.' : 'Add a household node, or mend the one that is chosen.';
  const advice = isLeftOff ? ` Until then, check that ${wiring.entityId} is on.` : '';
  return { code: 'no-household', severity: 'error', status: 'no household', cause, cure: cure + advice };
}

function startAppliance(settings: ApplianceSettings, context: ServiceContext): Service {
  const { nodeId, outlet } = context;
  const { directory, timeZone } = context.host;
  const parts = openParts(settings, context);
  const { appliance, senses } = parts;
  let seat: { group: ApplianceGroup; member: Member } | undefined;
  let unlist: Undo | undefined;
  let isStopped = false;

  function showNoHousehold(): void {
    const problem = noHousehold(parts);
    outlet.show('', [problem]);
    unlist?.();
    unlist = directory.outOfService.add(nodeId, { name: nameOf(settings), problem });
    // With nobody to plan for it, a hold that a message can undo must not last.
    const { plug } = appliance.memory;
    const isPlug = appliance.spec.kind !== 'programme' || !appliance.spec.usesStartAction;
    if (!plug.isHeld || plug.pending?.isOn || parts.wiring.entityId !== '' || !isPlug) return;
    plug.pending = { isOn: true, firstSentMs: 0, lastSentMs: 0 };
    outlet.send({ topic: 'switch', payload: 'on', reason: { code: problem.code, text: wordProblem(problem).cause } });
  }

  /** Households start and stop in any order. */
  async function findHousehold(): Promise<void> {
    if (seat?.member.hasLeft()) {
      await seat.member.leave(false);
      if (seat?.member.hasLeft()) seat = undefined;
    }
    if (seat || isStopped) return;
    const group = directory.households.find(settings.household)?.appliances;
    if (!group) return showNoHousehold();
    unlist?.();
    seat = { group, member: group.join(parts) };
  }

  function tellNeed(payload: unknown): void {
    if (appliance.spec.kind === 'programme') throw new InputError('A programme takes no "need": it runs to its end.');
    setNeed(appliance as Flexible, numberInPayload('need', payload, 0, MAX_NEED_KWH), context.host.clock.nowMs());
  }

  function input(message: InputMessage): void {
    const current = seat?.member.hasLeft() ? undefined : seat;
    const command = COMMANDS.find((topic) => topic === message.topic);
    if (command && !current)
      throw new InputError(`"${command}" was not carried out. ${wordProblem(noHousehold(parts)).cause}`);
    if (command) current?.member.command(command);
    else if (message.topic === 'need') tellNeed(message.payload);
    else if (!senses.feed(message, current?.group.timeZone() ?? timeZone))
      throw new InputError(`The topic ${shown(message.topic)} is unknown. Use one of ${TOPICS.join(', ')}.`);
    current?.group.poke();
  }

  const stopTicking = everyTick(context, findHousehold);
  return {
    input,
    async stop(isRemoved) {
      isStopped = true;
      stopTicking();
      unlist?.();
      await seat?.member.leave(isRemoved);
    },
  };
}

export const applianceService: ServiceDefinition<ApplianceSettings> = {
  type: 'commons-appliance',
  settings: applianceSettings,
  start: startAppliance,
};
