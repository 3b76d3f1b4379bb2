// From a home's readings to its energy in each slot.

import { sum } from '../../../common/numbers';
import { overlapMs, type Slot } from '../../../common/time';
import { firstIndexAfter } from '../../../tariff/logic/price-slot';
import { divideExactly } from '../apportion';
import type { MemberTerms, MeterReading } from '../facts';
import { type HomeFlow, membershipOf } from '../settlement';
import type { ExchangeWh, SlotAccount } from '../slot-account';
import { continuesCount, type WaitingReading } from './inbox';

/** What a home counted between two readings, and the accounts in which that time lies. */
export interface MeteredSpan extends Slot, ExchangeWh {
  homeId: string;
  accounts: SlotAccount[];
}

/** Time before the ledger began, or outside the membership, is left out with its part of the energy. */
function spanBetween(member: MemberTerms, from: MeterReading, to: MeterReading, all: SlotAccount[]): MeteredSpan[] {
  const membership = membershipOf(member);
  const startMs = Math.max(from.atMs, membership.startMs, all[0]?.startMs ?? to.atMs);
  const endMs = Math.min(to.atMs, membership.endMs);
  if (endMs <= startMs) return [];
  const share = (endMs - startMs) / (to.atMs - from.atMs);
  const importWh = Math.round((to.importWh - from.importWh) * share);
  const exportWh = Math.round((to.exportWh - from.exportWh) * share);
  const accounts = all.slice(firstIndexAfter(all, startMs), firstIndexAfter(all, endMs - 1) + 1);
  return [{ homeId: member.id, startMs, endMs, importWh, exportWh, accounts }];
}

/** Skips what is booked already, so a reading that waited through a failed write is never booked twice. */
export function meteredSpansOf(
  member: MemberTerms,
  booked: MeterReading | undefined,
  due: readonly WaitingReading[],
  accounts: SlotAccount[],
): { spans: MeteredSpan[]; latest?: MeterReading } {
  const spans: MeteredSpan[] = [];
  let latest = booked;
  for (const { reading, isBaseline } of due) {
    if (latest && reading.atMs < latest.atMs) continue;
    if (latest && !isBaseline && continuesCount(latest, reading))
      spans.push(...spanBetween(member, latest, reading, accounts));
    latest = reading;
  }
  return { spans, latest };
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
