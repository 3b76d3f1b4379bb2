// Only the running coordinator may write its ledger, so the command leaves a correction in a file and waits for the answer.
import { z } from 'zod';
import { messageOf } from '../common/explanation';
import { SECOND_MS } from '../common/time';
import type { StateFormat, StateStore } from '../platform/store/store';
import { CORRECTION_FIELDS, type CorrectionForm } from './correction-form';

export const MAILBOX_POLL_MS = 20 * SECOND_MS;

const requestSchema = z.object({ id: z.string(), form: z.partialRecord(z.enum(CORRECTION_FIELDS), z.string()) });
const answerSchema = z.object({ id: z.string(), isBooked: z.boolean(), text: z.string() });
export type CorrectionAnswer = z.infer<typeof answerSchema>;

/** Both have the name of the ledger's folder as their key. */
export const REQUEST_FORMAT: StateFormat<z.infer<typeof requestSchema>> = {
  kind: 'request',
  version: 1,
  parse: (data) => requestSchema.parse(data),
};
export const ANSWER_FORMAT: StateFormat<CorrectionAnswer> = {
  kind: 'answer',
  version: 1,
  parse: (data) => answerSchema.parse(data),
};

/** Returns what looks for a request, at most every `MAILBOX_POLL_MS`. */
export function openMailbox(
  store: StateStore,
  ledgerFolder: string,
  correct: (form: CorrectionForm, nowMs: number) => Promise<string>,
): (nowMs: number) => Promise<void> {
  const requests = store.open(REQUEST_FORMAT, ledgerFolder);
  const answers = store.open(ANSWER_FORMAT, ledgerFolder);
  let lookedAtMs = Number.NEGATIVE_INFINITY;
  let isBusy = false;
  return async (nowMs) => {
    if (isBusy || Math.abs(nowMs - lookedAtMs) < MAILBOX_POLL_MS || store.problem()) return;
    lookedAtMs = nowMs;
    const request = requests.load();
    if (!request) return;
    isBusy = true;
    // Removed first: after a crash it is better repeated by its sender than booked twice.
    await requests.remove();
    const answer = await correct(request.form, nowMs).then(
      (text) => ({ isBooked: true, text }),
      (error) => ({ isBooked: false, text: messageOf(error) }),
    );
    await answers.save({ id: request.id, ...answer });
    isBusy = false;
  };
}
