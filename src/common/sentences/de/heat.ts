import { DAY_MS } from '../../time';
import type { Problems, Reasons, ReasonValues } from '../translation';
import type { Format } from '../wording';
import { entityOf } from './common';

function decision(sentence: string): (values: ReasonValues<'appliance/tank-waiting'>, format: Format) => string {
  return ({ nowMs, timeZone, isWatchOnly, startMs, untilMs = startMs, now = 0, to = 0, unit }, format) => {
    const degrees = (value: number): string => `${format.number(value, Number.isInteger(value) ? 0 : 1)} ${unit}`;
    const until = untilMs === undefined ? '' : ` bis ${format.time(untilMs, timeZone, untilMs - nowMs >= DAY_MS)} Uhr`;
    const text = sentence.replace('{now}', degrees(now)).replace('{to}', degrees(to)).replace('{start}', until);
    return `${isWatchOnly ? 'Nur beobachten: ' : ''}${text}.`;
  };
}

export const reasons: Reasons = {
  'appliance/tank-learning': decision(
    'Sein Thermostat regelt, während wir den Speicher kennenlernen; das dauert etwa zwei Tage',
  ),
  'appliance/tank-waiting': decision('Bei {now}; wartet{start} auf einen niedrigeren Preis und bleibt über {to}'),
  'appliance/tank-waiting-for-solar': decision('Bei {now}; wartet{start} auf Solarstrom und bleibt über {to}'),
  'appliance/tank-heating': decision(
    'Bei {now}; heizt auf etwa {to}, denn so ist der kommende Bedarf am günstigsten gedeckt',
  ),
  'appliance/tank-cold': decision('Bei {now}; heizt sofort, da {to} deine Mindesttemperatur ist'),
  'appliance/storing-surplus': decision('Bei {now}; speichert Solarüberschuss, bis höchstens {to}'),
  'appliance/restoring-target': decision('Stellt deine eigene Zieltemperatur wieder her'),
  'appliance/temperature-doubted': decision('Sein Thermostat regelt, da die Temperatur nicht sicher bekannt ist'),
  'role/temperature': 'Temperatursensor',
  'role/thermostat': 'Thermostat',
  'appliance/room-learning': decision(
    'Sein Thermostat regelt, während wir das Gebäude kennenlernen; das braucht drei Tage Betrieb',
  ),
  'appliance/room-off': decision('Bleibt unangetastet, da es nicht auf eine einzelne Zieltemperatur heizt oder kühlt'),
  'appliance/room-no-prices': decision('Sein Thermostat regelt, da keine Preise bekannt sind'),
  'appliance/room-left-alone': decision('Vorerst regelt sein Thermostat, wie gewünscht'),
  'appliance/room-steady': decision('Bei {now}; Ziel {to}{start}'),
  'appliance/coasting': decision('Bei {now}; setzt{start} aus, solange {to} nicht erreicht sind'),
  'appliance/preheating': decision('Bei {now}; heizt{start} auf {to} vor, bevor es teurer wird'),
  'appliance/precooling': decision('Bei {now}; kühlt{start} auf {to} vor, bevor es teurer wird'),
  'appliance/longest-block': decision('Bei {now}; darf laufen, damit es nie zu lange gesperrt ist'),
  'appliance/model-missed': decision('Sein Thermostat regelt, da sich das Gebäude nicht wie erwartet verhalten hat'),
  'appliance/target-by-hand': decision('Von Hand geändert, und dabei bleibt es{start}'),
  'appliance/target-outside-band': decision(
    'Bleibt unangetastet, da deine eigene Einstellung außerhalb des Komfortbereichs liegt',
  ),
  'role/outdoor': 'Außentemperatur',
};

export const problems: Problems = {
  'appliance/temperature-doubted/silent': {
    cause: 'Sein Temperatursensor meldet keinen plausiblen Wert, deshalb regelt sein eigener Thermostat.',
    cure: 'Prüfe den Sensor, oder sende mindestens stündlich „temperature“.',
  },
  'appliance/temperature-doubted/frozen': {
    cause: 'Seine Temperatur hat sich seit Stunden nicht geändert, deshalb regelt sein eigener Thermostat.',
    cure: 'Prüfe den Sensor und dessen Batterie.',
  },
  'appliance/temperature-doubted/jumped': {
    cause: 'Seine Temperatur hat sich unmöglich schnell geändert, deshalb regelt vorerst sein eigener Thermostat.',
    cure: 'Prüfe den Sensor. Wenn du ihn versetzt oder getauscht hast, sende „resume“.',
  },
  'appliance/thermostat-too-low': ({ top, unit }, format) => ({
    cause: `Sein Thermostat schaltet bei ${format.number(top, 0)} ${unit} ab, zu nah an der Mindesttemperatur. Es wird deshalb nicht zurückgehalten.`,
    cure: 'Stelle den Thermostat höher, oder senke die Mindesttemperatur.',
  }),
  'appliance/no-target': {
    cause:
      'Eine Höchsttemperatur ist eingestellt, aber es gibt keine Warmwasser-Entität, deren Zieltemperatur sich anheben ließe.',
    cure: 'Wähle eine als Schalter oder Temperatursensor, oder leere diese Einstellung.',
  },
  'appliance/target-ignored': {
    cause: 'Es zeigt die Zieltemperatur nicht, die wir vor über einer halben Stunde gesendet haben.',
    cure: 'Prüfe das Gerät und seine Verbindung, und ob seine Zieltemperatur die gewünschte ist.',
  },
  'appliance/unusable-entity/temperature': ({ role, entityId, state }, format) => ({
    cause: `${entityOf(role, entityId, format)} meldet „${state}“.`,
    cure: 'Wähle eine Entität, die eine Temperatur in °C oder °F meldet.',
  }),
  'appliance/model-missed': {
    cause: 'Das Gebäude hat sich nicht wie erwartet verhalten, deshalb regelt vorerst der eigene Thermostat.',
    cure: 'Wir lernen weiter. Wenn das anhält, gib dem Gerät einen Leistungssensor und eine Außentemperatur.',
  },
  'appliance/no-power-reading/room': {
    cause:
      'Nichts zeigt, wann es läuft. Wir können das Gebäude deshalb nicht kennenlernen, und sein Thermostat regelt.',
    cure: 'Wähle seinen Leistungssensor.',
  },
  'appliance/no-sg-ready-option': ({ options }) => ({
    cause: `Die Optionen zum Sperren und Anheben fehlen in seiner Auswahl-Entität (${options.join(', ')}).`,
    cure: 'Trage sie unter „Block option“ und „Boost option“ ein.',
  }),
};
