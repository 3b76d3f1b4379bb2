import type { Problems, Reasons, ReasonValues } from '../translation';
import type { Format } from '../wording';

const NO_PRICE = 'Es ist kein aktueller Preis bekannt.';

const currentPrices = ({ importPrice, exportPrice }: ReasonValues<'tariff/price-changed'>, format: Format): string =>
  `Eine kWh kostet jetzt ${format.price(importPrice, 4)}, und eine eingespeiste bringt ${format.price(exportPrice, 4)}.`;

export const reasons: Reasons = {
  'tariff/price-changed': currentPrices,
  'tariff/price-estimated': currentPrices,
};

export const problems: Problems = {
  'tariff/no-price/entity': {
    cause: NO_PRICE,
    cure: 'Prüfe, ob die Preis-Entität in Home Assistant aktuell ist.',
  },
  'tariff/no-price/message': {
    cause: NO_PRICE,
    cure: 'Sende eine Nachricht mit dem Topic „prices“.',
  },
  'tariff/no-price/timetable': {
    cause: NO_PRICE,
    cure: 'Verbinde Home Assistant, oder gib dem Node eine Zeitzone.',
  },
  'tariff/unknown-price-format': ({ message }) => ({
    cause: `Die Preise sind nicht lesbar: ${message}`,
    cure: 'Wähle die Preis-Entität einer bekannten Integration, oder sende die Preise per Nachricht.',
  }),
  'tariff/prices-not-fetched': ({ entityId, message }) => ({
    cause: `Die kommenden Preise für ${entityId} ließen sich nicht abrufen: ${message}`,
    cure: 'Prüfe die Integration in Home Assistant. Sie wird alle paar Minuten erneut gefragt.',
  }),
  'tariff/price-expired': ({ entityId }) => ({
    cause: `Der Preis von ${entityId} wurde nicht erneuert und wird nicht mehr verwendet.`,
    cure: 'Prüfe die Integration in Home Assistant, oder lade sie neu.',
  }),
  'tariff/no-coming-prices': ({ entityId }) => ({
    cause: `Aus ${entityId} lassen sich keine kommenden Preise lesen, deshalb werden sie aus den letzten Tagen geschätzt.`,
    cure: 'Wähle eine Entität, die sie auflistet, falls es eine gibt. Trage einen festen oder zeitabhängigen Tarif als Zeitplan ein.',
  }),
};
