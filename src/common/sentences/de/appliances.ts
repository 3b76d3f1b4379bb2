import { DAY_MS } from '../../time';
import type { Problems, Reasons, ReasonValues } from '../translation';
import type { Format } from '../wording';

/** `{start}` in the opening stands for the planned start. The saving and the deadline follow it. */
export function decision(opening: string): (values: ReasonValues<'appliance/idle'>, format: Format) => string {
  return (
    { nowMs, timeZone, isWatchOnly, startMs, deadlineMs, saving = 0, peakCost, isLate, percent, targetPercent },
    format,
  ) => {
    const time = (timeMs: number): string => `${format.time(timeMs, timeZone, timeMs - nowMs > DAY_MS)} Uhr`;
    const parts = [opening.replace('{start}', startMs === undefined ? '' : ` bis ${time(startMs)}`)];
    if (targetPercent !== undefined)
      parts.push(
        `Ladestand ${percent === undefined ? 'unbekannt' : `${format.number(percent)} %`}, Ziel ${format.number(targetPercent)} %`,
      );
    if (saving >= 0.005) parts.push(`spart etwa ${format.money(saving)}`);
    if (peakCost) parts.push(`erhöht den Leistungspreis des Monats um etwa ${format.money(peakCost)}`);
    if (deadlineMs !== undefined) parts.push(`${isLate ? 'wohl nicht fertig' : 'fertig'} bis ${time(deadlineMs)}`);
    return `${isWatchOnly ? 'Nur beobachten: ' : ''}${parts.join('; ')}.`;
  };
}

const noHousehold = ({ isAmbiguous }: { isAmbiguous: boolean }): string =>
  isAmbiguous ? 'Es gibt mehrere Haushalte, und keiner ist ausgewählt.' : 'Der Node seines Haushalts läuft nicht.';

const NO_ROOM = 'Wartet auf Spielraum unter der Leistungsgrenze';
const REFUSALS: Record<string, string> = {
  peak: 'Wartet, um die Leistungsspitze des Monats nicht zu erhöhen',
  dimming: 'Wartet, da der Netzbetreiber den Haushalt gedimmt hat',
};

export const reasons: Reasons = {
  'appliance/idle': decision('Bereit; starte es wie gewohnt'),
  'appliance/plug-off': decision('Seine Steckdose ist aus; schalte sie ein, um es zu nutzen'),
  'appliance/unplugged': decision('Nicht angeschlossen'),
  'appliance/nothing-ran-idle': decision('Es wurde freigegeben, ist aber nicht gelaufen; starte es noch einmal'),
  'appliance/waiting-for-solar': decision('Wartet{start} auf Solarstrom'),
  'appliance/waiting-for-price': decision('Wartet{start} auf einen niedrigeren Preis'),
  'appliance/awaiting-prices': decision('Wartet, bis die Preise vorliegen'),
  'appliance/outside-hours': decision('Wartet{start} auf seine erlaubten Zeiten'),
  'appliance/minimum-off': decision('Ruht{start}, um seine Mindestpause einzuhalten'),
  'appliance/second-try': decision('Es verbraucht gerade nichts; später folgt ein neuer Versuch'),
  'appliance/power-limit': (values, format) => decision(REFUSALS[values.refusedBy ?? ''] ?? NO_ROOM)(values, format),
  'appliance/starting': decision('Wird eingeschaltet'),
  'appliance/best-time': decision('Läuft, da Warten nicht günstiger wäre'),
  'appliance/following-surplus': decision('Folgt dem Solarüberschuss'),
  'appliance/deadline': decision('Läuft, um seine Frist einzuhalten'),
  'appliance/late': decision('Läuft sofort, da seine Frist nicht zu halten ist'),
  'appliance/making-up': decision('Holt nach, was bis zur Frist gefehlt hat'),
  'appliance/no-prices': decision('Läuft, da keine Preise bekannt sind'),
  'appliance/run-now': decision('Läuft jetzt, wie gewünscht'),
  'appliance/below-floor': decision('Läuft, da sein Sensor unter dem Mindestwert liegt'),
  'appliance/longest-hold': decision('Läuft, damit es nie länger als erlaubt zurückgehalten wird'),
  'appliance/full-heat-up': decision('Heizt zum Schutz vor Legionellen, bis sein Thermostat abschaltet'),
  'appliance/minimum-on': decision('Läuft bis zum Ende seiner Mindestlaufzeit'),
  'appliance/cycle': decision('Sein Programm läuft und wird nicht unterbrochen'),
  'appliance/already-running': decision('Es war vielleicht schon mitten im Programm und darf deshalb zu Ende laufen'),
  'appliance/left-to-finish': decision(
    'Das ist vielleicht der Rest eines abgebrochenen Programms, deshalb darf es zu Ende laufen',
  ),
  'appliance/not-held': decision(
    'Seine Steckdose ließ sich nicht rechtzeitig ausschalten, deshalb darf es zu Ende laufen',
  ),
  'appliance/nothing-ran': decision('Es wurde freigegeben, verbraucht aber keinen Strom'),
  'appliance/finished': decision('Sein Programm ist fertig'),
  'appliance/done': decision('Es hat bekommen, was es braucht'),
  'appliance/satisfied': decision('Es verbraucht von selbst nichts mehr, hat also genug'),
  'appliance/by-hand': decision('Von Hand gestartet; dieser Lauf bleibt unangetastet'),
  'appliance/switched-off': decision('Von Hand ausgeschaltet; bleibt aus, bis du es einschaltest'),
  'appliance/run-ended': decision('Von Hand ausgeschaltet; bleibt bis zum nächsten Lauf aus'),
  'appliance/skipped': decision('Wird heute ausgelassen'),
  'appliance/paused': decision('Die Automatik ist pausiert, deshalb wird es nicht zurückgehalten'),
  'appliance/fail-safe': decision('Wird wegen eines Problems nicht zurückgehalten'),
  'appliance/floor-unseen': decision('Wird nicht zurückgehalten, da sein Mindestwert-Sensor nichts meldet'),
  'appliance/unavailable': decision('Sein Schalter ist nicht erreichbar'),
  'appliance/stopped': 'Freigegeben, da die Automatik gestoppt wurde.',
  'appliance/no-household': noHousehold,
  'role/switch': 'Schalter',
  'role/start-action': 'Startaktion',
  'role/stop-action': 'Stoppaktion',
  'role/setpoint': 'Sollwert',
  'role/loaded': 'Beladungssensor',
  'role/plugged-in': 'Anschlusssensor',
  'role/floor': 'Mindestwert-Sensor',
  'role/deadline': 'Frist-Helfer',
  'role/appliance-power': 'Leistungssensor',
};

export const problems: Problems = {
  'appliance/no-household': (values) => ({
    cause: noHousehold(values),
    cure:
      (values.isAmbiguous
        ? 'Wähle einen im Node aus.'
        : 'Füge einen Node für den Haushalt hinzu, oder korrigiere den ausgewählten.') +
      (values.heldEntityId ? ` Prüfe bis dahin, ob ${values.heldEntityId} eingeschaltet ist.` : ''),
  }),
};
