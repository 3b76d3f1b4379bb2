// Departure times by weekday. Plain code, so that the editor can bundle it.

const DAYS = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'];

export const DEPARTURES_EXAMPLE = 'Fri 06:30, Sat-Sun 10:00';

/** Minutes of the day, from Monday. `null` is a day without a departure, and a day that is not named is absent. */
export type Departures = (number | null | undefined)[];

function daysIn(range: string): number[] {
  const ends = range.split('-').map((name) => DAYS.findIndex((day) => name.length >= 2 && day.startsWith(name)));
  const [first = -1, last = first] = ends;
  if (ends.length > 2 || ends.includes(-1)) return [];
  return Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, index) => (first + index) % 7);
}

/** Undefined when the text cannot be read. A later entry replaces an earlier one. */
export function parseDepartures(text: string): Departures | undefined {
  const words = text
    .toLowerCase()
    .replace(/\s*[-–]\s*/g, '-')
    .split(/[\s,;]+/);
  const departures: Departures = [];
  let days: number[] = [];
  for (const word of words.filter(Boolean)) {
    const [, hour, minute] = /^([01]?\d|2[0-3]):([0-5]\d)$/.exec(word) ?? [];
    const isTime = hour !== undefined || word === 'none';
    const named = isTime ? days : daysIn(word);
    if (named.length === 0) return undefined;
    if (isTime) for (const day of days) departures[day] = word === 'none' ? null : Number(hour) * 60 + Number(minute);
    days = isTime ? [] : [...days, ...named];
  }
  return days.length === 0 ? departures : undefined;
}
