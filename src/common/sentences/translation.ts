// The shapes of a translated catalogue. English defines the keys, and the values that each one gets.
import type * as english from './en';
import type { Format, ProblemText } from './wording';

type English = { reasons: typeof english.reasons; problems: typeof english.problems };
type Given<Wording> = Wording extends (values: infer Values, format: Format) => unknown ? Values : never;

/** A key that is left out is worded in English. */
type Translated<Catalogue, Text> = {
  [Key in keyof Catalogue]?: [Given<Catalogue[Key]>] extends [never]
    ? Text
    : Text | ((values: Given<Catalogue[Key]>, format: Format) => Text);
};

/** A problem's status is shown only in the editor, which stays English. */
export type CauseAndCure = Omit<ProblemText, 'status'>;

export type Reasons = Translated<English['reasons'], string>;
export type Problems = Translated<English['problems'], CauseAndCure>;
export type ReasonValues<Key extends keyof Reasons> = Given<English['reasons'][Key]>;
export type ProblemValues<Key extends keyof Problems> = Given<English['problems'][Key]>;
