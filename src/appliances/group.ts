// A household's appliances. They are stepped together, since they share its surplus and its fuse.

import { InputError } from '../common/explanation';
import { sum } from '../common/numbers';
import { SECOND_MS, type Slot } from '../common/time';
import type { StatisticSource } from '../metering/statistics';
import type { PowerNeed } from '../planning/limits/power-need';
import type { DayWork } from '../planning/peak/day-cost';
import type { Undo } from '../platform/clock/clock';
import { guarded } from '../platform/services/callbacks';
import type { ServiceContext } from '../platform/services/service';
import type { Decision } from '../platform/services/views';
import { idOf } from '../sharing/protocol/topics';
import { drawnUntilKwh } from './logic/appliance';
import type { ApplianceDemand, HomeConditions } from './logic/conditions';
import { createHomeState, demandOf, powerNeedOf, roomForBatteryKw, stepHome } from './logic/home';
import { type Appliance, COMMANDS } from './logic/kind';
import { announce, plannedPower } from './logic/plan/announcement';
import { dayWorkOf, workKeyOf } from './logic/plan/day-work';
import { forgetSavings } from './logic/savings';
import type { Moment } from './logic/types';
import { type ApplianceParts, createMember, type GroupMember } from './member';
import { openOrphanedHolds } from './orphaned-holds';
import { nameOf } from './spec';
import type { ApplianceView } from './view';

const MAX_APPLIANCES = 50;
/** Node-RED gives a closing node 15 seconds, so a long line of releases closes up. */
const RELEASE_GAP_MS = 2 * SECOND_MS;
const RELEASE_SPAN_MS = 6 * SECOND_MS;
/** Nodes start in any order, and one that is redeployed is back within this time. */
const JOINING_MS = 30 * SECOND_MS;

export interface GroupOptions {
  householdId: string;
  conditions(): HomeConditions;
  /** Under a capacity tariff, once the appliances have been observed: new work may need another peak. */
  renewPeak?(): HomeConditions['peak'];
  onDecision(decision: Decision): void;
  /** Under a site limit, after each step. */
  onNeed?(need: PowerNeed): void;
}

export interface ApplianceGroup {
  /** Call it on every tick, and after each grant. */
  tick(): void;
  demand(slot: Slot): ApplianceDemand;
  /** What the power limit leaves for charging a battery. Infinite without a limit. */
  roomForBatteryKw(): number;
  powerNeed(): PowerNeed;
  /** Cumulative, by all appliances. */
  drawnKwh(): number;
  forgetSavings(): void;
  /** The same without those that are only watched. */
  steeredKwh(): number;
  /** Their planned and expected power in each quarter-hour. The next plans keep near it. */
  announce(ahead: Slot): number[];
  /** A day of their work, and a text that changes when that does. */
  dayWork(ahead: Slot): DayWork[];
  workKey(): string;
  /** Takes what they drew out of a past net load, since from now on they announce it. */
  statistics(): StatisticSource[];
  /** Gives their planned and expected mean power in any span. */
  plannedKw(): (span: Slot) => number;
  views(): ApplianceView[];
  /** False for an unknown appliance or topic. */
  command(applianceIdOrNodeId: string, topic: string): boolean;
  /** Releases every appliance, one after another on the host's clock. */
  stop(): Promise<void>;
  /** For appliance services. Throws an `InputError` for one that cannot be in this household. */
  join(parts: ApplianceParts): GroupMember;
  /** Whether the appliance with this key is a member. */
  has(key: string): boolean;
  timeZone(): string;
  /** Steps soon, since a reading cannot wait for the next tick. */
  poke(): void;
}

declare module '../platform/services/directory' {
  interface HouseholdHandle {
    appliances: ApplianceGroup;
  }
}

export function createApplianceGroup(context: ServiceContext, options: GroupOptions): ApplianceGroup {
  const { homeAssistant, host } = context;
  const { clock, pace } = host;
  const { householdId, onDecision } = options;
  const [home, shadowHome] = [createHomeState(), createHomeState()];
  const orphanedHolds = openOrphanedHolds(context);
  let members: GroupMember[] = [];
  let leftKwh = 0;
  let changedAtMs = clock.nowMs();
  let next: { atMs: number; cancel: Undo } | undefined;
  let releaseAtMs = 0;
  let isStopped = false;

  const moment = (): Moment => ({ nowMs: clock.nowMs(), ...pace, conditions: options.conditions() });
  const active = (): GroupMember[] => members.filter((member) => !member.hasLeft());
  const activeAppliances = (): Appliance[] => active().map(({ appliance }) => appliance);

  const steered = (): Appliance[] => active().flatMap((member) => (member.shadow() ? [] : member.appliance));

  const deciding = (): Appliance[] => active().map((member) => member.shadow() ?? member.appliance);

  function tickIn(delayMs: number): void {
    const atMs = clock.nowMs() + delayMs;
    if (isStopped || (next && next.atMs <= atMs)) return;
    next?.cancel();
    next = { atMs, cancel: clock.after(delayMs, guarded(context, tick)) };
  }

  function dropLeavers(): void {
    if (!members.some((member) => member.hasLeft())) return;
    leftKwh += sum(members.map((member) => (member.hasLeft() ? member.appliance.drawnKwh : 0)));
    members = active();
    changedAtMs = clock.nowMs();
  }

  function step(now: Moment): void {
    for (const member of members) member.observe(now);
    if (now.conditions.peak) now.conditions.peak = options.renewPeak?.();
    const appliances = members.map(({ appliance }) => appliance);
    const { effects, againInMs } = stepHome(home, appliances, now);
    if (againInMs !== undefined) tickIn(againInMs);
    const shadows = members.flatMap((member) => member.shadow() ?? []);
    if (shadows.length > 0) {
      // The meters show the real appliances, and say nothing about their shadows.
      const conditions = {
        ...now.conditions,
        netKw: undefined,
        fuseKw: undefined,
        phaseKw: undefined,
        grantedKw: undefined,
        siteShareKw: undefined,
        peak: now.conditions.peak && { ...now.conditions.peak, counts: false },
      };
      for (const [shadow, its] of stepHome(shadowHome, shadows, { ...now, conditions }).effects)
        effects.set(shadow, its);
    }
    for (const member of members) member.act(effects, now);
    if (home.site) options.onNeed?.(home.site.need);
  }

  function tick(): void {
    if (isStopped) return;
    next?.cancel();
    next = undefined;
    dropLeavers();
    if (members.length > 0) step(moment());
    else home.site = undefined;
    if (clock.nowMs() - changedAtMs < JOINING_MS + 2 * pace.tickMs) return;
    const isHeldByOther = (entityId: string): boolean =>
      members.some(({ wiring, appliance }) => wiring.entityId === entityId && appliance.memory.plug.isHeld);
    guarded(context, orphanedHolds.releaseOne)(isHeldByOther);
  }

  function awaitReleaseTurn(): Promise<void> {
    const nowMs = clock.nowMs();
    const delayMs = Math.max(0, releaseAtMs - nowMs);
    releaseAtMs = nowMs + delayMs + (delayMs < RELEASE_SPAN_MS ? RELEASE_GAP_MS : RELEASE_GAP_MS / MAX_APPLIANCES);
    return delayMs === 0 ? Promise.resolve() : new Promise((resolve) => clock.after(delayMs, resolve));
  }

  function freeId(name: string): string {
    const isFree = (id: string): boolean => members.every((member) => member.id !== id);
    const ids = Array.from({ length: MAX_APPLIANCES }, (_, index) => idOf(index === 0 ? name : `${name} ${index + 1}`));
    return ids.find(isFree) ?? '';
  }

  function join(parts: ApplianceParts): GroupMember {
    dropLeavers();
    const { wiring, settings } = parts;
    if (members.length >= MAX_APPLIANCES)
      throw new InputError(`a household takes ${MAX_APPLIANCES} appliances at most.`);
    const other = members.find((member) => wiring.entityId !== '' && member.wiring.entityId === wiring.entityId);
    if (other) throw new InputError(`${wiring.entityId} is already switched by the appliance "${other.id}".`);
    const id = freeId(nameOf(settings));
    const member = createMember(parts, { id, householdId, homeAssistant, moment, poke, onDecision, awaitReleaseTurn });
    members.push(member);
    orphanedHolds.add(wiring);
    poke();
    return member;
  }

  function poke(): void {
    tickIn(0);
  }

  return {
    tick,
    join,
    poke,
    demand: (slot) => demandOf(activeAppliances(), slot, clock.nowMs()),
    powerNeed: () => home.site?.need ?? powerNeedOf(home, activeAppliances(), moment()),
    roomForBatteryKw: () => roomForBatteryKw(home, activeAppliances(), moment()),
    drawnKwh: () => leftKwh + sum(members.map(({ appliance }) => drawnUntilKwh(appliance, clock.nowMs()))),
    steeredKwh: () => sum(steered().map((appliance) => drawnUntilKwh(appliance, clock.nowMs()))),
    announce: (ahead) => announce(home.bases, steered(), ahead, moment()),
    dayWork: (ahead) => deciding().flatMap((appliance) => dayWorkOf(appliance, ahead)),
    workKey: () =>
      deciding()
        .map((appliance) => workKeyOf(appliance, clock.nowMs()))
        .join(),
    forgetSavings: () => activeAppliances().forEach(forgetSavings),
    statistics: () =>
      active()
        .filter(({ settings }) => settings.powerEntity !== '' && !settings.isWatchOnly)
        .map(({ settings }) => ({ statisticId: settings.powerEntity, sign: -1, isOptional: true })),
    plannedKw: () => plannedPower(steered(), clock.nowMs()),
    views: () => active().map((member) => member.view()),
    command(target, topic) {
      const member = active().find(({ id, nodeId }) => target === id || target === nodeId);
      const known = COMMANDS.find((name) => name === topic);
      if (member && known) member.command(known);
      return member !== undefined && known !== undefined;
    },
    has: (key) => members.some(({ wiring }) => wiring.key === key),
    timeZone: () => options.conditions().timeZone,
    async stop() {
      isStopped = true;
      next?.cancel();
      const byPriority = members.toSorted((a, b) => b.appliance.spec.priority - a.appliance.spec.priority);
      await Promise.all(byPriority.map((member) => member.leave(false)));
    },
  };
}
