import type { Problems, Reasons } from '../translation';
import { stateOf } from './common';

const NO_RELEASE = 'Bei einem Ausfall von Node-RED würde deshalb nichts freigegeben.';

export const reasons: Reasons = {
  'watchdog/may-not-create': 'er fehlt, und das Token darf ihn nicht anlegen',
  'watchdog/disabled': 'er wurde deaktiviert oder umbenannt',
  'watchdog/not-active': ({ state }) => (state === undefined ? 'er fehlt' : `er ist ${stateOf(state)}`),
  'watchdog/call-failed': ({ message }) => message,
};

export const problems: Problems = {
  'watchdog/no-heartbeat': ({ entityId, why }, format) => ({
    cause: `Der Heartbeat ${entityId} läuft nicht (${format.reason(why)}). ${NO_RELEASE}`,
    cure: 'Nutze das Token eines Administrators, oder lege in Home Assistant einen Timer-Helfer mit dieser Entitäts-ID an.',
  }),
  'watchdog/shared-heartbeat': ({ entityId }) => ({
    cause: `Etwas anderes erneuert ${entityId} ebenfalls. Der Watchdog würde einen Ausfall dieses Node-RED deshalb nicht bemerken.`,
    cure: 'Gib jeder Verbindung zu Home Assistant einen eigenen Heartbeat-Timer und eine eigene Watchdog-Automation.',
  }),
  'watchdog/no-watchdog': ({ entityId }) => ({
    cause: `Keine aktive Automation überwacht ${entityId}. ${NO_RELEASE}`,
    cure: 'Öffne in Home Assistant „Einstellungen“, „Automationen & Szenen“, „Blueprints“, wähle „Battery Commons watchdog“ und speichere.',
  }),
  'watchdog/no-watchdog/gap': ({ entityIds }) => ({
    cause: `Die Watchdog-Automation deckt ${entityIds.join(', ')} nicht ab.`,
    cure: 'Öffne die Automation in Home Assistant, und ergänze, was fehlt.',
  }),
  'watchdog/no-watchdog/outdated': ({ entityIds }) => ({
    cause: `Der Blueprint des Watchdogs stammt aus einer früheren Version, wurde bearbeitet und kann ${entityIds.join(', ')} nicht wiederherstellen.`,
    cure: 'Ersetze blueprints/automation/battery_commons/watchdog.yaml in Home Assistant durch die Datei dieser Version, und lade die Automationen neu.',
  }),
  'watchdog/watchdog-unseen': ({ message }) => ({
    cause: `Home Assistant hat seine Automationen nicht gezeigt (${message}), deshalb ließ sich der Watchdog nicht prüfen.`,
    cure: 'Nutze das Token eines Administrators.',
  }),
  'watchdog/hold-unmarked': ({ entityId, mark }) => ({
    cause: `Der Helfer ${mark} ließ sich nicht setzen. Der Watchdog weiß deshalb nicht, dass ${entityId} zurückgehalten wird.`,
    cure: 'Aktiviere diesen Helfer in Home Assistant, oder nutze das Token eines Administrators.',
  }),
};
