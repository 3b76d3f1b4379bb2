import type { z } from 'zod';
import { InputError, messageOf } from '../../common/explanation';
import { timetableSchema } from '../../tariff/logic/timetable';
import { counted, quoted } from '../messages';
import { type Reading, readingSchema } from '../reading-options';
import { readSmallText } from '../table/text-file';
import { keyOf } from '../words';
import { batterySchema, flexibleSchema, type ScenarioFile, scenarioSchema } from './scenario-schema';
import { applianceFields, syntheticForecastSchema } from './whole-home-fields';

const SHOWN_FAULTS = 30;
/** Fields for people to read. */
const REMARK = /^([_$#/]|(comment|description|note|remark|source)s?$)/i;
const FIELDS_BY_PARENT: Record<string, object> = {
  '': scenarioSchema.shape,
  battery: batterySchema.shape,
  flexible: flexibleSchema.shape,
  appliances: applianceFields.shape,
  solarForecast: syntheticForecastSchema.shape,
  reading: readingSchema.shape,
  prices: timetableSchema.shape,
};

const QUOTED_NUMBER = /^(?![1-9]\d{0,2},\d{3}$)[+-]?\d+([.,]\d+)?$/;

type Fields = Record<PropertyKey, unknown>;

function valueAt(json: unknown, path: PropertyKey[]): unknown {
  return path.reduce((value, key) => (value as Fields | undefined)?.[key], json);
}

/** The share of letter pairs that two names have in common. */
function likeness(a: string, b: string): number {
  const [ofA = [], ofB = []] = [a, b].map((name) =>
    [...` ${keyOf(name)} `.matchAll(/(?=(..))/g)].map(([, pair]) => pair),
  );
  return (2 * ofA.filter((pair) => ofB.includes(pair)).length) / (ofA.length + ofB.length);
}

function unknownField(parent: string, key: string): string {
  const fields = Object.keys(FIELDS_BY_PARENT[parent.replace(/\.\d+$/, '')] ?? {});
  const [nearest = ''] = fields.toSorted((a, b) => likeness(b, key) - likeness(a, key));
  const hint = likeness(nearest, key) >= 0.5 ? `Did you mean ${nearest}?` : `There are ${fields.join(', ')}.`;
  return `${quoted(key)} is not a field of ${parent || 'a scenario'}. ${fields.length > 0 ? hint : ''}`.trim();
}

function describeIssue(issue: z.core.$ZodIssue, json: unknown, parents: PropertyKey[] = []): string[] {
  const path = [...parents, ...issue.path];
  const name = path.join('.');
  const found = valueAt(json, path);
  if (issue.code === 'unrecognized_keys')
    return issue.keys.slice(0, SHOWN_FAULTS).map((key) => unknownField(name, key));
  if (issue.code === 'invalid_union' && typeof found === 'object' && !Array.isArray(found)) {
    return (issue.errors.at(-1) ?? []).flatMap((inner) => describeIssue(inner, json, path));
  }
  const rule = issue.message.replace(/^Invalid input: expected (\w+).*/, 'must be of the type $1');
  if (found === undefined) return [`${name} is missing. It ${rule}.`];
  const shown = typeof found === 'string' ? quoted(found) : String(found);
  return [`${name} ${rule}${typeof found === 'object' ? '' : ` (found ${shown})`}.`];
}

/** Turns "10" into 10 wherever the schema wants a number. "1,234" stays, since it could be read both ways. */
function unquoteNumbers(issues: z.core.$ZodIssue[], json: unknown, parents: PropertyKey[] = []): void {
  for (const issue of issues) {
    const path = [...parents, ...issue.path];
    if (issue.code === 'invalid_union') unquoteNumbers(issue.errors.flat(), json, path);
    const wantsNumber = issue.code === 'invalid_type' ? issue.expected === 'number' : path.join() === 'version';
    const text = valueAt(json, path);
    if (!wantsNumber || typeof text !== 'string' || !QUOTED_NUMBER.test(text.trim())) continue;
    (valueAt(json, path.slice(0, -1)) as Fields)[path.at(-1) as PropertyKey] = Number(text.replace(',', '.'));
  }
}

/** Reports all faults together. */
export function checkScenario(label: string, json: Record<string, unknown>): ScenarioFile {
  const fields = structuredClone(Object.fromEntries(Object.entries(json).filter(([key]) => !REMARK.test(key))));
  unquoteNumbers(scenarioSchema.safeParse(fields).error?.issues ?? [], fields);
  const result = scenarioSchema.safeParse(fields);
  if (result.success) return result.data;
  const faults = result.error.issues.flatMap((issue) => describeIssue(issue, json));
  const list = faults.slice(0, SHOWN_FAULTS).map((fault) => `\n  - ${fault}`);
  throw new InputError(`${label} has ${counted(faults.length, 'fault')}:${list.join('')}`);
}

function syntaxFault(path: string, text: string, error: unknown): InputError {
  const [cause = '', position] = messageOf(error).split(/ (?:in JSON )?at position (\d+)/);
  const lines = text.slice(0, Number(position)).split('\n');
  const place = position ? `, line ${lines.length}, column ${(lines.at(-1) ?? '').length + 1}` : '';
  const hint = /[“”]/.test(text) ? ' Use plain quotation marks (") in place of “ and ”.' : '';
  return new InputError(`${path}${place}: this is not valid JSON (${cause.replace(/\s+/g, ' ')}).${hint}`);
}

/** Blanks out comments, trailing commas and no-break spaces, which people add by hand. Positions stay as they were. */
function strictJson(text: string): string {
  const blankedUnlessText = (match: string): string => (match.startsWith('"') ? match : match.replace(/./g, ' '));
  return text
    .replace(/"(?:[^"\\\n]|\\.)*"?|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g, blankedUnlessText)
    .replace(/"(?:[^"\\\n]|\\.)*"?|,(?=\s*[}\]])|\u00a0/g, blankedUnlessText);
}

/** The JSON as written, except that a null counts as left out. */
export function readScenarioJson(path: string, reading: Reading): Record<string, unknown> {
  const text = readSmallText(path, reading);
  if (!/^\s*[{/]/.test(text)) {
    const cure = 'A scenario is a JSON object; "battery-commons import" makes one from a CSV file.';
    throw new InputError(`${path} is not a scenario. ${cure}`);
  }
  try {
    return JSON.parse(strictJson(text), (_, value) => value ?? undefined);
  } catch (error) {
    throw syntaxFault(path, text, error);
  }
}
