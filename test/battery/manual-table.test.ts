// `npx vitest run test/battery/manual-table -u` rewrites the table in docs/battery.md from the presets' files.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import inverters from '../../src/battery/presets';

const TABLE = /(?<=<!-- This table is written from src\/battery\/presets\. -->\n\n)(\|.*\n)*/;
const HEAD = ['Preset', 'Integration', 'Hold', 'Charge and discharge', 'Ends by itself', 'Mind'];

it("has every inverter preset in the manual's table", async () => {
  const rows = Object.values(inverters).map(({ label, note, manual }) => {
    const { integration, hold, force, endsByItself } = manual;
    return [label, integration, hold, force, endsByItself, note];
  });
  const widths = HEAD.map((_, column) => Math.max(...[HEAD, ...rows].map((row) => row[column].length)));
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |\n`;
  const table = [HEAD, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('');
  const page = readFileSync('docs/battery.md', 'utf8');
  expect(page).toMatch(TABLE);
  expect(page).toContain('None has run on hardware');
  await expect(page.replace(TABLE, () => table)).toMatchFileSnapshot('../../docs/battery.md');
});
