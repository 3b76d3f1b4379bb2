import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { INVERTER_PRESETS, indexOf } from '../../scripts/list-presets.mjs';
import { controlMapOf, waysBackToNormal } from '../../src/battery/logic/commands';
import { PRESETS } from '../../src/battery/logic/presets';
import { createRig } from './rig';

const number = (value, unit) => [
  'number',
  value,
  { unit_of_measurement: unit, min: -20_000, max: 20_000, step: unit === 'kW' ? 0.001 : 1 },
];
const select = (...options) => ['select', options[0], { options }];
const script = ['script', 'off', {}];
const EMS_MODES = [
  'Standby',
  'Maximum Self Consumption',
  'Command Charging (PV First)',
  'Command Discharging (PV First)',
];

/** Each preset's entities as an owner has them, and the writes for hold, charge at 2 kW, discharge at 1 kW and normal. */
const CASES = {
  scripts: {
    entities: { normalScript: script, holdScript: script, chargeScript: script, dischargeScript: script },
    writes: ['holdscript 0', 'chargescript 2000', 'dischargescript 1000', 'normalscript 0'],
  },
  deye: {
    entities: {
      capacity: number(20, '%'),
      gridCharge: select('No Grid or Gen', 'Allow Grid'),
      chargeCurrent: number(90, 'A'),
      dischargeCurrent: number(90, 'A'),
      workMode: select('Zero Export', 'Allow Export'),
    },
    writes: [
      'capacity 100',
      'chargecurrent 39, gridcharge Allow Grid',
      'dischargecurrent 19, capacity 10, workmode Allow Export, chargecurrent 90, gridcharge No Grid or Gen',
      'workmode Zero Export, dischargecurrent 90, capacity 20',
    ],
  },
  victron: {
    entities: { setpoint: number(50, 'W'), dischargeLimit: number(-1, 'W') },
    writes: [
      'dischargelimit 0',
      'setpoint 2500',
      'dischargelimit 1000, setpoint -500',
      'setpoint 50, dischargelimit -1',
    ],
  },
  huawei: {
    entities: { dischargeLimit: number(5000, 'W') },
    writes: [
      'dischargelimit 0',
      'forcible_charge 2000, dischargelimit 5000',
      'stop_forcible_charge, forcible_discharge 1000',
      'stop_forcible_charge',
    ],
  },
  solax: {
    entities: {
      control: select('Disabled', 'Enabled No Discharge', 'Enabled Battery Control'),
      activePower: number(0, 'W'),
      repeatFor: number(0, 's'),
      trigger: ['button', 'unknown', {}],
    },
    writes: [
      'control Enabled No Discharge, repeatfor 900, trigger',
      'control Enabled Battery Control, activepower 2000, trigger',
      'activepower -1000, trigger',
      'control Disabled, activepower 0, repeatfor 0, trigger',
    ],
  },
  sigenergy: {
    entities: {
      remoteEms: ['switch', 'off', {}],
      mode: select(...EMS_MODES),
      chargeLimit: number(8, 'kW'),
      dischargeLimit: number(8, 'kW'),
    },
    writes: [
      'dischargelimit 0, remoteems, mode Maximum Self Consumption',
      'chargelimit 2, mode Command Charging (PV First), dischargelimit 8',
      'dischargelimit 1, mode Command Discharging (PV First), chargelimit 8',
      'mode Standby, remoteems, dischargelimit 8',
    ],
  },
  givenergy: {
    entities: {
      pauseMode: select('Disabled', 'PauseDischarge'),
      forceCharge: number(0, 'min'),
      forceExport: number(0, 'min'),
    },
    writes: [
      'pausemode PauseDischarge',
      'forcecharge 120, pausemode Disabled',
      'forcecharge 0, forceexport 120',
      'forcecharge 0, forceexport 0',
    ],
  },
};

async function rigFor(preset) {
  const entries = Object.entries<any>(CASES[preset].entities);
  const roles = {
    device: 'abc',
    ...Object.fromEntries(entries.map(([role, [domain]]) => [role, `${domain}.${role.toLowerCase()}`])),
  };
  const rig = await createRig({ preset, roles, dwellMinutes: 0, powerEntity: '' }, (house) => {
    for (const [role, [, state, attributes]] of entries) house.setState(roles[role], state, attributes);
    for (const name of ['forcible_charge', 'forcible_discharge', 'stop_forcible_charge'])
      house.onAction(`huawei_solar.${name}`, () => {});
  });
  const takeWrites = () =>
    rig.house.calls
      .splice(0)
      .map(({ action, entityId, data = {} }: any) => {
        const value = data.value ?? data.option ?? data.power ?? data.variables?.power_w ?? '';
        return `${(entityId ?? action).split('.')[1]} ${value}`.trim();
      })
      .join(', ');
  return { rig, takeWrites };
}

describe('the presets', () => {
  it('are all in their index, which `npm run build` writes', () => {
    expect(readFileSync(`${INVERTER_PRESETS}/index.ts`, 'utf8')).toBe(indexOf(INVERTER_PRESETS));
  });

  it.each([
    ['scripts', 'normalscript'],
    ['victron', 'dischargelimit setpoint'],
    ['huawei', 'dischargelimit'],
    ['solax', 'control trigger'],
    // Its hold is the normal mode with a limit of 0, so the select alone would leave the battery held.
    ['sigenergy', 'mode dischargelimit remoteems'],
    ['givenergy', 'pausemode'],
  ])('ask the watchdog for all that ends the modes of %s', (preset, names) => {
    const entities = Object.entries<any>(CASES[preset].entities);
    const roles = Object.fromEntries(entities.map(([role, [domain]]) => [role, `${domain}.${role.toLowerCase()}`]));
    const ways = waysBackToNormal(controlMapOf(preset as any, { device: 'abc', ...roles }));
    expect(ways.map((entityId) => entityId.split('.')[1]).join(' ')).toBe(names);
  });

  it.each(Object.keys(CASES))('take %s through every mode and back to its own settings', async (preset) => {
    const { rig, takeWrites } = await rigFor(preset);
    const writes = [];
    for (const wish of [
      { mode: 'hold' },
      { mode: 'charge', powerKw: 2 },
      { mode: 'discharge', powerKw: 1 },
      { mode: 'normal' },
    ]) {
      await rig.run(3, { ...wish, siteNetKw: 0.5 });
      writes.push(takeWrites());
    }
    expect(writes).toEqual(CASES[preset].writes);
    expect(rig.codes()).toEqual(['no-power-reading']);
  });

  it.each([
    ['huawei', 1],
    ['solax', 0],
    ['givenergy', 1],
  ])('renew the expiring command of %s without counting that', async (preset, counted) => {
    const { rig } = await rigFor(preset);
    await rig.run(200, { mode: 'charge', powerKw: 2 });
    const lifeMinutes = PRESETS[preset].modes.charge.at(-1).expiresAfterMinutes;
    const times = [...rig.house.calls.map(({ timeMs }) => timeMs), rig.clock.nowMs()];
    expect(Math.max(...times.slice(1).map((timeMs, index) => timeMs - times[index]))).toBeLessThan(
      lifeMinutes * 60_000,
    );
    expect(rig.view().writesToday).toBe(counted);
  });

  it('cope with a mode select that is there only while remote control is on', async () => {
    const { rig } = await rigFor('sigenergy');
    rig.house.setState('select.mode', 'unavailable');
    rig.house.onChange((entityId, state) => {
      if (entityId === 'switch.remoteems')
        rig.clock.after(5000, () =>
          rig.house.setState('select.mode', state?.state === 'on' ? 'Standby' : 'unavailable'),
        );
    });
    await rig.run(4, { mode: 'charge', powerKw: 2 });
    expect(rig.house.state('select.mode')?.state).toBe('Command Charging (PV First)');
    await rig.run(10, { mode: 'normal' });
    expect([rig.house.state('switch.remoteems')?.state, rig.codes()]).toEqual(['off', ['no-power-reading']]);
  });

  it("move Victron's grid setpoint when the load has taken the battery's power", async () => {
    const { rig, takeWrites } = await rigFor('victron');
    for (const siteNetKw of [0.5, 1, 3]) await rig.run(3, { mode: 'charge', powerKw: 2, siteNetKw });
    expect(takeWrites()).toBe('dischargelimit 0, setpoint 2500, setpoint 5000');
  });

  it('leave out a mode that is not set up, and tell the planner', async () => {
    const rig = await createRig({ preset: 'scripts', roles: { normalScript: 'script.a', holdScript: 'script.b' } });
    await rig.run(1, { mode: 'charge', powerKw: 2 });
    expect(rig.view().reason.code).toBe('mode-not-mapped');
    expect(rig.handle().spec()).toMatchObject({ mayChargeFromGrid: false, mayExport: false });
  });

  it.each([
    [
      { preset: 'victron', roles: { setpoint: 'sensor.a' } },
      /setpoint must be a number entity.*dischargeLimit.*must be filled in/,
    ],
    [{ preset: 'custom' }, /modes must be filled in/],
    [{ preset: 'custom', modes: { charge: [{ entity: 'script.a' }] } }, /normal needs a step/],
    [{ preset: 'custom', modes: { hold: [{ entity: 'number.a', value: '{watts}' }] } }, /\{watts\} is none of/],
  ])('refuse %j by its faults', async (saved, text) => {
    await expect(createRig(saved)).rejects.toThrow(text);
  });
});
