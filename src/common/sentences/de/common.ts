// Residents are addressed as "du", as Home Assistant does. Labels of the editor are quoted in English, as it shows them.
// One term for each thing: Gerät (appliance), Haushalt (home), Standort (site), Hauptzähler (site's meter), Zeitfenster
// (slot), Frist (deadline), zurückhalten (hold), freigeben (release), Einspeisung (export), Ladestand, Kassenbuch (ledger).
import type { Format } from '../wording';

export const roleOf = (key: string, format: Format): string => format.reason({ code: key, key });

/** Without an article, which would depend on the role's gender. */
export const entityOf = (role: string, entityId: string, format: Format): string =>
  `${roleOf(role, format)} ${entityId}`.trim();

const STATES: Record<string, string> = { unavailable: 'nicht verfügbar', unknown: 'ohne Wert' };
export const stateOf = (state: string): string => STATES[state] ?? `im Zustand „${state}“`;
