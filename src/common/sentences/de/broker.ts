import type { Problems } from '../translation';

const NETWORK_FAULTS: Record<string, string> = {
  ECONNREFUSED: 'Dort nimmt nichts Verbindungen an',
  ENOTFOUND: 'Diesen Rechner gibt es nicht',
  EAI_AGAIN: 'Sein Name lässt sich nicht auflösen',
  ECONNRESET: 'Er hat die Verbindung geschlossen',
};

export const problems: Problems = {
  'broker/broker-address': {
    cause: 'Die Adresse des MQTT-Brokers ist nicht lesbar.',
    cure: 'Schreibe sie wie mqtt://broker.local:1883, oder mqtts://broker.local:8883 für TLS.',
  },
  'broker/broker-subscription': ({ address, filter }) => ({
    cause: `Der MQTT-Broker unter ${address} lässt dieses Konto ${filter} nicht lesen.`,
    cure: 'Erlaube es in der ACL des Brokers, und lade den Broker neu.',
  }),
  'broker/broker-login': ({ address }) => ({
    cause: `Der MQTT-Broker unter ${address} hat die Anmeldung abgelehnt.`,
    cure: 'Prüfe den Beitrittscode oder Benutzer und Passwort, und ob der Broker nach dem Eintragen neu geladen wurde.',
  }),
  'broker/broker-certificate': ({ address, message }) => ({
    cause: `Das Zertifikat des MQTT-Brokers unter ${address} ist nicht vertrauenswürdig: ${message}.`,
    cure: 'Gib das Zertifikat seiner CA an, nutze den Hostnamen aus seinem Zertifikat, und prüfe die Uhr.',
  }),
  'broker/broker-unreachable': ({ address, fault, message }) => ({
    cause: `Der MQTT-Broker unter ${address} ist nicht erreichbar: ${NETWORK_FAULTS[fault] ?? message}.`,
    cure: 'Prüfe, ob er läuft, sowie Adresse, Port und mqtt:// oder mqtts://. Die Verbindung kommt von selbst zurück.',
  }),
  'broker/bad-join-code': ({ message }) => ({
    cause: `Der Beitrittscode ist nicht verwendbar: ${message}`,
    cure: 'Füge den ganzen Code noch einmal in den Node der Nachbarschaft ein, oder bitte um einen neuen.',
  }),
  'broker/bad-settings': ({ message }) => ({
    cause: `Die Einstellungen des Brokers sind nicht verwendbar: ${message}`,
    cure: 'Korrigiere sie im Node der Nachbarschaft, und klicke auf „Deploy“.',
  }),
};
