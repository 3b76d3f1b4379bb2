import { html, nothing } from 'lit-html';
import { type Condition, type Dialog, type Field, textOf, type Values } from '../../shared/browser/form';
import { type InputOptions, selectInput, textInput } from '../../shared/browser/inputs';
import { button, faultLine, iconButton, labelledRow } from '../../shared/browser/layout';
import { editorsFor, type ItemEditor, itemsIn } from '../../shared/browser/list';
import { timetablePreview } from './preview';
import {
  basePriceFault,
  daysOf,
  draftOf,
  groupedDays,
  holidaysFault,
  periodFault,
  savedTimetable,
  seasonFault,
  timetableFault,
  WEEK,
} from './timetable-draft';

type Change = (changes: Values) => void;

const captioned = (caption: string, input: unknown): unknown => html`<label><span>${caption}</span>${input}</label>`;
const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

function dayButtons({ item, set }: ItemEditor): unknown {
  const days = daysOf(item);
  const flip = (day: string): void =>
    set({ days: groupedDays(days.includes(day) ? days.filter((each) => each !== day) : [...days, day]) });
  const dayButton = (day: string): unknown =>
    html`<button type="button" aria-pressed=${days.includes(day)} @click=${() => flip(day)}>${capitalised(day)}</button>`;
  const shortcut = (text: string, chosen: string[]): unknown =>
    html`<button type="button" class="commons-shortcut" @click=${() => set({ days: chosen })}>${text}</button>`;
  return html`<div class="commons-days" role="group" aria-label="Days">
    ${[...WEEK, 'holidays'].map(dayButton)}${shortcut('Weekdays', ['weekdays'])}${shortcut('Weekends', ['weekends'])}
  </div>`;
}

function periodCard(editor: ItemEditor, index: number, draft: Values): unknown {
  const { item, input, removeButton, moveUp } = editor;
  const names = new Set(itemsIn(draft.seasons).map(({ name }) => textOf(name).trim()));
  const seasons = [...names].filter(Boolean).map((name) => [name, name] as const);
  const season = captioned('Season', selectInput([['', 'All year'], ...seasons], input('season', 'Season')));
  return html`<div class="commons-card">
    <div class="commons-line">
      ${captioned('Name', textInput(input('name', 'Name', { placeholder: 'Peak' })))}
      ${seasons.length > 0 || item.season ? season : nothing}
      ${index > 0 ? iconButton('fa-arrow-up', `Move period ${index + 1} up`, moveUp) : nothing}${removeButton}
    </div>
    <div class="commons-line">
      ${captioned('From', textInput(input('from', 'Start', { placeholder: '00:00' })))}
      ${captioned('To', textInput(input('to', 'End', { placeholder: '24:00' })))}
      ${captioned('Import price', textInput(input('importPrice', 'Import price', { placeholder: 'as usual' })))}
      ${captioned('Export price', textInput(input('exportPrice', 'Export price', { placeholder: 'as usual' })))}
    </div>
    ${dayButtons(editor)}${faultLine(periodFault(item, draft))}
  </div>`;
}

function seasonLine({ item, input, removeButton }: ItemEditor): unknown {
  return html`<div class="commons-line">
      ${captioned('Season', textInput(input('name', 'Name', { placeholder: 'Summer' })))}
      ${captioned('First day (month-day)', textInput(input('from', 'First day', { placeholder: '06-01' })))}
      ${captioned('Last day (month-day)', textInput(input('to', 'Last day', { placeholder: '09-30' })))}${removeButton}
    </div>${faultLine(seasonFault(item))}`;
}

function holidaysRow(draft: Values, id: string, change: Change): unknown {
  const fault = holidaysFault(draft);
  const value = Array.isArray(draft.holidays) ? draft.holidays.join(', ') : draft.holidays;
  const onInput = (holidays: string): void => change({ holidays });
  const control = textInput({ id, value, onInput, placeholder: '12-25, 2027-03-26', isFaulty: fault !== undefined });
  const hint = 'A holiday counts as a Sunday. Without a year, it comes every year.';
  return labelledRow({ id, label: 'Holidays', control, fault, hint });
}

function view(dialog: Dialog): unknown {
  const draft = draftOf(dialog.values.timetable);
  const change: Change = (changes) => dialog.set({ timetable: { ...draft, ...changes } });
  const price = (key: string): InputOptions => ({ value: draft[key], onInput: (text) => change({ [key]: text }) });
  const [periods, seasons] = [itemsIn(draft.periods), itemsIn(draft.seasons)];
  const unit = `${textOf(dialog.values.currency || dialog.home()?.currency)} per kWh`.trim();
  return html`<fieldset><legend>Timetable</legend>
    <div class="commons-line">
      ${captioned(`Usual import price, ${unit}`, textInput(price('importPrice')))}
      ${captioned(`Usual export price, ${unit}`, textInput(price('exportPrice')))}
    </div>
    ${faultLine(basePriceFault(draft))}
    <p class="commons-hint">A period replaces the usual price. Where periods overlap, the upper one holds.</p>
    ${editorsFor(periods, 'period', (list) => change({ periods: list })).map((each, index) => periodCard(each, index, draft))}
    ${editorsFor(seasons, 'season', (list) => change({ seasons: list })).map(seasonLine)}
    <p>
      ${button('fa-plus', 'Add a period', () => change({ periods: [...periods, {}] }))}
      ${button('fa-plus', 'Add a season', () => change({ seasons: [...seasons, {}] }))}
    </p>
    ${holidaysRow(draft, dialog.idOf('holidays'), change)}
    ${timetableFault(draft) ? nothing : timetablePreview(dialog, savedTimetable(draft))}
  </fieldset>`;
}

export function timetableField(when: Condition): Field {
  const check: Field['check'] = ({ timetable }) => timetableFault(timetable);
  return { key: 'timetable', label: 'Timetable', fallback: null, when, view, check, toSaved: savedTimetable };
}
