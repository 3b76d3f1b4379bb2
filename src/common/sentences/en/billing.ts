import type { Format, ProblemText, Wordings } from '../wording';

export const reasons = {} satisfies Wordings<string>;

const nothingBooked = (message: string): string => `Nothing is booked, and the ledger is left untouched: ${message}.`;

type Withheld = { name: string; exportKwh: number; amount: number };
type Gap = { gapKwh: number };

const withheld = ({ exportKwh, amount }: Withheld, format: Format): string =>
  `The credit for ${format.number(exportKwh, 1)} kWh, which is ${format.money(amount)}, is withheld.`;
const gap = ({ gapKwh }: Gap, format: Format): string =>
  `In the last day the site's meter counted ${format.number(gapKwh, 1)} kWh more than the homes and the battery.`;
const DECIDE = 'Then release or reject the credit on the dashboard.';
const CORRECT = 'Correct its energy from its physical meter on the dashboard.';
const COMMON_LOAD = "If the energy is a common load, set the coordinator's Common load.";

export const problems = {
  'ledger/state-too-new': ({ message }: { message: string }) => ({
    status: 'ledger is too new',
    cause: nothingBooked(message),
    cure: 'Install that release again.',
  }),
  'ledger/cannot-read': ({ message }: { message: string }) => ({
    status: 'cannot read ledger',
    cause: nothingBooked(message),
    cure: "Check the disk, and that Node-RED's user may read the file.",
  }),
  'ledger/clock-behind-ledger': ({ untilMs }: { untilMs: number }, format: Format) => ({
    status: 'clock behind ledger',
    cause: `The ledger reaches to ${format.dateAndTime(untilMs, 'UTC')}, which is after this machine's time, so nothing is booked.`,
    cure: "Set the clock. If it was ahead before, move the ledger's files with future dates elsewhere.",
  }),
  'ledger/export-withheld/unreceived': (values: Withheld, format: Format) => ({
    status: 'export withheld',
    cause: `The site's meter shows export that no one received, most likely from ${values.name}. ${withheld(values, format)}`,
    cure: `Check that home's sensor and its sign, and the site's. ${COMMON_LOAD} ${DECIDE}`,
  }),
  'ledger/export-withheld/over-limit': (values: Withheld, format: Format) => ({
    status: 'export withheld',
    cause: `${values.name} reports more export than its limit allows. ${withheld(values, format)}`,
    cure: `Check that home's sensor, and its limits in the list of members. ${DECIDE}`,
  }),
  'ledger/beyond-connection': ({ name, connectionKw }: { name: string; connectionKw: number }, format: Format) => ({
    status: 'beyond connection',
    cause: `${name} reports more than its connection of ${format.number(connectionKw, 1)} kW carries. It is billed as reported.`,
    cure: `Check that home's sensor and its unit, and its limit in the list of members. ${CORRECT}`,
  }),
  'ledger/repeated-baselines': ({ name }: { name: string }) => ({
    status: 'count restarts',
    cause: `${name} keeps starting a new meter count, so some of its energy may be on no bill.`,
    cure: `Check that its Node-RED can save and keeps its files. ${CORRECT}`,
  }),
  'ledger/readings-refused': ({ name }: { name: string }) => ({
    status: 'readings refused',
    cause: `The readings of ${name} keep falling, or rising faster than is possible, so its energy is not booked.`,
    cure: `Check that home's sensor and its unit. ${CORRECT}`,
  }),
  'ledger/unexplained-gap': (values: Gap, format: Format) => ({
    status: 'unexplained gap',
    cause: `${gap(values, format)} That is beyond the common load, and no one home stands out.`,
    cure: `Compare each home's statement with its physical meter. ${COMMON_LOAD}`,
  }),
  'ledger/unexplained-gap/use-fell': (values: Gap & { name: string }, format: Format) => ({
    status: 'unexplained gap',
    cause: `${gap(values, format)} That is beyond the common load, and the use that ${values.name} reports has fallen.`,
    cure: `Check that home's sensor. ${CORRECT} ${COMMON_LOAD}`,
  }),
  'ledger/unexplained-gap/meter-still': (values: Gap & { name: string }, format: Format) => ({
    status: 'unexplained gap',
    cause: `${gap(values, format)} The meter of ${values.name} has counted nothing for half a day.`,
    cure: `Check that home's sensor. ${CORRECT} ${COMMON_LOAD}`,
  }),
} satisfies Wordings<ProblemText>;
