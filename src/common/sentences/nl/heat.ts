import { DAY_MS } from '../../time';
import type { Problems, Reasons, ReasonValues } from '../translation';
import type { Format } from '../wording';
import { entityOf } from './common';

function decision(sentence: string): (values: ReasonValues<'appliance/tank-waiting'>, format: Format) => string {
  return ({ nowMs, timeZone, isWatchOnly, startMs, untilMs = startMs, now = 0, to = 0, unit }, format) => {
    const degrees = (value: number): string => `${format.number(value, Number.isInteger(value) ? 0 : 1)} ${unit}`;
    const until = untilMs === undefined ? '' : ` tot ${format.time(untilMs, timeZone, untilMs - nowMs >= DAY_MS)}`;
    const text = sentence.replace('{now}', degrees(now)).replace('{to}', degrees(to)).replace('{start}', until);
    return `${isWatchOnly ? 'Alleen meekijken: ' : ''}${text}.`;
  };
}

export const reasons: Reasons = {
  'appliance/tank-learning': decision(
    'De thermostaat regelt terwijl we de boiler leren kennen; dat duurt ongeveer twee dagen',
  ),
  'appliance/tank-waiting': decision('Nu {now}; wacht{start} op een lagere prijs, en blijft boven {to}'),
  'appliance/tank-waiting-for-solar': decision('Nu {now}; wacht{start} op zonnestroom, en blijft boven {to}'),
  'appliance/tank-heating': decision(
    'Nu {now}; verwarmt tot ongeveer {to}, want zo is het komende verbruik het goedkoopst gedekt',
  ),
  'appliance/tank-cold': decision('Nu {now}; verwarmt meteen, want {to} is je minimumtemperatuur'),
  'appliance/storing-surplus': decision('Nu {now}; slaat het overschot aan zonnestroom op, tot hoogstens {to}'),
  'appliance/restoring-target': decision('Zet je eigen doeltemperatuur terug'),
  'appliance/temperature-doubted': decision('De thermostaat regelt, want de temperatuur is niet zeker bekend'),
  'role/temperature': 'temperatuursensor',
  'role/thermostat': 'thermostaat',
  'appliance/room-learning': decision(
    'De thermostaat regelt terwijl we het gebouw leren kennen; dat vraagt drie dagen gebruik',
  ),
  'appliance/room-off': decision('Wordt met rust gelaten, want het verwarmt of koelt niet naar één doeltemperatuur'),
  'appliance/room-no-prices': decision('De thermostaat regelt, want er zijn geen prijzen bekend'),
  'appliance/room-left-alone': decision('Voorlopig regelt de thermostaat, zoals gevraagd'),
  'appliance/room-steady': decision('Nu {now}; het doel is {to}{start}'),
  'appliance/coasting': decision('Nu {now}; doet het{start} rustig aan, zolang {to} niet is bereikt'),
  'appliance/preheating': decision('Nu {now}; verwarmt{start} voor naar {to}, voordat het duurder wordt'),
  'appliance/precooling': decision('Nu {now}; koelt{start} voor naar {to}, voordat het duurder wordt'),
  'appliance/longest-block': decision('Nu {now}; mag draaien, zodat het nooit te lang geblokkeerd is'),
  'appliance/model-missed': decision('De thermostaat regelt, want het gebouw gedroeg zich anders dan verwacht'),
  'appliance/target-by-hand': decision('Met de hand gewijzigd, en dat blijft zo{start}'),
  'appliance/target-outside-band': decision(
    'Wordt met rust gelaten, want je eigen instelling ligt buiten het comfortbereik',
  ),
  'role/outdoor': 'buitentemperatuur',
};

export const problems: Problems = {
  'appliance/temperature-doubted/silent': {
    cause: 'De temperatuursensor geeft geen aannemelijke waarde, dus de eigen thermostaat regelt.',
    cure: 'Controleer de sensor, of stuur minstens elk uur "temperature".',
  },
  'appliance/temperature-doubted/frozen': {
    cause: 'De temperatuur is al uren niet veranderd, dus de eigen thermostaat regelt.',
    cure: 'Controleer de sensor en het batterijtje ervan.',
  },
  'appliance/temperature-doubted/jumped': {
    cause: 'De temperatuur is onmogelijk snel veranderd, dus voorlopig regelt de eigen thermostaat.',
    cure: 'Controleer de sensor. Heb je die verplaatst of vervangen, stuur dan "resume".',
  },
  'appliance/thermostat-too-low': ({ top, unit }, format) => ({
    cause: `De thermostaat slaat af bij ${format.number(top, 0)} ${unit}, te dicht bij de minimumtemperatuur. Het wordt dus niet tegengehouden.`,
    cure: 'Zet de thermostaat hoger, of verlaag de minimumtemperatuur.',
  }),
  'appliance/no-target': {
    cause:
      'Er is een maximumtemperatuur ingesteld, maar er is geen boilerentiteit waarvan de doeltemperatuur omhoog kan.',
    cure: 'Kies er een als schakelaar of temperatuursensor, of maak die instelling leeg.',
  },
  'appliance/target-ignored': {
    cause: 'Het toont de doeltemperatuur niet die we ruim een half uur geleden hebben gestuurd.',
    cure: 'Controleer het apparaat en de verbinding, en of de doeltemperatuur is wat je wilt.',
  },
  'appliance/unusable-entity/temperature': ({ role, entityId, state }, format) => ({
    cause: `${entityOf(role, entityId, format)} geeft "${state}" aan.`,
    cure: 'Kies een entiteit die een temperatuur in °C of °F geeft.',
  }),
  'appliance/model-missed': {
    cause: 'Het gebouw gedroeg zich anders dan verwacht, dus voorlopig regelt de eigen thermostaat.',
    cure: 'We blijven leren. Houdt dit aan, geef het apparaat dan een vermogenssensor en een buitentemperatuur.',
  },
  'appliance/no-power-reading/room': {
    cause: 'Niets laat zien wanneer het draait. We kunnen het gebouw dus niet leren kennen, en de thermostaat regelt.',
    cure: 'Kies de vermogenssensor.',
  },
  'appliance/no-sg-ready-option': ({ options }) => ({
    cause: `De opties om te blokkeren en extra te verwarmen ontbreken in de keuze-entiteit (${options.join(', ')}).`,
    cure: 'Vul ze in bij "Block option" en "Boost option".',
  }),
};
