import type { HomeStatement, Statement } from '../billing/logic/statement';
import { sum } from '../common/numbers';
import { Html, html } from './html';
import { cautionsOf, describeSpan, homesOf, remarksOn } from './statement-format';

const STYLE = new Html(`
@page { margin: 18mm; }
body { max-width: 46rem; margin: 0 auto; padding: 2rem 1rem; background: #fff; color: #1b2420;
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
section + section { margin-top: 4rem; break-before: page; }
h1 { margin: 0; font-size: 1.7rem; line-height: 1.2; }
h2 { margin: 1.8rem 0 .3rem; font-size: 1.05rem; }
p { margin: .4rem 0; }
.quiet, small, thead th, dt { color: #56625c; }
small { display: block; font-size: .85rem; }
.caution { padding: .5rem .8rem; border-left: 4px solid #b45309; background: #fef6e7; }
dl { display: flex; flex-wrap: wrap; gap: .7rem; margin: 1.2rem 0; }
dl div { flex: 1 1 9rem; display: grid; align-content: space-between; padding: .6rem .9rem; border: 1px solid #d5dcd8; border-radius: 8px; }
dl div:first-child { border-color: #17694a; background: #eef7f2; }
dt { font-size: .85rem; }
dd { margin: 0; font-size: 1.45rem; font-weight: 650; }
dd span { font-size: .9rem; font-weight: 400; }
.wide { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; }
tr { break-inside: avoid; }
th, td { padding: .4rem 0; border-bottom: 1px solid #e3e8e5; vertical-align: top; font-weight: 400; text-align: left; }
tbody th { min-width: 6rem; }
td, thead th + th { padding-left: 1rem; text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
thead th { font-size: .85rem; }
.total > * { border-top: 2px solid #1b2420; border-bottom: 0; font-weight: 650; }
@media screen and (max-width: 34rem) { .wide tr > :is(:nth-child(2), :nth-child(3)) { display: none; } }
@media print { body { max-width: none; padding: 0; font-size: 10.5pt; } section + section { margin-top: 0; } }
`);

const figure = (value: number, decimals: number): string =>
  (value + 0)
    .toLocaleString('en', { minimumFractionDigits: decimals, maximumFractionDigits: decimals })
    .replace(/^-(?=[0.]*$)/, '')
    .replace('-', '−');
const kwh = (value: number): string => `${figure(value, 1)} kWh`;

interface Line {
  label: string;
  amount: number;
  note?: string | false;
  isTotal?: boolean;
}

function linesTable({ currency, decimals }: Statement, title: string, lines: (Line | false)[]): Html {
  const rows = lines.map(
    (line) =>
      line &&
      html`<tr class="${line.isTotal && 'total'}"><th scope="row">${line.label}${line.note && html`<small>${line.note}</small>`}</th>
        <td>${figure(line.amount, decimals)}</td></tr>`,
  );
  return html`<h2>${title}</h2>
    <table><thead><tr><th scope="col">Item</th><th scope="col">${currency || 'Amount'}</th></tr></thead><tbody>${rows}</tbody></table>`;
}

function heading(statement: Statement, title: string, figures: [string, number][]): Html {
  const { period, timeZone, currency, decimals } = statement;
  const tiles = figures.map(
    ([label, amount]) =>
      html`<div><dt>${label}</dt><dd>${figure(Math.abs(amount), decimals)} <span>${currency}</span></dd></div>`,
  );
  return html`<h1>${title}</h1>
    <p class="quiet">Battery Commons statement, ${describeSpan(period, timeZone)} (${timeZone})</p>
    ${cautionsOf(statement).map((caution) => html`<p class="caution">${caution}</p>`)}
    <dl>${tiles}</dl>`;
}

function energyNote(
  { decimals }: Statement,
  amount: number,
  energyKwh: number,
  batteryKwh: number,
  way: string,
): string {
  const average = energyKwh >= 1 ? ` at ${figure(amount / energyKwh, decimals + 1)} on average` : '';
  return `${kwh(energyKwh)}${average}${batteryKwh > 0 ? `, of which ${kwh(batteryKwh)} ${way} the battery` : ''}`;
}

function homeLines(statement: Statement, home: HomeStatement): (Line | false)[] {
  const { site, decimals } = statement;
  const isSeparate = statement.metering === 'separate';
  return [
    {
      label: 'Energy bought',
      amount: home.bought,
      note: energyNote(statement, home.bought, home.importKwh, home.fromBatteryKwh, 'came from'),
    },
    home.exportKwh !== 0 && {
      label: 'Energy sold',
      amount: -home.sold,
      note: energyNote(statement, home.sold, home.exportKwh, home.toBatteryKwh, 'went into'),
    },
    {
      label: `Your share of the common ${home.earnings < 0 ? 'loss' : 'earnings'}`,
      amount: -home.earnings,
      note: `The common account ${site.earnings < 0 ? 'lost' : 'earned'} ${figure(Math.abs(site.earnings), decimals)}, divided by ownership`,
    },
    home.standingCharge !== 0 && { label: 'Standing charges', amount: home.standingCharge, note: 'Divided equally' },
    { label: home.bill < 0 ? 'Your credit' : 'Your bill', amount: home.bill, isTotal: true },
    isSeparate && { label: 'Already on the bill of your own supplier', amount: -home.paidToSupplier },
    isSeparate && {
      label: home.dueToCommons < 0 ? 'The common account repays you' : 'Due to the common account',
      amount: home.dueToCommons,
      isTotal: true,
    },
  ];
}

function remarks(statement: Statement, home: HomeStatement): Html | false {
  const all = remarksOn(home, statement);
  return (
    all.length > 0 &&
    html`<h2>Withheld and corrected</h2><p class="quiet">The figures above already take these into account.</p>
      ${all.map(({ text, note }) => html`<p class="caution">${text}${note && html`<small>Note: ${note}</small>`}</p>`)}`
  );
}

function homeSection(statement: Statement, home: HomeStatement): Html {
  const atGridPrices = home.alone - home.standingCharge;
  return html`${heading(statement, home.name, [
    [home.bill < 0 ? 'You receive' : 'You pay', home.bill],
    [home.alone < 0 ? 'Alone you would have received' : 'Alone you would have paid', home.alone],
    [home.saved < 0 ? 'Sharing cost you' : 'Sharing saved you', home.saved],
  ])}
    ${linesTable(statement, 'How it adds up', homeLines(statement, home))}
    ${remarks(statement, home)}
    <h2>Why</h2>
    <p>In each slot you bought at the lower of the local price and the grid's, and sold at the higher. At the grid's
      prices your energy would have come to ${figure(atGridPrices, statement.decimals)}; at the local prices it came to
      ${figure(home.bought - home.sold, statement.decimals)}. What appliances saved by waiting is in both figures.</p>
    ${
      home.estimatedKwh > 0 &&
      html`<p>${kwh(home.estimatedKwh)} is estimated. It was reported late, so its time of day and its price are not exact, or it was taken from Home Assistant's statistics while Node-RED was away.</p>`
    }`;
}

function siteCosts(statement: Statement): Html {
  const { site, decimals } = statement;
  const costs = linesTable(statement, "The neighbourhood's costs", [
    {
      label: 'Grid',
      amount: site.grid,
      note: `${kwh(site.gridImportKwh)} imported, ${kwh(site.gridExportKwh)} exported`,
    },
    site.fees !== 0 && { label: 'Sharing fees', amount: site.fees, note: `${kwh(site.sharedKwh)} shared` },
    site.wear !== 0 && {
      label: "The battery's replacement fund",
      amount: site.wear,
      note: `${kwh(site.dischargedKwh)} discharged`,
    },
    site.standingCharges !== 0 && { label: 'Standing charges', amount: site.standingCharges },
    site.unassigned !== 0 && {
      label: 'Left in the common account',
      amount: -site.unassigned,
      note: 'From a time without members',
    },
    { label: 'Sum of all bills', amount: site.total - site.unassigned, isTotal: true },
  ]);
  const gap = html`<p class="quiet">The site's meter counted ${kwh(Math.abs(site.gapKwh))} ${site.gapKwh > 0 ? 'more' : 'less'}
    than the homes and the battery together: common loads, losses, meter errors or reports still to come. That
    ${site.gapCost < 0 ? 'brought' : 'cost'} the common account ${figure(Math.abs(site.gapCost), decimals)}.</p>`;
  const { estimatedBatteryKwh = 0 } = site;
  const estimate = html`<p class="quiet">${kwh(estimatedBatteryKwh)} of the battery's energy is estimated from Home Assistant's statistics.</p>`;
  return html`${costs}${Math.abs(site.gapKwh) >= 0.05 && gap}${estimatedBatteryKwh >= 0.05 && estimate}`;
}

function overview(statement: Statement): Html {
  const { homes, decimals } = statement;
  const columns: [string, (home: HomeStatement) => number, number][] = [
    ['Bought kWh', (home) => home.importKwh, 1],
    ['Sold kWh', (home) => home.exportKwh, 1],
    ['Alone', (home) => home.alone, decimals],
    ['Bill', (home) => home.bill, decimals],
    ['Saved', (home) => home.saved, decimals],
  ];
  if (statement.metering === 'separate') columns.push(['Due', (home) => home.dueToCommons, decimals]);
  const cells = (some: HomeStatement[]): Html[] =>
    columns.map(([, pick, digits]) => html`<td>${figure(sum(some.map(pick)), digits)}</td>`);
  const [bill = 0, alone = 0, saved = 0] = (['bill', 'alone', 'saved'] as const).map((key) =>
    sum(homes.map((home) => home[key])),
  );
  return html`${heading(statement, 'All homes', [
    [bill < 0 ? 'Together they receive' : 'Together they pay', bill],
    [alone < 0 ? 'Alone they would have received' : 'Alone they would have paid', alone],
    [saved < 0 ? 'Sharing cost' : 'Sharing saved', saved],
  ])}
    <div class="wide"><table>
      <thead><tr><th scope="col">Home</th>${columns.map(([title]) => html`<th scope="col">${title}</th>`)}</tr></thead>
      <tbody>${homes.map((home) => html`<tr><th scope="row">${home.name}</th>${cells([home])}</tr>`)}
        <tr class="total"><th scope="row">Total</th>${cells(homes)}</tr></tbody>
    </table></div>
    ${siteCosts(statement)}`;
}

/** A page with no script, which prints one sheet per home. One home's page shows no other home's figures. */
export function statementHtml(statement: Statement, homeId?: string): string {
  const sheets = homesOf(statement, homeId).map((home) => homeSection(statement, home));
  const sections = homeId === undefined ? [overview(statement), ...sheets] : [html`${sheets}${siteCosts(statement)}`];
  return String(html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Statement, ${describeSpan(statement.period, statement.timeZone)}</title><style>${STYLE}</style></head>
<body><main>${sections.map((section) => html`<section>${section}</section>`)}</main></body></html>
`);
}
