import { describe, expect, it } from 'vitest';
import { MINUTE_MS } from '../../../src/common/time';
import { createManualClock } from '../../../src/platform/clock/manual-clock';
import { createMemoryDisk } from '../../../src/platform/store/memory-disk';
import { runHeadless } from '../../../src/simulation/headless';
import { createHouse } from '../../../src/simulation/stand-in/house';
import { snapshotOf } from '../../../src/web/dashboard/snapshot';
import { asResident } from '../../../src/web/resident';
import { statusOf } from '../../../src/web/status';

const timetable = { importPrice: 0.4, exportPrice: 0.05, periods: [{ from: '01:00', to: '05:00', importPrice: 0.1 }] };
const TARIFF = { source: 'timetable', timetable };
const PUMP = { preset: 'pool-pump', powerKw: 2, runHours: 2, readyBy: '07:00' };
const plain = (text) => text.replaceAll('\u00a0', ' ');

/** A node's id starts with its type. */
async function deploy(nodes, language = 'en') {
  const clock = createManualClock(Date.parse('2026-02-03T18:00:00Z'));
  const house = createHouse({ clock });
  house.language = language;
  const flow = Object.entries<object>(nodes).map(([id, settings]) => ({
    ...{ id, name: id, type: `commons-${id.split('-')[0]}`, homeAssistant: 'ha' },
    ...settings,
  }));
  const [messages, statuses, reports] = [{}, {}, []] as any[];
  let idCount = 0;
  const running = runHeadless([{ id: 'ha', type: 'commons-home-assistant' }, ...flow] as any, {
    ...{ clock, disk: createMemoryDisk(), pace: { tickMs: 10_000, replyMs: 5000 }, timeZone: 'UTC' },
    newId: () => `id-${++idCount}`,
    connectHomeAssistant: () => house.connect(),
    connectNeighbourhood: () => undefined,
    displayFor: ({ id }) => ({
      send: ({ reason }) => Object.assign(messages, { [id]: plain(reason.text) }),
      status: ({ text }) => Object.assign(statuses, { [id]: text }),
      report: (english, translated) => reports.push({ english, translated }),
    }),
  });
  await clock.advance(2 * MINUTE_MS);
  return { ...running, clock, house, messages, statuses, reports };
}

describe("the residents' language", () => {
  it("is the household's in messages, Home Assistant, the dashboard and the status route, but not the editor", async () => {
    const site = await deploy({ tariff: TARIFF, household: { language: 'de' }, appliance: PUMP }, 'nl');
    const sentence = 'Wartet bis 01:00 Uhr auf einen niedrigeren Preis; spart etwa 1,20 €; fertig bis 07:00 Uhr.';
    expect(site.messages.appliance).toBe(sentence);
    expect(site.messages.tariff).toBe('Eine kWh kostet jetzt 0,40 €, und eine eingespeiste bringt 0,05 €.');
    const { host: own } = asResident(site.host, ['household']);
    for (const shown of [
      site.house.events,
      [...site.house.shownDevices.values()],
      snapshotOf(site.host, '').place.appliances,
      snapshotOf(own, '').place.decisions,
      statusOf(site.host),
    ])
      expect(plain(JSON.stringify(shown))).toContain(sentence);
    expect(site.statuses).toMatchObject({ appliance: 'starts 01:00', household: 'price 0.40' });
  });

  it('follows Home Assistant when it is blank, also after a change there', async () => {
    const site = await deploy({ tariff: TARIFF, household: { language: '' }, appliance: PUMP }, 'nl');
    expect(site.messages.appliance).toMatch(/^Wacht tot 01:00 op een lagere prijs; bespaart ongeveer € 1,20/);
    site.house.language = 'fr';
    await site.clock.advance(MINUTE_MS);
    expect(JSON.stringify([...site.house.shownDevices.values()])).toContain('saves about €1.20');
  });

  it("is each household's own, while shared nodes follow Home Assistant", async () => {
    const homes = { 'household-a': { language: 'de' }, 'household-b': { language: 'en' } };
    const pumps = {
      'appliance-a': { ...PUMP, household: 'household-a' },
      'appliance-b': { ...PUMP, household: 'household-b' },
    };
    const { messages } = await deploy({ tariff: TARIFF, ...homes, ...pumps }, 'nl');
    expect(messages['appliance-a']).toMatch(/^Wartet/);
    expect(messages['appliance-b']).toMatch(/^Waiting/);
    expect(messages.tariff).toMatch(/^Een kWh/);
  });

  it('stays the same in what is said while the flows stop', async () => {
    const site = await deploy({ tariff: TARIFF, household: { language: 'de' }, appliance: PUMP });
    await Promise.all([site.stop(), site.clock.advance(MINUTE_MS)]);
    expect(site.messages.appliance).toBe('Freigegeben, da die Automatik gestoppt wurde.');
  });

  it("words a problem for the dashboard and a Catch node, and leaves the log's in English", async () => {
    const site = await deploy({ household: { language: 'de', gridEntity: 'sensor.gone' } });
    const cause = 'Als Netzsensor ist sensor.gone eingetragen, aber Home Assistant kennt diese Entität nicht.';
    const { english, translated } = site.reports.find((each) => each.english.code === 'entity-missing');
    expect(english.cause).toMatch(/^Home Assistant has no entity/);
    expect(translated).toMatchObject({ code: english.code, status: english.status, cause });
    expect(snapshotOf(site.host, '').problems.map((problem) => problem.cause)).toContain(cause);
  });
});
