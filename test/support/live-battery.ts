// One home with a battery on wholesale prices, played minute by minute: through the live services, and without them.
import { readFileSync } from 'node:fs';
import { DateTime } from 'luxon';
import { batteryService } from '../../src/battery/service';
import { clamp } from '../../src/common/numbers';
import { seededRandom } from '../../src/common/random';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { householdService } from '../../src/household/service';
import { createMarket, learnFromSlot, openRound } from '../../src/planning/market/coordinator';
import { batteryFlowKwh } from '../../src/planning/market/dispatch';
import { OUTLOOK_HOURS } from '../../src/sharing/horizon';
import { coordinatorService } from '../../src/sharing/service';
import { showPower } from '../../src/simulation/devices/device';
import { addInverter } from '../../src/simulation/devices/inverter';
import { addPriceSensors } from '../../src/simulation/devices/price-sensors';
import { createHouse } from '../../src/simulation/stand-in/house';
import { gridCost } from '../../src/tariff/logic/price-slot';
import { rowsTouching } from '../../src/tariff/logic/rate-series';
import { tariffService } from '../../src/tariff/service';
import { createTestHost, startService } from './host';
import { sharedPath } from './shared-data';

const ZONE = 'Europe/Berlin';
const SLOT_MS = 15 * MINUTE_MS;
const FEES = { feePerKwh: 0.15, vatPercent: 19 };
const SIZE = { capacityKwh: 10, chargeKw: 5, dischargeKw: 5, mayChargeFromGrid: true, mayExport: true };
const SPEC = { ...SIZE, reserveKwh: 1, chargeEfficiency: 0.95, dischargeEfficiency: 0.95, wearPerKwh: 0 };

const rowsOf = (file) =>
  readFileSync(sharedPath('data', file), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));

/** The Konstanz home's hours on the same calendar days. Within each hour its load and sun wobble, and keep their sum. */
export function loadMonth(firstDay: string, days: number) {
  const startMs = DateTime.fromISO(firstDay, { zone: ZONE }).toMillis();
  const wholesale = rowsOf('de-wholesale-15min.csv').map(([time, price]) => ({
    startMs: Date.parse(time),
    price: Number(price),
  }));
  const prices = wholesale.map(({ startMs, price }) => ({
    startMs,
    endMs: startMs + SLOT_MS,
    importPrice: (price + FEES.feePerKwh) * (1 + FEES.vatPercent / 100),
    exportPrice: price,
  }));
  const hourOf = (timeMs) => new Date(timeMs).toISOString().slice(5, 13);
  const home = new Map(
    rowsOf('konstanz-home.csv').map(([time, , load, pv]) => [hourOf(Date.parse(time)), [Number(load), Number(pv)]]),
  );
  const random = seededRandom(1);
  function wobble(meanKw, spread) {
    let weight = 1;
    const weights = Array.from({ length: 60 }, () => {
      if (random() < 0.25) weight = Math.exp(spread * (2 * random() - 1));
      return weight;
    });
    const mean = weights.reduce((a, b) => a + b) / 60;
    return weights.map((each) => (meanKw * each) / mean);
  }
  const netKw = Array.from({ length: days * 24 }, (_, hour) => {
    const [loadKwh, pvKwh] = home.get(hourOf(startMs + hour * HOUR_MS))!;
    const sun = wobble(pvKwh, 0.4);
    return wobble(loadKwh, 1).map((loadKw, minute) => loadKw - sun[minute]);
  }).flat();
  return { startMs, days, netKw, prices: rowsTouching(prices, { startMs, endMs: startMs + (days + 2) * DAY_MS }) };
}

const costOfMinute = (month, minute, batteryKw) =>
  gridCost(month.prices[Math.floor(minute / 15)], (month.netKw[minute] + batteryKw) / 60);

export const costWithoutBattery = (month) =>
  month.netKw.reduce((total, _, minute) => total + costOfMinute(month, minute, 0), 0);

/** The same controller with a battery that takes any power at any minute: no modes, no dwell time, no cap. */
export function costWithIdealBattery(month, strategy: 'planned' | 'self-consumption') {
  const settings = { strategy, sharing: 'pooled', timeZone: ZONE, battery: SPEC } as const;
  const market = createMarket();
  let [cost, storedKwh] = [0, SPEC.reserveKwh];
  for (const [index, row] of month.prices.slice(0, month.netKw.length / 15).entries()) {
    const local = DateTime.fromMillis(row.startMs, { zone: ZONE });
    const endMs = local
      .startOf('day')
      .plus({ days: local.hour >= 13 ? 2 : 1 })
      .toMillis();
    const prices = rowsTouching(month.prices, { startMs: row.startMs, endMs });
    const round = openRound(market, settings, {
      slot: row,
      prices,
      storedKwh,
      memberCount: 1,
      outlookHours: OUTLOOK_HOURS,
    });
    let [siteNetKwh, batteryKwh] = [0, 0];
    for (let minute = index * 15; minute < index * 15 + 15; minute++) {
      const hours = (15 - (minute % 15)) / 60;
      const batteryKw = batteryFlowKwh(round, { storedKwh, siteNetKwh: month.netKw[minute] * hours, hours }) / hours;
      storedKwh = clamp(storedKwh + (batteryKw / 60) * (batteryKw > 0 ? 0.95 : 1 / 0.95), 1, SPEC.capacityKwh);
      cost += costOfMinute(month, minute, batteryKw);
      siteNetKwh += month.netKw[minute] / 60;
      batteryKwh += batteryKw / 60;
    }
    learnFromSlot(market, settings, {
      slot: row,
      prices: row,
      siteNetKwh,
      batteryKwh,
      netKwhByHome: new Map([['home', siteNetKwh]]),
    });
  }
  return cost;
}

/** Writes are counted where the inverter receives them, and the cost from the simulated meter. */
export async function playLive(month, batterySettings = {}) {
  const pace = { tickMs: MINUTE_MS, replyMs: 5000 };
  const host = createTestHost({ start: new Date(month.startMs).toISOString(), pace });
  const house = createHouse({ clock: host.clock, timeZone: ZONE });
  const during = (span) =>
    rowsTouching(month.prices, span).map((row: any) => ({ ...row, importPrice: row.exportPrice }));
  const showPrices = addPriceSensors(house, { during, publishedAtMinute: 13 * 60 });
  const inverter = addInverter(house, SPEC);
  const writesByDay = Array(month.days).fill(0);
  const battery = {
    ...SIZE,
    stateOfChargeEntity: 'sensor.battery_level',
    powerEntity: 'sensor.battery_power',
    isWatchOnly: false,
    preset: 'select',
    roles: { mode: inverter.controls[0], powerLimit: inverter.controls[1] },
    ...batterySettings,
  };
  const showMinute = (minute) => {
    const nowMs = month.startMs + minute * MINUTE_MS;
    showPrices(nowMs);
    showPower(house, 'sensor.net_power', month.netKw[minute]);
    inverter.step({ startMs: nowMs - MINUTE_MS, endMs: nowMs }, month.netKw[minute], MINUTE_MS);
  };
  showMinute(0);
  const context = { host, homeAssistant: house.connect() };
  const nodes = [
    startService(
      tariffService,
      { priceEntity: 'sensor.electricity_price', ...FEES, exportSource: 'wholesale' },
      context,
    ),
    startService(batteryService, battery, context),
    startService(householdService, { name: 'Home', gridEntity: 'sensor.net_power' }, context),
    startService(coordinatorService, {}, context),
  ];
  const problems = new Set<string>();
  let cost = 0;
  for (let minute = 0; minute < month.netKw.length; minute++) {
    // The sensors change just before the services look, and the inverter follows their command just after.
    if (minute > 0) host.clock.after(50_000 - 1, () => showMinute(minute));
    await host.clock.advance(minute > 0 ? MINUTE_MS : 10_000);
    const nowMs = host.clock.nowMs();
    cost += costOfMinute(
      month,
      minute,
      inverter.step({ startMs: nowMs, endMs: nowMs }, month.netKw[minute], MINUTE_MS),
    );
    writesByDay[Math.floor(minute / 1440)] += house.calls
      .splice(0)
      .filter((call) => inverter.controls.includes(call.entityId!)).length;
    for (const { code } of nodes[1].outlet.problems) problems.add(code);
  }
  return { cost, writesByDay, problems: [...problems], messages: nodes[1].outlet.messages };
}
