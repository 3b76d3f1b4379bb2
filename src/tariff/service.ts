import { because, failure, type Problem } from '../common/explanation';
import { roundTo } from '../common/numbers';
import { HOUR_MS, isoSeconds, type Slot } from '../common/time';
import { everyTick } from '../platform/services/callbacks';
import type { TariffHandle } from '../platform/services/directory';
import type { OutputMessage, Service, ServiceContext, ServiceDefinition } from '../platform/services/service';
import { openEntityFeed } from './entity-feed';
import type { PriceSlot } from './logic/price-slot';
import { takePriceMessage } from './messages';
import { peakTariffOf } from './peak-settings';
import { createPriceList, exportSourceOf } from './price-list';
import { createRateBook, type RateBook } from './rate-book';
import { type TariffSettings, tariffSettings } from './settings';
import { type StoredTariff, TARIFF_FORMAT } from './stored';

/** Some prices change every five minutes, which an SD card should not have to follow. A new day is saved at once. */
const SAVE_EVERY_MS = HOUR_MS;

function priceMessage({ importPrice, exportPrice, endMs, isEstimated = false }: PriceSlot): OutputMessage {
  const rounded = { importPrice: roundTo(importPrice, 4), exportPrice: roundTo(exportPrice, 4) };
  return {
    topic: 'price',
    payload: { importPrice, exportPrice, isEstimated, until: isoSeconds(endMs) },
    reason: because(isEstimated ? 'tariff/price-estimated' : 'tariff/price-changed', rounded),
  };
}

function startTariff(settings: TariffSettings, context: ServiceContext): Service {
  const { nodeId, host, homeAssistant, outlet } = context;
  const file = host.store.open(TARIFF_FORMAT, nodeId);
  const exportSource = exportSourceOf(settings);
  const importEntity = settings.source === 'entity' ? settings.priceEntity : '';
  const exportEntity = exportSource === 'entity' ? settings.exportEntity : '';
  let saved = file.load();
  let savedAtMs = Number.NEGATIVE_INFINITY;
  let announced: string | undefined;

  const bookOf = (series: StoredTariff['imports'] | undefined, source: string): RateBook =>
    createRateBook(host.clock, series?.source === source ? series.rates : []);
  const [imports, exports] = [bookOf(saved?.imports, importEntity), bookOf(saved?.exports, exportEntity)];
  const homeLocale = (): StoredTariff['locale'] => homeAssistant && (homeAssistant.locale() ?? saved?.locale);
  const knownZone = (): string | undefined =>
    settings.timeZone || (homeAssistant ? homeLocale()?.timeZone : host.timeZone);
  const timeZone = (): string => knownZone() ?? host.timeZone;
  const priceList = createPriceList(settings, { imports, exports, timeZone: knownZone });
  const feeds = [
    { entityId: importEntity, label: 'role/price', book: imports, timeZone },
    { entityId: exportEntity, label: 'role/export-price', isExport: true, book: exports, timeZone },
  ].flatMap((options) => (options.entityId === '' ? [] : [openEntityFeed(context, options)]));

  function prices(span: Slot): PriceSlot[] {
    for (const feed of feeds) feed.refresh();
    return priceList(span);
  }

  function present(): { row?: PriceSlot; problems: Problem[] } {
    const [row] = prices({ startMs: host.clock.nowMs(), endMs: host.clock.nowMs() + 1 });
    const problems = [...feeds.map((feed) => feed.problem()), file.problem()].filter((each) => each !== undefined);
    const isConnecting = homeAssistant?.isReady() === false && !homeAssistant.problem();
    const isExplained = isConnecting || problems.some(({ severity }) => severity === 'error');
    if (!row && !isExplained) problems.push(failure(`tariff/no-price/${settings.source}`));
    return { row, problems };
  }

  async function save(isLastChance: boolean): Promise<void> {
    const [importRates, exportRates, locale] = [imports.rates(), exports.rates(), homeLocale()];
    const isSame = (rates: unknown[], old: unknown[] = []): boolean => rates === old || rates.length + old.length === 0;
    const isSameZone = locale?.timeZone === saved?.locale?.timeZone;
    if (isSameZone && isSame(importRates, saved?.imports.rates) && isSame(exportRates, saved?.exports.rates)) return;
    const gainedMs = (importRates.at(-1)?.endMs ?? 0) - (saved?.imports.rates.at(-1)?.endMs ?? 0);
    if (!isLastChance && gainedMs < 2 * SAVE_EVERY_MS && host.clock.nowMs() < savedAtMs + SAVE_EVERY_MS) return;
    savedAtMs = host.clock.nowMs();
    saved = {
      imports: { source: importEntity, rates: importRates },
      exports: { source: exportEntity, rates: exportRates },
      locale,
    };
    await file.save(saved);
  }

  function report(): void {
    const { row, problems } = present();
    const text = row && `${row.isEstimated ? 'about ' : ''}${roundTo(row.importPrice, 4)}/kWh`;
    outlet.show(text ?? 'connecting', problems);
    const news = row && `${row.importPrice} ${row.exportPrice} ${row.isEstimated}`;
    if (row && news !== announced) outlet.send(priceMessage(row));
    announced = news;
  }

  const handle: TariffHandle = {
    prices,
    peak: peakTariffOf(settings),
    locale: () => ({
      timeZone: settings.timeZone || homeLocale()?.timeZone,
      currency: settings.currency || homeLocale()?.currency,
    }),
    view() {
      const { row, problems } = present();
      const now = row && { importPrice: row.importPrice, exportPrice: row.exportPrice };
      return { nodeId, name: settings.name || 'Tariff', prices: now, problems };
    },
  };
  const unlist = host.directory.tariffs.add(nodeId, handle);
  const stopTicking = everyTick(context, () => {
    report();
    return save(false);
  });

  return {
    input(message) {
      takePriceMessage(message, {
        imports: settings.source === 'message' ? imports : undefined,
        exports: exportSource === 'message' ? exports : undefined,
        nowMs: host.clock.nowMs(),
        timeZone: timeZone(),
      });
      report();
    },
    async stop() {
      stopTicking();
      unlist();
      for (const feed of feeds) feed.close();
      await save(true);
    },
  };
}

export const tariffService: ServiceDefinition<TariffSettings> = {
  type: 'commons-tariff',
  settings: tariffSettings,
  start: startTariff,
};
