import type { Problems, Reasons } from '../translation';
import { entityOf, roleOf, stateOf } from './common';

const USE_KNOWN_UNIT = 'Gebruik een meetwaarde voor vermogen of energie in W, kW, Wh, kWh of MWh.';
const NO_SURPLUS = 'Teruglevering telt daarom niet als overschot.';

export const reasons: Reasons = {
  'role/grid': 'netsensor',
  'role/grid-export': 'terugleversensor',
  'role/load': 'verbruikssensor',
  'role/pv': 'PV-sensor',
  'role/phase-1': 'sensor voor fase 1',
  'role/phase-2': 'sensor voor fase 2',
  'role/phase-3': 'sensor voor fase 3',
  'role/price': 'prijsentiteit',
  'role/export-price': 'terugleverprijsentiteit',
};

export const problems: Problems = {
  'metering/ha-not-chosen': ({ label, entityId }, format) => ({
    cause: `Als ${roleOf(label, format)} is ${entityId} ingesteld, maar er is geen verbinding met Home Assistant gekozen.`,
    cure: 'Kies er een in de node, of maak het veld leeg en stuur de meetwaarde in een bericht.',
  }),
  'metering/entity-missing': ({ label, entityId }, format) => ({
    cause: `Als ${roleOf(label, format)} is ${entityId} ingesteld, maar Home Assistant kent die entiteit niet.`,
    cure: 'Kies een bestaande entiteit in de node, of schakel deze in Home Assistant in.',
  }),
  'metering/entity-unavailable': ({ label, entityId, state }, format) => ({
    cause: `${entityOf(label, entityId, format)} ${stateOf(state)}.`,
    cure: 'Controleer het apparaat en de integratie in Home Assistant.',
  }),
  'metering/unknown-unit': ({ label, entityId, unit }, format) => ({
    cause: `${entityOf(label, entityId, format)} heeft de onbekende eenheid "${unit}".`,
    cure: USE_KNOWN_UNIT,
  }),
  'metering/unknown-unit/none': ({ label, entityId }, format) => ({
    cause: `${entityOf(label, entityId, format)} heeft geen eenheid.`,
    cure: USE_KNOWN_UNIT,
  }),
  'metering/implausible-reading': ({ label, entityId, value, unit, maxKw }, format) => ({
    cause: `${entityOf(label, entityId, format)} geeft "${value}" ${unit} aan, en dat is geen aannemelijk getal.`,
    cure: `Controleer de sensor en de eenheid: hoogstens ${format.number(maxKw)} kW geldt als aannemelijk.`,
  }),
  'metering/stale-reading': ({ label }, format) => ({
    cause: `Er is al een uur geen bericht met een meetwaarde gekomen (${roleOf(label, format)}).`,
    cure: 'Stuur er minstens elk uur een.',
  }),
  'metering/readings-contradict/meter-reversed': {
    cause: `Het vermogen van het huishouden daalt als een apparaat start, dus een sensor telt verkeerd om. ${NO_SURPLUS}`,
    cure: 'Controleer het teken van de net- of verbruikssensor en van de batterijvermogenssensor. Hun formulieren tonen wat ze meten.',
  },
  'metering/readings-contradict/load-negative': {
    cause: `De verbruikssensor blijft onder nul, wat bij verbruik niet kan. ${NO_SURPLUS}`,
    cure: 'Zet er een minteken voor. Toont hij de uitwisseling met het net, kies hem dan bij "Grid".',
  },
  'metering/readings-contradict/pv-negative': {
    cause: 'Volgens de PV-sensor verbruiken de panelen stroom, dus hij telt verkeerd om.',
    cure: 'Wijzig in het huishouden "Invert" onder "Solar".',
  },
  'metering/readings-contradict/night-export': {
    cause: `De meetwaarden tonen 's nachts teruglevering die geen enkele bron verklaart. ${NO_SURPLUS}`,
    cure: 'Controleer het teken van de netsensor en van de batterijvermogenssensor. Voeg voor een batterij een node toe, en kies de sensor van elke andere opwekker bij "Solar".',
  },
  'metering/readings-contradict/export-over-pv': {
    cause: 'De meetwaarden tonen meer teruglevering dan er volgens de PV-sensor wordt opgewekt.',
    cure: 'Zet de sensor van elke omvormer bij "Solar", en controleer het teken van de netsensor.',
  },
};
