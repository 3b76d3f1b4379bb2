// Residents are addressed as "je", as Home Assistant does. Labels of the editor are quoted in English, as it shows them.
// One term for each thing: apparaat (appliance), huishouden (home), locatie (site), hoofdmeter (site's meter), tijdvak
// (slot), eindtijd (deadline), tegenhouden (hold), vrijgeven (release), teruglevering (export), laadniveau, kasboek (ledger).
import type { Format } from '../wording';

export const roleOf = (key: string, format: Format): string => format.reason({ code: key, key });

/** Opens a sentence. It has no article, which would depend on the role's gender. */
export const entityOf = (role: string, entityId: string, format: Format): string =>
  `${roleOf(role, format).replace(/^./, (first) => first.toUpperCase())} ${entityId}`.trim();

const STATES: Record<string, string> = { unavailable: 'is niet beschikbaar', unknown: 'heeft geen waarde' };
export const stateOf = (state: string): string => STATES[state] ?? `staat op "${state}"`;
