import type { ProblemText, Wordings } from '../wording';

export const reasons = {
  /** The first release's journal kept sentences in place of values. */
  'journal/stored-sentence': ({ text }: { text: string }) => text,
} satisfies Wordings<string>;

export const problems = {
  'node/bad-settings': ({ message }: { message: string }) => ({
    status: 'check settings',
    cause: `The node's settings cannot be used: ${message}`,
    cure: 'Correct them and deploy.',
  }),
  'node/internal-error': ({ message }: { message: string }) => ({
    status: 'stopped: error',
    cause: `Control stopped after an unexpected error: ${message}.`,
    cure: 'It starts again in a minute. If this repeats, please report it.',
  }),
} satisfies Wordings<ProblemText>;
