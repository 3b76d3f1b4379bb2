import type { Problems } from '../translation';

const NETWORK_FAULTS: Record<string, string> = {
  ECONNREFUSED: 'daar neemt niets verbindingen aan',
  ENOTFOUND: 'die computer bestaat niet',
  EAI_AGAIN: 'de naam kan niet worden opgezocht',
  ECONNRESET: 'hij heeft de verbinding gesloten',
};

export const problems: Problems = {
  'broker/broker-address': {
    cause: 'Het adres van de MQTT-broker is niet leesbaar.',
    cure: 'Schrijf het als mqtt://broker.local:1883, of mqtts://broker.local:8883 voor TLS.',
  },
  'broker/broker-subscription': ({ address, filter }) => ({
    cause: `De MQTT-broker op ${address} laat dit account ${filter} niet lezen.`,
    cure: 'Sta het toe in de ACL van de broker, en herlaad de broker.',
  }),
  'broker/broker-login': ({ address }) => ({
    cause: `De MQTT-broker op ${address} heeft de aanmelding geweigerd.`,
    cure: 'Controleer de deelnamecode of de gebruiker en het wachtwoord, en of de broker na het toevoegen is herladen.',
  }),
  'broker/broker-certificate': ({ address, message }) => ({
    cause: `Het certificaat van de MQTT-broker op ${address} wordt niet vertrouwd: ${message}.`,
    cure: 'Geef het certificaat van de CA op, gebruik de hostnaam uit het certificaat, en controleer de klok.',
  }),
  'broker/broker-unreachable': ({ address, fault, message }) => ({
    cause: `De MQTT-broker op ${address} is niet bereikbaar: ${NETWORK_FAULTS[fault] ?? message}.`,
    cure: 'Controleer of hij draait, het adres en de poort, en mqtt:// of mqtts://. De verbinding komt vanzelf terug.',
  }),
  'broker/bad-join-code': ({ message }) => ({
    cause: `De deelnamecode is niet bruikbaar: ${message}`,
    cure: 'Plak de hele code opnieuw in de node van de buurt, of vraag een nieuwe.',
  }),
  'broker/bad-settings': ({ message }) => ({
    cause: `De instellingen van de broker zijn niet bruikbaar: ${message}`,
    cure: 'Verbeter ze in de node van de buurt, en klik op "Deploy".',
  }),
};
