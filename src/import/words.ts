// The usual words in the headers of meter and price files, in the main European languages. Patterns match folded words.

/** "Load (kWh)" and "load_kwh" have the same key. */
export function keyOf(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** In lower case and without accents, with "gridImport" and "grid_import" as two words. */
export function foldedWords(name: string): string {
  return name
    .replace(/([a-z])([A-Z][a-z]{2}|To\b)/g, '$1 $2')
    .toLowerCase()
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replaceAll('ø', 'o')
    .replaceAll('ł', 'l')
    .replace(/[_\s]+|(?<!\d)\.|\.(?!\d)/g, ' ');
}

export const TIME_WORDS =
  /time|dat[aeou]|start|\bfrom\b|period|interval|\bday\b|\bmtu\b|zeit|\bvon\b|\btag\b|tijd|\bdag\b|heure|jour|fecha|hora|\bdia\b|giorno|\bora\b|\btid|aika|czas|\bcas\b|epoch|unix/;
export const START_WORDS =
  /\b(start\w*|begin\w*|from|von|ab|anfang|van|vanaf|debut|desde|inici\w+|inizio|dalle|fran?|alku\w*|od)\b/;
export const END_WORDS =
  /\b(end|ends|ending|endtime|until|till?|to|bis|ende|endzeit\w*|tot|eind\w*|fin|fim|fine|hasta|alle|slutt?\w*|loppu\w*|koniec)\b|\b(cas|czas|data|godzina) do\b/;
export const HOUR_WORDS = /\b(hours?|hr|he|h|stunde|uur|heure|hora|ora|timm?e|tunti|godzina|hodina)\b/;
export const PERIOD_WORDS = /period|interval|slot|quart|cuarto|viertel|kwartier|^(sp|ptu|isp)$/;

/** Export beside a meter of import. Alone, they are used for both directions. */
export const FEED_IN_WORDS = /feed[ -]?in|^lieferung\b|rucklieferung|dodavka/;
export const ELECTRICITY_WORDS = /ele[ck]tri|elettri|\bstrom\b|stroom|^el$/;
export const OTHER_COMMODITY_WORDS =
  /\bga[sz]|gas\b|water|wasser|\b(eau|agua|acqua|m3|ccf|therms?)\b|m³|fernwarme|^(heat|warmte|warme)$|stadswarmte|district heat/;
/** Loads that often have a meter of their own. */
export const DEVICE_WORDS =
  /heat ?pump|warm(e|te)pomp|[vw]arm+epump|pompe a chaleur|bomba de calor|pompa di calore|wallbox|charger|laadpaal|\b(ev|car|boiler|heater|heating|heizstab|heizung|pool|hvac)\b/;
export const PRICE_WORDS = /price|preis|prijs|prix|precio|preco|prezzo|pris|hinta|cena|\brates?\b|\bspot/;
/** What stands beside energy in a file, and is none. */
export const NOT_ENERGY_WORDS =
  /cost|kost|\bcout|compensation|importe\b|importo\b|\bvolt|ampere|rea[ckt]tiv|blind|\bk?var?h?\b|temperat|co2|\b(soc|max|min|self|forecast|eur)\b|[%€£$]/;
/** A column that says how good a value is, and not what it measures. */
export const REMARK_WORDS =
  /status|statut|stato|estado|qualit|valid|descri|omschrijving|\bnotes?\b|remark|comment|metod/;
/** Registers whose names differ only in these add up. */
export const TARIFF_WORDS =
  /\b(day|night|(off|on|mid)?[ -]?peak|shoulder|high|low|normal|tariff?|tarief|[hn]t|(hoch|nieder)tarif|tag|nacht|dag|dal|piek|normaal|laag|hoog|jour|nuit|h[pc]|heures (pleines|creuses)|punta|llano|valle|ponta|cheias?|vazio)\b/g;

const UNITS_AND_FORMATS = /\b([km]?(wh?|var?h?)|v|a|hz|m3|eur|c?t|utc|cest|cet|[dmyhsjt]{2,4})\b|[^\p{L}\d]/gu;

/** Empty for "[kWh]" and "dd.mm.yyyy", which describe a column and do not name it. */
export function withoutUnits(name: string): string {
  return foldedWords(name).replace(UNITS_AND_FORMATS, '');
}
