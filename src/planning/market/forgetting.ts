import { createSeries } from '../forecast/series';
import type { Market } from './market-schema';

/** For net load that was metered wrongly. Prices are kept. */
export function forgetNetLoad(market: Market): void {
  market.netKw = createSeries();
  market.unrequestedKw = 0;
}
