// Works Node-RED's editor as a person would.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { systemClock } from '../../src/platform/clock/system-clock';
import { createHouse } from '../../src/simulation/stand-in/house';
import { openPage } from './browser';

export const readJson = (path: string) => JSON.parse(readFileSync(join(__dirname, '../..', path), 'utf8'));

/** A stand-in with some of every kind of entity that the forms ask for. */
export function furnishedHouse() {
  const house = createHouse({ clock: systemClock, timeZone: 'Europe/Stockholm', currency: 'SEK' });
  const add = (id, state, friendly_name, unit_of_measurement?, more = {}) =>
    house.setState(id, String(state), { friendly_name, unit_of_measurement, ...more });
  add('sensor.grid_power', -1200, 'Grid power', 'W');
  add('sensor.grid_in_day', 5120.4, 'Meter import day', 'kWh');
  add('sensor.grid_in_night', 3011, 'Meter import night', 'kWh');
  add('sensor.grid_out', 2204.9, 'Meter export', 'kWh');
  add('sensor.roof_east', 1.5, 'Roof east', 'kW');
  add('sensor.roof_west', 900, 'Roof west', 'W');
  add('sensor.battery_power', 800, 'Battery power', 'W');
  add('sensor.battery_level', 64, 'Battery level', '%');
  add('sensor.water_temperature', 51.5, 'Water temperature', '°C');
  add('select.battery_mode', 'Auto', 'Battery mode', undefined, { options: ['Auto', 'Idle', 'Fill', 'Empty'] });
  add('number.battery_power_limit', 3000, 'Battery power limit', 'W');
  add('switch.water_heater', 'on', 'Water heater');
  add('switch.shed', 'off', '<img src=x onerror="throw 1">');
  add('sensor.odd_price', 0.3, 'Odd price', 'EUR/kWh', { hourly: [0.1, 0.2] });
  const thisHourMs = Math.floor(Date.now() / 3_600_000) * 3_600_000;
  const timeOf = (quarter) => new Date(thisHourMs + quarter * 900_000).toISOString();
  const priceOf = (quarter) => Math.round(60 + 40 * Math.sin(Math.floor(quarter / 4) / 3));
  const raw_today = Array.from({ length: 96 }, (_, at) => ({
    start: timeOf(at),
    end: timeOf(at + 1),
    value: priceOf(at),
  }));
  add('sensor.nordpool', 60, 'Nord Pool SE3', 'öre/kWh', { raw_today, raw_tomorrow: [] });
  return house;
}

export async function openEditor(browser: Browser, url: string) {
  const watched = await openPage(browser, { viewport: { width: 1500, height: 1100 } });
  const { page } = watched;
  await page.goto(`${url}/`);
  await page.locator('.red-ui-palette-node[data-palette-type="commons-appliance"]').waitFor({ state: 'attached' });
  await page.locator('#red-ui-loading-progress').waitFor({ state: 'hidden' });
  const form = page.locator('.commons-form').last();
  const field = (label) => form.getByLabel(label, { exact: true });

  /** The types of the open dialogs. Node-RED keeps only the last one in the page. */
  const dialogs: string[] = [];

  /** Node-RED takes the focus once a dialog has slid in, and ignores what is asked of it until then. */
  async function untilSettled() {
    const type = dialogs.at(-1);
    if (type) await page.locator(`.red-ui-tray:focus-within #${type}-form`).waitFor();
    else await page.locator('#red-ui-editor-shade').waitFor({ state: 'hidden' });
  }

  async function close(button: 'ok' | 'cancel') {
    await page.locator(`#node-dialog-${button}, #node-config-dialog-${button}`).click();
    await page.locator(`#${dialogs.pop()}-form`).waitFor({ state: 'detached' });
    if (dialogs.length === 0) await untilSettled();
    else await form.click({ position: { x: 1, y: 1 } });
  }

  const flow = (): Promise<any[]> => page.evaluate('RED.nodes.createCompleteNodeSet()');

  return {
    ...watched,
    form,
    field,
    flow,
    /** Returns the new node's id. */
    async drag(noun: string, x: number, y: number): Promise<string> {
      const before = (await flow()).map(({ id }) => id);
      await page.locator(`.red-ui-palette-node[data-palette-type="commons-${noun}"]`).hover();
      await page.mouse.down();
      await page.mouse.move(x, y, { steps: 4 });
      await page.mouse.up();
      return (await flow()).find(({ id }) => !before.includes(id)).id;
    },
    async open(nodeId: string) {
      const type = await page.evaluate((id) => {
        const { editor, nodes } = (window as any).RED;
        const node = nodes.node(id);
        if (node.x === undefined) editor.editConfig('', node.type, id);
        else editor.edit(node);
        return node.type;
      }, nodeId);
      dialogs.push(type);
      await untilSettled();
    },
    async addConnection(key = 'homeAssistant', type = 'commons-home-assistant') {
      await page.locator(`#node-input-btn-${key}-add`).click();
      dialogs.push(type);
      await untilSettled();
    },
    async pick(label: string, typed: string, entityId: string) {
      // Filling in nothing fires no event, so it is the click that opens the list.
      await field(label).click();
      await field(label).fill(typed);
      await form.getByRole('option').filter({ hasText: entityId }).click();
    },
    unfold: (title: string) => form.locator('summary', { hasText: title }).click(),
    done: () => close('ok'),
    cancel: () => close('cancel'),
    /** With new ids, as the Import menu and Paste give them. Returns what was added. */
    async importFlow(nodes: object[]) {
      const before = (await flow()).map(({ id }) => id);
      await page.evaluate(
        (all) => (window as any).RED.view.importNodes(all, { generateIds: true, touchImport: true }),
        nodes,
      );
      return (await flow()).filter(({ id }) => !before.includes(id));
    },
    faultsOf: (nodeId): Promise<string[]> =>
      page.evaluate((id) => (window as any).RED.nodes.node(id).validationErrors, nodeId),
  };
}
