import type { Reasons } from '../translation';
import type { Format } from '../wording';

const MODES: Record<string, string> = { normal: 'normaal', hold: 'vasthouden', charge: 'laden', discharge: 'ontladen' };
export const modeOf = (mode: string): string => `"${MODES[mode] ?? mode}"`;
export const kw = (powerKw: number, format: Format): string => `${format.number(Math.round(powerKw * 10) / 10)} kW`;
const worthLater = (perKwh: number, format: Format): string =>
  `een opgeslagen kWh is later ${format.price(perKwh, 3)} waard`;

export const reasons: Reasons = {
  'battery/self-consumption': 'Werkt normaal: overschot opslaan en de huishoudens voorzien is nu het beste.',
  'battery/no-contribution':
    'Houdt de lading vast: de huishoudens die energie nodig hebben, hebben hun inbreng opgebruikt.',
  'battery/nothing-to-cover': 'Houdt de lading vast: de huishoudens hebben nu niets uit de batterij nodig.',
  'battery/save-for-later': ({ importPrice, storedValuePerKwh }, format) =>
    `Houdt de lading vast: netstroom kost nu ${format.price(importPrice, 3)}, en ${worthLater(storedValuePerKwh, format)}.`,
  'battery/cover-site': ({ powerKw, importPrice }, format) =>
    `Ontlaadt met ${kw(powerKw, format)} voor de huishoudens, want netstroom kost ${format.price(importPrice, 3)}.`,
  'battery/sell': ({ powerKw, exportPrice, storedValuePerKwh }, format) =>
    `Ontlaadt met ${kw(powerKw, format)}: terugleveren brengt nu ${format.price(exportPrice, 3)} op, en ${worthLater(storedValuePerKwh, format)}.`,
  'battery/cheap-grid': ({ powerKw, importPrice, storedValuePerKwh }, format) =>
    `Laadt met ${kw(powerKw, format)}: netstroom kost nu ${format.price(importPrice, 3)}, en ${worthLater(storedValuePerKwh, format)}.`,
  'battery/store-surplus': ({ powerKw }, format) =>
    `Laadt met ${kw(powerKw, format)} uit het overschot van de huishoudens.`,
  'battery/room-for-peak': ({ powerKw }, format) =>
    `Laadt met slechts ${kw(powerKw, format)}, om ruimte te houden voor zonnestroom die niet teruggeleverd kan worden.`,
  'battery/export-surplus': ({ powerKw, exportPrice }, format) =>
    `Laadt met slechts ${kw(powerKw, format)}: teruggeleverde zonnestroom brengt nu ${format.price(exportPrice, 3)} op, en de batterij kan later vol raken.`,
  'battery/backup-charge/asked': 'Laadt de gevraagde noodreserve op.',
  'battery/backup-charge/power-cut': ({ startMs, timeZone }, format) =>
    `Laadt de noodreserve op voor de stroomonderbreking om ${format.time(startMs, timeZone)}.`,
  'battery/backup-hold/asked': 'Houdt de gevraagde noodreserve vast.',
  'battery/backup-hold/power-cut': ({ startMs, timeZone }, format) =>
    `Houdt de noodreserve vast voor de stroomonderbreking om ${format.time(startMs, timeZone)}.`,
  'battery/at-reserve': 'Houdt de lading vast: de batterij heeft alleen nog de reserve.',
  'battery/near-reserve': 'Werkt normaal: de batterij zit dicht bij de reserve.',
  'battery/outage': 'Werkt normaal: de reserve is bedoeld voor deze stroomonderbreking.',
  'battery/power-limit/slower': 'Laadt langzamer: andere verbruikers hebben de ruimte onder een vermogenslimiet nodig.',
  'battery/power-limit/stopped':
    'Laadt niet uit het net: andere verbruikers hebben de ruimte onder een vermogenslimiet nodig.',
  'battery/power-limit/supplying': 'Werkt normaal: het verbruik is hoger dan een vermogenslimiet toelaat.',
  'battery/import-limit': 'Werkt normaal: de gevraagde modus zou de afnamelimiet overschrijden.',
  'battery/by-request': ({ mode, minutes }, format) =>
    `Met een bericht voor ${format.number(minutes)} minuten op ${modeOf(mode)} gezet.`,
  'battery/full-power-only': ({ mode }) =>
    mode === 'hold'
      ? 'Houdt de lading vast: deze omvormer laadt alleen op vol vermogen, en dat is nu te veel.'
      : 'Werkt normaal: deze omvormer ontlaadt alleen op vol vermogen, en dat is nu te veel.',
  'role/state-of-charge': 'laadniveau',
  'role/battery-power': 'batterijvermogenssensor',
  'role/charging-meter': 'laadmeter',
  'role/discharging-meter': 'ontlaadmeter',
  'role/power-cut-calendar': 'kalender met stroomonderbrekingen',
  'battery/starting': 'Werkt normaal.',
  'battery/stopped': 'Werkt weer normaal: de node is gestopt.',
  'battery/restarted': 'Werkt weer normaal: de sturing was onderbroken.',
  'battery/intent-expired': 'Werkt normaal: de coördinator laat niets meer horen.',
  'battery/no-coordinator': 'Werkt normaal: geen coördinator stuurt deze batterij.',
  'battery/no-reading': 'Werkt normaal: de meetwaarden van de batterij ontbreken of zijn onbetrouwbaar.',
  'battery/not-obeying': 'Werkt normaal: de batterij heeft de laatste opdracht niet opgevolgd.',
  'battery/dwell-time': 'Werkt nog een paar minuten normaal, om de omvormer een schrijfactie te besparen.',
  'battery/write-cap': 'Werkt normaal: de schrijfacties naar de omvormer zijn voor vandaag op.',
  'battery/cannot-command': ({ mode }) => `Werkt normaal: de modus ${modeOf(mode)} kan niet worden ingesteld.`,
  'battery/mode-not-mapped': ({ mode }) =>
    `Werkt normaal: de modus ${modeOf(mode)} is voor deze omvormer niet ingericht.`,
  'battery/not-worth-wear':
    'Houdt de lading vast: bij de prijzen van vandaag weegt een cyclus niet op tegen de verliezen en slijtage van deze batterij.',
  'battery/others-work': 'Houdt de lading vast terwijl de andere batterijen het werk doen.',
  'battery/would-feed-another': 'Wijkt voorlopig af van het plan, want anders zou de ene batterij de andere laden.',
  'battery/left-out':
    'Werkt normaal: we kijken alleen mee of er zijn geen meetwaarden, dus het plan slaat deze batterij over.',
};
