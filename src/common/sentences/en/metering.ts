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
} satisfies Wordings<ProblemText>;
