// Editing a list of small records, such as members or a timetable's periods.
import type { Values } from './form';
import type { InputOptions } from './inputs';
import { iconButton } from './layout';

export interface ItemEditor {
  item: Values;
  set(changes: Values): void;
  input(key: string, label: string, options?: Partial<InputOptions>): InputOptions;
  removeButton: unknown;
  moveUp(): void;
}

export function itemsIn(list: unknown): Values[] {
  return Array.isArray(list) ? list : [];
}

/** `noun` and the item's number name its inputs for a screen reader. */
export function editorsFor(items: Values[], noun: string, onChange: (items: Values[]) => void): ItemEditor[] {
  return items.map((item, index) => {
    const set = (changes: Values): void => onChange(items.with(index, { ...item, ...changes }));
    return {
      item,
      set,
      input: (key, label, options) => ({
        label: `${label} of ${noun} ${index + 1}`,
        value: item[key],
        onInput: (text) => set({ [key]: text }),
        ...options,
      }),
      removeButton: iconButton('fa-trash-o', `Remove ${noun} ${index + 1}`, () => onChange(items.toSpliced(index, 1))),
      moveUp: () => onChange(items.toSpliced(index, 1).toSpliced(Math.max(0, index - 1), 0, item)),
    };
  });
}
