import type { Problems } from '../translation';
import type { Format } from '../wording';

const DECIDE = 'Gib die Gutschrift dann im Dashboard frei, oder lehne sie ab.';
const CORRECT = 'Korrigiere seine Energie im Dashboard anhand seines Stromzählers.';
const COMMON_LOAD = 'Ist es Allgemeinstrom, trage ihn im Koordinator unter „Common load“ ein.';

const nothingBooked = (message: string): string =>
  `Es wird nichts gebucht, und das Kassenbuch bleibt unverändert: ${message}.`;
const withheld = (exportKwh: number, amount: number, format: Format): string =>
  `Die Gutschrift von ${format.money(amount)} für ${format.number(exportKwh, 1)} kWh wird einbehalten.`;
const gap = (gapKwh: number, format: Format): string =>
  `In den letzten 24 Stunden hat der Hauptzähler ${format.number(gapKwh, 1)} kWh mehr gezählt als die Haushalte und die Batterie.`;

export const problems: Problems = {
  'ledger/state-too-new': ({ message }) => ({
    cause: nothingBooked(message),
    cure: 'Installiere diese Version wieder.',
  }),
  'ledger/cannot-read': ({ message }) => ({
    cause: nothingBooked(message),
    cure: 'Prüfe den Datenträger, und ob der Benutzer von Node-RED die Datei lesen darf.',
  }),
  'ledger/clock-behind-ledger': ({ untilMs }, format) => ({
    cause: `Das Kassenbuch reicht bis ${format.dateAndTime(untilMs, 'UTC')} und damit weiter als die Uhr dieses Rechners. Deshalb wird nichts gebucht.`,
    cure: 'Stelle die Uhr. Ging sie vorher vor, verschiebe die Dateien des Kassenbuchs mit künftigem Datum an einen anderen Ort.',
  }),
  'ledger/export-withheld/unreceived': ({ name, exportKwh, amount }, format) => ({
    cause: `Der Hauptzähler zeigt, dass gemeldete Einspeisung nirgends ankam, vermutlich von ${name}. ${withheld(exportKwh, amount, format)}`,
    cure: `Prüfe Sensor und Vorzeichen bei diesem Haushalt und beim Hauptzähler. ${COMMON_LOAD} ${DECIDE}`,
  }),
  'ledger/export-withheld/over-limit': ({ name, exportKwh, amount }, format) => ({
    cause: `${name} meldet mehr Einspeisung, als die eigene Grenze erlaubt. ${withheld(exportKwh, amount, format)}`,
    cure: `Prüfe den Sensor dieses Haushalts und seine Grenzen in der Mitgliederliste. ${DECIDE}`,
  }),
  'ledger/beyond-connection': ({ name, connectionKw }, format) => ({
    cause: `${name} meldet mehr, als der Anschluss mit ${format.number(connectionKw, 1)} kW hergibt. Abgerechnet wird wie gemeldet.`,
    cure: `Prüfe Sensor und Einheit dieses Haushalts und seine Grenze in der Mitgliederliste. ${CORRECT}`,
  }),
  'ledger/repeated-baselines': ({ name }) => ({
    cause: `${name} beginnt immer wieder neu zu zählen. Ein Teil der Energie steht deshalb vielleicht auf keiner Abrechnung.`,
    cure: `Prüfe, ob das Node-RED dieses Haushalts speichern kann und seine Dateien behält. ${CORRECT}`,
  }),
  'ledger/readings-refused': ({ name }) => ({
    cause: `Die Zählerstände von ${name} fallen immer wieder oder steigen unmöglich schnell. Die Energie wird deshalb nicht gebucht.`,
    cure: `Prüfe Sensor und Einheit dieses Haushalts. ${CORRECT}`,
  }),
  'ledger/unexplained-gap': ({ gapKwh }, format) => ({
    cause: `${gap(gapKwh, format)} Das ist mehr als der Allgemeinstrom, und kein Haushalt fällt auf.`,
    cure: `Vergleiche die Abrechnung jedes Haushalts mit seinem Stromzähler. ${COMMON_LOAD}`,
  }),
  'ledger/unexplained-gap/use-fell': ({ gapKwh, name }, format) => ({
    cause: `${gap(gapKwh, format)} Das ist mehr als der Allgemeinstrom, und der von ${name} gemeldete Verbrauch ist gesunken.`,
    cure: `Prüfe den Sensor dieses Haushalts. ${CORRECT} ${COMMON_LOAD}`,
  }),
  'ledger/unexplained-gap/meter-still': ({ gapKwh, name }, format) => ({
    cause: `${gap(gapKwh, format)} Der Zähler von ${name} hat seit einem halben Tag nichts gezählt.`,
    cure: `Prüfe den Sensor dieses Haushalts. ${CORRECT} ${COMMON_LOAD}`,
  }),
};
