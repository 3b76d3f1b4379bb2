// Every inverter preset, on the mock in `inverters/` that has its name. A mock's named exports are other integrations or models.
import { describe, expect, it } from 'vitest';
import { BATTERY_MODES } from '../../src/battery/logic/intent';
import { isFullPower } from '../../src/battery/logic/profile';
import inverters from '../../src/battery/presets';
import { MINUTE_MS } from '../../src/common/time';
import { DEFAULT_HEARTBEAT_ENTITY } from '../../src/platform/home-assistant/entity-ids';
import { recordedWaysBack, wayBackCall } from '../../src/platform/home-assistant/way-back';
import { RATED_KW } from './mock-inverter';
import { createPresetRig } from './preset-rig';

const modules = import.meta.glob<any>('./inverters/*.ts', { eager: true });
const MOCKS = Object.keys(inverters).flatMap((preset) =>
  Object.entries<any>(modules[`./inverters/${preset}.ts`] ?? {})
    .filter(([, mock]) => mock.entities)
    .map(([variant, mock]) => ({ preset, variant, mock })),
);

const CLOUD = { periodMs: 5 * MINUTE_MS, ageMs: 2 * MINUTE_MS };
/** Longer than the node waits before it repeats a write. */
const LAG = { periodMs: 70_000, ageMs: 40_000 };

/** Every sequence of up to `length` modes from normal, each unlike the one before. */
function sequencesOf(preset: string, length: number): string[][] {
  const modes = BATTERY_MODES.filter((mode) => mode === 'normal' || inverters[preset].modes[mode].length > 0);
  const after = (done: string[]): string[][] =>
    done.length === length
      ? []
      : modes
          .filter((mode) => mode !== (done.at(-1) ?? 'normal'))
          .flatMap((mode) => [[...done, mode], ...after([...done, mode])]);
  return after([]);
}

/** The site takes 1 kW, and the battery is asked for 2.5 kW. */
function expectToDo(rig, preset: string, mode: string, label: string): void {
  const isFull = isFullPower(inverters[preset].modes[mode]);
  const [least, most] = isFull ? [1.5, RATED_KW] : [2.3, 2.7];
  const range = { normal: [-1.1, -0.9], hold: [-0.02, 0.02], charge: [least, most], discharge: [-most, -least] }[mode];
  const kw = rig.inverter.powerKw();
  expect(kw >= range[0] && kw <= range[1], `${label}: ${mode} gives ${kw} kW`).toBe(true);
}

const notesLeft = (rig) =>
  rig.house.allStates().filter(({ entity_id, state }) => entity_id.startsWith('input_text.') && state);

/** As the blueprint does it, which gives each entity half a minute to read back. */
async function runWatchdog({ house, clock }): Promise<void> {
  for (const { entityId, wayBack } of recordedWaysBack(house, DEFAULT_HEARTBEAT_ENTITY)) {
    const call = wayBackCall(entityId, wayBack, house.state(entityId).state);
    if (call) await house.runAction(call, 'automation');
    await clock.advance(30_000);
  }
}

it('has a mock for every inverter preset', () => {
  expect(MOCKS.filter(({ variant }) => variant === 'default').map(({ preset }) => preset)).toEqual(
    Object.keys(inverters),
  );
});

describe.each(MOCKS)('$preset ($variant)', ({ preset, variant, mock }) => {
  const full = sequencesOf(preset, 3).filter(({ length }) => length === 3);

  it.each([
    ["the integration's own timing", undefined, 3],
    ['a cloud that is polled every five minutes', CLOUD, 15],
  ])("follows every sequence of three modes with %s, and ends on the owner's settings", async (_, lag, minutes) => {
    for (const sequence of full) {
      const rig = createPresetRig(preset, mock, { lag });
      for (const mode of [...sequence, 'normal']) {
        // The level is put back, so that the battery's ends play no part.
        rig.inverter.level = 60;
        await rig.run(minutes, mode);
        expectToDo(rig, preset, mode, `${sequence}`);
      }
      expect([rig.inverter.settings(), [...rig.codes], rig.inverter.refusals], `${sequence}`).toEqual([
        mock.settings,
        [],
        [],
      ]);
    }
  });

  it("ends on the owner's settings when modes follow faster than they read back", async () => {
    for (const sequence of full) {
      const rig = createPresetRig(preset, mock, { lag: CLOUD });
      for (const mode of sequence) await rig.run(2, mode);
      await rig.run(20, 'normal');
      expect([rig.inverter.settings(), [...rig.codes]], `${sequence}`).toEqual([mock.settings, []]);
    }
  });

  // A crash is followed by the mode that it interrupted and then by normal, so each start of a sequence is played once.
  it.runIf(variant === 'default')('survives a crash after each write of each sequence, with lag', async () => {
    const starts = sequencesOf(preset, 3);
    const withWayBack = full
      .filter((sequence) => sequence.at(-1) !== 'normal')
      .map((sequence) => [...sequence, 'normal']);
    let crashes = 0;
    for (const sequence of [...starts, ...withWayBack]) {
      for (let step = 1, hasCrashed = true; hasCrashed; step++) {
        const rig = createPresetRig(preset, mock, { lag: LAG });
        const last = sequence.at(-1);
        for (const mode of sequence.slice(0, -1)) await rig.run(4, mode);
        let calls = 0;
        rig.inverter.onCall = () => void (++calls === step && rig.crash());
        await rig.run(7, last);
        hasCrashed = calls >= step;
        if (!hasCrashed) break;
        crashes++;
        const label = `${sequence} with a crash after write ${step}`;
        expectToDo(rig, preset, last, label);
        await rig.run(last === 'normal' ? 2 : 7, 'normal');
        expect([rig.inverter.settings(), [...rig.codes]], label).toEqual([mock.settings, []]);
      }
    }
    expect(crashes).toBeGreaterThanOrEqual(starts.length);
  });

  it("is back on the owner's settings after a stop, and by the watchdog and its own expiry after a crash", async () => {
    for (const sequence of sequencesOf(preset, 2)) {
      for (const isCrash of [false, true]) {
        const rig = createPresetRig(preset, mock);
        for (const mode of sequence) await rig.run(3, mode);
        if (!isCrash) await rig.node.stop(false);
        rig.crash();
        await rig.clock.advance(MINUTE_MS);
        // A stop cannot wait for GivTCP's cancel, which then overwrites the pause mode. The watchdog follows a stop too.
        if (isCrash || preset === 'givenergy') await runWatchdog(rig);
        await rig.clock.advance((isCrash ? 15 : 0) * MINUTE_MS);
        expect(rig.inverter.settings(), `${sequence}, crash: ${isCrash}`).toEqual(mock.settings);
      }
    }
  });

  it.each(['hold', 'charge'])(
    'keeps %s going for hours with few stored writes, and then leaves nothing behind',
    async (mode) => {
      const rig = createPresetRig(preset, mock);
      await rig.run(3, mode);
      for (let minute = 0; minute < 240; minute++) {
        rig.inverter.level = 50 + (minute % 20);
        await rig.run(1, mode);
        expectToDo(rig, preset, mode, `minute ${minute}`);
      }
      await rig.run(20, 'normal');
      expect([rig.inverter.settings(), [...rig.codes], notesLeft(rig)]).toEqual([mock.settings, [], []]);
      expect(rig.view().writesToday).toBeLessThanOrEqual(12);
    },
  );
});
