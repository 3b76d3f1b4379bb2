// Rows that show what Home Assistant says.
import { html, nothing } from 'lit-html';
import type { EnergySettings, PowerSensor } from '../../../src/platform/home-assistant/energy-settings';
import { DEFAULT_HEARTBEAT_ENTITY } from '../../../src/platform/home-assistant/entity-ids';
import { connectionNodeOf } from './access';
import { type Condition, type Dialog, isBlank, type Row, textOf, type Values } from './form';
import { button, labelledRow, notice, outsideLink, type Tone } from './layout';

const BLUEPRINTS_PATH = '/config/blueprint/dashboard';

export function connectionFailure(dialog: Dialog): unknown {
  const { error } = dialog.access() ? dialog.lookUp('home', {}) : {};
  if (!error) return nothing;
  return notice('warning', html`<p>${error}</p>${button('fa-refresh', 'Try again', dialog.askAgain)}`);
}

/** Says why nothing is suggested. */
export const connectionRow: Row = { view: connectionFailure };

/** The add-on is served by Home Assistant itself, unless it was opened on its own port. */
function blueprintsAddress(address: string | undefined): string {
  const isIngress = location.pathname.includes('/hassio_ingress/');
  return (address ?? (isIngress ? '' : `${location.protocol}//${location.hostname}:8123`)) + BLUEPRINTS_PATH;
}

export function watchdogRow(purpose: string, when?: Condition): Row {
  function view(dialog: Dialog): unknown {
    const home = dialog.home();
    const connection = 'heartbeatEntity' in dialog.values ? dialog.values : connectionNodeOf(dialog.values);
    const heartbeatEntity = textOf(connection?.heartbeatEntity).trim() || DEFAULT_HEARTBEAT_ENTITY;
    const state = home && dialog.lookUp('watchdog', { heartbeatEntity }).answer;
    if (!state) return nothing;
    if (state.isOn) return notice('good', 'The watchdog is on.');
    if (state.failure) return notice('warning', `The watchdog could not be checked: ${state.failure}`);
    const link = outsideLink(blueprintsAddress(home.address), 'open the blueprints');
    return notice(
      'warning',
      html`<b>No watchdog yet.</b> If Node-RED stops, it ${purpose}. After deploying, ${link}, choose “Battery Commons
      watchdog” and save.`,
    );
  }
  return { when, view };
}

/** Statistics from outside have a colon in their id, and no live state. A sum without one of its parts is wrong. */
export function countersIn(statisticIds: string[]): string {
  return statisticIds.some((id) => id.includes(':')) ? '' : statisticIds.join(', ');
}

export function powersIn(sensors: PowerSensor[]): string {
  return countersIn(sensors.map(({ entityId, isInverted }) => (isInverted ? `-${entityId}` : entityId)));
}

export interface EnergyFill {
  /** Empty when the Energy settings have nothing for this node. */
  changes: Values;
  remark?: string;
}

export function energyButton(fill: (settings: EnergySettings, values: Values) => EnergyFill, when?: Condition): Row {
  function view(dialog: Dialog): unknown {
    const outcome = dialog.memory<{ tone?: Tone; text?: string }>('energy', {});
    async function onClick(): Promise<void> {
      const { answer, error } = await dialog.ask('energy', {});
      const { changes = {}, remark = '' } = answer ? fill(answer, dialog.values) : {};
      const isFilled = Object.values(changes).some((value) => !isBlank(value));
      const text = isFilled ? `Filled in. ${remark}` : `The Energy settings name nothing that fits here. ${remark}`;
      Object.assign(outcome, { tone: isFilled ? 'good' : 'warning', text: error ?? text });
      dialog.set(changes);
    }
    if (!dialog.home()) return nothing;
    const control = html`${button('fa-magic', 'Fill in from the Energy settings', onClick)}
      <div role="status">${outcome.tone ? notice(outcome.tone, outcome.text) : nothing}</div>`;
    return labelledRow({ id: dialog.idOf('energy'), control });
  }
  return { when, view };
}
