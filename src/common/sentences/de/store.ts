import type { Problems } from '../translation';

const RESTORE =
  'Prüfe den Datenträger, und spiele bei Bedarf ein Backup ein. Lösche die beiseitegelegte Datei, damit diese Meldung verschwindet.';

export const problems: Problems = {
  'store/disk-full': ({ location }) => ({
    cause: `Der Datenträger ist voll, deshalb lässt sich ${location} nicht speichern.`,
    cure: 'Schaffe Platz. Das Speichern geht von selbst weiter.',
  }),
  'store/cannot-save': ({ location, message }) => ({
    cause: `${location} lässt sich nicht schreiben: ${message}.`,
    cure: 'Prüfe den Datenträger, und ob der Benutzer von Node-RED dort schreiben darf. Das Speichern geht von selbst weiter.',
  }),
  'store/cannot-read': ({ location, message }) => ({
    cause: `${location} lässt sich nicht lesen: ${message}. Die Datei bleibt unverändert.`,
    cure: 'Prüfe den Datenträger, und ob der Benutzer von Node-RED die Datei lesen darf. Starte dann die Flows neu.',
  }),
  'store/state-too-new': ({ location }) => ({
    cause: `${location} wurde von einer neueren Version von Battery Commons gespeichert und bleibt unverändert.`,
    cure: 'Installiere diese Version wieder, oder spiele ein Backup der jetzigen Version ein.',
  }),
  'store/state-damaged': ({ location }) => ({
    cause: `Eine Zustandsdatei war beschädigt und wurde als ${location} beiseitegelegt. Ihre letzten Änderungen fehlen vielleicht.`,
    cure: RESTORE,
  }),
  'store/state-damaged/lost': ({ location }) => ({
    cause: `Eine Zustandsdatei war beschädigt und wurde als ${location} beiseitegelegt. Es gab keine intakte Kopie, deshalb fehlt ihr Inhalt.`,
    cure: RESTORE,
  }),
  'store/ledger-damaged': ({ location }) => ({
    cause: `Ein Teil des Kassenbuchs war beschädigt, und eine Kopie wurde als ${location} beiseitegelegt. Die intakten Zeilen gelten weiter.`,
    cure: 'Führe „battery-commons verify“ aus, und stelle die Datei aus einem Backup wieder her. Lösche die Kopie, damit diese Meldung verschwindet.',
  }),
  'store/state-locked': ({ directory, processId }) => ({
    cause: `Ein anderes Node-RED (Prozess ${processId}) belegt ${directory}, deshalb steuert dieses hier nichts.`,
    cure: 'Stoppe das andere, oder gib jedem ein eigenes Benutzerverzeichnis. Ist es beendet, übernimmt dieses binnen Sekunden.',
  }),
};
