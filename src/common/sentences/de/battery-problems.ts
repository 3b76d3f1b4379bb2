import type { Problems, ProblemValues } from '../translation';
import type { Format } from '../wording';

import { kw, modeOf } from './battery';

type Refusal = ProblemValues<'battery/command-not-taken'>;

const CHECK_BREAKER = 'Prüfe die Sicherung der Batterie, und ob der Wechselrichter eine Störung meldet.';
const CHECK_WRITING = 'Prüfe, ob seine Integration schreiben darf und ob nichts anderes ihn steuert.';
const PUT_BACK = 'Prüfe seine Integration, oder stelle seine Einstellungen von Hand zurück. Wir versuchen es weiter.';

const level = ({ entityId = '', isReserve }: ProblemValues<'battery/stale-reading/stuck'>): string =>
  isReserve ? 'Die Reserve' : `Der Ladestand ${entityId}`.trim();
const told = ({ mode, powerKw }: { mode: string; powerKw: number }, format: Format): string =>
  `Die Batterie bekam den Befehl ${modeOf(mode)}${powerKw > 0 ? ` mit ${kw(powerKw, format)}` : ''}`;
const notTaken = (mode: string, detail: string): string =>
  `Der Wechselrichter hat den Modus ${modeOf(mode)} nicht übernommen: ${detail}`;
const refusal = ({ mode, entityId, shown, wanted, message }: Refusal): string =>
  notTaken(
    mode,
    message ?? (entityId ? `${entityId} zeigt „${shown}“ statt „${wanted}“.` : 'Der Befehl ist fehlgeschlagen.'),
  );

export const problems: Problems = {
  'battery/no-power-reading': {
    cause:
      'Die Leistung der Batterie wird nicht gemessen. Ihre Energie lässt sich deshalb nicht buchen, und Befehle lassen sich nicht prüfen.',
    cure: 'Wähle ihren Leistungssensor oder ihre beiden Energiezähler, oder sende „power“ per Nachricht.',
  },
  'battery/unknown-unit': (values) => ({
    cause: `${level(values)} hat ${values.unit ? `die Einheit „${values.unit}“` : 'keine Einheit'}.`,
    cure: 'Nutze einen Messwert in %, Wh oder kWh.',
  }),
  'battery/implausible-reading/range': (values, format) => ({
    cause: `${level(values)} meldet „${values.shown}“ ${values.unit}, was bei einer Batterie mit ${format.number(values.capacityKwh)} kWh nicht sein kann.`,
    cure: 'Prüfe den Messwert, seine Einheit und die Kapazität.',
  }),
  'battery/implausible-reading/jump': (values) => ({
    cause: `${level(values)} ist weiter gesprungen, als die Batterie laden oder entladen kann.`,
    cure: 'Der Wert gilt, wenn er fünf Minuten anhält.',
  }),
  'battery/stale-reading/stuck': (values) => ({
    cause: `${level(values)} ändert sich nicht, obwohl die Batterie arbeitet.`,
    cure: 'Prüfe den Sensor und seine Integration.',
  }),
  'battery/stale-reading/no-message': ({ hasHadOne }) => ({
    cause: `${hasHadOne ? 'Seit einer Stunde' : 'Bisher'} kam keine Nachricht mit dem Ladestand.`,
    cure: 'Wähle seine Entität im Node, oder sende mindestens stündlich „state-of-charge“.',
  }),
  'battery/calendar-unreadable': ({ entityId, message }) => ({
    cause: `Die Stromabschaltungen in ${entityId} ließen sich nicht lesen: ${message}`,
    cure: 'Prüfe den Kalender in Home Assistant. Die bisher bekannten Abschaltungen gelten weiter.',
  }),
  'battery/battery-idle': {
    cause: 'Die Batterie tut seit einer Stunde nichts, obwohl sie Ladung hat und der Standort Netzstrom bezieht.',
    cure: CHECK_BREAKER,
  },
  'battery/battery-not-obeying/still': (values, format) => ({
    cause: `${told(values, format)}, tut aber nichts.`,
    cure: CHECK_BREAKER,
  }),
  'battery/battery-not-obeying/moving': (values, format) => ({
    cause: `${told(values, format)}, ${values.measuredKw > 0 ? 'lädt' : 'entlädt'} aber mit ${kw(Math.abs(values.measuredKw), format)}.`,
    cure: 'Prüfe, ob das Vorzeichen ihrer Leistung umgekehrt werden muss und ob nichts anderes sie steuert.',
  }),
  'battery/battery-not-obeying/excess': (values, format) => ({
    cause: `${told(values, format)}, tut das aber mit ${kw(Math.abs(values.measuredKw), format)}.`,
    cure: 'Prüfe die Einheit ihrer Leistungsvorgabe. Ist sie in Ampere, prüfe die Spannung der Batterie im Node.',
  }),
  'battery/write-cap': ({ maxWritesPerDay }) => ({
    cause: `Die ${maxWritesPerDay} Schreibvorgänge des Wechselrichters für heute sind aufgebraucht.`,
    cure: 'Die Steuerung geht um Mitternacht weiter. Erhöhe die Zahl, wenn der Wechselrichter mehr verträgt.',
  }),
  'battery/cannot-command': ({ message }) => ({
    cause: `Die Batterie lässt sich nicht steuern: ${message}`,
    cure: 'Vergleiche die Entitäten und Optionen im Node der Batterie mit Home Assistant.',
  }),
  'battery/cannot-command/unavailable': ({ entityId }) => ({
    cause: `${entityId} ist nicht verfügbar, deshalb lässt sich die bisherige Einstellung nicht speichern.`,
    cure: 'Prüfe den Wechselrichter und seine Integration in Home Assistant.',
  }),
  'battery/cannot-command/no-scale': ({ entityId, sensorId }) => ({
    cause: `${sensorId} meldet nichts, deshalb lässt sich eine Leistung nicht in die Einheit von ${entityId} umrechnen.`,
    cure: 'Prüfe diesen Sensor in Home Assistant.',
  }),
  'battery/cannot-command/voltage': ({ entityId, amps, volts, powerKw }, format) => ({
    cause: `${entityId} erlaubt ${format.number(amps)} A, was bei ${format.number(volts)} V weit unter den ${kw(powerKw, format)} der Batterie liegt. Vielleicht ist es eine Hochvoltbatterie.`,
    cure: 'Wähle den Spannungssensor der Batterie im Node, oder trage ihre Spannung unter „Advanced“ ein.',
  }),
  'battery/cannot-restore/no-limit': ({ entityId, shown }) => ({
    cause: `${entityId} meldet ${shown}, was „keine Grenze“ oder ein Lesefehler sein kann. ${shown} zurückzuschreiben würde die Batterie sperren.`,
    cure: 'Stelle den Wert einmal auf die volle Leistung des Wechselrichters. Die Steuerung beginnt dann von selbst.',
  }),
  'battery/cannot-restore/range': ({ entityId, shown, min, max }, format) => ({
    cause: `${entityId} meldet ${shown}, erlaubt aber nur ${format.number(min)} bis ${format.number(max)}. Deine Einstellung ließe sich deshalb nicht wiederherstellen.`,
    cure: 'Stelle einmal einen Wert in diesem Bereich ein, bei einer Grenze die volle Leistung der Batterie. Die Steuerung beginnt dann von selbst.',
  }),
  'battery/cannot-restore/option': ({ entityId, shown }) => ({
    cause: `${entityId} zeigt „${shown}“, was sich nicht auswählen lässt. Deine Einstellung ließe sich deshalb nicht wiederherstellen.`,
    cure: 'Wähle die Option, die im Normalbetrieb gelten soll. Die Steuerung beginnt dann von selbst.',
  }),
  'battery/command-not-taken': (values) => ({
    cause: refusal(values),
    cure: CHECK_WRITING,
  }),
  'battery/command-not-taken/no-action': ({ mode, action }) => ({
    cause: notTaken(mode, `Home Assistant kennt die Aktion ${action} nicht.`),
    cure: 'Erlaube der Integration das Schreiben. Der Hinweis zur Vorlage im Node nennt die Modelle, die sich nicht steuern lassen.',
  }),
  'battery/command-not-taken/unavailable': ({ mode, entityId }) => ({
    cause: notTaken(mode, `${entityId} ist nicht verfügbar.`),
    cure: CHECK_WRITING,
  }),
  'battery/command-not-taken/not-saved': ({ mode }) => ({
    cause: notTaken(mode, 'Deine Einstellungen ließen sich vorher nicht speichern.'),
    cure: CHECK_WRITING,
  }),
  'battery/normal-not-restored': (values) => ({
    cause: refusal(values),
    cure: PUT_BACK,
  }),
  'battery/normal-not-restored/unavailable': ({ mode, entityId }) => ({
    cause: notTaken(mode, `${entityId} ist nicht verfügbar.`),
    cure: PUT_BACK,
  }),
  'battery/normal-not-restored/disconnected': {
    cause: notTaken('normal', 'Home Assistant war nicht verbunden, als der Node gestoppt wurde.'),
    cure: PUT_BACK,
  },
};
