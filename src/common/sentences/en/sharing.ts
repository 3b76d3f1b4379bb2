import type { Format, ProblemText, Wordings } from '../wording';

type SlotPrices = { localPrice: number; storedValuePerKwh?: number };
/** The first few homes by name, and how many others there are. */
type Homes = { names: readonly string[]; moreCount: number };

function expectedPrice({ localPrice, storedValuePerKwh }: SlotPrices, format: Format): string {
  const worth = storedValuePerKwh === undefined ? '' : `, and a stored one is worth ${format.price(storedValuePerKwh)}`;
  return `A kWh is expected to cost ${format.price(localPrice)} in this slot${worth}.`;
}

const listOf = ({ names, moreCount }: Homes): string =>
  `${names.join(', ')}${moreCount > 0 ? ` and ${moreCount} more` : ''}`;

export const reasons = {
  'coordinator/no-prices': 'Running as normal, because no price is known for now.',
  'coordinator/no-state-of-charge': 'Running as normal, because the state of charge is unknown.',
  'coordinator/second-coordinator': 'Running as normal, because another coordinator is in charge.',
  'coordinator/coordinator-stopped': 'Running as normal, because the coordinator has stopped.',
  'coordinator/planned': expectedPrice,
  'coordinator/lyapunov': expectedPrice,
  'coordinator/self-consumption': expectedPrice,
  'coordinator/settled': ({ localPrice }: { localPrice: number }, format: Format) =>
    `The slot was settled from the meters at ${format.price(localPrice)} a kWh.`,
} satisfies Wordings<string>;

export const problems = {
  'coordinator/no-prices': {
    status: 'no prices',
    cause: 'The coordinator knows no price for now, so it makes no offer and the battery runs as normal.',
    cure: 'Add a tariff node and choose it in the coordinator, or mend the problem that the tariff node shows.',
  },
  'coordinator/limit-passed': ({ limitKw }: { limitKw: number }, format: Format) => ({
    status: 'over import limit',
    cause: `The site has been over its import limit of ${format.number(limitKw, 1)} kW for more than a minute.`,
    cure: 'Look for a large load that no household steers, and for a home that is paused or has no connection.',
  }),
  'coordinator/limit-unguarded': {
    status: 'limit not guarded',
    cause: "Nothing measures the site's power, so its import limit rests on what the homes say.",
    cure: "Choose the site's grid sensor in the coordinator, or mend it.",
  },
  'coordinator/no-battery': {
    status: 'no battery',
    cause: 'The coordinator does not find its battery node, so it only nets the homes.',
    cure: 'Choose the battery node in the coordinator, and check that it is deployed.',
  },
  'coordinator/peak-not-planned': {
    status: 'peak not planned',
    cause: 'The tariff has a charge on the peak, which is neither planned for nor divided in a neighbourhood.',
    cure: "Clear the peak price and steps, and set the coordinator's import limit to the peak that you accept.",
  },
  'coordinator/no-members': {
    status: 'no members',
    cause: 'The coordinator has no members.',
    cure: 'Add a household node, or list the homes that connect through the broker.',
  },
  'coordinator/second-coordinator': ({ isStandingDown }: { isStandingDown: boolean }) => ({
    status: 'two coordinators',
    cause: `Another coordinator is making offers in this neighbourhood. ${
      isStandingDown ? 'This one started later and stands down.' : 'It started later and should stand down.'
    }`,
    cure: 'Remove one of them.',
  }),
  'coordinator/duplicate-id': (homes: Homes) => ({
    status: 'duplicate id',
    cause: `Two households are using the id of ${listOf(homes)}. Only one of them is heard.`,
    cure: 'Give each home its own name and join code.',
  }),
  'coordinator/member-silent': (homes: Homes) => ({
    status: 'member silent',
    cause: `Nothing has been heard from ${listOf(homes)} for over an hour.`,
    cure: 'Check their Node-RED and its connection. Their energy is booked when they are back.',
  }),
} satisfies Wordings<ProblemText>;
