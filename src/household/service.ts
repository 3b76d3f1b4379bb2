import { type ApplianceGroup, createApplianceGroup } from '../appliances/group';
import type { HomeConditions, PeakConditions } from '../appliances/logic/conditions';
import { InputError, type Problem, warning } from '../common/explanation';
import { ENGLISH, formatFor } from '../common/sentences/format';
import { MINUTE_MS, slotAt } from '../common/time';
import type { StatisticSource } from '../metering/statistics';
import { createWarmUp } from '../metering/warm-up';
import type { Demand } from '../planning/market/household';
import { createPricedDevice } from '../platform/home-assistant/priced-device';
import { chargingShareOf } from '../platform/services/battery-pool';
import { everyTick, guarded } from '../platform/services/callbacks';
import type { Service, ServiceContext, ServiceDefinition } from '../platform/services/service';
import { type OfferMessage, type ReceiptMessage, unpackTariff } from '../sharing/protocol/messages';
import { patienceMs } from '../sharing/protocol/timing';
import { idOf } from '../sharing/protocol/topics';
import { rememberPrices } from '../tariff/logic/remembered-prices';
import { openDimming } from './dimming';
import { householdDevice, householdValues } from './entities';
import { openHousehold, type RunningHousehold } from './home';
import { createOverloadWatch, siteLimitOf } from './limits';
import { type HouseholdLink, openHouseholdLink } from './link';
import { keepLines } from './logic/own-lines';
import { automationMessage, lineMessage, slotMessage } from './messages';
import { createPeakWatch } from './peak';
import { type HouseholdSettings, householdSettings } from './settings';
import { createSlotKeeper, demandIn, otherKwOf } from './slots';
import { forecastOf, householdView } from './view';

function conditionsOf(
  { settings, stored, meter, steering, expectations }: RunningHousehold,
  peak: PeakConditions | undefined,
): HomeConditions {
  const guidance = steering.guidance();
  const terms = guidance?.terms;
  const netKw = meter.netKw();
  return {
    timeZone: steering.marketSettings().timeZone,
    isTimeZoneGuessed: steering.isTimeZoneGuessed(),
    isWatchOnly: settings.isWatchOnly,
    isPaused: stored.isPaused,
    outlook: guidance?.outlook,
    pullPerKwh2: guidance?.pullPerKwh2,
    dailyLoad:
      (settings.powerLimitKw ?? settings.phaseLimitKw ?? peak) === undefined ? undefined : expectations.dailyLoad(),
    siteRoom: guidance?.siteRoom,
    prices: terms,
    queueRule: terms?.strategy === 'lyapunov' ? terms.queueRule : undefined,
    netKw,
    fuseKw: netKw === undefined ? meter.fuseKw() : undefined,
    isCounted: meter.isCounted(),
    phaseKw: meter.phaseKw(),
    chargingKw: meter.chargingKw(),
    powerLimitKw: settings.powerLimitKw,
    phaseLimitKw: settings.phaseLimitKw,
    peak,
    dimmedKw: stored.dimming?.limitKw,
    isMeasuring: meter.isMeasuring(),
  };
}

function fuseKwOf({ powerLimitKw, phaseLimitKw }: HouseholdSettings): number | undefined {
  return phaseLimitKw === undefined ? powerLimitKw : Math.min(powerLimitKw ?? 3 * phaseLimitKw, 3 * phaseLimitKw);
}

function startHousehold(settings: HouseholdSettings, context: ServiceContext): Service {
  const { host, outlet, nodeId } = context;
  const { clock, pace, directory } = host;
  const neighbourhood = context.neighbourhood ?? host.localNeighbourhood;
  const isLocal = neighbourhood === host.localNeighbourhood;
  const name = settings.name || 'Home';
  const id = neighbourhood.memberId ?? idOf(name);
  if (directory.households.all().some((other) => other.id === id)) {
    throw new InputError(`another household here is also "${id}". Each needs its own name and join code.`);
  }

  const home = openHousehold(context, settings, id, name);
  const { stored, memory, meter, steering } = home;
  const startedMs = clock.nowMs();
  const appliances: ApplianceGroup = createApplianceGroup(context, {
    householdId: id,
    conditions: () => Object.assign(conditionsOf(home, peak.conditions()), siteLimitOf(home, link.agent)),
    renewPeak: () => peak.plan(),
    onNeed: (need) => link.step({ type: 'need', need }),
    onDecision: home.journal.addDecision,
  });
  const peak = createPeakWatch(home, appliances);
  const link: HouseholdLink = openHouseholdLink(context, {
    id,
    neighbourhood,
    lastReading: stored.lastReading,
    onOffer,
    isMetered,
    powerNeed: appliances.powerNeed,
    onGrant: tick,
    onReceipt,
  });
  const slots = createSlotKeeper(home, appliances, (reading, announcement) =>
    link.step({ type: 'reading', reading, announcement }),
  );
  const warmUp = createWarmUp(context, memory.market, home.isNew);
  const entities = createPricedDevice(context);
  const dimming = openDimming(home, tick);
  const watchOverload = createOverloadWatch(home);
  let overload: Problem | undefined;
  const lastDifferingLine = () => memory.lines.findLast(({ matchesMeter }) => matchesMeter === false);
  let differing = lastDifferingLine();
  let announcedSlotMs: number | undefined;
  let entitiesUpdatedAtMs = 0;

  function statistics(): StatisticSource[] {
    const own = meter.statistics();
    return own.length === 0 || settings.isWatchOnly ? own : [...own, ...appliances.statistics()];
  }

  function isMetered(): boolean {
    return meter.netKw() !== undefined;
  }

  function onOffer({ terms: { slot }, tariff, timeZone, currency }: OfferMessage): Demand {
    // The coordinator's slot is ours, also when our clock is a little behind.
    if (slot.startMs >= home.slot.endMs) slots.moveTo(slot);
    else if (slot.endMs > home.slot.startMs) home.slot = slot;
    Object.assign(memory, { timeZone, currency, prices: rememberPrices(memory.prices, unpackTariff(tariff)) });
    return demandIn(home, appliances, slot);
  }

  function onReceipt({ lines, totals }: ReceiptMessage): void {
    const added = keepLines(memory.lines, lines, home.readings);
    differing = lastDifferingLine();
    // A receipt that is repeated or overtaken must not take the totals back.
    if (lines.length === 0 || added.includes(memory.lines.at(-1) as (typeof added)[number])) stored.totals = totals;
    for (const line of added) outlet.send(lineMessage(line));
  }

  function setAutomation(isOn: boolean): void {
    stored.isPaused = !isOn;
    void home.storedFile.save(stored);
    outlet.send(automationMessage(isOn));
    entitiesUpdatedAtMs = 0;
    tick();
  }

  function problems(): Problem[] {
    const guidance = steering.guidance();
    const hasSettled = clock.nowMs() >= startedMs + patienceMs(pace.replyMs, home.slot);
    const expectsCoordinator = !isLocal || directory.coordinators.all().some((coordinator) => coordinator.isLocal);
    return [
      overload,
      dimming.problem(),
      peak.problem(),
      ...link.problems(home.slot),
      ...meter.problems(),
      ...(home.curtailment?.problems() ?? []),
      entities.problem(),
      home.storedFile.problem() ?? home.memoryFile.problem() ?? home.journal.problem(),
      hasSettled && expectsCoordinator && !guidance?.isCoordinated && warning('household/no-coordinator'),
      hasSettled && expectsCoordinator && !meter.isInUse() && warning('household/no-meter'),
      hasSettled && !guidance && warning('household/no-prices'),
      differing &&
        warning('household/booking-differs', {
          startMs: differing.startMs,
          timeZone: steering.marketSettings().timeZone,
        }),
    ].filter((problem) => typeof problem === 'object');
  }

  function show(nowMs: number): void {
    const guidance = steering.guidance();
    const current = problems();
    const mode = stored.isPaused
      ? 'paused'
      : settings.isWatchOnly
        ? 'watching'
        : guidance?.isCoordinated
          ? 'shared'
          : 'price';
    outlet.show(guidance ? `${mode} ${ENGLISH.price(guidance.localPrice)}` : 'starting', current);
    const isNewSlot = guidance && !steering.isAwaitingOffer() && announcedSlotMs !== home.slot.startMs;
    if (isNewSlot) {
      announcedSlotMs = home.slot.startMs;
      outlet.send(slotMessage(guidance));
    }
    if (
      !context.homeAssistant ||
      (!isNewSlot && Math.abs(nowMs - entitiesUpdatedAtMs) < Math.max(MINUTE_MS, 3 * pace.tickMs))
    )
      return;
    entitiesUpdatedAtMs = nowMs;
    const view = householdView(home, appliances.views(), current);
    entities.update(
      view.currency,
      () => householdDevice(view, guarded(context, setAutomation)),
      householdValues(view, stored.totals),
    );
  }

  function checkWiring(): void {
    if (!meter.check(() => appliances.demand(home.slot).drawingKw)) return;
    warmUp.restart();
    appliances.forgetSavings();
    for (const coordinator of directory.coordinators.all())
      if (coordinator.neighbourhoodId === neighbourhood.id) coordinator.forgetNetLoad();
    void home.memoryFile.save(memory);
  }

  function tick(): void {
    const nowMs = clock.nowMs();
    const slotMs = home.slot.endMs - home.slot.startMs;
    const isNewSlot = nowMs >= home.slot.endMs;
    checkWiring();
    peak.measure();
    home.expectations.solar.poll();
    slots.sendBaseline();
    if (isNewSlot) slots.moveTo(slotAt(nowMs, slotMs));
    // The clock was set back, as when a machine without a clock battery finds the network.
    if (nowMs < home.slot.startMs - slotMs) home.slot = slotAt(nowMs, slotMs);
    const { round } = link.agent;
    if (round?.request.isGuess && round.request.slotStartMs === home.slot.startMs && isMetered())
      link.step({ type: 'metered', demand: demandIn(home, appliances, home.slot) });
    link.step({ type: 'time' });
    steering.update(home.slot, round, () => otherKwOf(home, appliances));
    warmUp(steering.marketSettings(), statistics);
    dimming.update(() => appliances.demand(home.slot).drawingKw);
    peak.plan();
    // Appliances wait one moment for the grant, which tells them whether everyone else is starting too.
    if (!(isNewSlot && steering.isAwaitingOffer())) appliances.tick();
    if (round?.request.power) link.step({ type: 'need', need: appliances.powerNeed() });
    home.curtailment?.tick(nowMs);
    overload = watchOverload(nowMs);
    show(nowMs);
  }

  const stopTicking = everyTick(context, tick);
  const unlist = directory.households.add(nodeId, {
    id,
    name,
    isLocal,
    appliances,
    format: () => formatFor(settings.language || context.homeAssistant?.language(), steering.currency()),
    netKw: meter.netKw,
    roomForBatteryKw(batteryNodeId) {
      if (!meter.includes(batteryNodeId)) return Number.POSITIVE_INFINITY;
      const { find } = directory.batteries;
      return appliances.roomForBatteryKw() * chargingShareOf(find(batteryNodeId), find(settings.battery));
    },
    curtails: () => home.curtailment?.isEnabled() ?? false,
    fuseKwFor: (batteryNodeId) => (meter.includes(batteryNodeId) ? fuseKwOf(settings) : undefined),
    peakLimitFor(batteryNodeId) {
      const kwAt = meter.includes(batteryNodeId) ? peak.conditions()?.limitKwAt : undefined;
      return kwAt && { nowKw: kwAt(clock.nowMs()), kwAt };
    },
    statistics,
    view: () => ({
      ...householdView(home, appliances.views(), problems()),
      peak: peak.view(),
      forecast: forecastOf(home, appliances.plannedKw()),
    }),
  });

  return {
    input(message) {
      if (message.topic === 'pause' || message.topic === 'resume') setAutomation(message.topic === 'resume');
      else if (message.topic === 'solar-forecast') home.expectations.solar.feed(message.payload);
      else if (message.topic === 'dimming') dimming.feed(message);
      else meter.feed(message);
    },
    async stop(isRemoved) {
      stopTicking();
      link.close();
      dimming.close();
      unlist();
      entities.close(isRemoved);
      const released = Promise.all([appliances.stop(), home.curtailment?.stop()]);
      peak.measure();
      meter.take();
      meter.close();
      await Promise.all([released, home.storedFile.save(stored), home.memoryFile.save(memory), home.journal.save()]);
    },
  };
}

export const householdService: ServiceDefinition<HouseholdSettings> = {
  type: 'commons-household',
  settings: householdSettings,
  start: startHousehold,
};
