export { type PriceEntityState, type PriceInput, type PriceRow, readPrices } from './tariff/logic/read-prices';
