import type { ProblemText, Wordings } from '../wording';
import * as broker from './broker';
import * as homeAssistant from './home-assistant';
import * as store from './store';
import * as watchdog from './watchdog';

export const reasons = {
  ...watchdog.reasons,
  /** The first release's journal kept sentences in place of values. */
  'journal/stored-sentence': ({ text }: { text: string }) => text,
} satisfies Wordings<string>;

export const problems = {
  ...broker.problems,
  ...homeAssistant.problems,
  ...store.problems,
  ...watchdog.problems,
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
