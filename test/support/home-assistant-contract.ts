import { expect, it, vi } from 'vitest';
import { wordProblem } from '../../src/common/explanation';
import type { HomeAssistant } from '../../src/platform/home-assistant/home-assistant';
import { isOldHomeAssistant } from './real-parts';

/** A home in Europe/Berlin with euros, an `input_boolean.plug`, an `input_number.amps` (6 to 16), an
 * `input_select.mode` (normal, hold), an `input_button.start`, and a `script.echo` that responds with its `word`. */
export interface ContractHome {
  port: HomeAssistant;
  setState(entityId: string, state: string, attributes?: object): unknown;
  removeEntity(entityId: string): unknown;
  togglePlug(isOn: boolean, actor: 'person' | 'automation'): unknown;
  addStatistics(statisticId: string, rows: { start: number; end: number; change: number }[]): unknown;
  firedEvents(): unknown[];
  /** Takes Home Assistant away, and brings it back once `meanwhile` is done. */
  outage(meanwhile: () => Promise<void>): Promise<void>;
}

export const eventually = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

const PLUG = 'input_boolean.plug';

/** What the services rely on. The real Home Assistant and both forms of the stand-in must all pass it. */
export function itKeepsTheContract(home: () => ContractHome) {
  const port = () => home().port;
  const shows = (entityId, state) => eventually(() => expect(port().state(entityId)?.state).toBe(state));
  const codeOf = (call: Promise<unknown>) =>
    call.then(
      () => 'accepted',
      (error) => error.code,
    );

  it('is ready, with the time zone and currency of the home', async () => {
    await eventually(() => expect(port().isReady()).toBe(true));
    expect(port().problem()).toBeUndefined();
    expect(port().locale()).toEqual({ timeZone: 'Europe/Berlin', currency: 'EUR' });
    expect(port().language()).toBe('en');
    expect(port().allStates()).toContain(port().state(PLUG));
  });

  it('tells a listener when an entity appears, changes and goes, but not when the same is written again', async () => {
    const seen = [];
    const undo = port().onState('sensor.load', (state) => seen.push(state && [state.state, state.attributes]));
    for (const [state, unit] of [
      ['1', 'W'],
      ['1', 'W'],
      ['1', 'kW'],
      ['2', 'kW'],
    ]) {
      await home().setState('sensor.load', state, { unit });
    }
    await home().removeEntity('sensor.load');
    const expected = [['1', { unit: 'W' }], ['1', { unit: 'kW' }], ['2', { unit: 'kW' }], undefined];
    await eventually(() => expect(seen).toEqual(expected));
    undo();
    await home().setState('sensor.load', '3');
    await shows('sensor.load', '3');
    expect(seen).toEqual(expected);
  });

  it('keeps last_changed when only an attribute changes', async () => {
    await home().setState('sensor.price', '0.3', { day: 1 });
    await shows('sensor.price', '0.3');
    const before = port().state('sensor.price');
    await eventually(() => expect(Date.now()).toBeGreaterThan(Date.parse(before.last_updated) + 2));
    await home().setState('sensor.price', '0.3', { day: 2 });
    await eventually(() => expect(port().state('sensor.price').attributes.day).toBe(2));
    expect(port().state('sensor.price').last_changed).toBe(before.last_changed);
    expect(port().state('sensor.price').last_updated > before.last_updated).toBe(true);
    expect(before.attributes.day).toBe(1);
  });

  it('shows by the context whether we, a person or an automation switched', async () => {
    await home().togglePlug(true, 'person');
    await shows(PLUG, 'on');
    const { contextId } = await port().callAction({ action: 'input_boolean.turn_off', entityId: PLUG });
    expect(port().state(PLUG)).toMatchObject({ state: 'off', context: { id: contextId, parent_id: null } });

    await home().togglePlug(true, 'automation');
    await shows(PLUG, 'on');
    expect(port().state(PLUG).context).toMatchObject({ parent_id: expect.any(String), user_id: null });

    await home().togglePlug(false, 'person');
    await shows(PLUG, 'off');
    expect(port().state(PLUG).context).toMatchObject({ parent_id: null, user_id: expect.any(String) });
    expect(port().state(PLUG).context.id).not.toBe(contextId);
  });

  it('sets numbers and options, presses buttons, and refuses what is out of range', async () => {
    const setAmps = (value) => ({ action: 'input_number.set_value', entityId: 'input_number.amps', data: { value } });
    const choose = (option) => ({
      action: 'input_select.select_option',
      entityId: 'input_select.mode',
      data: { option },
    });
    await port().callAction(setAmps(10));
    await port().callAction(choose('hold'));
    await port().callAction({ action: 'input_button.press', entityId: 'input_button.start' });
    expect(await codeOf(port().callAction(setAmps(32)))).toBe('invalid_format');
    expect(await codeOf(port().callAction(choose('turbo')))).toBe(
      isOldHomeAssistant ? 'home_assistant_error' : 'service_validation_error',
    );
    expect(Number(port().state('input_number.amps').state)).toBe(10);
    expect(port().state('input_select.mode').state).toBe('hold');
    expect(Date.parse(port().state('input_button.start').state)).toBeGreaterThan(0);
  });

  it('reports success for an action on a missing entity, and refuses an unknown action or command', async () => {
    expect(await codeOf(port().callAction({ action: 'input_boolean.turn_on', entityId: 'input_boolean.no' }))).toBe(
      'accepted',
    );
    expect(port().state('input_boolean.no')).toBeUndefined();
    expect(await codeOf(port().callAction({ action: 'nothing.at_all' }))).toBe('not_found');
    expect(await codeOf(port().command({ type: 'nothing/at_all' }))).toBe('unknown_command');
  });

  it('returns a response only from an action that has one', async () => {
    const echo = await port().callAction({ action: 'script.echo', data: { word: 'hello' }, returnsResponse: true });
    expect(echo.response).toEqual({ word: 'hello' });
    const call = { action: 'input_boolean.turn_on', entityId: PLUG, returnsResponse: true };
    expect(await codeOf(port().callAction(call))).toBe('service_validation_error');
  });

  it('fires events', async () => {
    port().fireEvent('battery_commons_decision', { reason: 'Waiting for solar.' });
    await eventually(() => expect(home().firedEvents()).toEqual([{ reason: 'Waiting for solar.' }]));
  });

  it('answers not_found for Energy settings that were never made', async () => {
    expect(await codeOf(port().command({ type: 'energy/get_prefs' }))).toBe('not_found');
  });

  it('gives the statistics of a period in milliseconds, and leaves out ids that have none', async () => {
    const hour = (index: number) => Date.UTC(2025, 0, 1, index);
    const rows = [0, 1, 2, 3].map((index) => ({ start: hour(index), end: hour(index + 1), change: index + 1 }));
    await home().addStatistics('test:meter', rows);
    const request = {
      type: 'recorder/statistics_during_period',
      statistic_ids: ['test:meter', 'test:empty'],
      start_time: new Date(hour(1)).toISOString(),
      end_time: new Date(hour(3)).toISOString(),
      period: 'hour',
      types: ['change'],
    };
    await eventually(async () => expect(await port().command(request)).toEqual({ 'test:meter': rows.slice(1, 3) }));
  });

  it('marks a hold in a helper that the watchdog covers', async () => {
    const mark = 'input_boolean.battery_commons_holds_input_boolean_plug';
    await Promise.all([port().markHeld(PLUG, true), port().markHeld(PLUG, true)]);
    expect(port().state(mark).state).toBe('on');
    expect(port().state(`${mark}_2`)).toBeUndefined();
    expect(port().isMarkedHeld(PLUG)).toBe(true);
    await port().markHeld(PLUG, false);
    expect(port().isMarkedHeld(PLUG)).toBe(false);
    expect(port().state(mark).state).toBe('off');
    expect(port().watchdogProblem([PLUG])).toBeUndefined();
  });

  it('passes off no old state during an outage, refuses calls at once, and then resumes', async () => {
    const readiness = [];
    port().onReadyChange(() => readiness.push(port().isReady()));
    await home().outage(async () => {
      await eventually(() => expect(port().isReady()).toBe(false));
      expect(port().problem().code).toBe('home-assistant-unreachable');
      expect(port().state(PLUG)).toBeUndefined();
      expect(port().allStates()).toEqual([]);
      expect(wordProblem(port().watchdogProblem([PLUG], { mustBeMarked: true })).cause).toContain(PLUG);
      expect(port().locale().timeZone).toBe('Europe/Berlin');
      expect(await codeOf(port().callAction({ action: 'input_boolean.turn_on', entityId: PLUG }))).toBe(
        'connection-lost',
      );
      await port().markHeld(PLUG, false);
    });
    await eventually(() => expect(readiness).toEqual([false, true]));
    expect(port().problem()).toBeUndefined();
    expect(port().state(PLUG).state).toBe('off');
    await home().togglePlug(true, 'person');
    await shows(PLUG, 'on');
  });
}
