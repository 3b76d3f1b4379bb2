import type { Reasons } from '../translation';
import type { Format } from '../wording';

const MODES: Record<string, string> = {
  normal: 'Normalbetrieb',
  hold: 'Halten',
  charge: 'Laden',
  discharge: 'Entladen',
};
export const modeOf = (mode: string): string => `„${MODES[mode] ?? mode}“`;
export const kw = (powerKw: number, format: Format): string => `${format.number(Math.round(powerKw * 10) / 10)} kW`;
const worthLater = (perKwh: number, format: Format): string =>
  `eine gespeicherte kWh ist später ${format.price(perKwh, 3)} wert`;

export const reasons: Reasons = {
  'battery/self-consumption':
    'Normalbetrieb: Überschuss zu speichern und die Haushalte zu versorgen ist jetzt das Beste.',
  'battery/no-contribution': 'Hält die Ladung: Die Haushalte, die Energie brauchen, haben ihren Beitrag aufgebraucht.',
  'battery/nothing-to-cover': 'Hält die Ladung: Die Haushalte brauchen gerade nichts aus der Batterie.',
  'battery/save-for-later': ({ importPrice, storedValuePerKwh }, format) =>
    `Hält die Ladung: Netzstrom kostet jetzt ${format.price(importPrice, 3)}, und ${worthLater(storedValuePerKwh, format)}.`,
  'battery/cover-site': ({ powerKw, importPrice }, format) =>
    `Entlädt mit ${kw(powerKw, format)} für die Haushalte, da Netzstrom ${format.price(importPrice, 3)} kostet.`,
  'battery/sell': ({ powerKw, exportPrice, storedValuePerKwh }, format) =>
    `Entlädt mit ${kw(powerKw, format)}: Einspeisen bringt jetzt ${format.price(exportPrice, 3)}, und ${worthLater(storedValuePerKwh, format)}.`,
  'battery/cheap-grid': ({ powerKw, importPrice, storedValuePerKwh }, format) =>
    `Lädt mit ${kw(powerKw, format)}: Netzstrom kostet jetzt ${format.price(importPrice, 3)}, und ${worthLater(storedValuePerKwh, format)}.`,
  'battery/store-surplus': ({ powerKw }, format) => `Lädt mit ${kw(powerKw, format)} aus dem Überschuss der Haushalte.`,
  'battery/room-for-peak': ({ powerKw }, format) =>
    `Lädt nur mit ${kw(powerKw, format)}, damit Platz für Solarstrom bleibt, der nicht eingespeist werden könnte.`,
  'battery/export-surplus': ({ powerKw, exportPrice }, format) =>
    `Lädt nur mit ${kw(powerKw, format)}: Eingespeister Solarstrom bringt jetzt ${format.price(exportPrice, 3)}, und die Batterie kann später voll werden.`,
  'battery/backup-charge/asked': 'Lädt die angeforderte Notstromreserve.',
  'battery/backup-charge/power-cut': ({ startMs, timeZone }, format) =>
    `Lädt die Notstromreserve für die Stromabschaltung um ${format.time(startMs, timeZone)} Uhr.`,
  'battery/backup-hold/asked': 'Hält die angeforderte Notstromreserve.',
  'battery/backup-hold/power-cut': ({ startMs, timeZone }, format) =>
    `Hält die Notstromreserve für die Stromabschaltung um ${format.time(startMs, timeZone)} Uhr.`,
  'battery/at-reserve': 'Hält die Ladung: Die Batterie hat nur noch ihre Reserve.',
  'battery/near-reserve': 'Normalbetrieb: Die Batterie ist nahe an ihrer Reserve.',
  'battery/outage': 'Normalbetrieb: Die Reserve ist für diese Stromabschaltung da.',
  'battery/power-limit/slower':
    'Lädt langsamer: Andere Verbraucher brauchen den Spielraum unter einer Leistungsgrenze.',
  'battery/power-limit/stopped':
    'Lädt nicht aus dem Netz: Andere Verbraucher brauchen den Spielraum unter einer Leistungsgrenze.',
  'battery/power-limit/supplying': 'Normalbetrieb: Der Verbrauch ist höher, als eine Leistungsgrenze erlaubt.',
  'battery/import-limit': 'Normalbetrieb: Der gewünschte Modus würde die Bezugsgrenze überschreiten.',
  'battery/by-request': ({ mode, minutes }, format) =>
    `Per Nachricht für ${format.number(minutes)} Minuten auf ${modeOf(mode)} gestellt.`,
  'battery/full-power-only': ({ mode }) =>
    mode === 'hold'
      ? 'Hält die Ladung: Dieser Wechselrichter lädt nur mit voller Leistung, und das ist jetzt zu viel.'
      : 'Normalbetrieb: Dieser Wechselrichter entlädt nur mit voller Leistung, und das ist jetzt zu viel.',
  'role/state-of-charge': 'Ladestand',
  'role/battery-power': 'Batterie-Leistungssensor',
  'role/charging-meter': 'Ladezähler',
  'role/discharging-meter': 'Entladezähler',
  'role/power-cut-calendar': 'Kalender der Stromabschaltungen',
  'battery/starting': 'Normalbetrieb.',
  'battery/stopped': 'Zurück im Normalbetrieb: Der Node wurde gestoppt.',
  'battery/restarted': 'Zurück im Normalbetrieb: Die Steuerung war unterbrochen.',
  'battery/intent-expired': 'Normalbetrieb: Der Koordinator meldet sich nicht mehr.',
  'battery/no-coordinator': 'Normalbetrieb: Kein Koordinator steuert diese Batterie.',
  'battery/no-reading': 'Normalbetrieb: Die Messwerte der Batterie fehlen oder sind nicht verlässlich.',
  'battery/not-obeying': 'Normalbetrieb: Die Batterie hat den letzten Befehl nicht befolgt.',
  'battery/dwell-time': 'Noch einige Minuten Normalbetrieb, um dem Wechselrichter einen Schreibvorgang zu ersparen.',
  'battery/write-cap': 'Normalbetrieb: Die heutigen Schreibvorgänge des Wechselrichters sind aufgebraucht.',
  'battery/cannot-command': ({ mode }) => `Normalbetrieb: Der Modus ${modeOf(mode)} lässt sich nicht einstellen.`,
  'battery/mode-not-mapped': ({ mode }) =>
    `Normalbetrieb: Der Modus ${modeOf(mode)} ist für diesen Wechselrichter nicht eingerichtet.`,
  'battery/not-worth-wear':
    'Hält die Ladung: Bei den heutigen Preisen würde ein Zyklus Verluste und Verschleiß dieser Batterie nicht decken.',
  'battery/others-work': 'Hält die Ladung, während die anderen Batterien arbeiten.',
  'battery/would-feed-another': 'Weicht vorerst vom Plan ab, da sonst eine Batterie eine andere laden würde.',
  'battery/left-out':
    'Normalbetrieb: Sie wird nur beobachtet oder hat keine Messwerte, deshalb lässt der Plan sie aus.',
};
