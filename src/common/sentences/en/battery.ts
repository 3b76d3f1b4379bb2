import type { Format, ProblemText, Wordings } from '../wording';

type Mode = { mode: string };
type Entity = { entityId: string };
type Shown = Entity & { shown: string };
type Power = { powerKw: number };
type Prices = { importPrice: number; exportPrice: number; storedValuePerKwh: number };
type PowerCut = { startMs: number; timeZone: string };
/** Without an entity the reading came by message. */
type Level = { entityId?: string; isReserve?: boolean };
type Refusal = Mode & { entityId?: string; shown?: string; wanted?: string | number; message?: string };

const kw = (powerKw: number, format: Format): string => {
  const tenths = Math.round(powerKw * 10);
  return `${format.number(tenths / 10, tenths % 10 === 0 ? 0 : 1)} kW`;
};
const worthLater = ({ storedValuePerKwh }: Prices, format: Format): string =>
  `a stored kWh is worth ${format.price(storedValuePerKwh, 3)} later`;

export const reasons = {
  'battery/self-consumption': 'Running as normal: storing surplus and covering the homes is the best it can do now.',
  'battery/no-contribution': 'Holding: the homes that need energy have used up what they put in.',
  'battery/nothing-to-cover': 'Holding: the homes need nothing from the battery now.',
  'battery/save-for-later': (values: Prices, format) =>
    `Holding: the grid costs ${format.price(values.importPrice, 3)} now, and ${worthLater(values, format)}.`,
  'battery/cover-site': ({ powerKw, importPrice }: Power & Prices, format) =>
    `Discharging at ${kw(powerKw, format)} to cover the homes, as the grid costs ${format.price(importPrice, 3)}.`,
  'battery/sell': (values: Power & Prices, format) =>
    `Discharging at ${kw(values.powerKw, format)}: exporting earns ${format.price(values.exportPrice, 3)} now, and ${worthLater(values, format)}.`,
  'battery/cheap-grid': (values: Power & Prices, format) =>
    `Charging at ${kw(values.powerKw, format)}: the grid costs ${format.price(values.importPrice, 3)} now, and ${worthLater(values, format)}.`,
  'battery/store-surplus': ({ powerKw }: Power, format) =>
    `Charging at ${kw(powerKw, format)} from the homes' surplus.`,
  'battery/not-worth-wear': "Holding: at today's prices a cycle would not pay for this battery's losses and wear.",
  'battery/others-work': 'Holding while the other batteries do the work.',
  'battery/would-feed-another': 'Leaving the plan for now, since one battery would charge another.',
  'battery/left-out': 'Running as normal: it is only watched or has no readings, so the plan leaves it out.',
  'battery/room-for-peak': ({ powerKw }: Power, format) =>
    `Charging at only ${kw(powerKw, format)}, to keep room for solar energy that could not be exported.`,
  'battery/export-surplus': ({ powerKw, exportPrice }: Power & Prices, format) =>
    `Charging at only ${kw(powerKw, format)}: exported solar earns ${format.price(exportPrice, 3)} now, and the battery can fill later.`,

  'battery/backup-charge/asked': 'Charging the backup reserve that was asked for.',
  'battery/backup-charge/power-cut': ({ startMs, timeZone }: PowerCut, format) =>
    `Charging the backup reserve for the power cut at ${format.time(startMs, timeZone)}.`,
  'battery/backup-hold/asked': 'Keeping the backup reserve that was asked for.',
  'battery/backup-hold/power-cut': ({ startMs, timeZone }: PowerCut, format) =>
    `Keeping the backup reserve for the power cut at ${format.time(startMs, timeZone)}.`,
  'battery/at-reserve': 'Holding: the battery is down to its reserve.',
  'battery/near-reserve': 'Running as normal: the battery is close to its reserve.',
  'battery/outage': 'Running as normal: the reserve is there to be used in this power cut.',
  'battery/power-limit/slower': 'Charging more slowly: other loads need the room under a power limit.',
  'battery/power-limit/stopped': 'Not charging from the grid: other loads need the room under a power limit.',
  'battery/power-limit/supplying': 'Running as normal: the load needs more than a power limit allows.',
  'battery/import-limit': 'Running as normal: the requested mode would pass the import limit.',
  'battery/by-request': ({ mode, minutes }: Mode & { minutes: number }) =>
    `Set to "${mode}" by a message, for ${minutes} minutes.`,

  'battery/full-power-only': ({ mode }: Mode) =>
    mode === 'hold'
      ? 'Holding: this inverter charges only at full power, which is too much now.'
      : 'Running as normal: this inverter discharges only at full power, which is too much now.',

  'role/state-of-charge': 'state of charge',
  'role/battery-power': 'battery power sensor',
  'role/charging-meter': 'charging meter',
  'role/discharging-meter': 'discharging meter',
  'role/power-cut-calendar': 'calendar of power cuts',

  'battery/starting': 'Running as normal.',
  'battery/stopped': 'Back to normal: the node has stopped.',
  'battery/restarted': 'Back to normal: control was interrupted.',
  'battery/intent-expired': 'Running as normal: the coordinator has fallen silent.',
  'battery/no-coordinator': 'Running as normal: no coordinator steers this battery.',
  'battery/no-reading': "Running as normal: the battery's readings are missing or cannot be trusted.",
  'battery/not-obeying': 'Running as normal: the battery did not follow its last command.',
  'battery/dwell-time': 'Running as normal for a few more minutes, to spare the inverter a write.',
  'battery/write-cap': "Running as normal: today's writes to the inverter are used up.",
  'battery/cannot-command': ({ mode }: Mode) => `Running as normal: the mode "${mode}" cannot be set.`,
  'battery/mode-not-mapped': ({ mode }: Mode) =>
    `Running as normal: the mode "${mode}" is not set up for this inverter.`,
} satisfies Wordings<string>;

const level = ({ entityId = '', isReserve }: Level): string =>
  isReserve ? 'The reserve' : `The state of charge ${entityId}`.trim();

const CHECK_BREAKER = "Check the battery's breaker, and the inverter for faults.";
const CHECK_SIGN = 'Check whether its power reading must be inverted, and that nothing else controls it.';
const told = ({ mode, powerKw }: Mode & Power, format: Format): string =>
  `The battery was told to ${mode}${powerKw > 0 ? ` at ${kw(powerKw, format)}` : ''}`;

function refusal({ mode, entityId, shown, wanted, message }: Refusal): string {
  const detail = message ?? (entityId ? `${entityId} shows "${shown}", not "${wanted}".` : 'its command failed.');
  return `The inverter did not take the mode "${mode}": ${detail}`;
}
const commandNotTaken = (values: Refusal): ProblemText => ({
  status: 'command not taken',
  cause: refusal(values),
  cure: 'Check that its integration may write, and that nothing else controls it.',
});
const normalNotRestored = (values: Refusal): ProblemText => ({
  status: 'not back to normal',
  cause: refusal(values),
  cure: 'Check its integration, or put its settings back by hand. It is tried again meanwhile.',
});
const isUnavailable = (entityId?: string): string => `${entityId} is unavailable.`;

export const problems = {
  'battery/no-power-reading': {
    status: 'no power reading',
    cause: "The battery's power is not measured, so its energy cannot be booked and its commands cannot be checked.",
    cure: 'Pick its power sensor or both its energy meters, or send "power" by message.',
  },
  'battery/unknown-unit': (values: Level & { unit: string }) => ({
    status: 'unknown unit',
    cause: `${level(values)} has ${values.unit ? `the unit "${values.unit}"` : 'no unit'}.`,
    cure: 'Use a reading in %, Wh or kWh.',
  }),
  'battery/implausible-reading/range': (values: Level & { shown: string; unit: string; capacityKwh: number }) => ({
    status: 'bad reading',
    cause: `${level(values)} reads "${values.shown}" ${values.unit}, which a battery of ${values.capacityKwh} kWh cannot hold.`,
    cure: 'Check the reading, its unit and the capacity.',
  }),
  'battery/implausible-reading/jump': (values: Level) => ({
    status: 'bad reading',
    cause: `${level(values)} jumped further than the battery can charge or discharge.`,
    cure: 'It is believed if it lasts five minutes.',
  }),
  'battery/stale-reading/stuck': (values: Level) => ({
    status: 'stale reading',
    cause: `${level(values)} stands still although the battery is working.`,
    cure: 'Check the sensor and its integration.',
  }),
  'battery/stale-reading/no-message': ({ hasHadOne }: { hasHadOne: boolean }) => ({
    status: 'no state of charge',
    cause: `No message has brought the state of charge${hasHadOne ? ' for an hour' : ''}.`,
    cure: 'Pick its entity in the node, or send "state-of-charge" at least hourly.',
  }),
  'battery/calendar-unreadable': ({ entityId, message }: { entityId: string; message: string }) => ({
    status: 'calendar unread',
    cause: `The power cuts in ${entityId} could not be read: ${message}`,
    cure: 'Check the calendar in Home Assistant. The cuts known so far still count.',
  }),

  'battery/battery-idle': {
    status: 'battery idle',
    cause: 'The battery has done nothing for an hour, although it has charge and the site imports.',
    cure: CHECK_BREAKER,
  },
  'battery/battery-not-obeying/still': (values: Mode & Power, format) => ({
    status: 'not obeying',
    cause: `${told(values, format)}, but it does nothing.`,
    cure: CHECK_BREAKER,
  }),
  'battery/battery-not-obeying/moving': (values: Mode & Power & { measuredKw: number }, format) => ({
    status: 'not obeying',
    cause: `${told(values, format)}, but it ${values.measuredKw > 0 ? 'charges' : 'discharges'} at ${kw(Math.abs(values.measuredKw), format)}.`,
    cure: CHECK_SIGN,
  }),

  'battery/battery-not-obeying/excess': (values: Mode & Power & { measuredKw: number }, format) => ({
    status: 'power too high',
    cause: `${told(values, format)}, but it does so at ${kw(Math.abs(values.measuredKw), format)}.`,
    cure: "Check the unit of its power setting. For one in amps, check the battery's voltage in the node.",
  }),

  'battery/write-cap': ({ maxWritesPerDay }: { maxWritesPerDay: number }) => ({
    status: 'write cap reached',
    cause: `The inverter's ${maxWritesPerDay} writes for today are used up.`,
    cure: 'Control resumes at midnight. Raise the cap if the inverter can bear more.',
  }),
  'battery/cannot-command': ({ message }: { message: string }) => ({
    status: 'cannot command',
    cause: message,
    cure: "Check the battery node's entities and options against Home Assistant.",
  }),
  'battery/cannot-command/unavailable': ({ entityId }: Entity) => ({
    status: 'cannot command',
    cause: `${entityId} is unavailable, so its own setting cannot be saved.`,
    cure: 'Check the inverter and its integration in Home Assistant.',
  }),
  'battery/cannot-command/no-scale': ({ entityId, sensorId }: Entity & { sensorId: string }) => ({
    status: 'cannot command',
    cause: `${sensorId} has no reading, so a power cannot be turned into the unit of ${entityId}.`,
    cure: 'Check that sensor in Home Assistant.',
  }),
  'battery/cannot-command/voltage': (values: Entity & Power & { amps: number; volts: number }, format) => ({
    status: 'check voltage',
    cause: `${values.entityId} allows ${values.amps} A, which at ${values.volts} V is far below the battery's ${kw(values.powerKw, format)}. It may be a high-voltage battery.`,
    cure: "Pick the battery's voltage sensor in the node, or enter its voltage under Advanced.",
  }),
  'battery/cannot-restore/no-limit': ({ entityId, shown }: Shown) => ({
    status: 'cannot restore',
    cause: `${entityId} reads ${shown}, which may stand for "no limit" or for a failed reading. Writing ${shown} back would block the battery.`,
    cure: "Set it once to the inverter's full power. Control then starts by itself.",
  }),
  'battery/cannot-restore/range': ({ entityId, shown, min, max }: Shown & { min: number; max: number }) => ({
    status: 'cannot restore',
    cause: `${entityId} reads ${shown}, and takes only ${min} to ${max}, so your setting could not be put back.`,
    cure: "Set it once to a value in that range: for a limit, the battery's full power. Control then starts by itself.",
  }),
  'battery/cannot-restore/option': ({ entityId, shown }: Shown) => ({
    status: 'cannot restore',
    cause: `${entityId} shows "${shown}", which cannot be selected, so your setting could not be put back.`,
    cure: 'Select the option that you want as normal. Control then starts by itself.',
  }),
  'battery/command-not-taken': commandNotTaken,
  'battery/command-not-taken/no-action': ({ mode, action }: Mode & { action: string }) => ({
    ...commandNotTaken({ mode, message: `Home Assistant has no action ${action}.` }),
    cure: "Give the integration permission to write. The preset's note in the node says which models cannot be controlled.",
  }),
  'battery/command-not-taken/unavailable': ({ mode, entityId }: Refusal) =>
    commandNotTaken({ mode, message: isUnavailable(entityId) }),
  'battery/command-not-taken/not-saved': ({ mode }: Mode) =>
    commandNotTaken({ mode, message: "the owner's settings could not be saved first." }),
  'battery/normal-not-restored': normalNotRestored,
  'battery/normal-not-restored/unavailable': ({ mode, entityId }: Refusal) =>
    normalNotRestored({ mode, message: isUnavailable(entityId) }),
  'battery/normal-not-restored/disconnected': normalNotRestored({
    mode: 'normal',
    message: 'Home Assistant was not connected when the node stopped.',
  }),
} satisfies Wordings<ProblemText>;
