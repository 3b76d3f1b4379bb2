// The problems that the books find in the homes' reports.
import { failure, type Problem, warning } from '../../../common/explanation';
import { sum } from '../../../common/numbers';
import { DAY_MS, HOUR_MS, hoursOf } from '../../../common/time';
import { type Book, closedUntilMs } from '../bookkeeper/book';
import { MICROS_PER_UNIT } from '../currency';
import type { MemberTerms, MoneyRules } from '../facts';
import { gapWhOf, type SlotAccount } from '../slot-account';
import { DOUBT_THRESHOLD_WH } from './doubt';
import { batteryLagWhOf, exactSlotsOf, isExact, learnedCommonLoadW, missingHomes, toleranceWhOf } from './gap';
import { type HomeRecord, KEPT_RESTARTS } from './home-record';
import type { CommonLoad } from './periods';
import { commonLoadOf } from './withholding';

/** A problem shows for this long after its last sign. */
const SHOWN_MS = 6 * HOUR_MS;
const RESTARTS_IN_HOURS = 3;
const WEEK_MS = 7 * DAY_MS;
/** A home with its own battery may count nothing for hours. */
const STILL_MS = 12 * HOUR_MS;
/** A home is named when the fall in its use is this share of the gap. A moving mean shows only part of a new fall. */
const LIKELY_SHARE = 0.25;
const MOST_PROBLEMS = 10;

function homeProblems({ name, connectionKw }: MemberTerms, record: HomeRecord, nowMs: number): Problem[] {
  const { withheld, restartsMs = [], overLimitAtMs = 0 } = record;
  const restartsWithin = (spanMs: number): number => restartsMs.filter((atMs) => atMs > nowMs - spanMs).length;
  const problems: Problem[] = [];
  if (withheld && withheld.untilMs > nowMs - SHOWN_MS) {
    const values = { name, exportKwh: withheld.exportWh / 1000, amount: withheld.soldMicros / MICROS_PER_UNIT };
    problems.push(warning(`ledger/export-withheld/${withheld.cause}`, values));
  }
  if (restartsWithin(SHOWN_MS) >= RESTARTS_IN_HOURS || restartsWithin(WEEK_MS) >= KEPT_RESTARTS)
    problems.push(warning('ledger/repeated-baselines', { name }));
  if (connectionKw !== undefined && overLimitAtMs > nowMs - SHOWN_MS)
    problems.push(warning('ledger/beyond-connection', { name, connectionKw }));
  return problems;
}

function excessWhOf(accounts: readonly SlotAccount[], { watts, marginW }: CommonLoad): number {
  return sum(accounts.map((each) => gapWhOf(each) - toleranceWhOf(each) - (watts + marginW) * hoursOf(each)));
}

function gapProblem(book: Book, rules: MoneyRules, nowMs: number): Problem | undefined {
  const missing = missingHomes(rules.members, (homeId) => book.homes.get(homeId)?.reading?.atMs, book.accounts);
  const exact = book.accounts.filter((account) => isExact(account, missing));
  const lastDay = exact.filter(({ endMs }) => endMs > nowMs - DAY_MS);
  const lagWh = sum(lastDay.map((account) => batteryLagWhOf(account, book.accounts) ?? Math.max(0, gapWhOf(account))));
  if (excessWhOf(lastDay, commonLoadOf(rules, 0)) - lagWh <= DOUBT_THRESHOLD_WH) return undefined;
  const gapKwh = sum(lastDay.map(gapWhOf)) / 1000;
  const homes = rules.members.map(({ id, name }) => ({ name, ...book.homes.get(id) }));

  const still = homes.find(
    ({ reading, record }) =>
      reading && reading.atMs > nowMs - SHOWN_MS && reading.atMs - (record?.movedAtMs ?? nowMs) >= STILL_MS,
  );
  if (still) return warning('ledger/unexplained-gap/meter-still', { gapKwh, name: still.name });

  const hasFullDay = (book.accounts[0] as SlotAccount).startMs <= nowMs - 2 * DAY_MS;
  const earlier = exactSlotsOf(book.accounts, missing).filter(({ account }) => account.endMs <= nowMs - DAY_MS);
  const earlierW = hasFullDay ? learnedCommonLoadW(earlier, book.commonLoadPeaks ?? []) : undefined;
  if (earlierW === undefined && rules.commonLoadKw === undefined) return undefined;
  const excessWh = excessWhOf(lastDay, commonLoadOf(rules, earlierW ?? 0)) - lagWh;
  if (excessWh <= DOUBT_THRESHOLD_WH) return undefined;
  const [likely] = homes
    .map(({ name, record }) => ({ name, fallW: record?.usage ? record.usage.usualW - record.usage.recentW : 0 }))
    .filter(({ fallW }) => fallW * 24 >= LIKELY_SHARE * excessWh)
    .sort((a, b) => b.fallW - a.fallW);
  return likely
    ? warning('ledger/unexplained-gap/use-fell', { gapKwh, name: likely.name })
    : warning('ledger/unexplained-gap', { gapKwh });
}

/** `refusedIds` are the homes whose readings keep being refused. */
export function findingsOf(book: Book, refusedIds: ReadonlySet<string>): Problem[] {
  const { rules } = book;
  if (!rules || book.accounts.length === 0) return [];
  const nowMs = closedUntilMs(book);
  const problems = rules.members.flatMap((member) => [
    ...homeProblems(member, book.homes.get(member.id)?.record ?? {}, nowMs),
    ...(refusedIds.has(member.id) ? [failure('ledger/readings-refused', { name: member.name })] : []),
  ]);
  const gap = rules.members.length > 1 && gapProblem(book, rules, nowMs);
  return [...problems.slice(0, MOST_PROBLEMS), ...(gap ? [gap] : [])];
}
