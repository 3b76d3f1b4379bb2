import type { Problems } from '../translation';
import type { Format } from '../wording';

const DECIDE = 'Geef het tegoed daarna vrij op het dashboard, of wijs het af.';
const CORRECT = 'Corrigeer de energie op het dashboard aan de hand van de eigen stroommeter.';
const COMMON_LOAD = 'Is het gemeenschappelijk verbruik, vul dan "Common load" in bij de coördinator.';

const nothingBooked = (message: string): string =>
  `Er wordt niets geboekt, en het kasboek blijft ongewijzigd: ${message}.`;
const withheld = (exportKwh: number, amount: number, format: Format): string =>
  `Het tegoed van ${format.money(amount)} voor ${format.number(exportKwh, 1)} kWh wordt ingehouden.`;
const gap = (gapKwh: number, format: Format): string =>
  `De afgelopen 24 uur telde de hoofdmeter ${format.number(gapKwh, 1)} kWh meer dan de huishoudens en de batterij.`;

export const problems: Problems = {
  'ledger/state-too-new': ({ message }) => ({
    cause: nothingBooked(message),
    cure: 'Installeer die versie opnieuw.',
  }),
  'ledger/cannot-read': ({ message }) => ({
    cause: nothingBooked(message),
    cure: 'Controleer de schijf, en of de gebruiker van Node-RED het bestand mag lezen.',
  }),
  'ledger/clock-behind-ledger': ({ untilMs }, format) => ({
    cause: `Het kasboek loopt tot ${format.dateAndTime(untilMs, 'UTC')}, en dat is later dan de klok van deze computer. Daarom wordt er niets geboekt.`,
    cure: 'Zet de klok gelijk. Liep die eerder voor, verplaats dan de kasboekbestanden met een datum in de toekomst.',
  }),
  'ledger/export-withheld/unreceived': ({ name, exportKwh, amount }, format) => ({
    cause: `De hoofdmeter laat zien dat gemelde teruglevering nergens aankwam, waarschijnlijk van ${name}. ${withheld(exportKwh, amount, format)}`,
    cure: `Controleer de sensor en het teken bij dat huishouden en bij de hoofdmeter. ${COMMON_LOAD} ${DECIDE}`,
  }),
  'ledger/export-withheld/over-limit': ({ name, exportKwh, amount }, format) => ({
    cause: `${name} meldt meer teruglevering dan de eigen limiet toelaat. ${withheld(exportKwh, amount, format)}`,
    cure: `Controleer de sensor van dat huishouden, en de limieten in de ledenlijst. ${DECIDE}`,
  }),
  'ledger/beyond-connection': ({ name, connectionKw }, format) => ({
    cause: `${name} meldt meer dan de aansluiting van ${format.number(connectionKw, 1)} kW aankan. Er wordt afgerekend zoals gemeld.`,
    cure: `Controleer de sensor en de eenheid van dat huishouden, en de limiet in de ledenlijst. ${CORRECT}`,
  }),
  'ledger/repeated-baselines': ({ name }) => ({
    cause: `${name} begint steeds opnieuw te tellen. Een deel van de energie staat daardoor misschien op geen enkele afrekening.`,
    cure: `Controleer of de Node-RED van dat huishouden kan opslaan en zijn bestanden bewaart. ${CORRECT}`,
  }),
  'ledger/readings-refused': ({ name }) => ({
    cause: `De meterstanden van ${name} dalen steeds, of stijgen onmogelijk snel. De energie wordt daarom niet geboekt.`,
    cure: `Controleer de sensor en de eenheid van dat huishouden. ${CORRECT}`,
  }),
  'ledger/unexplained-gap': ({ gapKwh }, format) => ({
    cause: `${gap(gapKwh, format)} Dat is meer dan het gemeenschappelijk verbruik, en geen huishouden valt op.`,
    cure: `Vergelijk de afrekening van elk huishouden met de eigen stroommeter. ${COMMON_LOAD}`,
  }),
  'ledger/unexplained-gap/use-fell': ({ gapKwh, name }, format) => ({
    cause: `${gap(gapKwh, format)} Dat is meer dan het gemeenschappelijk verbruik, en het verbruik dat ${name} meldt is gedaald.`,
    cure: `Controleer de sensor van dat huishouden. ${CORRECT} ${COMMON_LOAD}`,
  }),
  'ledger/unexplained-gap/meter-still': ({ gapKwh, name }, format) => ({
    cause: `${gap(gapKwh, format)} De meter van ${name} heeft al een halve dag niets geteld.`,
    cure: `Controleer de sensor van dat huishouden. ${CORRECT} ${COMMON_LOAD}`,
  }),
};
