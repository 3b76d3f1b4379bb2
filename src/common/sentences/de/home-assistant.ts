import type { Problems } from '../translation';

const EXAMPLE = 'wie http://homeassistant.local:8123';
const CORRECT_IT = 'Korrigiere das in der Verbindung zu Home Assistant, und klicke auf „Deploy“.';
const CHECK_URL = 'Prüfe, ob es läuft, sowie die URL mit Port und http oder https. Wir versuchen es weiter.';
const NEW_TOKEN =
  'Öffne in Home Assistant dein Profil, dann „Sicherheit“, und erstelle ein langlebiges Zugriffstoken. ' +
  'Füge es in die Verbindung zu Home Assistant ein, und klicke auf „Deploy“.';

const unreachable = (address: string, why: string): string =>
  `Home Assistant unter ${address} ist nicht erreichbar: ${why}.`;

export const problems: Problems = {
  'ha/home-assistant-settings': ({ message }) => ({
    cause: `Die Einstellungen für Home Assistant sind nicht verwendbar: ${message}`,
    cure: CORRECT_IT,
  }),
  'ha/home-assistant-settings/bad-url': {
    cause: `Die URL von Home Assistant ist keine Adresse ${EXAMPLE}.`,
    cure: CORRECT_IT,
  },
  'ha/home-assistant-settings/no-url': {
    cause: `Außerhalb des Node-RED-Add-ons von Home Assistant braucht die Verbindung eine URL ${EXAMPLE}.`,
    cure: CORRECT_IT,
  },
  'ha/home-assistant-token/missing': {
    cause: 'Die Verbindung zu Home Assistant hat kein verwendbares Zugriffstoken.',
    cure: NEW_TOKEN,
  },
  'ha/home-assistant-token/refused': ({ address }) => ({
    cause: `Home Assistant unter ${address} hat das Zugriffstoken abgelehnt.`,
    cure: NEW_TOKEN,
  }),
  'ha/home-assistant-starting': ({ address }) => ({
    cause: `Home Assistant unter ${address} startet oder stoppt gerade.`,
    cure: 'Sobald es läuft, machen wir von selbst weiter.',
  }),
  'ha/home-assistant-certificate': ({ address, fault }) => ({
    cause: `Das TLS-Zertifikat von Home Assistant unter ${address} ist nicht vertrauenswürdig (${fault}).`,
    cure: 'Nutze den Namen, für den das Zertifikat ausgestellt ist, erneuere es, oder gib deine eigene CA-Datei in NODE_EXTRA_CA_CERTS an.',
  }),
  'ha/home-assistant-unreachable/lost': ({ address }) => ({
    cause: `Die Verbindung zu Home Assistant unter ${address} ist abgebrochen.`,
    cure: 'Prüfe, ob es läuft. Wir verbinden uns von selbst wieder.',
  }),
  'ha/home-assistant-unreachable/no-tls': ({ address }) => ({
    cause: unreachable(address, 'Es verwendet kein TLS'),
    cure: 'Beginne die URL mit http://.',
  }),
  'ha/home-assistant-unreachable/unknown-name': ({ address }) => ({
    cause: unreachable(address, 'Der Name ist unbekannt'),
    cure: 'Prüfe die Schreibweise der URL, oder nutze die IP-Adresse.',
  }),
  'ha/home-assistant-unreachable/forbidden': ({ address }) => ({
    cause: unreachable(address, 'Es sperrt diesen Rechner aus (HTTP 403)'),
    cure: 'Entferne diesen Rechner aus ip_bans.yaml und starte Home Assistant neu, oder prüfe den Proxy davor.',
  }),
  'ha/home-assistant-unreachable/no-websocket': ({ address, fault }) => ({
    cause: unreachable(address, `Was dort antwortet, ist nicht seine WebSocket-API (${fault})`),
    cure: 'Nutze die Adresse, die Home Assistant im Browser öffnet. Ein Proxy davor muss WebSockets durchreichen.',
  }),
  'ha/home-assistant-unreachable/refused': ({ address }) => ({
    cause: unreachable(address, 'Die Verbindung wurde abgelehnt'),
    cure: CHECK_URL,
  }),
  'ha/home-assistant-unreachable/silent': ({ address }) => ({
    cause: unreachable(address, 'Es antwortet nicht'),
    cure: CHECK_URL,
  }),
  'ha/home-assistant-unreachable': ({ address, fault }) => ({
    cause: unreachable(address, `Die Verbindung ist fehlgeschlagen (${fault})`),
    cure: CHECK_URL,
  }),
  'ha/ha-connecting': {
    cause: 'Home Assistant hat noch nicht geantwortet.',
    cure: 'Das erledigt sich von selbst.',
  },
  'ha/home-broker': ({ problem }, format) => ({
    cause: `Unsere Entitäten erreichen Home Assistant nicht. ${format.problem(problem).cause}`,
    cure:
      problem.code === 'broker-login'
        ? 'Prüfe Benutzer und Passwort des Brokers in der Verbindung zu Home Assistant.'
        : format.problem(problem).cure,
  }),
};
