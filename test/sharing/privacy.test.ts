import { expect, test } from 'vitest';
import { applianceService } from '../../src/appliances/service';
import { fieldsIn, ONE_OF_EACH_MESSAGE, unlistedFields } from '../support/allowed-traffic';
import { startService } from '../support/host';
import { createStreet } from './street';

test('homes with solar and an appliance send and get only the allowed fields', async () => {
  const street = createStreet();
  street.addCoordinator({ importLimitKw: 17 });
  const { house, host, view } = street.addHome('Flat 1', 500, { settings: { pvEntity: 'sensor.roof' } });
  house.setState('sensor.roof', '1500', { unit_of_measurement: 'W' });
  startService(applianceService, { name: 'Pump', preset: 'pool-pump' }, { host });
  street.addHome('Flat 2', -800);
  await street.pass(90);
  expect(view()).toMatchObject({ pvKw: 1.5, appliances: [{ name: 'Pump' }] });
  expect(fieldsIn(street.traffic)).toEqual(expect.arrayContaining(ONE_OF_EACH_MESSAGE));
  expect(unlistedFields(street.traffic)).toEqual([]);
});

test('a field is found out whatever its name, depth or topic', () => {
  const sent = (topic, message) => ({ topic: `battery-commons/v1/lane/${topic}`, payload: JSON.stringify(message) });
  const traffic = [
    sent('homes/a/request', { v: 1, request: { netKwh: 1, rows: [{ x: 1 }] }, importWh: 1 }),
    sent('homes/a/extra/report', { v: 1 }),
  ];
  expect(unlistedFields(traffic)).toEqual([
    'request.request.rows.x',
    'request.importWh',
    'battery-commons/v1/lane/homes/a/extra/report.v',
  ]);
});
