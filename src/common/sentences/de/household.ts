import type { Problems, Reasons } from '../translation';

export const reasons: Reasons = {
  'household/coordinated': ({ localPrice }, format) =>
    `In der Nachbarschaft kostet eine kWh in diesem Zeitfenster voraussichtlich ${format.price(localPrice)}.`,
  'household/alone': ({ localPrice }, format) =>
    `Nach den Preisen und dem bisherigen Verbrauch dieses Haushalts kostet eine kWh in diesem Zeitfenster voraussichtlich ${format.price(localPrice)}.`,
  'household/booked': ({ paid, alone }, format) =>
    `${format.price(paid)} gebucht; allein wären es ${format.price(alone)} gewesen.`,
  'household/resumed': 'Die Automatik ist an: Geräte dürfen wieder warten.',
  'household/paused': 'Die Automatik ist pausiert: Kein Gerät wartet.',
  'household/dimmed': ({ limitKw }, format) =>
    `Der Netzbetreiber hat den Haushalt auf ${format.number(limitKw, 2)} kW gedimmt.`,
  'household/undimmed': 'Der Haushalt ist nicht mehr gedimmt.',
  'role/dimming': 'Dimmsignal',
  'household/curtailing': ({ exportPrice }, format) =>
    `Die Einspeisung ist gestoppt, da jede eingespeiste kWh ${format.price(-exportPrice)} kosten würde.`,
  'household/exporting': 'Die Einspeisung ist nicht mehr gestoppt: Am Wechselrichter gilt wieder deine Grenze.',
};

export const problems: Problems = {
  'household/limit-passed': ({ limitKw, phase }, format) => ({
    cause: `${phase === undefined ? 'Der Haushalt' : `Phase ${phase}`} liegt seit mehr als einer Minute über der Grenze von ${format.number(limitKw, 2)} kW.`,
    cure: 'Schalte etwas aus. Hätte ein Gerät oder die Batterie nachgeben sollen, sieh dir das Problem an dessen Node an.',
  }),
  'household/no-prices': {
    cause: 'Der Haushalt kennt keinen aktuellen Preis, deshalb wartet kein Gerät.',
    cure: 'Füge einen Node für den Tarif hinzu und wähle ihn im Haushalt aus, oder prüfe den Koordinator.',
  },
  'household/no-coordinator': {
    cause: 'Vom Koordinator kam für dieses Zeitfenster kein Angebot, deshalb macht der Haushalt allein weiter.',
    cure: 'Prüfe, ob der Koordinator läuft, Preise hat und dieselbe Nachbarschaft nutzt.',
  },
  'household/clocks-differ': {
    cause: 'Die Angebote des Koordinators gelten für eine andere Zeit, als die Uhr dieses Rechners zeigt.',
    cure: 'Schalte auf beiden Rechnern die Netzwerkzeit (NTP) ein.',
  },
  'household/no-meter': {
    cause:
      'Der Haushalt hat keinen Messwert für Netz oder Verbrauch. Seine Energie wird deshalb weder geteilt noch gebucht.',
    cure: 'Wähle im Node einen Netz- oder Verbrauchssensor, oder sende Messwerte per Nachricht.',
  },
  'household/battery-not-measured': {
    cause:
      'Der Zähler des Haushalts erfasst auch die Batterie, doch ihre Leistung ist unbekannt und lässt sich nicht herausrechnen.',
    cure: 'Wähle einen Batterie-Node, der ihre Leistung oder Energie misst.',
  },
  'household/not-granted': ({ id }) => ({
    cause: `Der Koordinator beantwortet die Anfragen von „${id}“ nicht.`,
    cure: 'Prüfe, ob dieser Name in der Mitgliederliste des Koordinators steht und kein anderer Haushalt ihn nutzt.',
  }),
  'household/duplicate-id': ({ id }) => ({
    cause: `Ein anderer Haushalt nutzt ebenfalls die Kennung „${id}“.`,
    cure: 'Gib jedem Haushalt einen eigenen Namen und Beitrittscode.',
  }),
  'household/booking-differs': ({ startMs, timeZone }, format) => ({
    cause: `Die gebuchte Energie für das Zeitfenster ab ${format.dateAndTime(startMs, timeZone)} weicht vom Zähler dieses Haushalts ab.`,
    cure: 'Bitte die Person, die den Koordinator betreibt, um eine Abrechnung, und vergleiche sie mit dem Zähler.',
  }),
  'household/limit-unguarded/no-sensor': {
    cause: 'Die Leistungsgrenze zählt nur die Geräte, da kein Sensor den übrigen Verbrauch des Haushalts zeigt.',
    cure: 'Wähle im Haushalt einen Netz- oder Verbrauchssensor.',
  },
  'household/limit-unguarded/slow': {
    cause:
      'Der Zähler des Haushalts zeigt eine Änderung erst nach über zwei Minuten. Die Leistungsgrenze kann deshalb unbemerkt überschritten werden.',
    cure: 'Wähle einen Leistungssensor, der den ganzen Haushalt erfasst und mindestens jede Minute meldet, oder senke die Grenze.',
  },
  'household/limit-unguarded/slow-phase': {
    cause:
      'Ein Phasensensor meldet seltener als alle zwei Minuten. Die Grenze je Phase kann deshalb unbemerkt überschritten werden.',
    cure: 'Wähle Sensoren, die mindestens jede Minute melden, oder senke die Grenze.',
  },
  'household/limit-unguarded/phases': ({ missing }) => ({
    cause: `Die Grenze je Phase lässt sich auf Phase ${missing.join(' und ')} nicht einhalten, weil ein Sensor fehlt.`,
    cure: 'Wähle für jede Phase einen Leistungs- oder Stromsensor. Ein Haushalt mit nur einer Phase braucht nur die Leistungsgrenze.',
  }),
  'household/dimming-passed': ({ limitKw }, format) => ({
    cause: `Der Netzbetreiber erlaubt ${format.number(limitKw, 2)} kW, und der Haushalt bezieht seit über einer Minute mehr.`,
    cure: 'Schalte etwas aus. Ein laufendes Programm wird nie unterbrochen, und auch nichts, was pausiert ist oder nur beobachtet wird.',
  }),
  'household/dimming-unreadable': ({ entityId, state }) => ({
    cause: `Das Dimmsignal ${entityId} zeigt „${state}“, und das ist weder an noch aus noch eine Leistung.`,
    cure: 'Wähle einen Binärsensor oder einen Sensor, der die Grenze in W oder kW meldet.',
  }),
  'household/peak-unmeasured': {
    cause:
      'Der Tarif berechnet die Leistungsspitze, aber kein Sensor zeigt den Bezug des Haushalts. Deshalb zählen nur die Geräte.',
    cure: 'Wähle im Haushalt einen Netz- oder Verbrauchssensor.',
  },
  'household/cannot-curtail/unavailable': ({ entityId }) => ({
    cause: `Einspeisen kostet Geld, aber die Einspeisegrenze ${entityId} zeigt keine Zahl.`,
    cure: 'Prüfe, ob die Entität existiert und aktiviert ist, und ob der Wechselrichter verbunden ist.',
  }),
  'household/cannot-curtail/no-way-back': ({ entityId, shown }) => ({
    cause: `Die Einspeisegrenze ${entityId} zeigt ${shown}, was sich nicht sicher wiederherstellen ließe. Sie bleibt deshalb unangetastet.`,
    cure: 'Stelle sie einmal auf das Höchste, was du einspeisen darfst.',
  }),
  'household/cannot-curtail/writes': ({ count }) => ({
    cause: `Die Einspeisegrenze wurde heute ${count}-mal geschrieben und bleibt nun unangetastet, um den Wechselrichter zu schonen.`,
    cure: 'Du musst nichts tun. Morgen wird wieder abgeregelt.',
  }),
  'household/cannot-curtail/refused': ({ entityId }) => ({
    cause: `Die Einspeisegrenze ${entityId} hat den niedrigeren Wert nicht übernommen.`,
    cure: 'Erlaube ihrer Integration das Schreiben, und versuche, sie von Hand zu setzen.',
  }),
  'household/cannot-curtail/ignored': ({ entityId }) => ({
    cause: `Der Haushalt speist weiter ein, obwohl ${entityId} auf dem niedrigsten Wert steht.`,
    cure: 'Schalte die Einspeisebegrenzung des Wechselrichters ein, und prüfe, ob sie alle Module erfasst.',
  }),
  'household/export-limit-stuck': ({ entityId, ownerValue }, format) => ({
    cause: `Die Einspeisegrenze ${entityId} ließ sich nicht auf ${format.number(ownerValue)} zurückstellen. Wir versuchen es weiter.`,
    cure: 'Prüfe, ob der Wechselrichter verbunden ist, oder setze die Grenze von Hand.',
  }),
};
