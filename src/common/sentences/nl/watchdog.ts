import type { Problems, Reasons } from '../translation';
import { stateOf } from './common';

const NO_RELEASE = 'Als Node-RED uitvalt, wordt er dus niets vrijgegeven.';

export const reasons: Reasons = {
  'watchdog/may-not-create': 'hij ontbreekt, en het token mag hem niet aanmaken',
  'watchdog/disabled': 'hij is uitgeschakeld of hernoemd',
  'watchdog/not-active': ({ state }) => (state === undefined ? 'hij ontbreekt' : `hij ${stateOf(state)}`),
  'watchdog/call-failed': ({ message }) => message,
};

export const problems: Problems = {
  'watchdog/no-heartbeat': ({ entityId, why }, format) => ({
    cause: `De hartslag ${entityId} loopt niet (${format.reason(why)}). ${NO_RELEASE}`,
    cure: 'Gebruik het token van een beheerder, of maak in Home Assistant een timerhelper met die entiteits-ID aan.',
  }),
  'watchdog/shared-heartbeat': ({ entityId }) => ({
    cause: `Iets anders vernieuwt ${entityId} ook. De watchdog zou het dus niet merken als deze Node-RED uitvalt.`,
    cure: 'Geef elke verbinding met Home Assistant een eigen hartslagtimer en watchdog-automatisering.',
  }),
  'watchdog/no-watchdog': ({ entityId }) => ({
    cause: `Geen actieve automatisering bewaakt ${entityId}. ${NO_RELEASE}`,
    cure: 'Open in Home Assistant "Instellingen", "Automatiseringen & scènes", "Blueprints", kies "Battery Commons watchdog" en sla op.',
  }),
  'watchdog/no-watchdog/gap': ({ entityIds }) => ({
    cause: `De watchdog-automatisering dekt ${entityIds.join(', ')} niet.`,
    cure: 'Open de automatisering in Home Assistant, en vul aan wat ontbreekt.',
  }),
  'watchdog/no-watchdog/outdated': ({ entityIds }) => ({
    cause: `De blueprint van de watchdog komt uit een eerdere versie, is bewerkt en kan ${entityIds.join(', ')} niet terugzetten.`,
    cure: 'Vervang blueprints/automation/battery_commons/watchdog.yaml in Home Assistant door die van deze versie, en herlaad de automatiseringen.',
  }),
  'watchdog/watchdog-unseen': ({ message }) => ({
    cause: `Home Assistant heeft zijn automatiseringen niet getoond (${message}), dus de watchdog kon niet worden gecontroleerd.`,
    cure: 'Gebruik het token van een beheerder.',
  }),
  'watchdog/hold-unmarked': ({ entityId, mark }) => ({
    cause: `De helper ${mark} kon niet worden ingesteld. De watchdog weet dus niet dat ${entityId} wordt tegengehouden.`,
    cure: 'Schakel die helper in Home Assistant in, of gebruik het token van een beheerder.',
  }),
};
