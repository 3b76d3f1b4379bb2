import type { Problems, ProblemValues, Reasons, ReasonValues } from '../translation';
import type { Format } from '../wording';

function expectedPrice({ localPrice, storedValuePerKwh }: ReasonValues<'coordinator/planned'>, format: Format): string {
  const worth =
    storedValuePerKwh === undefined ? '' : `, en een opgeslagen kWh is ${format.price(storedValuePerKwh)} waard`;
  return `Een kWh kost in dit tijdvak naar verwachting ${format.price(localPrice)}${worth}.`;
}

const listOf = ({ names, moreCount }: ProblemValues<'coordinator/member-silent'>): string =>
  `${names.join(', ')}${moreCount > 0 ? ` en nog ${moreCount}` : ''}`;

export const reasons: Reasons = {
  'coordinator/no-prices': 'Werkt normaal, want er is geen actuele prijs bekend.',
  'coordinator/no-state-of-charge': 'Werkt normaal, want het laadniveau is onbekend.',
  'coordinator/second-coordinator': 'Werkt normaal, want een andere coördinator heeft de leiding.',
  'coordinator/coordinator-stopped': 'Werkt normaal, want de coördinator is gestopt.',
  'coordinator/planned': expectedPrice,
  'coordinator/lyapunov': expectedPrice,
  'coordinator/self-consumption': expectedPrice,
  'coordinator/settled': ({ localPrice }, format) =>
    `Het tijdvak is volgens de meters afgerekend tegen ${format.price(localPrice)} per kWh.`,
};

export const problems: Problems = {
  'coordinator/no-prices': {
    cause: 'De coördinator kent geen actuele prijs. Hij doet dus geen aanbod, en de batterij werkt normaal.',
    cure: 'Voeg een node voor het tarief toe en kies die in de coördinator, of verhelp het probleem dat die node toont.',
  },
  'coordinator/limit-passed': ({ limitKw }, format) => ({
    cause: `De locatie zit al meer dan een minuut boven de afnamelimiet van ${format.number(limitKw, 1)} kW.`,
    cure: 'Zoek naar een grote verbruiker die geen huishouden stuurt, en naar een huishouden dat gepauzeerd is of geen verbinding heeft.',
  }),
  'coordinator/limit-unguarded': {
    cause: 'Niets meet het vermogen van de locatie. De afnamelimiet steunt dus op wat de huishoudens melden.',
    cure: 'Kies de netsensor van de locatie in de coördinator, of herstel die.',
  },
  'coordinator/no-battery': {
    cause: 'De coördinator vindt zijn batterijnode niet, en verrekent daarom alleen de huishoudens onderling.',
    cure: 'Kies de batterijnode in de coördinator, en controleer of die draait.',
  },
  'coordinator/no-members': {
    cause: 'De coördinator heeft geen leden.',
    cure: 'Voeg een node voor een huishouden toe, of vul de huishoudens in die via de broker verbinden.',
  },
  'coordinator/second-coordinator': ({ isStandingDown }) => ({
    cause: `Een andere coördinator doet aanbod in deze buurt. ${isStandingDown ? 'Deze is later gestart en trekt zich terug.' : 'Die is later gestart en hoort zich terug te trekken.'}`,
    cure: 'Verwijder een van beide.',
  }),
  'coordinator/duplicate-id': (values) => ({
    cause: `Twee huishoudens gebruiken de id van ${listOf(values)}. Slechts één ervan wordt gehoord.`,
    cure: 'Geef elk huishouden een eigen naam en deelnamecode.',
  }),
  'coordinator/member-silent': (values) => ({
    cause: `Van ${listOf(values)} is al meer dan een uur niets gehoord.`,
    cure: 'Controleer daar Node-RED en de verbinding. De energie wordt geboekt zodra de verbinding terug is.',
  }),
  'coordinator/peak-not-planned': {
    cause: 'Het tarief rekent kosten voor de piek, en die worden in een buurt niet ingepland of verdeeld.',
    cure: 'Wis de piekprijs en de staffels, en zet de afnamelimiet van de coördinator op de piek die je accepteert.',
  },
};
