import { DAY_MS } from '../../time';
import type { Problems, Reasons, ReasonValues } from '../translation';
import type { Format } from '../wording';

/** `{start}` in the opening stands for the planned start. The saving and the deadline follow it. */
export function decision(opening: string): (values: ReasonValues<'appliance/idle'>, format: Format) => string {
  return (
    { nowMs, timeZone, isWatchOnly, startMs, deadlineMs, saving = 0, peakCost, isLate, percent, targetPercent },
    format,
  ) => {
    const time = (timeMs: number): string => format.time(timeMs, timeZone, timeMs - nowMs > DAY_MS);
    const parts = [opening.replace('{start}', startMs === undefined ? '' : ` tot ${time(startMs)}`)];
    if (targetPercent !== undefined)
      parts.push(
        `laadniveau ${percent === undefined ? 'onbekend' : `${format.number(percent)}%`}, doel ${format.number(targetPercent)}%`,
      );
    if (saving >= 0.005) parts.push(`bespaart ongeveer ${format.money(saving)}`);
    if (peakCost) parts.push(`verhoogt het capaciteitstarief van deze maand met ongeveer ${format.money(peakCost)}`);
    if (deadlineMs !== undefined)
      parts.push(`${isLate ? 'waarschijnlijk niet klaar' : 'klaar'} vóór ${time(deadlineMs)}`);
    return `${isWatchOnly ? 'Alleen meekijken: ' : ''}${parts.join('; ')}.`;
  };
}

const noHousehold = ({ isAmbiguous }: { isAmbiguous: boolean }): string =>
  isAmbiguous ? 'Er zijn meerdere huishoudens, en er is er geen gekozen.' : 'De node van het huishouden draait niet.';

const NO_ROOM = 'Wacht op ruimte onder de vermogenslimiet';
const REFUSALS: Record<string, string> = {
  peak: 'Wacht, om de maandpiek niet te verhogen',
  dimming: 'Wacht, want de netbeheerder heeft het huishouden begrensd',
};

export const reasons: Reasons = {
  'appliance/idle': decision('In rust; start het zoals gewoonlijk'),
  'appliance/plug-off': decision('De slimme stekker staat uit; zet die aan om het te gebruiken'),
  'appliance/unplugged': decision('Niet aangesloten'),
  'appliance/nothing-ran-idle': decision('Het is vrijgegeven, maar heeft niet gedraaid; start het opnieuw'),
  'appliance/waiting-for-solar': decision('Wacht{start} op zonnestroom'),
  'appliance/waiting-for-price': decision('Wacht{start} op een lagere prijs'),
  'appliance/awaiting-prices': decision('Wacht tot de prijzen bekend zijn'),
  'appliance/outside-hours': decision('Wacht{start} op de toegestane uren'),
  'appliance/minimum-off': decision('Rust{start} vanwege de minimale rusttijd'),
  'appliance/second-try': decision('Het verbruikt nu niets; later volgt een nieuwe poging'),
  'appliance/power-limit': (values, format) => decision(REFUSALS[values.refusedBy ?? ''] ?? NO_ROOM)(values, format),
  'appliance/starting': decision('Wordt ingeschakeld'),
  'appliance/best-time': decision('Staat aan, want wachten is niet goedkoper'),
  'appliance/following-surplus': decision('Volgt het overschot aan zonnestroom'),
  'appliance/deadline': decision('Staat aan om de eindtijd te halen'),
  'appliance/late': decision('Gaat meteen aan, want de eindtijd is niet haalbaar'),
  'appliance/making-up': decision('Haalt in wat op de eindtijd nog ontbrak'),
  'appliance/no-prices': decision('Staat aan, want er zijn geen prijzen bekend'),
  'appliance/run-now': decision('Staat nu aan, zoals gevraagd'),
  'appliance/below-floor': decision('Staat aan, want de sensor zit onder de ondergrens'),
  'appliance/longest-hold': decision('Staat aan, zodat het nooit langer wordt tegengehouden dan is toegestaan'),
  'appliance/full-heat-up': decision('Verwarmt tegen legionella, tot de thermostaat afslaat'),
  'appliance/minimum-on': decision('Blijft aan tot de minimale looptijd om is'),
  'appliance/cycle': decision('Het programma draait en wordt niet onderbroken'),
  'appliance/already-running': decision('Het was misschien al met een programma bezig en mag dat afmaken'),
  'appliance/left-to-finish': decision(
    'Dit is misschien de rest van een afgebroken programma, dus het mag dat afmaken',
  ),
  'appliance/not-held': decision('De slimme stekker kon niet op tijd uit, dus het mag het programma afmaken'),
  'appliance/nothing-ran': decision('Het is vrijgegeven, maar verbruikt geen stroom'),
  'appliance/finished': decision('Het programma is klaar'),
  'appliance/done': decision('Het heeft gekregen wat het nodig heeft'),
  'appliance/satisfied': decision('Het is vanzelf gestopt en heeft dus genoeg gehad'),
  'appliance/by-hand': decision('Met de hand gestart, en wordt deze keer met rust gelaten'),
  'appliance/switched-off': decision('Met de hand uitgezet, en blijft uit tot je het aanzet'),
  'appliance/run-ended': decision('Met de hand uitgezet, en blijft uit tot de volgende beurt'),
  'appliance/skipped': decision('Wordt vandaag overgeslagen'),
  'appliance/paused': decision('De sturing is gepauzeerd, dus het wordt niet tegengehouden'),
  'appliance/fail-safe': decision('Wordt door een probleem niet tegengehouden'),
  'appliance/floor-unseen': decision('Wordt niet tegengehouden, want de ondergrenssensor geeft geen waarde'),
  'appliance/unavailable': decision('De schakelaar is niet bereikbaar'),
  'appliance/stopped': 'Vrijgegeven, want de sturing is gestopt.',
  'appliance/no-household': noHousehold,
  'role/switch': 'schakelaar',
  'role/start-action': 'startactie',
  'role/stop-action': 'stopactie',
  'role/setpoint': 'instelwaarde',
  'role/loaded': 'beladingssensor',
  'role/plugged-in': 'aansluitsensor',
  'role/floor': 'ondergrenssensor',
  'role/deadline': 'eindtijdhelper',
  'role/appliance-power': 'vermogenssensor',
};

export const problems: Problems = {
  'appliance/no-household': (values) => ({
    cause: noHousehold(values),
    cure:
      (values.isAmbiguous
        ? 'Kies er een in de node.'
        : 'Voeg een node voor het huishouden toe, of herstel de gekozen node.') +
      (values.heldEntityId ? ` Controleer tot die tijd of ${values.heldEntityId} aanstaat.` : ''),
  }),
};
