import { because, InputError, warning } from '../common/explanation';
import { statisticsOf } from '../metering/sensor-list';
import type { StatisticSource } from '../metering/statistics';
import { everyTick, guarded } from '../platform/services/callbacks';
import type { BatteryHandle } from '../platform/services/directory';
import type { Service, ServiceContext, ServiceDefinition } from '../platform/services/service';
import type { BatteryView } from '../platform/services/views';
import { createCommander, normalBecause } from './commander';
import { createControl } from './control';
import { createInverter } from './inverter';
import { NORMAL } from './logic/commands';
import { BATTERY_MODES } from './logic/intent';
import { followsGrid, isFullPower, profileOf } from './logic/profile';
import { writeWeight } from './logic/write-budget';
import { manualIntentIn } from './manual-mode';
import { openBatteryReadings, READING_TOPICS } from './readings';
import { createReserveKeeper } from './reserve';
import { type BatterySettings, batterySettings } from './settings';
import { BATTERY_FORMAT, type BatteryStore } from './stored';
import { createSupervisor } from './supervisor';
import { createWriteCounter } from './write-counter';

const TOPICS = [...READING_TOPICS, 'reserve', 'outages', 'mode'];

const NO_POWER_READING = warning('battery/no-power-reading');

function statusOf({ mode, storedKwh, capacityKwh, isWatchOnly }: BatteryView): string {
  const level = storedKwh === undefined ? '' : ` ${Math.round((100 * storedKwh) / capacityKwh)}%`;
  return isWatchOnly ? `(${mode})${level}` : `${mode}${level}`;
}

function batteryStatistics(settings: BatterySettings): StatisticSource[] {
  const { powerEntity, isPowerInverted, chargedEnergyEntity, dischargedEnergyEntity } = settings;
  if (powerEntity !== '') return [{ statisticId: powerEntity, sign: isPowerInverted ? -1 : 1 }];
  if (chargedEnergyEntity === '' || dischargedEnergyEntity === '') return [];
  return [...statisticsOf(chargedEnergyEntity, false), ...statisticsOf(dischargedEnergyEntity, true)];
}

function startBattery(settings: BatterySettings, context: ServiceContext): Service {
  const { nodeId, host, homeAssistant, outlet } = context;
  const profile = profileOf(settings.preset, settings.roles, settings.modes);
  const { modes, isPowerApproximate } = profile;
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
  const link = homeAssistant && { ...profile, homeAssistant, rating: settings };
  const readings = openBatteryReadings(context, settings);
  const sensorDelayMs = (): number => Math.min(...Object.values(readings.delays()));
  // Settings that an earlier preset left changed must be put back, even if commands now leave only as messages.
  const restorer =
    link && (!isByMessage || state.ownerSettings.length > 0)
      ? createInverter(context, { link, store, counter, sensorDelayMs })
      : undefined;
  const inverter = isByMessage ? undefined : restorer;
  const reserve = createReserveKeeper(context, settings, store);
  const commander = createCommander(context, settings, { store, counter, inverter, followsGrid: followsGrid(modes) });
  const parts = { readings, commander, inverter: restorer };
  const supervisor = createSupervisor(context, settings, { ...parts, isPowerApproximate });
  const weight = writeWeight(modes);
  const fullPowerModes = BATTERY_MODES.filter((mode) => isFullPower(modes[mode]));
  const control = createControl(context, settings, {
    ...parts,
    reserve,
    supervisor,
    counter,
    hasMode: (mode) => isByMessage || mode === 'normal' || modes[mode].length > 0,
    isFullPower: (mode) => fullPowerModes.includes(mode),
  });
  let resumeAtMs = 0;

  function view(): BatteryView {
    const { storedKwh, problem } = readings.level();
    const { mode, reason } = commander.current();
    const problems = [
      problem,
      ...readings.powerProblems(),
      restorer?.failure(),
      supervisor.problem(),
      commander.problem(),
      file.problem(),
      reserve.problem(),
      readings.hasPowerReading() ? undefined : NO_POWER_READING,
      settings.isWatchOnly ? undefined : inverter?.watchdogProblem(),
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
    isWatchOnly: settings.isWatchOnly,
    spec: control.spec,
    storedKwh: () => readings.level().storedKwh,
    powerKw: supervisor.likelyPowerKw,
    writeScarcity: () => weight * counter.scarcity(),
    totals: readings.totals,
    homeAssistant,
    statistics: () => batteryStatistics(settings),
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
