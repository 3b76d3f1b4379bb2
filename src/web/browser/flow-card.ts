import { html, nothing, svg, type TemplateResult } from 'lit-html';
import { clamp } from '../../common/numbers';
import { describeFlows, type Flow, flowsOf, type Party, SMALLEST_FLOW_KW } from '../dashboard/flows';
import type { PlaceSummary } from '../dashboard/model';
import { countOf, formatPower } from '../format';
import { ICON_PATHS } from './icons';

const RADIUS = 41;
const CENTRES: Record<Party, [x: number, y: number]> = {
  sun: [190, 66],
  grid: [58, 158],
  homes: [322, 158],
  battery: [190, 250],
};

/** Each path is drawn from the first party to the second. */
const LINKS: [Party, Party, string][] = [
  ['sun', 'grid', 'M177 105v8q0 32-32 32H97'],
  ['sun', 'homes', 'M203 105v8q0 32 32 32h48'],
  ['sun', 'battery', 'M190 107v102'],
  ['grid', 'homes', 'M99 158h182'],
  ['grid', 'battery', 'M97 171h48q32 0 32 32v8'],
  ['battery', 'homes', 'M203 211v-8q0-32 32-32h48'],
];

interface Station {
  party: Party;
  icon: keyof typeof ICON_PATHS;
  label: string;
  powerKw?: number;
  doing?: string;
}

function doing(powerKw: number | undefined, positive: string, negative: string): string {
  if (powerKw === undefined) return 'no reading';
  return Math.abs(powerKw) < SMALLEST_FLOW_KW ? 'at rest' : powerKw > 0 ? positive : negative;
}

function stationsOf({ power, battery, homeCount, hasNeighbours }: PlaceSummary): Station[] {
  const { sunKw, homesKw, batteryKw, gridKw } = power;
  const stations: (Station | false)[] = [
    sunKw !== undefined && { party: 'sun', icon: 'sun', label: 'Sun', powerKw: sunKw },
    {
      party: 'grid',
      icon: hasNeighbours ? 'neighbours' : 'grid',
      label: hasNeighbours ? 'Neighbourhood' : 'Grid',
      powerKw: gridKw,
      doing: hasNeighbours ? doing(gridKw, 'giving', 'taking') : doing(gridKw, 'importing', 'exporting'),
    },
    {
      party: 'homes',
      icon: 'home',
      label: homeCount === 1 ? 'Home' : countOf(homeCount, 'home'),
      powerKw: homesKw,
      doing: doing(homesKw, 'using', 'to spare'),
    },
    battery !== undefined && {
      party: 'battery',
      icon: 'battery',
      label: 'Battery',
      powerKw: batteryKw,
      doing: doing(batteryKw, 'charging', 'discharging'),
    },
  ];
  return stations.filter((station) => station !== false);
}

function powerText({ powerKw }: Station): string {
  return powerKw === undefined ? '–' : formatPower(Math.abs(powerKw));
}

function link([first, second, path]: (typeof LINKS)[number], flows: Flow[]): TemplateResult {
  const flow = flows.find(({ from, to }) => [first, second].includes(from) && [first, second].includes(to));
  const largestKw = Math.max(1, ...flows.map(({ powerKw }) => powerKw));
  const width = flow ? 3 + 4 * Math.sqrt(flow.powerKw / largestKw) : 0;
  return svg`<g class="link ${flow ? `is-flowing ${flow.from}` : ''} ${flow?.from === second ? 'is-reversed' : ''}">
    <path class="track" d=${path} /><path class="dots" d=${path} stroke-width=${width} />
  </g>`;
}

function station(shown: Station, chargeFraction: number): TemplateResult {
  const [x, y] = CENTRES[shown.party];
  const ringFraction = shown.party === 'battery' ? chargeFraction : 1;
  return svg`<g class="station ${shown.party}" transform="translate(${x} ${y})">
    <circle class="disc" r=${RADIUS} />
    <circle class="ring" r=${RADIUS} pathLength="1" stroke-dasharray="${ringFraction} 1" transform="rotate(-90)" />
    <path class="icon" d=${ICON_PATHS[shown.icon]} transform="translate(-12 -28)" />
    <text class="power" y="15">${powerText(shown)}</text>
    <text class="label" y=${shown.party === 'sun' ? -50 : 60}>${shown.label}</text>
    <text class="doing" y="76">${shown.doing ?? nothing}</text>
  </g>`;
}

export function flowCard(place: PlaceSummary): TemplateResult {
  const stations = stationsOf(place);
  const has = (party: Party): boolean => stations.some((shown) => shown.party === party);
  const flows = flowsOf(place.power);
  const { battery } = place;
  const chargeFraction = battery ? clamp((battery.storedKwh ?? 0) / battery.capacityKwh, 0, 1) : 0;
  const top = has('sun') ? 0 : 108;
  const bottom = has('battery') ? 332 : 240;
  const inWords = stations.map((shown) => [shown.label, shown.doing, powerText(shown)].filter(Boolean).join(' '));
  return html`<section class="card flow" aria-labelledby="flow-title">
    <h2 id="flow-title">Right now</h2>
    <p class="headline">${describeFlows(place)}</p>
    <svg viewBox="0 ${top} 380 ${bottom - top}" role="img" aria-label=${inWords.join(', ')}>
      ${LINKS.filter(([first, second]) => has(first) && has(second)).map((each) => link(each, flows))}
      ${stations.map((shown) => station(shown, chargeFraction))}
    </svg>
  </section>`;
}
