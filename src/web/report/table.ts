import { roundTo } from '../../common/numbers';
import { type Html, type HtmlValue, html } from '../html';

export interface Row {
  /** The first names the row. The others are set flush right, as numbers are. */
  cells: HtmlValue[];
  /** Drawn as a bar after the cells, on one scale for the whole table. */
  bar?: number;
  isMarked?: boolean;
}

export interface Table {
  headings: string[];
  rows: Row[];
  total?: HtmlValue[];
}

function barsFor(rows: Row[]): (row: Row) => Html {
  const values = rows.map(({ bar }) => bar ?? 0);
  const lowest = Math.min(0, ...values);
  const range = Math.max(0, ...values) - lowest || 1;
  const percent = (value: number): string => `${roundTo((100 * value) / range, 2)}%`;
  const hasMark = rows.some(({ isMarked }) => isMarked);
  return ({ bar = 0, isMarked }) => {
    const colour = bar < 0 ? 'orange' : hasMark && !isMarked ? 'grey' : 'green';
    return html`<svg class="bar" aria-hidden="true"><rect x="${percent(Math.min(0, bar) - lowest)}" width="${percent(Math.abs(bar))}" height="100%" rx="2" style="fill:var(--${colour})"/></svg>`;
  };
}

function cellsOf([name, ...values]: HtmlValue[]): Html {
  return html`<th scope="row">${name}</th>${values.map((value) => html`<td>${value}</td>`)}`;
}

export function table({ headings, rows, total }: Table): Html {
  const hasBars = rows.some(({ bar }) => bar !== undefined);
  const barOf = barsFor(rows);
  const barCell = (content?: Html): HtmlValue => hasBars && html`<td class="for-bar">${content}</td>`;
  const rowOf = (row: Row): Html =>
    html`<tr${row.isMarked && html` class="is-marked"`}>${cellsOf(row.cells)}${barCell(barOf(row))}</tr>\n`;
  // With one or two numbers a row, the bars have room to be the chart.
  const isBarChart = hasBars && headings.length <= 3;
  return html`<div class="scrolls"><table${isBarChart && html` class="bars"`}>
<thead><tr>${headings.map((heading) => html`<th scope="col">${heading}</th>`)}${barCell()}</tr></thead>
<tbody>${rows.map(rowOf)}</tbody>
${total && html`<tfoot><tr>${cellsOf(total)}${barCell()}</tr></tfoot>`}
</table></div>`;
}

/** A row's name with a line of explanation under it. */
export function explained(name: string, explanation: string): Html {
  return html`${name}<small>${explanation}</small>`;
}
