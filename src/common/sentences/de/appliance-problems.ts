import type { Problems, ProblemValues } from '../translation';
import type { Format } from '../wording';
import { entityOf } from './common';

const unreadable = (
  { role, entityId, state }: ProblemValues<'appliance/unusable-entity/flag'>,
  format: Format,
): string => `${entityOf(role, entityId, format)} meldet „${state}“.`;

export const problems: Problems = {
  'appliance/deadline-missed': {
    cause: 'Seine Frist ist nicht zu halten, deshalb läuft es, sobald es darf.',
    cure: 'Wenn das öfter vorkommt, setze eine spätere Frist oder einen kleineren Bedarf, oder erweitere die erlaubten Zeiten.',
  },
  'appliance/nothing-ran': {
    cause: 'Es wurde freigegeben, verbraucht aber keinen Strom.',
    cure: 'Starte es noch einmal von Hand. Wenn es ohne Strom sein Programm vergisst, nutze eine Startaktion statt der Steckdose.',
  },
  'appliance/nothing-ran/stalled': {
    cause: 'Es ist eingeschaltet, verbraucht aber keinen Strom.',
    cure: 'Prüfe das Gerät, seine Sicherung und seinen Leistungssensor.',
  },
  'appliance/switch-not-obeying': {
    cause: 'Sein Schalter hat unseren Befehl nicht bestätigt.',
    cure: 'Prüfe die Steckdose und ihre Verbindung.',
  },
  'appliance/left-off': {
    cause:
      'Es wurde vor über einem Tag von Hand ausgeschaltet, und wir schalten nie ein, was ein Mensch ausgeschaltet hat.',
    cure: 'Schalte es ein, oder sende „resume“.',
  },
  'appliance/floor-unseen': {
    cause: 'Sein Mindestwert-Sensor meldet nichts, deshalb wird es nicht zurückgehalten.',
    cure: 'Prüfe den Sensor, oder sende mindestens stündlich „floor“.',
  },
  'appliance/over-power-limit': {
    cause: 'Es braucht mehr Leistung, als die Grenze des Haushalts erlaubt.',
    cure: 'Korrigiere die Leistung oder Phase des Geräts, oder die Grenze des Haushalts.',
  },
  'appliance/no-power-reading': {
    cause: 'Der Start eines Programms wird an der Leistung erkannt, doch es gibt keinen Messwert.',
    cure: 'Wähle den Leistungssensor der Steckdose, oder sende Nachrichten mit „power“.',
  },
  'appliance/command-refused': ({ action, entityId, message }) => ({
    cause: `Home Assistant hat ${action} für ${entityId} abgelehnt: ${message}`,
    cure: 'Probiere diese Aktion in den Entwicklerwerkzeugen aus, und prüfe das Gerät.',
  }),
  'appliance/slow-power-sensor': {
    cause:
      'Sein Leistungssensor meldet sich erst nach Minuten. Ein Start wird deshalb zu spät erkannt, und es läuft sofort.',
    cure: 'Lass die Steckdose binnen Sekunden melden, oder nutze eine Startaktion.',
  },
  'appliance/opens-under-load': {
    cause:
      'Es heizt von der ersten Sekunde an. Seine Steckdose schaltet deshalb unter Volllast ab, was die Kontakte verschleißt.',
    cure: 'Nutze eine Steckdose oder ein Schütz, das für diese Last ausgelegt ist, oder eine Startaktion.',
  },
  'appliance/unusable-entity/status': (values, format) => ({
    cause: unreadable(values, format),
    cure: 'Wähle eine Entität, die an oder aus meldet, oder trage ihre Wörter für „kein Auto“ unter „Unplugged when“ ein.',
  }),
  'appliance/unusable-entity/no-off-option': ({ role, entityId, options }, format) => ({
    cause: `${entityOf(role, entityId, format)} hat keine Option, die eindeutig „aus“ bedeutet (${options.join(', ')}).`,
    cure: 'Trage die Option, die das Gerät zurückhält, unter „Off option“ ein, oder wähle die Wallbox im Node.',
  }),
  'appliance/unusable-entity/no-on-option': ({ role, entityId, options }, format) => ({
    cause: `${entityOf(role, entityId, format)} ist aus, und der übliche Modus ist nicht bekannt (${options.join(', ')}).`,
    cure: 'Schalte einmal in diesen Modus, oder trage ihn unter „On option“ ein.',
  }),
  'appliance/unusable-entity/option': ({ role, entityId, option, options }, format) => ({
    cause: `${entityOf(role, entityId, format)} lässt sich nicht auf „${option}“ stellen.`,
    cure: `Nutze eine dieser Optionen: ${options.join(', ')}.`,
  }),
  'appliance/unusable-entity/flag': (values, format) => ({
    cause: unreadable(values, format),
    cure: 'Wähle eine Entität, die an oder aus meldet.',
  }),
  'appliance/unusable-entity/number': (values, format) => ({
    cause: unreadable(values, format),
    cure: 'Wähle eine Entität, die eine Zahl meldet.',
  }),
  'appliance/unusable-entity/deadline': (values, format) => ({
    cause: unreadable(values, format),
    cure: `Wähle eine Entität, die eine Uhrzeit wie 07:00, ein Datum mit Uhrzeit oder bis zu ${values.hours} Stunden als Zahl meldet.`,
  }),
  'appliance/unusable-entity/unit': ({ role, entityId, unit, setUnit }, format) => ({
    cause: `${entityOf(role, entityId, format)} hat die Einheit „${unit}“, der Node ist aber auf ${setUnit} eingestellt.`,
    cure: 'Wähle eine Zahl in A, W oder kW und die passende Einheit.',
  }),
  'appliance/unusable-entity/range': ({ role, entityId, min, max, setMin, setMax }, format) => ({
    cause: `${entityOf(role, entityId, format)} erlaubt ${format.number(min)} bis ${format.number(max)}, der Node ist aber auf ${format.number(setMin)} bis ${format.number(setMax)} eingestellt.`,
    cure: 'Setze Minimum und Maximum des Nodes in diesen Bereich.',
  }),
};
