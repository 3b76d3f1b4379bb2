// What single presets and integrations need. `conformance.test.ts` has what all must do.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { INVERTER_PRESETS, indexOf } from '../../scripts/list-presets.mjs';
import { BATTERY_FORMAT } from '../../src/battery/stored';
import { describeProblem } from '../../src/common/explanation';
import { MINUTE_MS } from '../../src/common/time';
import deye, { highVoltage } from './inverters/deye';
import givenergy from './inverters/givenergy';
import huawei from './inverters/huawei';
import sigenergy, { UNSET_KW } from './inverters/sigenergy';
import { core as solaredgeCore } from './inverters/solaredge';
import solax from './inverters/solax';
import solis from './inverters/solis';
import victron from './inverters/victron';
import { createPresetRig } from './preset-rig';
import { createRig, HOLD, MODE, NORMAL } from './rig';

const withSettings = (mock, settings) => ({ ...mock, settings: { ...mock.settings, ...settings } });
const said = (rig) => rig.view().problems.map(describeProblem).join(' ');

describe('the presets', () => {
  it('are all in their index, which `npm run build` writes', () => {
    expect(readFileSync(`${INVERTER_PRESETS}/index.ts`, 'utf8')).toBe(indexOf(INVERTER_PRESETS));
  });

  it.each([
    ['deye', 'capacity gridCharge chargeCurrent dischargeCurrent', deye],
    ['victron', 'setpoint dischargeLimit', victron],
    ['huawei', 'device dischargeLimit', huawei],
    ['solax', 'control activePower repeatFor trigger', solax],
    ['sigenergy', 'remoteEms mode chargeLimit dischargeLimit', sigenergy],
    ['givenergy', 'pauseMode forceCharge forceExport', givenergy],
  ])('charge with no more roles than %s had in the first release', async (preset, keys, mock) => {
    const all = createPresetRig(preset, mock).inverter.roles;
    const rig = createPresetRig(preset, mock, {
      saved: { roles: Object.fromEntries(keys.split(' ').map((key) => [key, all[key]])) },
    });
    await rig.run(4, 'charge');
    expect([rig.inverter.powerKw() > 2, [...rig.codes]]).toEqual([true, []]);
  });

  it('run a script for each mode, and leave the normal one with the watchdog', async () => {
    const names = ['normal', 'hold', 'charge', 'discharge'];
    const runs = [];
    const roles = Object.fromEntries(names.map((name) => [`${name}Script`, `script.${name}`]));
    const rig = await createRig({ preset: 'scripts', roles, dwellMinutes: 0 }, (house) => {
      for (const name of names) house.addScript(`script.${name}`, ({ power_w }) => runs.push(`${name} ${power_w}`));
    });
    for (const wish of [HOLD, { mode: 'charge', powerKw: 2 }, NORMAL, { mode: 'discharge', powerKw: 1 }])
      await rig.run(2, wish);
    await rig.house.runWatchdog();
    expect(runs.slice(0, 4)).toEqual(['hold 0', 'charge 2000', 'normal 0', 'discharge 1000']);
    expect(runs.slice(4)).toEqual([expect.stringMatching(/^normal/)]);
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

  it("cope with an owner's own steps whose select is there only while a switch is on", async () => {
    const modes = {
      normal: [{ entity: MODE, value: 'normal' }],
      hold: [
        { entity: 'switch.remote', value: 'on' },
        { entity: MODE, value: 'hold' },
      ],
    };
    const rig = await createRig({ preset: 'custom', modes }, (house) => {
      house.setState('switch.remote', 'off');
      house.setState(MODE, 'unavailable');
      house.onChange((entityId, { state }) => {
        if (entityId === 'switch.remote')
          house.clock.after(5000, () => house.setState(MODE, state === 'on' ? 'normal' : 'unavailable'));
      });
    });
    await rig.run(4, HOLD);
    expect(rig.shown()[0]).toBe('hold');
    await rig.run(10, NORMAL);
    expect([rig.house.state('switch.remote').state, rig.codes()]).toEqual(['off', []]);
  });
});

describe('a setting that could not be put back', () => {
  const UNSET = [
    ['victron', victron, -1, 4500, /"no limit".*Set it once/],
    ['sigenergy', sigenergy, UNSET_KW, 8, /takes only 0 to 100.*Set it once/],
  ] as const;

  it.each(UNSET)(
    'keeps %s from being written to until the owner has set it',
    async (preset, mock, unset, cured, text) => {
      const rig = createPresetRig(preset, withSettings(mock, { dischargeLimit: unset }));
      for (const mode of ['hold', 'discharge']) await rig.run(3, mode);
      expect([rig.house.calls, [...rig.codes], said(rig)]).toEqual([
        [],
        ['cannot-restore'],
        expect.stringMatching(text),
      ]);
      rig.inverter.device.dischargeLimit = cured;
      await rig.run(4, 'hold');
      expect([rig.inverter.device.dischargeLimit, rig.view().problems]).toEqual([0, []]);
    },
  );

  it.each([
    ['victron', victron, '0', 4800],
    ['sigenergy', sigenergy, String(UNSET_KW), 100],
  ])("is lifted as far as it goes where the first release saved %s's", async (preset, mock, value, highest) => {
    const rig = createPresetRig(preset, withSettings(mock, { dischargeLimit: 0 }));
    const ownerSettings = [{ entityId: 'number.dischargelimit', value, isVolatile: false }];
    const state = { isCommanded: true, ownerSettings, writes: { day: '', count: 0 }, outages: [] };
    await rig.host().store.open(BATTERY_FORMAT, 'battery').save(state);
    await rig.run(3, 'normal');
    expect(rig.inverter.device.dischargeLimit).toBe(highest);
  });
});

describe('Sigenergy', () => {
  it("does not take the 0 of a failed reading for the owner's limit", async () => {
    const rig = createPresetRig('sigenergy', sigenergy);
    rig.inverter.device.isReadFailing = true;
    await rig.run(2, 'normal');
    await rig.run(1, 'hold');
    rig.inverter.device.isReadFailing = false;
    await rig.run(5, 'hold');
    expect(rig.inverter.device.dischargeLimit).toBe(0);
    await rig.run(5, 'normal');
    expect([rig.inverter.settings(), rig.view().problems]).toEqual([sigenergy.settings, []]);
  });
});

describe('SolarEdge', () => {
  it('is controlled although its command mode was never set', async () => {
    const rig = createPresetRig('solaredge', withSettings(solaredgeCore, { commandMode: undefined }));
    await rig.run(4, 'charge');
    expect(rig.inverter.powerKw()).toBe(2.5);
    await rig.run(5, 'normal');
    expect([rig.inverter.settings(), [...rig.codes]]).toEqual([solaredgeCore.settings, []]);
  });
});

describe('Solis', () => {
  it('spends nothing of the daily cap, since its commands are not stored', async () => {
    const rig = createPresetRig('solis', solis, { saved: { maxWritesPerDay: 2 } });
    for (const mode of ['hold', 'normal', 'discharge', 'charge']) await rig.run(3, mode);
    expect([rig.inverter.powerKw(), rig.view().writesToday]).toEqual([2.5, 0]);
  });
});

describe('Victron', () => {
  it("has its grid setpoint moved when the load has taken the battery's power", async () => {
    const rig = createPresetRig('victron', victron);
    for (const netKw of [0.5, 1, 3]) {
      rig.inverter.netKw = netKw;
      await rig.run(3, 'charge', 2);
    }
    expect(rig.house.calls.map(({ data }) => data.value)).toEqual([0, 2500, 5000]);
  });
});

describe('Deye', () => {
  const { voltage: _, ...withoutSensor } = highVoltage.entities;

  it("is never set to more current than the owner's own", async () => {
    const rig = createPresetRig('deye', withSettings(deye, { chargeCurrent: 60 }));
    await rig.run(3, 'charge', 5);
    expect([rig.inverter.device.gridCharge, rig.inverter.device.chargeCurrent]).toEqual(['Grid', 60]);
  });

  it('is not charged while its currents suggest a high-voltage battery and the voltage is the default', async () => {
    const rig = createPresetRig('deye', { ...highVoltage, entities: withoutSensor });
    await rig.run(3, 'charge');
    expect([rig.house.calls, said(rig)]).toEqual([[], expect.stringContaining('high-voltage')]);
  });

  it('is returned to normal when a wrong voltage makes it do far more than it was told', async () => {
    const rig = createPresetRig(
      'deye',
      { ...highVoltage, entities: withoutSensor },
      { saved: { batteryVolts: 48 }, level: 20 },
    );
    await rig.run(25, 'charge', 1);
    expect([rig.inverter.settings(), said(rig)]).toEqual([
      highVoltage.settings,
      expect.stringMatching(/told to charge at 1 kW, but it does so at 5 kW.*voltage/),
    ]);
  });
});

describe('GivEnergy', () => {
  it('stops exporting at the reserve although nobody is left to stop it', async () => {
    const rig = createPresetRig('givenergy', givenergy, { saved: { reservePercent: 30 }, level: 45 });
    await rig.run(4, 'discharge', 5);
    expect(rig.inverter.powerKw()).toBe(-5);
    rig.crash();
    rig.inverter.netKw = 0;
    await rig.clock.advance(40 * MINUTE_MS);
    expect(rig.inverter.level).toBeGreaterThan(29);
    expect(rig.inverter.settings()).toMatchObject({ reserve: 10, export: undefined });
  });

  it("keeps the owner's reserve when an export outlasts the time that it was cut to", async () => {
    const rig = createPresetRig('givenergy', givenergy, { saved: { reservePercent: 30 }, level: 45 });
    for (let minute = 0; minute < 50; minute++) {
      rig.inverter.level = 45;
      await rig.run(1, 'discharge', 5);
    }
    expect(rig.inverter.powerKw()).toBe(-5);
    await rig.run(5, 'normal');
    expect(rig.inverter.settings()).toEqual(givenergy.settings);
  });

  it.each(['hold', 'normal'])('goes to %s from a charge that shows 0 because it ends after midnight', async (mode) => {
    const rig = createPresetRig('givenergy', givenergy, { level: 20 });
    await rig.clock.advance((23 * 60 + 10) * MINUTE_MS);
    rig.inverter.level = 20;
    await rig.run(5, 'charge', 5);
    expect([rig.inverter.powerKw(), rig.house.state('number.forcecharge').state]).toEqual([5, '0']);
    await rig.run(6, mode);
    const pauseMode = mode === 'hold' ? 'PauseDischarge' : givenergy.settings.pauseMode;
    expect([rig.inverter.settings(), [...rig.codes]]).toEqual([{ ...givenergy.settings, pauseMode }, []]);
  });

  it('holds when a slow charge is wanted, since it knows only full power', async () => {
    const rig = createPresetRig('givenergy', givenergy);
    await rig.run(3, 'charge', 0.2);
    expect([rig.inverter.powerKw() + 0, rig.view().reason.code]).toEqual([0, 'full-power-only']);
  });
});

describe('SolaX', () => {
  it("does not run on the owner's leftover power between a hold and a charge", async () => {
    const rig = createPresetRig('solax', solax);
    await rig.run(2, 'hold');
    const powersKw = [];
    rig.inverter.onCall = () => void powersKw.push(rig.inverter.powerKw());
    await rig.run(2, 'charge');
    expect([powersKw.some((kw) => kw < 0), powersKw.at(-1)]).toEqual([false, 2.5]);
  });

  it('takes a helper for its power control, as in the first release', async () => {
    const control = { ...solax.entities.control, domain: 'input_select' as const };
    const rig = createPresetRig('solax', { ...solax, entities: { ...solax.entities, control } });
    await rig.run(2, 'charge');
    expect(rig.inverter.powerKw()).toBe(2.5);
    await rig.run(3, 'normal');
    expect([rig.inverter.settings(), [...rig.codes]]).toEqual([solax.settings, []]);
  });

  it('is not blamed for the little that it discharges in a hold when full', async () => {
    const rig = createPresetRig('solax', solax, { saved: { chargeKw: 3, dischargeKw: 3 }, level: 99 });
    for (let minute = 0; minute < 90; minute++) {
      rig.inverter.level = 99;
      await rig.run(1, 'hold');
    }
    expect([rig.inverter.powerKw(), [...rig.codes]]).toEqual([-0.15, []]);
  });
});

describe('Huawei', () => {
  it('is given longer than usual to answer', async () => {
    const rig = createPresetRig('huawei', huawei);
    await rig.run(1, 'charge');
    expect(rig.house.calls).toMatchObject([{ action: 'huawei_solar.forcible_charge', isSlow: true }]);
  });

  it('names the missing action behind an EMMA, and does not go on cancelling what never began', async () => {
    const rig = createPresetRig('huawei', { ...huawei, actions: {} });
    await rig.run(20, 'charge');
    expect([[...rig.codes], said(rig)]).toEqual([
      ['command-not-taken'],
      expect.stringContaining('no action huawei_solar.forcible_charge'),
    ]);
    expect(rig.house.calls).toHaveLength(4);
  });
});
