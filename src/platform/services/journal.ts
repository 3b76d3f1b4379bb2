import { z } from 'zod';
import { because, type Problem, type Reason } from '../../common/explanation';
import { roundTo } from '../../common/numbers';
import type { Coded } from '../../common/sentences/wording';
import { DAY_MS, HOUR_MS } from '../../common/time';
import type { StateFormat } from '../store/store';
import type { Host } from './service';
import type { Decision, HistoryPoint } from './views';

const KEPT_MS = 8 * DAY_MS;
const MAX_DECISIONS = 60;
/** It is only for looking at, so a crash may cost this much of it and the SD card is spared. */
const SAVE_EVERY_MS = 6 * HOUR_MS;

const optionalNumber = z.number().optional();
const plainValue = z.union([z.string(), z.number()]);
const codedReason: z.ZodType<Coded> = z.object({
  code: z.string(),
  key: z.string(),
  values: z
    .record(
      z.string(),
      z.union([
        plainValue,
        z.boolean(),
        z.array(plainValue),
        z.lazy(() => codedReason),
        z.null().transform(() => undefined),
      ]),
    )
    .optional(),
});
/** Version 1 kept each reason's sentence. */
const storedSentence = z
  .object({ code: z.string(), text: z.string() })
  .transform(({ code, text }): Reason => ({ ...because('journal/stored-sentence', { text }), code }));
const journalSchema = z.object({
  history: z.array(
    z.object({
      startMs: z.number(),
      endMs: z.number(),
      importPrice: z.number(),
      exportPrice: z.number(),
      localPrice: z.number(),
      netKwh: optionalNumber,
      pvKwh: optionalNumber,
      batteryKwh: optionalNumber,
      storedKwh: optionalNumber,
    }),
  ),
  decisions: z.array(
    z.object({ atMs: z.number(), subject: z.string(), reason: z.union([codedReason, storedSentence]) }),
  ),
});

export const journalFormat: StateFormat<z.infer<typeof journalSchema>> = {
  kind: 'journal',
  version: 2,
  parse: (data) => journalSchema.parse(data),
};

/** The past week's slots and the latest decisions of a household or a coordinator. */
export interface Journal {
  history: HistoryPoint[];
  decisions: Decision[];
  addPoint(point: HistoryPoint): void;
  addDecision(decision: Decision): void;
  save(): Promise<unknown>;
  problem(): Problem | undefined;
}

function rounded(point: HistoryPoint): HistoryPoint {
  const known = Object.entries(point).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    known.map(([key, value]) => [key, key.endsWith('Ms') ? value : roundTo(value, 5)]),
  ) as HistoryPoint;
}

export function openJournal({ store, clock }: Host, key: string): Journal {
  const file = store.open(journalFormat, key);
  const { history, decisions } = file.load() ?? { history: [], decisions: [] };
  let savedAtMs = clock.nowMs();
  const save = (): Promise<boolean> => {
    savedAtMs = clock.nowMs();
    return file.save({ history, decisions });
  };
  return {
    history,
    decisions,
    addPoint(point) {
      while ((history.at(-1)?.endMs ?? 0) > point.startMs) history.pop();
      history.push(rounded(point));
      history.splice(
        0,
        history.findIndex(({ endMs }) => endMs > point.endMs - KEPT_MS),
      );
      if (clock.nowMs() - savedAtMs >= SAVE_EVERY_MS || file.problem()) void save();
    },
    addDecision(decision) {
      if (decisions.push(decision) > MAX_DECISIONS) decisions.shift();
    },
    save,
    problem: () => file.problem(),
  };
}
