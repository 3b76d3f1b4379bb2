import type { ProblemText, Wordings } from '../wording';

export const reasons = {} satisfies Wordings<string>;

export const problems = {} satisfies Wordings<ProblemText>;
