// The shapes of a catalogue's entries. Each language has one file for each feature, with the same keys.

/** Writes values as the reader's language does. Sentences format no number or time themselves. */
export interface Format {
  /** With exactly this many decimals, or else with as many as it has, up to three. */
  number(value: number, decimals?: number): string;
  /** A sum of money, with its currency. */
  money(amount: number): string;
  /** A price per kWh, with its currency. It has two decimals, or up to this many. */
  price(perKwh: number, decimals?: number): string;
  /** A time of day, with the weekday if asked. */
  time(timeMs: number, timeZone: string, hasWeekday?: boolean): string;
  /** A moment that may be far from now. It names its time zone. */
  dateAndTime(timeMs: number, timeZone: string): string;
  /** For a sentence that quotes another. */
  reason(reason: Coded): string;
  problem(problem: Coded): ProblemText;
}

export interface ProblemText {
  /** Under 20 characters, for the node's status. */
  status: string;
  cause: string;
  cure: string;
}

export interface Coded {
  /** Stable and in kebab case, for programs. */
  code: string;
  /** Its entry in the catalogue. */
  key: string;
  values?: Values;
}

/** Plain data, since the journal stores it. */
export type Value = string | number | boolean | undefined | Coded | readonly (string | number)[];
export type Values = Readonly<Record<string, Value>>;

/**
 * A key is `feature/code`, or `feature/code/variant` where one code has several wordings. The code is public. The
 * journal stores a reason's key and values, so keep a released reason's key, and give its new values a default.
 */
export type Wordings<Text> = Record<`${string}/${string}`, Text | ((values: never, format: Format) => Text)>;
