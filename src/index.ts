export { type PriceEntityState, type PriceInput, type PriceRow, readPrices } from './core/prices/read-prices';
