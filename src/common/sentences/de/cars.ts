import type { Problems, Reasons } from '../translation';
import { decision } from './appliances';

export const reasons: Reasons = {
  'appliance/awaiting-level': decision('Wartet, bis das Auto seinen Ladestand meldet'),
  'appliance/level-unknown': decision('Lädt für den Fall, dass das Auto fast leer ist'),
  'appliance/below-minimum': decision('Lädt sofort, da der Mindestladestand unterschritten ist'),
  'appliance/charging-now': decision('Lädt sofort, wie es der Lademodus verlangt'),
  'appliance/solar-only': decision('Wartet ausschließlich auf Solarüberschuss'),
  'appliance/topping-up': decision('Lädt nach, da Strom jetzt günstiger ist als in den nächsten Tagen'),
  'appliance/stopped-short': decision(
    'Bleibt an, da das Auto nichts annimmt: Prüfe dessen eigene Ladegrenze und Zeitplan',
  ),
  'role/car-level': 'Ladestandssensor',
  'appliance/switching-phases': decision('Pausiert, um zwischen einer und drei Phasen umzuschalten'),
};

export const problems: Problems = {
  'car/level-doubted': {
    cause:
      'Der Ladestand ist der gelieferten Energie nicht gefolgt. Das Auto wird deshalb vielleicht über sein Ziel hinaus geladen.',
    cure: 'Prüfe den Ladestandssensor und die Kapazität des Autos.',
  },
  'car/level-doubted/range': ({ value }, format) => ({
    cause: `Der Ladestand meldet ${format.number(value)}, und das ist kein Prozentwert. Das Auto wird deshalb vielleicht über sein Ziel hinaus geladen.`,
    cure: 'Wähle einen Sensor, der 0 bis 100 % meldet.',
  }),
  'car/no-surplus-reading': {
    cause: 'Es lädt nur mit Solarstrom, doch der Haushalt hat keinen Leistungswert, der einen Überschuss zeigen würde.',
    cure: 'Prüfe den Zähler des Haushalts, oder wähle einen anderen Lademodus.',
  },
  'car/phases-not-switched': ({ entityId }) => ({
    cause: `Der Phasenumschalter ${entityId} ist nicht lesbar, reagiert nicht oder hat keine Option wie „1“ oder „one_phase“.`,
    cure: 'Prüfe, dass er nicht auf einer Phase stehen bleibt, und wähle die Auswahl-Entität, die die Zahl der Phasen einstellt.',
  }),
};
