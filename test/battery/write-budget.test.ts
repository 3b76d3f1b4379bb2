import { expect, it } from 'vitest';
import { writeScarcity } from '../../src/battery/logic/write-budget';
import solaredge from './inverters/solaredge';
import { createPresetRig } from './preset-rig';
import { CHARGE, createRig, NORMAL } from './rig';

it('leaves the price of a write alone on an ordinary day, and raises it steeply before the cap', () => {
  expect([writeScarcity(14, 40, 0), writeScarcity(22, 40, 0.5), writeScarcity(29, 40, 1)]).toEqual([1, 1, 1]);
  expect(writeScarcity(24, 40, 0.25)).toBeGreaterThan(writeScarcity(24, 40, 0.5));
  expect(writeScarcity(34, 40, 0.9)).toBeGreaterThan(200);
});

it('keeps the sharing rule all day although it bars and admits a home in every other slot', async () => {
  const rig = await createRig();
  const barred = { mode: 'hold', reason: { code: 'no-contribution', key: 'battery/no-contribution' } };
  const admitted = { ...NORMAL, reason: { code: 'self-consumption', key: 'battery/self-consumption' } };
  for (let slot = 0; slot < 47; slot++) {
    await rig.run(15, barred);
    expect(rig.shown()[0]).toBe('hold');
    await rig.run(15, admitted);
  }
  await rig.run(1, barred);
  await rig.run(11, CHARGE);
  expect([rig.shown()[0], rig.codes()]).toEqual(['charge', []]);
});

it('tells the coordinator that a change costs more on an inverter that stores four settings for it', async () => {
  const rig = createPresetRig('solaredge', solaredge);
  rig.start();
  const handles = [rig.host().directory.batteries.find(''), (await createRig()).handle()];
  expect(handles.map((handle) => handle.writeScarcity())).toEqual([2, 1]);
});
