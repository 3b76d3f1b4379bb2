// From a home's readings to its energy in each slot.

import { sum } from '../../../common/numbers';
import { overlapMs, type Slot } from '../../../common/time';
import { firstIndexAfter } from '../../../tariff/logic/price-slot';
import { divideExactly } from '../apportion';
import type { MemberTerms, MeterReading } from '../facts';
import { type HomeFlow, membershipOf } from '../settlement';
import type { ExchangeWh, SlotAccount } from '../slot-account';
import type { HomeAccount } from './book';
import { continuesCount, type WaitingReading } from './inbox';

/** What a home counted between two readings, and the accounts in which that time lies. */
export interface MeteredSpan extends Slot, ExchangeWh {
  homeId: string;
  isLate?: boolean;
  accounts: SlotAccount[];
}

export function accountsIn(all: readonly SlotAccount[], { startMs, endMs }: Slot): SlotAccount[] {
  return all.slice(firstIndexAfter(all, startMs), firstIndexAfter(all, endMs - 1) + 1);
}

/** Time before `fromMs`, or outside the membership, is left out with its part of the energy. */
function spanBetween(
  member: MemberTerms,
  from: MeterReading,
  { reading: to, isLate }: WaitingReading,
  fromMs: number,
  all: SlotAccount[],
): MeteredSpan[] {
  const membership = membershipOf(member);
  const startMs = Math.max(from.atMs, membership.startMs, fromMs);
  const endMs = Math.min(to.atMs, membership.endMs);
  if (endMs <= startMs) return [];
  const share = (endMs - startMs) / (to.atMs - from.atMs);
  const importWh = Math.round((to.importWh - from.importWh) * share);
  const exportWh = Math.round((to.exportWh - from.exportWh) * share);
  const accounts = accountsIn(all, { startMs, endMs });
  return [{ homeId: member.id, startMs, endMs, importWh, exportWh, isLate, accounts }];
}

export interface HomeSpans {
  spans: MeteredSpan[];
  /** The time before each new count, in which energy may have gone uncounted. */
  restarts: Slot[];
  latest?: MeterReading;
}

/** Skips what is booked already, so a reading that waited through a failed write is never booked twice. */
export function meteredSpansOf(
  member: MemberTerms,
  booked: HomeAccount | undefined,
  due: readonly WaitingReading[],
  accounts: SlotAccount[],
): HomeSpans {
  const spans: MeteredSpan[] = [];
  const restarts: Slot[] = [];
  const fromMs = Math.max(accounts[0]?.startMs ?? Number.POSITIVE_INFINITY, booked?.record?.correctedUntilMs ?? 0);
  let latest = booked?.reading;
  for (const waiting of due) {
    const { reading, isBaseline } = waiting;
    if (latest && reading.atMs < latest.atMs) continue;
    if (latest && !isBaseline && continuesCount(latest, reading))
      spans.push(...spanBetween(member, latest, waiting, fromMs, accounts));
    if (latest && (isBaseline || reading.meterId !== latest.meterId))
      restarts.push({ startMs: Math.min(latest.atMs, reading.atMs - 1), endMs: reading.atMs });
    latest = reading;
  }
  return { spans, restarts, latest };
}

/** First where the site's meter saw energy that nobody has claimed, and the rest evenly over the time. */
function spread(energyWh: number, unclaimedWh: number[], durationsMs: number[]): number[] {
  const restWhPerMs = Math.max(0, energyWh - sum(unclaimedWh)) / sum(durationsMs);
  return divideExactly(
    energyWh,
    durationsMs.map((durationMs, index) => (unclaimedWh[index] as number) + restWhPerMs * durationMs),
  );
}

/** One flow for each of the span's accounts. */
export function flowsOf(span: MeteredSpan, gapWhIn: (account: SlotAccount) => number): HomeFlow[] {
  const { accounts, importWh, exportWh } = span;
  if (accounts.length === 1) return accounts.map(({ isGuessed }) => ({ importWh, exportWh, isEstimated: isGuessed }));
  const durationsMs = accounts.map((account) => overlapMs(account, span));
  const gapsWh = accounts.map((account) => (account.isGuessed ? 0 : gapWhIn(account)));
  const spreadAlong = (sign: number, energyWh: number): number[] =>
    spread(
      energyWh,
      gapsWh.map((gapWh) => Math.max(0, sign * gapWh)),
      durationsMs,
    );
  const exportsWh = spreadAlong(-1, exportWh);
  return spreadAlong(1, importWh).map((partWh, index) => ({
    importWh: partWh,
    exportWh: exportsWh[index] as number,
    isEstimated: true,
  }));
}
