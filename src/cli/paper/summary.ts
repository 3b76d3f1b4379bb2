import type { SeasonResult, Study } from '../../backtest/paper/study';
import {
  boundTexts,
  METHOD_NOTES,
  methodTable,
  SWEEP_WORDS,
  SWEPT,
  settingText,
  sweepTable,
  type TextTable,
  tariffText,
  typeTable,
} from '../../web/report/paper-tables';
import { textTable } from '../text-table';

const tableOf = ({ headings, rows }: TextTable): string => textTable([headings, ...rows]);

function seasonBlocks(study: Study, result: SeasonResult): string[] {
  return [
    `${result.season.toUpperCase()}. ${tariffText(result)}`,
    tableOf(methodTable(study, result)),
    tableOf(typeTable(study, result)),
    ...SWEPT.map((setting) => tableOf(sweepTable(result, setting))),
    boundTexts(result).join('\n'),
  ];
}

export function summaryOf(study: Study): string {
  const sweepNotes = Object.values(SWEEP_WORDS).map(
    ({ label, others, paperSays }) => `${label} (${others}). In the paper, ${paperSays}.`,
  );
  const blocks = [
    settingText(study),
    ...study.seasons.flatMap((result) => seasonBlocks(study, result)),
    METHOD_NOTES.join('\n'),
    sweepNotes.join('\n'),
  ];
  return `${blocks.join('\n\n')}\n`;
}
