// Every field that may cross the neighbourhood's broker. Before adding one, check that it tells nothing of a home's
// load, solar or appliances, and that the privacy section of docs/sharing.md stays true.
// It is not derived from the schemas, which would let a new field in unseen.

const under = (parent: string, names: string) => names.split(' ').map((name) => `${parent}.${name}`);

const ALLOWED = new Set([
  // From a home.
  ...under('request', 'v instance slotStartMs revision isGuess'),
  ...under('request.request', 'netKwh optionalKwh chargeKwh dischargeKwh'),
  ...under('request', 'sequence power.firmKw power.steeredKw power.urgentKw power.rangesKw'),
  ...under('report', 'v instance'),
  ...under('report.reading', 'meterId atMs importWh exportWh'),
  ...['request.request.shiftKwh', 'report.shiftKwh', ...under('report.profile', 'startMs shiftKw knownKw')],
  // To all homes.
  ...['offer.takesProfiles', ...under('offer.terms.outlook.steps', 'slotCount importPrice lowerPrices freeKw sureKw')],
  ...under('offer', 'v instance sinceMs revision timeZone currency tariff'),
  ...under('offer', 'equalShareKw'),
  ...under('offer.terms', 'strategy importPrice exportPrice slot.startMs slot.endMs'),
  ...under('offer.terms.battery', 'chargeKwh dischargeKwh chargeEfficiency dischargeEfficiency wearPerKwh'),
  ...under('offer.terms.battery', 'storedValuePerKwh mayChargeFromGrid mayExport'),
  ...under('offer.terms.queueRule', 'costWeight lowestPrice highestPrice'),
  ...under('offer.terms.outlook', 'startMs slotMs bandsKw prices spreads'),
  // To one home.
  ...under('grant', 'v instance slotStartMs revision isDuplicate'),
  ...under('grant', 'capKw sequence'),
  ...under('grant.grant', 'expectedPrice chargeKwh dischargeKwh importLimitKwh bandPrices'),
  ...under('receipt', 'v'),
  ...under('receipt.lines', 'startMs endMs importWh exportWh localPrice paidMicros aloneMicros isEstimated'),
  ...under('receipt.totals', 'savedTodayMicros savedThisMonthMicros balanceMicros fromBatteryWh toBatteryWh'),
]);

/** Traffic without these has not put the list to the test. */
export const ONE_OF_EACH_MESSAGE = [
  'offer.terms.importPrice',
  'request.request.netKwh',
  'grant.grant.expectedPrice',
  'report.reading.importWh',
  'receipt.lines.paidMicros',
];

const KNOWN_TOPIC = /^battery-commons\/v1\/[^/]+\/(?:homes\/[^/]+\/)?([^/]+)$/;

function pathsIn(value: unknown, path: string): string[] {
  if (Array.isArray(value)) return value.flatMap((each) => pathsIn(each, path));
  if (value === null || typeof value !== 'object') return [path];
  return Object.entries(value).flatMap(([key, each]) => pathsIn(each, `${path}.${key}`));
}

type Traffic = { topic: string; payload: string }[];

/** As the topic's last level and the path to each value, such as "report.reading.atMs". */
export function fieldsIn(traffic: Traffic): string[] {
  const kindOf = (topic) => KNOWN_TOPIC.exec(topic)?.[1] ?? topic;
  return [...new Set(traffic.flatMap(({ topic, payload }) => pathsIn(JSON.parse(payload), kindOf(topic))))];
}

export const unlistedFields = (traffic: Traffic) => fieldsIn(traffic).filter((field) => !ALLOWED.has(field));
