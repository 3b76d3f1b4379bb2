import { DAY_MS, MINUTE_MS } from '../../src/common/time';
import { createHouse } from '../../src/simulation/stand-in/house';
import { tariffService } from '../../src/tariff/service';
import { createTestHost, startService } from '../support/host';
import { daySlots, FORMATS } from './formats';

export const ZONE = 'Europe/Berlin';
export const today = daySlots('2026-06-01', ZONE, 60);
export const tomorrow = daySlots('2026-06-02', ZONE, 60);

export async function setUp(saved, prepare = (_house) => {}, earlier?) {
  const pace = { tickMs: MINUTE_MS, replyMs: 5000 };
  const host = createTestHost({
    start: '2026-06-01T08:00:00Z',
    pace,
    ...(earlier && { clock: earlier.clock, disk: earlier.disk }),
  });
  const house = createHouse({ clock: host.clock, timeZone: ZONE, currency: 'SEK' });
  prepare(house);
  const node = startService(
    tariffService,
    { id: 'tariff', priceEntity: 'sensor.price', ...saved },
    { host, homeAssistant: house.connect() },
  );
  await host.clock.advance(0);
  const handle = host.directory.tariffs.find('')!;
  const ahead = () => handle.prices({ startMs: host.clock.nowMs(), endMs: host.clock.nowMs() + 3 * DAY_MS });
  return { host, house, node, handle, ahead, codes: () => node.outlet.problems.map(({ code }) => code) };
}

export const listing =
  (slots, format = 'EPEX Spot', entityId = 'sensor.price') =>
  (house) => {
    const { state, attributes } = FORMATS[format](slots).state;
    house.setState(entityId, state, attributes);
  };
export const madeBy = (house, platform, unique_id = 'x') =>
  house.onCommand('config/entity_registry/get', () => ({
    platform,
    unique_id,
    config_entry_id: 'entry',
    device_id: 'device',
  }));
export const currentOnly = (house, price = 0.3) =>
  house.setState('sensor.price', price, { unit_of_measurement: 'EUR/kWh' });
