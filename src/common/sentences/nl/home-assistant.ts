import type { Problems } from '../translation';

const EXAMPLE = 'zoals http://homeassistant.local:8123';
const CORRECT_IT = 'Verbeter dit in de verbinding met Home Assistant, en klik op "Deploy".';
const CHECK_URL = 'Controleer of het draait, en de URL met de poort en http of https. We blijven het proberen.';
const NEW_TOKEN =
  'Open in Home Assistant je profiel, dan "Beveiliging", en maak een toegangstoken met lange levensduur aan. ' +
  'Plak het in de verbinding met Home Assistant, en klik op "Deploy".';

const unreachable = (address: string, why: string): string =>
  `Home Assistant op ${address} is niet bereikbaar: ${why}.`;

export const problems: Problems = {
  'ha/home-assistant-settings': ({ message }) => ({
    cause: `De instellingen voor Home Assistant zijn niet bruikbaar: ${message}`,
    cure: CORRECT_IT,
  }),
  'ha/home-assistant-settings/bad-url': {
    cause: `De URL van Home Assistant is geen adres ${EXAMPLE}.`,
    cure: CORRECT_IT,
  },
  'ha/home-assistant-settings/no-url': {
    cause: `Buiten de Node-RED-add-on van Home Assistant heeft de verbinding een URL nodig, ${EXAMPLE}.`,
    cure: CORRECT_IT,
  },
  'ha/home-assistant-token/missing': {
    cause: 'De verbinding met Home Assistant heeft geen bruikbaar toegangstoken.',
    cure: NEW_TOKEN,
  },
  'ha/home-assistant-token/refused': ({ address }) => ({
    cause: `Home Assistant op ${address} heeft het toegangstoken geweigerd.`,
    cure: NEW_TOKEN,
  }),
  'ha/home-assistant-starting': ({ address }) => ({
    cause: `Home Assistant op ${address} is aan het starten of stoppen.`,
    cure: 'Zodra het draait, gaan we vanzelf verder.',
  }),
  'ha/home-assistant-certificate': ({ address, fault }) => ({
    cause: `Het TLS-certificaat van Home Assistant op ${address} wordt niet vertrouwd (${fault}).`,
    cure: 'Gebruik de naam waarvoor het certificaat is gemaakt, vernieuw het, of geef je eigen CA-bestand op in NODE_EXTRA_CA_CERTS.',
  }),
  'ha/home-assistant-unreachable/lost': ({ address }) => ({
    cause: `De verbinding met Home Assistant op ${address} is verbroken.`,
    cure: 'Controleer of het draait. We maken vanzelf opnieuw verbinding.',
  }),
  'ha/home-assistant-unreachable/no-tls': ({ address }) => ({
    cause: unreachable(address, 'het gebruikt geen TLS'),
    cure: 'Begin de URL met http://.',
  }),
  'ha/home-assistant-unreachable/unknown-name': ({ address }) => ({
    cause: unreachable(address, 'de naam is onbekend'),
    cure: 'Controleer de spelling van de URL, of gebruik het IP-adres.',
  }),
  'ha/home-assistant-unreachable/forbidden': ({ address }) => ({
    cause: unreachable(address, 'het weert deze computer (HTTP 403)'),
    cure: 'Haal deze computer uit ip_bans.yaml en herstart Home Assistant, of controleer de proxy ervoor.',
  }),
  'ha/home-assistant-unreachable/no-websocket': ({ address, fault }) => ({
    cause: unreachable(address, `wat daar antwoordt, is niet de WebSocket-API (${fault})`),
    cure: 'Gebruik het adres waarmee Home Assistant in een browser opent. Een proxy ervoor moet WebSockets doorgeven.',
  }),
  'ha/home-assistant-unreachable/refused': ({ address }) => ({
    cause: unreachable(address, 'de verbinding is geweigerd'),
    cure: CHECK_URL,
  }),
  'ha/home-assistant-unreachable/silent': ({ address }) => ({
    cause: unreachable(address, 'het antwoordt niet'),
    cure: CHECK_URL,
  }),
  'ha/home-assistant-unreachable': ({ address, fault }) => ({
    cause: unreachable(address, `de verbinding is mislukt (${fault})`),
    cure: CHECK_URL,
  }),
  'ha/ha-connecting': {
    cause: 'Home Assistant heeft nog niet geantwoord.',
    cure: 'Dit gaat vanzelf over.',
  },
  'ha/home-broker': ({ problem }, format) => ({
    cause: `Onze entiteiten bereiken Home Assistant niet. ${format.problem(problem).cause}`,
    cure:
      problem.code === 'broker-login'
        ? 'Controleer de gebruiker en het wachtwoord van de broker in de verbinding met Home Assistant.'
        : format.problem(problem).cure,
  }),
};
