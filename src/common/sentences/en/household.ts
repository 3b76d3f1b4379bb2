import type { Format, ProblemText, Wordings } from '../wording';

export const reasons = {
  'household/coordinated': ({ localPrice }: { localPrice: number }, format: Format) =>
    `In the neighbourhood a kWh is expected to cost ${format.price(localPrice)} in this slot.`,
  'household/alone': ({ localPrice }: { localPrice: number }, format: Format) =>
    `By this home's own prices and past, a kWh is expected to cost ${format.price(localPrice)} in this slot.`,
  'household/booked': ({ paid, alone }: { paid: number; alone: number }, format: Format) =>
    `Booked ${format.price(paid)}, where alone it would have been ${format.price(alone)}.`,
  'household/curtailing': ({ exportPrice }: { exportPrice: number }, format: Format) =>
    `Export is stopped, since each exported kWh would cost ${format.price(-exportPrice)}.`,
  'household/exporting': "Export is no longer stopped: the inverter's limit is yours again.",
  'household/resumed': 'Automation is on: appliances may wait again.',
  'household/paused': 'Automation is paused: no appliance waits.',
  'household/dimmed': ({ limitKw }: { limitKw: number }, format: Format) =>
    `The grid operator has dimmed the home to ${format.number(limitKw, 2)} kW.`,
  'household/undimmed': 'The home is no longer dimmed.',
  'role/dimming': 'dimming signal',
} satisfies Wordings<string>;

export const problems = {
  'household/limit-passed': ({ limitKw, phase }: { limitKw: number; phase?: number }, format: Format) => ({
    status: 'over power limit',
    cause: `${phase === undefined ? 'The home' : `Phase ${phase}`} has been over its limit of ${format.number(limitKw, 2)} kW for more than a minute.`,
    cure: 'Switch something off. If an appliance or the battery should have given way, see the problem on its node.',
  }),
  'household/dimming-passed': ({ limitKw }: { limitKw: number }, format: Format) => ({
    status: 'over dimmed limit',
    cause: `The grid operator allows ${format.number(limitKw, 2)} kW, and the home has drawn more for over a minute.`,
    cure: 'Switch something off. A running programme is never cut, nor is anything that is paused or only watched.',
  }),
  'household/dimming-unreadable': ({ entityId, state }: { entityId: string; state: string }) => ({
    status: 'dimming unreadable',
    cause: `The dimming signal ${entityId} shows "${state}", which is neither on, off nor a power.`,
    cure: 'Pick a binary sensor, or a sensor that gives the limit in W or kW.',
  }),
  'household/peak-unmeasured': {
    status: 'peak not measured',
    cause: "The tariff has a charge on the peak, but no sensor shows the home's import, so only the appliances count.",
    cure: 'Pick a grid or load sensor in the household.',
  },
  'household/no-prices': {
    status: 'no prices',
    cause: 'The household knows no price for now, so no appliance waits.',
    cure: 'Add a tariff node and choose it in the household, or check the coordinator.',
  },
  'household/no-coordinator': {
    status: 'carrying on alone',
    cause: 'No offer has come from the coordinator for this slot, so the household carries on alone.',
    cure: 'Check that the coordinator is running, has prices, and uses the same neighbourhood.',
  },
  'household/clocks-differ': {
    status: 'clocks differ',
    cause: "The coordinator's offers are for another time than this machine's clock shows.",
    cure: 'Switch on network time (NTP) on both machines.',
  },
  'household/no-meter': {
    status: 'no meter',
    cause: 'The household has no grid or load reading, so none of its energy is shared or booked.',
    cure: 'Pick a grid or load sensor in the node, or send readings by message.',
  },
  'household/battery-not-measured': {
    status: 'battery unmeasured',
    cause: "The home's meter includes the battery, but the battery's power is unknown and cannot be taken out.",
    cure: 'Choose a battery node that reads its power or energy.',
  },
  'household/not-granted': ({ id }: { id: string }) => ({
    status: 'not admitted',
    cause: `The coordinator does not answer the requests of "${id}".`,
    cure: "Check that this name is in the coordinator's list of members, and that no other household uses it.",
  }),
  'household/duplicate-id': ({ id }: { id: string }) => ({
    status: 'duplicate id',
    cause: `Another household is also using the id "${id}".`,
    cure: 'Give each home its own name and join code.',
  }),
  'household/booking-differs': ({ startMs, timeZone }: { startMs: number; timeZone: string }, format: Format) => ({
    status: 'booking differs',
    cause: `The energy booked for the slot from ${format.dateAndTime(startMs, timeZone)} is not what this home's meter counted.`,
    cure: 'Ask whoever runs the coordinator for a statement, and compare it with the meter.',
  }),

  'household/cannot-curtail/unavailable': ({ entityId }: { entityId: string }) => ({
    status: 'cannot curtail',
    cause: `Exporting costs money, but the export limit ${entityId} shows no number.`,
    cure: 'Check that the entity exists and is enabled, and that the inverter is connected.',
  }),
  'household/cannot-curtail/no-way-back': ({ entityId, shown }: { entityId: string; shown: string }) => ({
    status: 'cannot curtail',
    cause: `The export limit ${entityId} shows ${shown}, which could not safely be put back, so it is left alone.`,
    cure: 'Set it once to the most that you may export.',
  }),
  'household/cannot-curtail/writes': ({ count }: { count: number }) => ({
    status: 'cannot curtail',
    cause: `The export limit has been written ${count} times today, so it is left alone to spare the inverter.`,
    cure: 'Nothing needs doing. Curtailment resumes tomorrow.',
  }),
  'household/cannot-curtail/refused': ({ entityId }: { entityId: string }) => ({
    status: 'cannot curtail',
    cause: `The export limit ${entityId} did not take the lower value.`,
    cure: 'Allow writing in its integration, and try setting it by hand.',
  }),
  'household/cannot-curtail/ignored': ({ entityId }: { entityId: string }) => ({
    status: 'cannot curtail',
    cause: `The home goes on exporting, although ${entityId} is at its lowest.`,
    cure: "Switch the inverter's export limitation on, and check that it covers all panels.",
  }),
  'household/export-limit-stuck': ({ entityId, ownerValue }: { entityId: string; ownerValue: number }) => ({
    status: 'export limit low',
    cause: `The export limit ${entityId} could not be put back to ${ownerValue}. It is tried again.`,
    cure: 'Check that the inverter is connected, or set the limit by hand.',
  }),

  'household/limit-unguarded/no-sensor': {
    status: 'limit not guarded',
    cause: "The power limit counts only the appliances, since no sensor shows the rest of the home's load.",
    cure: 'Pick a grid or load sensor in the household.',
  },
  'household/limit-unguarded/slow': {
    status: 'limit not guarded',
    cause: "The home's meter takes more than two minutes to show a change, so the power limit may be passed unseen.",
    cure: 'Pick a power sensor that sees the whole home and reports at least every minute, or lower the limit.',
  },
  'household/limit-unguarded/slow-phase': {
    status: 'limit not guarded',
    cause: 'A phase sensor reports less often than every two minutes, so the limit per phase may be passed unseen.',
    cure: 'Pick sensors that report at least every minute, or lower the limit.',
  },
  'household/limit-unguarded/phases': ({ missing }: { missing: number[] }) => ({
    status: 'phases not guarded',
    cause: `The limit per phase cannot be kept on phase ${missing.join(' or ')}, for want of a sensor.`,
    cure: "Pick each phase's power or current sensor. A home with one phase needs only the power limit.",
  }),
} satisfies Wordings<ProblemText>;
