// What a back-test takes from the running nodes. No request can name an entity: only the nodes' own are read.
import { InputError } from '../../common/explanation';
import { DAY_MS, HOUR_MS, type Slot, slotAt } from '../../common/time';
import type { Meter } from '../../import/meters/meter';
import { readPriceHistory } from '../../import/prices/price-history';
import { importStatistics } from '../../import/sources/home-assistant';
import { netLoadHistory } from '../../metering/statistics';
import type { HomeAssistant } from '../../platform/home-assistant/home-assistant';
import { exportSourceOf } from '../../tariff/price-list';
import { tariffSettings } from '../../tariff/settings';
import type { Place } from '../dashboard/places';
import type { WebHost } from '../resident';
import type { JobOrder, PricesInUse } from './model';

export interface RunningNode {
  /** As the flow saved it. */
  saved: object & { tariff?: unknown };
  homeAssistant?: HomeAssistant;
}

export type FindNode = (nodeId: string) => RunningNode | undefined;

export interface RunningPlace {
  host: WebHost;
  place: Place;
  findNode: FindNode;
}

/** Its message tells an owner's page to try the Energy settings. */
export class NoStatisticsError extends InputError {}

function pastDays({ clock }: WebHost, days: number): Slot {
  const endMs = slotAt(clock.nowMs(), HOUR_MS).startMs;
  return { startMs: endMs - days * DAY_MS, endMs };
}

async function pricesInUse({ host, place, findNode }: RunningPlace, days: number): Promise<PricesInUse> {
  const handle = host.directory.tariffs.find(String(findNode(place.market.nodeId)?.saved.tariff ?? ''));
  const node = handle && findNode(handle.view().nodeId);
  const tariff = tariffSettings.safeParse(node?.saved).data;
  const historyOf = async (entityId: string, isUsed: boolean): Promise<PricesInUse['imports']> =>
    isUsed && node?.homeAssistant?.isReady()
      ? readPriceHistory(node.homeAssistant, entityId, pastDays(host, days))
      : [];
  const { history, forecast } = place.market;
  const week = pastDays(host, 8);
  const known = handle?.prices({ ...week, endMs: week.endMs + 2 * DAY_MS }) ?? [];
  return {
    tariff,
    imports: await historyOf(tariff?.priceEntity ?? '', tariff?.source === 'entity'),
    exports: await historyOf(tariff?.exportEntity ?? '', tariff !== undefined && exportSourceOf(tariff) === 'entity'),
    recent: known.length > 0 ? known : [...history, ...forecast.filter(({ isEstimated }) => !isEstimated)],
  };
}

/** All but the homes' past. An uploaded file may be older than the last year, so prices reach back `priceDays`. */
export async function orderFor(
  running: RunningPlace,
  priceDays: number,
): Promise<Omit<JobOrder, 'homes' | 'files' | 'flags'>> {
  const { name, market, site, battery } = running.place;
  return {
    name,
    timeZone: market.timeZone,
    currency: market.currency || 'EUR',
    rules: { strategy: site?.view.strategy ?? 'planned', sharing: site?.view.sharing ?? 'pooled' },
    battery: battery && running.host.directory.batteries.find(battery.nodeId)?.spec(),
    prices: await pricesInUse(running, priceDays),
  };
}

function connectionOf({ findNode }: RunningPlace, nodeId: string): HomeAssistant | undefined {
  const homeAssistant = findNode(nodeId)?.homeAssistant;
  if (homeAssistant?.isReady() === false)
    throw new InputError('Home Assistant is not connected. Try again when it is, or use a file.');
  return homeAssistant;
}

/** The last year of each home's own sensors. */
export async function homesBySensors(running: RunningPlace): Promise<JobOrder['homes']> {
  const { host, place } = running;
  const homes: JobOrder['homes'] = [];
  for (const { nodeId, name } of place.homes) {
    const homeAssistant = connectionOf(running, nodeId);
    const sources = host.directory.households.find(nodeId)?.statistics() ?? [];
    const hours = homeAssistant ? await netLoadHistory(homeAssistant, sources, pastDays(host, 365)) : [];
    if (hours.length < 2)
      throw new NoStatisticsError(`Home Assistant has no statistics of the sensors of ${name}. Use a file.`);
    const meter: Meter = {
      name: sources.map(({ statisticId }) => statisticId).join(', '),
      role: 'grid-import',
      readAs: 'hourly statistics, net of any battery',
      stepMs: HOUR_MS,
      startsMs: hours.map(({ startMs }) => startMs),
      lengthsMs: hours.map(() => HOUR_MS),
      kwh: hours.map(({ netKwh }) => netKwh),
    };
    homes.push({ id: name, meters: [meter] });
  }
  if (homes.length === 0) throw new InputError('No household of this site runs here. Use a file.');
  return homes;
}

/** The last year of the meters in the Energy settings, which the dashboard does not otherwise show. */
export async function homeByEnergySettings(running: RunningPlace): Promise<JobOrder['homes']> {
  const [home, ...others] = running.place.homes;
  if (others.length > 0)
    throw new InputError(
      'Not every home here has sensors with statistics in Home Assistant. Choose one home, or use a file.',
    );
  const homeAssistant = home && connectionOf(running, home.nodeId);
  if (!home || !homeAssistant) throw new InputError('This home has no Home Assistant. Use a file.');
  const { meters } = await importStatistics(homeAssistant, { names: {}, units: [] }, pastDays(running.host, 365));
  return [{ id: home.name, meters }];
}
