import { describe, expect, it } from 'vitest';
import { wordReason } from '../../src/common/explanation';
import { CHARGE, createRig, NORMAL } from './rig';

const OUTAGE = { start: '2026-06-01T06:00:00+00:00', end: '2026-06-01T08:00:00+00:00' };

describe('the reserve', () => {
  it('is held when the inverter would run on below it, and freed once the sun has charged', async () => {
    const rig = await createRig({ reservePercent: 30 });
    rig.siteNetKw = 1;
    await rig.run(240, NORMAL);
    expect(rig.inverter.storedKwh()).toBeCloseTo(3, 1);
    expect([rig.view().reason.code, rig.house.calls.length]).toEqual(['at-reserve', 1]);
    rig.siteNetKw = -1;
    await rig.run(30);
    expect(rig.shown()[0]).toBe('normal');
  });

  it('is held against a load that is small for the inverter', async () => {
    const rig = await createRig({ reservePercent: 45, dischargeKw: 20 });
    rig.siteNetKw = 0.4;
    await rig.run(360, NORMAL);
    expect(rig.inverter.storedKwh()).toBeGreaterThan(4.3);
  });

  it('costs no write where the inverter stops there by itself', async () => {
    const rig = await createRig({ reservePercent: 0 });
    rig.siteNetKw = 3;
    await rig.run(180, NORMAL);
    expect([rig.view().storedKwh, rig.house.calls]).toEqual([0, []]);
  });

  it('ends a forced discharge before it is reached', async () => {
    const rig = await createRig({ reservePercent: 45 });
    await rig.run(30, { mode: 'discharge', powerKw: 4 });
    expect(rig.inverter.storedKwh()).toBeGreaterThanOrEqual(4.5);
    expect(rig.shown()[0]).toBe('normal');
  });

  it.each([
    ['a message', {}, (rig) => rig.node.input({ topic: 'outages', payload: [OUTAGE] })],
    ['a calendar', { outageCalendarEntity: 'calendar.cuts' }, () => {}],
  ])('is filled in time for a power cut from %s, also over a crash, and is then used', async (_, saved, announce) => {
    const rig = await createRig(saved, (house) => {
      house.setState('calendar.cuts', 'off');
      house.onAction(
        'calendar.get_events',
        () => ({ 'calendar.cuts': { events: [{ ...OUTAGE, summary: 'Stage 4' }] } }),
        'always',
      );
    });
    announce(rig);
    rig.siteNetKw = 1;
    await rig.run(60, NORMAL);
    expect(rig.shown()[0]).toBe('normal');
    await rig.crashAndRestart();
    await rig.run(299, NORMAL);
    expect(rig.inverter.storedKwh()).toBeGreaterThanOrEqual(7.995);
    expect(wordReason(rig.view().reason).text).toBe('Keeping the backup reserve for the power cut at 06:00.');
    await rig.run(1);
    await rig.run(119, CHARGE);
    expect(rig.inverter.storedKwh()).toBeLessThan(6.1);
    expect(rig.view()).toMatchObject({ reserveKwh: 1, reason: { code: 'outage' }, problems: [] });
    expect(rig.view().writesToday).toBeLessThanOrEqual(5);
  });

  it('is raised by message within the import limit, and lowered again by null', async () => {
    const rig = await createRig();
    rig.node.input({ topic: 'reserve', payload: 7, unit: 'kWh' });
    await rig.run(1, { ...NORMAL, headroomKw: 2.5 });
    expect([rig.shown(), rig.handle().spec().reserveKwh]).toEqual([['charge', '2200'], 7]);
    await rig.run(90);
    expect(rig.shown()[0]).toBe('hold');
    rig.node.input({ topic: 'reserve', payload: null });
    await rig.run(1);
    expect([rig.shown()[0], rig.handle().spec().reserveKwh]).toEqual(['normal', 1]);
  });

  it('is only kept, not bought, where grid charging is forbidden', async () => {
    const rig = await createRig({ mayChargeFromGrid: false });
    rig.node.input({ topic: 'outages', payload: OUTAGE });
    rig.siteNetKw = 1;
    await rig.run(300, NORMAL);
    expect(rig.inverter.storedKwh()).toBeCloseTo(5, 1);
  });

  it('keeps the known power cuts when a message is faulty', async () => {
    const rig = await createRig();
    rig.node.input({ topic: 'outages', payload: [OUTAGE] });
    expect(() => rig.node.input({ topic: 'outages', payload: [{ start: 'tonight' }] })).toThrow(
      'a start and a later end',
    );
    expect(() => rig.node.input({ topic: 'reserve', payload: 150 })).toThrow('cannot hold');
    await rig.run(350, NORMAL);
    expect(rig.view().reserveKwh).toBe(8);
  });
});
