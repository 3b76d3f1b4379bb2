import type { Problems, Reasons, ReasonValues } from '../translation';
import type { Format } from '../wording';

const NO_PRICE = 'Er is geen actuele prijs bekend.';

const currentPrices = ({ importPrice, exportPrice }: ReasonValues<'tariff/price-changed'>, format: Format): string =>
  `Een kWh kost nu ${format.price(importPrice, 4)}, en een teruggeleverde brengt ${format.price(exportPrice, 4)} op.`;

export const reasons: Reasons = {
  'tariff/price-changed': currentPrices,
  'tariff/price-estimated': currentPrices,
};

export const problems: Problems = {
  'tariff/no-price/entity': {
    cause: NO_PRICE,
    cure: 'Controleer of de prijsentiteit in Home Assistant actueel is.',
  },
  'tariff/no-price/message': {
    cause: NO_PRICE,
    cure: 'Stuur een bericht met het topic "prices".',
  },
  'tariff/no-price/timetable': {
    cause: NO_PRICE,
    cure: 'Verbind Home Assistant, of geef de node een tijdzone.',
  },
  'tariff/unknown-price-format': ({ message }) => ({
    cause: `De prijzen zijn niet leesbaar: ${message}`,
    cure: 'Kies de prijsentiteit van een bekende integratie, of stuur de prijzen in een bericht.',
  }),
  'tariff/prices-not-fetched': ({ entityId, message }) => ({
    cause: `De komende prijzen voor ${entityId} konden niet worden opgehaald: ${message}`,
    cure: 'Controleer de integratie in Home Assistant. We vragen het om de paar minuten opnieuw.',
  }),
  'tariff/price-expired': ({ entityId }) => ({
    cause: `De prijs van ${entityId} is niet vernieuwd, en wordt niet meer gebruikt.`,
    cure: 'Controleer de integratie in Home Assistant, of herlaad die.',
  }),
  'tariff/no-coming-prices': ({ entityId }) => ({
    cause: `Uit ${entityId} zijn geen komende prijzen te lezen, dus ze worden geschat uit de afgelopen dagen.`,
    cure: 'Kies een entiteit die ze vermeldt, als die er is. Vul een vast tarief of een piek- en daltarief in als tijdschema.',
  }),
};
