import type { Figures } from '../../backtest/paper/figures';
import type { Season, Tuning } from '../../backtest/paper/setting';
import type { SeasonResult, Study } from '../../backtest/paper/study';
import { formatNumber } from '../format';
import { type Html, html } from '../html';
import { lineChart, type Point } from './line-chart';
import { bulletList, type Colour, keyFigures, note, paragraph, reportPage, section } from './page';
import {
  boundTexts,
  METHOD_NOTES,
  methodTable,
  percent,
  SWEEP_WORDS,
  SWEPT,
  settingText,
  sweepTable,
  type TextTable,
  tariffText,
  typeTable,
} from './paper-tables';
import { table } from './table';

const SEASON_LOOKS: Record<Season, { label: string; colour: Colour }> = {
  summer: { label: 'Summer', colour: 'amber' },
  winter: { label: 'Winter', colour: 'blue' },
};

const CHARTED: Record<keyof Tuning, { figure: keyof Figures; title: string }> = {
  capacityKwh: { figure: 'savedPercent', title: 'Saved in percent, by capacity in kWh' },
  impatiencePerSlotKwh: { figure: 'meanDelayHours', title: 'Mean wait in hours, by ε' },
  initialImpatienceKwh: { figure: 'meanDelayHours', title: 'Mean wait in hours, by R(0)' },
};

/** A row whose name is indented belongs to the one above it. */
function tableOf({ headings, rows }: TextTable): Html {
  const quietly = (cells: string[]): Html[] => cells.map((cell) => html`<small>${cell}</small>`);
  return table({
    headings,
    rows: rows.map((cells) => ({ cells: cells[0]?.startsWith(' ') ? quietly(cells) : cells })),
  });
}

function headline({ paper, seasons }: Study): Html {
  return keyFigures([
    { value: percent(paper.methods.distributed?.savedPercent), label: 'LOBSC saves, in the paper' },
    ...seasons.map(({ season, methods }) => ({
      value: percent(methods.distributed.savedPercent),
      label: `LOBSC saves here, in ${season}`,
    })),
  ]);
}

function seasonSection(study: Study, result: SeasonResult): Html {
  return section(
    SEASON_LOOKS[result.season].label,
    paragraph(tariffText(result)),
    tableOf(methodTable(study, result)),
    paragraph('By household type, with what its homes put into the battery and took out in a month:'),
    tableOf(typeTable(study, result)),
    paragraph("The paper's bounds, on the runs of LOBSC:"),
    bulletList(boundTexts(result)),
  );
}

function sweepSection({ seasons }: Study, setting: keyof Tuning): Html {
  const { label, others, paperSays } = SWEEP_WORDS[setting];
  const { figure, title } = CHARTED[setting];
  const series = seasons.map(({ season, sweeps }) => ({
    ...SEASON_LOOKS[season],
    shape: 'marked' as const,
    points: sweeps[setting].map((point): Point => [point.value, point[figure]]),
  }));
  const xTicks = (series[0]?.points ?? []).map(([at]) => ({ at, label: String(at) }));
  const tables = seasons.map((result) => {
    const { headings, rows } = sweepTable(result, setting);
    return tableOf({ headings: [`${label} (${result.season})`, ...headings.slice(1)], rows });
  });
  return section(
    `Sweep: ${label}`,
    paragraph(`In the paper, ${paperSays}.`),
    lineChart({ title, series, xTicks, formatY: formatNumber }),
    tables,
    note(`Distributed LOBSC; ${others}.`),
  );
}

export function paperReport(study: Study): string {
  return reportPage({
    title: "The paper's study, rerun",
    subtitle: 'Section VI of Zhu, Ouahada and Rimer, IEEE Access 9, 2021, doi:10.1109/ACCESS.2021.3067788',
    body: [
      section(
        'In short',
        headline(study),
        paragraph(settingText(study)),
        paragraph('The tariff is assumed and the loads are our own, so compare the pattern rather than the digits.'),
        bulletList(METHOD_NOTES),
      ),
      study.seasons.map((result) => seasonSection(study, result)),
      SWEPT.map((setting) => sweepSection(study, setting)),
    ],
  });
}
