import { html, nothing } from 'lit-html';
import { combobox } from './combobox';
import {
  type Directions,
  type EntityKind,
  entityFault,
  entriesIn,
  FLOW_LIST,
  liveReading,
  suggestEntities,
} from './entities';
import { type FieldOptions, field, toggle } from './fields';
import { type Dialog, type Field, isBlank, isVariable } from './form';
import type { InputOptions } from './inputs';

interface SignOptions {
  directions?: Directions;
  /** The setting that turns the reading round. */
  invertedBy?: string;
}

export function entityControl(dialog: Dialog, input: InputOptions, kind: EntityKind, signs: SignOptions = {}): unknown {
  const entities = dialog.entities();
  const turn = signs.invertedBy && dialog.values[signs.invertedBy] ? -1 : 1;
  const entries = entriesIn(input.value).map(({ entityId, sign }) => ({
    entityId,
    sign,
    entity: dialog.entity(entityId),
  }));
  const terms = entries.flatMap(({ entity, sign }) => (entity ? [{ entity, sign: sign * turn }] : []));
  const missing = entities && !input.isFaulty && !isVariable(input.value) && entries.find(({ entity }) => !entity);
  const reading = terms.length === entries.length && liveReading(terms, signs.directions);
  const placeholder = input.placeholder ?? (entities && 'Type to search');
  return html`<div class="commons-entity">
      ${combobox(dialog, { ...input, placeholder }, (typed) => entities && suggestEntities(entities, kind, typed))}
      ${reading ? html`<output id="${input.id}-reading" aria-live="off" title=${terms.map(({ entity }) => entity.name).join(', ')}>${reading}</output>` : nothing}
    </div>
    ${missing ? html`<div class="commons-doubt">Home Assistant has no ${missing.entityId}.</div>` : nothing}`;
}

export function entity(key: string, label: string, kind: EntityKind, options: FieldOptions & SignOptions = {}): Field {
  const { directions, invertedBy, ...rest } = options;
  return field(
    key,
    label,
    rest,
    (input, dialog) => entityControl(dialog, input, kind, { directions, invertedBy }),
    (value) => entityFault(value, kind),
  );
}

/** Shown once there is a reading to turn round: from the entity, or without Home Assistant from messages. */
export function invertToggle(key: string, label: string, entityKey: string): Field {
  return toggle(key, label, {
    when: (values) => !isBlank(values[entityKey]) || !values.homeAssistant || !!values[key],
  });
}

export function gridMeterFields(hint: string): Field[] {
  return [
    entity('gridEntity', 'Grid', FLOW_LIST, {
      hint,
      directions: ['importing', 'exporting'],
      invertedBy: 'isGridInverted',
    }),
    invertToggle('isGridInverted', 'Invert: it is positive while exporting', 'gridEntity'),
    entity('gridExportEntity', 'Grid export', FLOW_LIST, {
      when: (values) => !isBlank(values.gridEntity) || !isBlank(values.gridExportEntity),
      hint: 'Only if export has a sensor of its own.',
      directions: ['exporting', 'importing'],
    }),
  ];
}
