import type { Format, ProblemText, Wordings } from '../wording';

const NO_PRICE = 'No price is known for now.';

const currentPrices = (
  { importPrice, exportPrice }: { importPrice: number; exportPrice: number },
  format: Format,
): string =>
  `A kWh now costs ${format.price(importPrice, 4)}, and an exported one earns ${format.price(exportPrice, 4)}.`;

export const reasons = {
  'tariff/price-changed': currentPrices,
  'tariff/price-estimated': currentPrices,
} satisfies Wordings<string>;

export const problems = {
  'tariff/no-price/entity': {
    status: 'no price',
    cause: NO_PRICE,
    cure: 'Check that the price entity is up to date in Home Assistant.',
  },
  'tariff/no-price/message': {
    status: 'no price',
    cause: NO_PRICE,
    cure: 'Send a message with the topic "prices".',
  },
  'tariff/no-price/timetable': {
    status: 'no price',
    cause: NO_PRICE,
    cure: 'Connect Home Assistant, or give the node a time zone.',
  },
  'tariff/unknown-price-format': ({ message }: { message: string }) => ({
    status: 'unreadable prices',
    cause: message,
    cure: 'Pick the price entity of a known integration, or send the prices by message.',
  }),
  'tariff/prices-not-fetched': ({ entityId, message }: { entityId: string; message: string }) => ({
    status: 'prices not fetched',
    cause: `The coming prices for ${entityId} could not be fetched: ${message}`,
    cure: 'Check the integration in Home Assistant. It is asked again every few minutes.',
  }),

  'tariff/price-expired': ({ entityId }: { entityId: string }) => ({
    status: 'price out of date',
    cause: `The price of ${entityId} has not been renewed, and is no longer used.`,
    cure: 'Check its integration in Home Assistant, or reload it.',
  }),
  'tariff/no-coming-prices': ({ entityId }: { entityId: string }) => ({
    status: 'current price only',
    cause: `No coming prices can be read from ${entityId}, so they are guessed from the past days.`,
    cure: 'Pick an entity that lists them, if there is one. Enter a fixed or time-of-use tariff as a timetable.',
  }),
} satisfies Wordings<ProblemText>;
