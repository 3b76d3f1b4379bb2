import { openAccounts } from '../billing/accounts';
import type { MemberTerms, SlotFacts } from '../billing/logic/facts';
import { InputError, type Problem } from '../common/explanation';
import { MINUTE_MS, slotAt } from '../common/time';
import { createWarmUp } from '../metering/warm-up';
import { createMarket } from '../planning/market/coordinator';
import type { Undo } from '../platform/clock/clock';
import { createPricedDevice } from '../platform/home-assistant/priced-device';
import { everyTick, guarded } from '../platform/services/callbacks';
import { openJournal } from '../platform/services/journal';
import type { Service, ServiceContext, ServiceDefinition } from '../platform/services/service';
import { createBatteryControl } from './battery-control';
import { createClippingWatch } from './clipping-watch';
import { coordinatorDevice, coordinatorValues } from './entities';
import { OUTLOOK_HOURS } from './horizon';
import { createLimitWatch } from './limit-watch';
import { openLink } from './link';
import { createCoordinator, isReadyToOffer, nextDueMs } from './logic/agent';
import type { OpenRound } from './logic/state';
import { settlementMessage, slotMessage } from './messages';
import { watchMeteringGaps } from './metering-gaps';
import { coordinatorProblems } from './problems';
import { patienceMs } from './protocol/timing';
import { type CoordinatorSettings, coordinatorSettings } from './settings';
import { openSite } from './site';
import { priceText } from './slot-message';
import { createSlotKeeper } from './slots';
import { coordinatorFormat } from './stored';
import { coordinatorFigures, expectedPriceOf } from './view';

function startCoordinator(settings: CoordinatorSettings, context: ServiceContext): Service {
  const { host, outlet, nodeId } = context;
  const { clock, pace, store, directory } = host;
  const neighbourhood = context.neighbourhood ?? host.localNeighbourhood;
  const isLocal = neighbourhood === host.localNeighbourhood;
  const name = settings.name || 'Neighbourhood';
  if (directory.coordinators.all().some((other) => other.neighbourhoodId === neighbourhood.id)) {
    throw new InputError('another coordinator here already runs this neighbourhood, and there can be only one.');
  }

  const file = store.open(coordinatorFormat, neighbourhood.id);
  const saved = file.load();
  const stored = saved ?? { market: createMarket(), unbooked: [] };
  const site = openSite(context, settings, stored, isLocal);
  const accounts = openAccounts(store, neighbourhood.id, site.moneyRules);
  const gaps = watchMeteringGaps(
    context,
    site,
    stored,
    settings.slotMinutes * MINUTE_MS,
    accounts.batteryCountedUntilMs,
  );
  const checkMailbox = guarded(context, accounts.checkMailbox);
  const journal = openJournal(host, `coordinator-${neighbourhood.id}`);
  const sinceMs = clock.nowMs();
  const config = {
    instance: host.newId(),
    sinceMs,
    replyMs: pace.replyMs,
    maxHomeKw: settings.maxHomeKw,
    outlookHours: OUTLOOK_HOURS,
  };
  const agent = createCoordinator(config, stored.market);
  const link = openLink(context, {
    neighbourhood,
    agent,
    accounts,
    onBook: ({ facts, siteNetKwh }) => book(facts, siteNetKwh),
    onMessage,
  });
  const clipping = createClippingWatch(site);
  const slots = createSlotKeeper(
    { agent, site, gaps, clipping, stored, file, step: link.step, book },
    slotAt(sinceMs, settings.slotMinutes * MINUTE_MS),
  );
  const limitWatch = createLimitWatch(site, settings.importLimitKw, pace);
  const control = createBatteryControl(agent, site);
  const warmUp = createWarmUp(context, stored.market, !saved);
  const entities = createPricedDevice(context);
  let listed: MemberTerms[] | undefined;
  /** The latest round that has had its grants. */
  let granted: OpenRound | undefined;
  let alarm: { atMs: number; cancel: Undo } | undefined;
  let isStopped = false;

  function book(facts: SlotFacts, netKwh?: number): void {
    const { slot, importPrice, exportPrice } = facts;
    const batteryKwh = site.battery() && (facts.batteryChargedWh - facts.batteryDischargedWh) / 1000;
    const storedKwh = netKwh === undefined ? undefined : site.battery()?.storedKwh();
    const announce = guarded(context, async () => {
      const { localPrice, receipts } = await accounts.closeSlot(facts);
      slots.markBooked(accounts.closedUntilMs() ?? 0);
      if (isStopped) return;
      link.sendReceipts(receipts);
      journal.addPoint({ ...slot, importPrice, exportPrice, localPrice, netKwh, batteryKwh, storedKwh });
      outlet.send(settlementMessage(facts, localPrice));
    });
    announce();
  }

  function problems(): Problem[] {
    const nowMs = clock.nowMs();
    const hasSettled = nowMs >= sinceMs + patienceMs(pace.replyMs, slots.slot());
    const own = coordinatorProblems(agent, site, {
      settings,
      nowMs,
      hasSettled,
      batteryCount: directory.batteries.all().length,
    });
    return [
      limitWatch.problem(nowMs),
      neighbourhood.bus.problem(),
      accounts.problem(),
      file.problem() ?? journal.problem(),
      entities.problem(),
      ...own,
      ...accounts.findings(),
    ].filter((problem) => problem !== undefined);
  }

  function setAlarm(): void {
    const atMs = nextDueMs(agent);
    if (atMs === alarm?.atMs) return;
    alarm?.cancel();
    alarm = Number.isFinite(atMs)
      ? { atMs, cancel: clock.after(atMs - clock.nowMs(), guarded(context, tick)) }
      : undefined;
  }

  const hasNewGrants = (): boolean =>
    agent.open !== undefined && agent.open !== granted && agent.open.grantAtMs === undefined;
  const shownRound = (): OpenRound | undefined => (agent.open || agent.ended ? (granted ?? agent.open) : undefined);

  /** Runs for every message, so it ticks only when the round has advanced. */
  function onMessage(): void {
    const isOfferDue =
      !agent.open && granted?.round.terms.slot.endMs === slots.slot().startMs && isReadyToOffer(agent, clock.nowMs());
    if (isOfferDue || hasNewGrants()) tick();
    else setAlarm();
  }

  function listMembers(): void {
    const members = site.members();
    if (members !== listed) link.step({ type: 'members', members });
    listed = members;
  }

  function tick(): void {
    const nowMs = clock.nowMs();
    listMembers();
    gaps.watch();
    checkMailbox(nowMs);
    slots.advance(nowMs);
    const reading = limitWatch.read(nowMs);
    if (reading) link.step({ type: 'site-read', reading });
    if (agent.open && hasNewGrants()) {
      granted = agent.open;
      outlet.send(slotMessage(granted));
    }
    control.steer(nowMs, clipping.read(agent.open?.round));
    const battery = site.battery()?.view();
    if (battery && battery.reason.code !== journal.decisions.at(-1)?.reason.code) {
      journal.addDecision({ atMs: nowMs, subject: battery.name, reason: battery.reason });
    }
    warmUp(site.marketSettings(), site.statistics);
    setAlarm();
    const shown = shownRound();
    outlet.show(
      shown
        ? `${shown.requests.size} home${shown.requests.size === 1 ? '' : 's'}, ${priceText(expectedPriceOf(shown))}`
        : 'starting',
      problems(),
    );
    const { currency } = site.moneyRules();
    const values = coordinatorValues(battery, shown?.round.terms.battery?.storedValuePerKwh, outlet.format());
    entities.update(currency, () => coordinatorDevice(neighbourhood.id, name, currency), values);
  }

  listMembers();
  const stopTicking = everyTick(context, tick);
  const unlist = directory.coordinators.add(nodeId, {
    neighbourhoodId: neighbourhood.id,
    isLocal,
    accounts,
    forgetNetLoad: warmUp.restart,
    sharesMeterUnder: (tariff) => tariff === site.tariff() && settings.metering === 'site' && site.members().length > 1,
    view: () => ({
      ...coordinatorFigures(agent, shownRound(), site, accounts, clock.nowMs()),
      nodeId,
      name,
      batteryNodeId: settings.battery,
      slot: slots.slot(),
      history: journal.history,
      decisions: journal.decisions,
      problems: problems(),
    }),
  });

  return {
    input({ topic, payload, unit }) {
      if (topic !== 'grid' && topic !== 'grid-export')
        throw new InputError(`Unknown topic ${JSON.stringify(topic)}. Use grid or grid-export.`);
      site.grid.sensors[topic].feed(payload, unit);
    },
    async stop(isRemoved) {
      isStopped = true;
      stopTicking();
      alarm?.cancel();
      link.close();
      unlist();
      control.release(clock.nowMs());
      entities.close(isRemoved);
      const saving = slots.stop();
      gaps.close();
      site.close();
      await Promise.all([saving, journal.save(), accounts.close()]);
    },
  };
}

export const coordinatorService: ServiceDefinition<CoordinatorSettings> = {
  type: 'commons-coordinator',
  settings: coordinatorSettings,
  start: startCoordinator,
};
