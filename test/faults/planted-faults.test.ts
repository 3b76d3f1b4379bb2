// The simulator's checks can fail: each of these faults, planted in the product, is found.
import { afterEach, expect, it, vi } from 'vitest';
import * as group from '../../src/appliances/group';
import * as limits from '../../src/appliances/logic/limits/guard';
import * as steering from '../../src/battery/logic/steering';
import * as spread from '../../src/billing/logic/bookkeeper/spread';
import * as settlement from '../../src/billing/logic/settlement';
import * as memoryDisk from '../../src/platform/store/memory-disk';
import { simulate } from '../support/simulator/simulate';

const MOST_SEEDS = 30;

/** `spoil` gets what the real function returned, and its arguments. */
function plant(module, name: string, spoil): void {
  const real = module[name];
  vi.spyOn(module, name).mockImplementation((...values) => spoil(real(...values), ...values));
}

function dropLastBooking({ files }): void {
  const path = [...files.keys()]
    .filter((each) => each.endsWith('.jsonl'))
    .sort()
    .at(-1);
  if (path) files.set(path, files.get(path).replace(/(?<=\n)[^\n]+\n$/, ''));
}

const PLANTED = {
  "the homes' energy is conserved": () =>
    plant(spread, 'meteredSpansOf', ({ spans, ...rest }) => ({
      spans: spans.filter(({ accounts }) => accounts.length === 1),
      ...rest,
    })),
  'money is conserved, and nobody pays more than alone': () =>
    plant(settlement, 'settleFlows', (entry) => {
      for (const home of entry.homes.values()) home.boughtMicros += 1;
      return entry;
    }),
  'the ledger is whole, and books nothing twice': () =>
    plant(memoryDisk, 'createMemoryDisk', function forgetful(disk) {
      const restart = () => {
        const next = disk.restart();
        dropLastBooking(next);
        return forgetful(next);
      };
      return { ...disk, restart };
    }),
  "the battery's limits hold": () =>
    plant(steering, 'chooseIntent', (intent) => ({ ...intent, mode: 'charge', powerKw: 20 })),
  'the fuses hold': () => plant(limits, 'grantPower', (_, _state, ranked) => ranked.map(({ wish }) => wish.kw)),
  'deadlines are met': () =>
    plant(group, 'createApplianceGroup', (appliances) => {
      let tickCount = 0;
      return { ...appliances, tick: () => tickCount++ % 100 < 5 && appliances.tick() };
    }),
};

afterEach(() => vi.restoreAllMocks());

it.each(Object.keys(PLANTED))(
  'prints a seed that breaks "%s"',
  async (invariant) => {
    PLANTED[invariant]();
    let found: string | undefined;
    let seed = 0;
    while (!found && seed < MOST_SEEDS)
      found = (await simulate(++seed)).failures.find((failure) => failure.includes(`"${invariant}"`));
    expect(found).toMatch(new RegExp(`^Seed ${seed} .* --replay ${seed}$`));
    vi.restoreAllMocks();
    expect((await simulate(seed)).failures).toEqual([]);
  },
  600_000,
);
