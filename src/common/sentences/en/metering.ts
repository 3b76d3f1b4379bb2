import type { Format, ProblemText, Wordings } from '../wording';

const USE_KNOWN_UNIT = 'Use a power or energy reading in W, kW, Wh, kWh or MWh.';

/** `label` is the key of a reason that names an entity's role. */
const roleOf = (label: string, format: Format): string => format.reason({ code: label, key: label });
const sensorOf = (label: string, entityId: string, format: Format): string =>
  `The ${roleOf(label, format)} ${entityId}`.trim();

export const reasons = {
  'role/grid': 'grid sensor',
  'role/grid-export': 'grid export sensor',
  'role/load': 'load sensor',
  'role/pv': 'PV sensor',
  'role/phase-1': 'phase 1 sensor',
  'role/phase-2': 'phase 2 sensor',
  'role/phase-3': 'phase 3 sensor',
  'role/price': 'price entity',
  'role/export-price': 'export price entity',
} satisfies Wordings<string>;

export const problems = {
  'metering/ha-not-chosen': ({ label, entityId }: { label: string; entityId: string }, format: Format) => ({
    status: 'no Home Assistant',
    cause: `The ${roleOf(label, format)} is ${entityId}, but no Home Assistant connection is chosen.`,
    cure: 'Choose one in the node, or empty the field and send the reading by message.',
  }),
  'metering/entity-missing': ({ label, entityId }: { label: string; entityId: string }, format: Format) => ({
    status: 'entity missing',
    cause: `Home Assistant has no entity ${entityId}, which is set as the ${roleOf(label, format)}.`,
    cure: 'Pick an existing entity in the node, or enable this one in Home Assistant.',
  }),
  'metering/entity-unavailable': (
    { label, entityId, state }: { label: string; entityId: string; state: string },
    format: Format,
  ) => ({
    status: 'entity unavailable',
    cause: `${sensorOf(label, entityId, format)} is ${state}.`,
    cure: 'Check the device and its integration in Home Assistant.',
  }),
  'metering/unknown-unit': (
    { label, entityId, unit }: { label: string; entityId: string; unit: string },
    format: Format,
  ) => ({
    status: 'unknown unit',
    cause: `${sensorOf(label, entityId, format)} has the unknown unit "${unit}".`,
    cure: USE_KNOWN_UNIT,
  }),
  'metering/unknown-unit/none': ({ label, entityId }: { label: string; entityId: string }, format: Format) => ({
    status: 'unknown unit',
    cause: `${sensorOf(label, entityId, format)} has no unit.`,
    cure: USE_KNOWN_UNIT,
  }),
  'metering/implausible-reading': (
    {
      label,
      entityId,
      value,
      unit,
      maxKw,
    }: { label: string; entityId: string; value: string; unit: string; maxKw: number },
    format: Format,
  ) => ({
    status: 'bad reading',
    cause: `${sensorOf(label, entityId, format)} reads "${value}" ${unit}, which is not a plausible number.`,
    cure: `Check the sensor and its unit: at most ${maxKw} kW is believed.`,
  }),
  'metering/stale-reading': ({ label }: { label: string }, format: Format) => ({
    status: 'stale reading',
    cause: `No message has brought a reading for the ${roleOf(label, format)} for an hour.`,
    cure: 'Send one at least hourly.',
  }),

  'metering/readings-contradict/meter-reversed': {
    status: 'sensor reversed',
    cause:
      "The home's power falls when an appliance starts, so a sensor counts the wrong way round. No export is taken for surplus.",
    cure: "Check the sign of the grid or load sensor, and of the battery's power sensor. Their forms show what they read.",
  },
  'metering/readings-contradict/load-negative': {
    status: 'load is negative',
    cause: 'The load sensor stays below zero, which no load can. No export is taken for surplus.',
    cure: 'Put a minus sign before it. If it shows the exchange with the grid, pick it as Grid.',
  },
  'metering/readings-contradict/pv-negative': {
    status: 'solar is negative',
    cause: 'The solar sensor shows the panels drawing power, so it counts the wrong way round.',
    cure: 'Change Invert under Solar in the household.',
  },
  'metering/readings-contradict/night-export': {
    status: 'export at night',
    cause: 'The readings show export at night that no source explains. No export is taken for surplus.',
    cure: "Check the sign of the grid sensor and of the battery's power sensor. Add a battery node for a battery, and pick the sensor of any other generator as Solar.",
  },
  'metering/readings-contradict/export-over-pv': {
    status: 'export over solar',
    cause: 'The readings show more export than the solar sensor says is made.',
    cure: "List every inverter's sensor under Solar, and check the sign of the grid sensor.",
  },
} satisfies Wordings<ProblemText>;
