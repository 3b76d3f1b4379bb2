// Writes the tables of docs/nodes.md from the forms and the schemas: npx vitest run test/nodes/reference -u
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { homeAssistantSettings } from '../../nodes/home-assistant/settings';
import { neighbourhoodSettings } from '../../nodes/neighbourhood/settings';
import { fieldsOf } from '../../nodes/shared/browser/form';
import { FORMS } from '../../nodes/shared/browser/forms';
import { SERVICES } from '../../src/services';

const PAGE = 'docs/nodes.md';
const MARK = '<!-- test/nodes/reference.test.ts writes the rest of this page. -->\n';
const SCHEMAS = {
  'commons-home-assistant': homeAssistantSettings,
  'commons-neighbourhood': neighbourhoodSettings,
  ...Object.fromEntries(SERVICES.map(({ type, settings }) => [type, settings])),
};
const STRUCTURES = {
  timetable: '[a timetable](prices.md)',
  roles: '[entity ids and options, by role](battery.md)',
  modes: '[steps, by mode](battery.md#your-own-steps)',
  members: 'a list of `{name, share, joined, left}`',
  slotMinutes: '5, 15, 30 or 60',
};

const code = (text) => `\`${text}\``;

function allowed({ key, credential, nodeType }: any, property, schema): string {
  if (credential) return 'a credential';
  if (nodeType) return `the id of a ${code(nodeType)}`;
  if (key in STRUCTURES) return STRUCTURES[key];
  if (property.enum) return property.enum.filter(Boolean).map(code).join(', ');
  if (property.type === 'number') return `${property.minimum} to ${property.maximum}`;
  if (property.type === 'boolean') return 'true or false';
  expect(['object', 'array'], `Describe ${key} in STRUCTURES`).not.toContain(property.type);
  const takes = (text) => schema.safeParse(text).success;
  if (key.endsWith('Entity')) return takes('sensor.a, sensor.b') ? 'entity ids, with commas between' : 'an entity id';
  return takes('07:00') && !takes('25:00') ? 'a time such as `07:00`' : 'text';
}

/** Padded as the formatter would. */
function table(rows: string[][]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |\n`;
  return [rows[0], widths.map((width) => '-'.repeat(width)), ...rows.slice(1)].map(line).join('');
}

function sectionOf(form): string {
  const { properties } = z.toJSONSchema(SCHEMAS[form.type], { unrepresentable: 'any' }) as any;
  const rows = fieldsOf(form)
    .filter(({ key }) => key !== 'name')
    .map((field) => [
      field.label.replace(/:.*/, ''),
      code(field.key),
      allowed(field, properties[field.key], SCHEMAS[form.type].shape[field.key]),
      typeof field.fallback === 'object' || field.fallback === '' ? '' : code(field.fallback),
    ]);
  return `\n### ${code(form.type)}\n\n${table([['In the form', 'Saved as', 'Takes', 'Default'], ...rows])}`;
}

it('lists every saved setting in the manual', async () => {
  const [introduction] = readFileSync(PAGE, 'utf8').split(MARK);
  await expect(introduction + MARK + FORMS.map(sectionOf).join('')).toMatchFileSnapshot(`../../${PAGE}`);
});
