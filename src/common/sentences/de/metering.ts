import type { Problems, Reasons } from '../translation';
import { entityOf, roleOf, stateOf } from './common';

const USE_KNOWN_UNIT = 'Nutze einen Messwert für Leistung oder Energie in W, kW, Wh, kWh oder MWh.';
const NO_SURPLUS = 'Einspeisung gilt deshalb nicht als Überschuss.';

export const reasons: Reasons = {
  'role/grid': 'Netzsensor',
  'role/grid-export': 'Einspeisesensor',
  'role/load': 'Verbrauchssensor',
  'role/pv': 'PV-Sensor',
  'role/phase-1': 'Sensor für Phase 1',
  'role/phase-2': 'Sensor für Phase 2',
  'role/phase-3': 'Sensor für Phase 3',
  'role/price': 'Preis-Entität',
  'role/export-price': 'Einspeisepreis-Entität',
};

export const problems: Problems = {
  'metering/ha-not-chosen': ({ label, entityId }, format) => ({
    cause: `Als ${roleOf(label, format)} ist ${entityId} eingetragen, aber es ist keine Verbindung zu Home Assistant ausgewählt.`,
    cure: 'Wähle eine im Node aus, oder leere das Feld und sende den Messwert per Nachricht.',
  }),
  'metering/entity-missing': ({ label, entityId }, format) => ({
    cause: `Als ${roleOf(label, format)} ist ${entityId} eingetragen, aber Home Assistant kennt diese Entität nicht.`,
    cure: 'Wähle im Node eine vorhandene Entität, oder aktiviere diese in Home Assistant.',
  }),
  'metering/entity-unavailable': ({ label, entityId, state }, format) => ({
    cause: `${entityOf(label, entityId, format)} ist ${stateOf(state)}.`,
    cure: 'Prüfe das Gerät und seine Integration in Home Assistant.',
  }),
  'metering/unknown-unit': ({ label, entityId, unit }, format) => ({
    cause: `${entityOf(label, entityId, format)} hat die unbekannte Einheit „${unit}“.`,
    cure: USE_KNOWN_UNIT,
  }),
  'metering/unknown-unit/none': ({ label, entityId }, format) => ({
    cause: `${entityOf(label, entityId, format)} hat keine Einheit.`,
    cure: USE_KNOWN_UNIT,
  }),
  'metering/implausible-reading': ({ label, entityId, value, unit, maxKw }, format) => ({
    cause: `${entityOf(label, entityId, format)} meldet „${value}“ ${unit}, und das ist keine plausible Zahl.`,
    cure: `Prüfe den Sensor und seine Einheit: Als plausibel gelten höchstens ${format.number(maxKw)} kW.`,
  }),
  'metering/stale-reading': ({ label }, format) => ({
    cause: `Seit einer Stunde kam keine Nachricht mit einem Messwert (${roleOf(label, format)}).`,
    cure: 'Sende mindestens stündlich eine.',
  }),
  'metering/readings-contradict/meter-reversed': {
    cause: `Die Leistung des Haushalts sinkt, wenn ein Gerät startet, also zählt ein Sensor verkehrt herum. ${NO_SURPLUS}`,
    cure: 'Prüfe das Vorzeichen des Netz- oder Verbrauchssensors und des Batterie-Leistungssensors. Ihre Formulare zeigen, was sie messen.',
  },
  'metering/readings-contradict/load-negative': {
    cause: `Der Verbrauchssensor bleibt unter null, was kein Verbrauch kann. ${NO_SURPLUS}`,
    cure: 'Setze ein Minuszeichen davor. Zeigt er den Austausch mit dem Netz, wähle ihn unter „Grid“.',
  },
  'metering/readings-contradict/pv-negative': {
    cause: 'Laut PV-Sensor verbrauchen die Module Strom, also zählt er verkehrt herum.',
    cure: 'Ändere im Haushalt „Invert“ unter „Solar“.',
  },
  'metering/readings-contradict/night-export': {
    cause: `Die Messwerte zeigen nachts eine Einspeisung, die keine Quelle erklärt. ${NO_SURPLUS}`,
    cure: 'Prüfe das Vorzeichen des Netzsensors und des Batterie-Leistungssensors. Füge für eine Batterie einen Node hinzu, und wähle den Sensor jedes anderen Erzeugers unter „Solar“.',
  },
  'metering/readings-contradict/export-over-pv': {
    cause: 'Die Messwerte zeigen mehr Einspeisung, als laut PV-Sensor erzeugt wird.',
    cure: 'Trage den Sensor jedes Wechselrichters unter „Solar“ ein, und prüfe das Vorzeichen des Netzsensors.',
  },
};
