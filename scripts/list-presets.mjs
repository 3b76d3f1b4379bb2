// Writes the index of a folder of presets, so that adding one takes only its own file.
import { readdirSync } from 'node:fs';

export const INVERTER_PRESETS = 'src/battery/presets';
export const PRICE_FORMATS = 'src/tariff/logic/formats';
export const CHARGER_PRESETS = 'src/appliances/chargers';

/** Each file exports its preset as the default, and the file's name is the preset's id. */
export function indexOf(folder) {
  const ids = readdirSync(folder)
    .filter((file) => /^[a-z][a-z0-9-]*\.ts$/.test(file) && file !== 'index.ts')
    .map((file) => file.slice(0, -'.ts'.length))
    .sort();
  const nameOf = (id) => id.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
  return [
    '// Written by `npm run build` from the files in this folder. Do not edit.',
    ...ids.map((id) => `import ${nameOf(id)} from './${id}';`),
    '',
    'export default {',
    ...ids.map((id) => (id === nameOf(id) ? `  ${id},` : `  '${id}': ${nameOf(id)},`)),
    '};',
    '',
  ].join('\n');
}
