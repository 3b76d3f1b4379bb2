import { because, InputError, warning } from '../common/explanation';
import type { StatisticSource } from '../metering/statistics';
import { everyTick, guarded } from '../platform/services/callbacks';
import type { BatteryHandle } from '../platform/services/directory';
import type { Service, ServiceContext, ServiceDefinition } from '../platform/services/service';
import type { BatteryView } from '../platform/services/views';
import { createCommander, normalBecause } from './commander';
import { createControl } from './control';
import { createInverter } from './inverter';
import { controlMapOf, followsGrid, waysBackToNormal } from './logic/commands';
import type { BatteryMode } from './logic/intent';
import { manualIntentIn } from './manual-mode';
import { openBatteryReadings, READING_TOPICS } from './readings';
import { createReserveKeeper } from './reserve';
import { type BatterySettings, batterySettings } from './settings';
import { BATTERY_FORMAT, type BatteryStore } from './stored';
import { createWriteCounter } from './write-counter';
import { NORMAL } from './write-plan';

const TOPICS = [...READING_TOPICS, 'reserve', 'outages', 'mode'];

const NO_POWER_READING = warning('battery/no-power-reading');

function statusOf({ mode, storedKwh, capacityKwh, isWatchOnly }: BatteryView): string {
  const level = storedKwh === undefined ? '' : ` ${Math.round((100 * storedKwh) / capacityKwh)}%`;
  return isWatchOnly ? `(${mode})${level}` : `${mode}${level}`;
}

function statisticsOf(settings: BatterySettings): StatisticSource[] {
  const { powerEntity, isPowerInverted, chargedEnergyEntity, dischargedEnergyEntity } = settings;
  if (powerEntity !== '') return [{ statisticId: powerEntity, sign: isPowerInverted ? -1 : 1 }];
  if (chargedEnergyEntity === '' || dischargedEnergyEntity === '') return [];
  return [
    { statisticId: chargedEnergyEntity, sign: 1 },
    { statisticId: dischargedEnergyEntity, sign: -1 },
  ];
}

function startBattery(settings: BatterySettings, context: ServiceContext): Service {
  const { nodeId, host, homeAssistant, outlet } = context;
  const modes = controlMapOf(settings.preset, settings.roles, settings.modes);
  const isByMessage = settings.preset === 'messages';
  if (!isByMessage && !homeAssistant)
    throw new InputError('A preset other than "messages" needs a Home Assistant connection.');
  const file = host.store.open(BATTERY_FORMAT, nodeId);
  const state = file.load() ?? { isCommanded: false, ownerSettings: [], writes: { day: '', count: 0 }, outages: [] };
  const store: BatteryStore = {
    state,
    update: (changes) => Object.assign(state, changes),
    save: () => file.save(state),
  };
  const counter = createWriteCounter(context, store, settings.maxWritesPerDay);
  const link = homeAssistant && { homeAssistant, modes, rating: settings };
  // Settings that an earlier preset left changed must be put back, even if commands now leave only as messages.
  const restorer =
    link && (!isByMessage || state.ownerSettings.length > 0)
      ? createInverter(context, link, store, counter)
      : undefined;
  const inverter = isByMessage ? undefined : restorer;
  const readings = openBatteryReadings(context, settings);
  const reserve = createReserveKeeper(context, settings, store);
  const commander = createCommander(context, settings, { store, counter, inverter, followsGrid: followsGrid(modes) });
  const hasMode = (mode: BatteryMode): boolean => isByMessage || mode === 'normal' || modes[mode].length > 0;
  const control = createControl(context, settings, { readings, reserve, commander, inverter: restorer, hasMode });
  const watched = inverter && !settings.isWatchOnly ? waysBackToNormal(modes) : [];
  let resumeAtMs = 0;

  function view(): BatteryView {
    const { storedKwh, problem } = readings.level();
    const { mode, reason } = commander.current();
    const problems = [
      problem,
      ...readings.powerProblems(),
      restorer?.failure(),
      control.problem(),
      commander.problem(),
      file.problem(),
      reserve.problem(),
      readings.hasPowerReading() ? undefined : NO_POWER_READING,
      watched.length > 0 ? homeAssistant?.watchdogProblem(watched, { mustBeNamed: true }) : undefined,
    ];
    return {
      nodeId,
      name: settings.name || 'Battery',
      capacityKwh: settings.capacityKwh,
      reserveKwh: control.spec().reserveKwh,
      storedKwh,
      powerKw: readings.powerKw(),
      mode,
      reason,
      isWatchOnly: settings.isWatchOnly,
      writesToday: counter.today(),
      problems: [...new Set(problems)].filter((each) => each !== undefined),
    };
  }

  function tick(): void {
    // While Home Assistant is away nothing can be written, and its watchdog looks after the battery.
    const isReachable = !inverter || (homeAssistant?.isReady() && host.clock.nowMs() >= resumeAtMs);
    if (isReachable) control.step();
    const shown = view();
    outlet.show(statusOf(shown), shown.problems);
  }

  const handle: BatteryHandle = {
    spec: control.spec,
    storedKwh: () => readings.level().storedKwh,
    powerKw: readings.powerKw,
    totals: readings.totals,
    statistics: () => statisticsOf(settings),
    seesWholeSite: () => settings.seesWholeSite,
    command(intent) {
      if (control.setPlanned(intent)) guarded(context, tick)();
    },
    view,
  };
  const undos = [
    host.directory.batteries.add(nodeId, handle),
    everyTick(context, tick),
    homeAssistant?.onReadyChange(
      guarded(context, () => {
        restorer?.recheck();
        // The coordinator needs a tick to see the readings again. A brief outage then costs no write.
        resumeAtMs = commander.current().mode === 'normal' ? 0 : host.clock.nowMs() + host.pace.tickMs;
      }),
    ),
  ];

  return {
    input(message) {
      const topic = String(message.topic);
      if (!TOPICS.includes(topic))
        throw new InputError(`The topic "${topic.slice(0, 60)}" is unknown. Use one of: ${TOPICS.join(', ')}.`);
      if (READING_TOPICS.includes(topic)) return readings.feed(message);
      if (topic === 'mode') control.setManual(manualIntentIn(message.payload, control.spec(), host.clock.nowMs()));
      else reserve.input(message);
      tick();
    },
    async stop() {
      for (const undo of undos) undo?.();
      readings.close();
      commander.pursue(normalBecause(because('battery/stopped')), NORMAL);
      await restorer?.finish();
      const failure = restorer?.failure();
      if (failure) outlet.show('', [failure]);
      await store.save();
    },
  };
}

export const batteryService: ServiceDefinition<BatterySettings> = {
  type: 'commons-battery',
  settings: batterySettings,
  start: startBattery,
};
