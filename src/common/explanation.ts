// Reasons and problems are a code with values. They become sentences only on their way out, from `sentences/`.
import type * as english from './sentences/en';
import { ENGLISH } from './sentences/format';
import type { Coded, Format, ProblemText, Values } from './sentences/wording';

type Reasons = typeof english.reasons;
type Problems = typeof english.problems;
export type ReasonKey = keyof Reasons;
export type ProblemKey = keyof Problems;
type ValuesOf<Wording> = Wording extends (values: infer Given, format: Format) => unknown ? [values: Given] : [];
type Severity = 'warning' | 'error';

/** Why a decision was taken. */
export type Reason = Coded;

/** Something that is wrong now. It stops being reported once its cause is gone. */
export type Problem = Coded & { severity: Severity };

export interface WordedReason {
  code: string;
  text: string;
}

export interface WordedProblem extends ProblemText {
  code: string;
  severity: Severity;
}

function coded(key: string, values: unknown): Coded {
  return { code: key.split('/')[1] ?? key, key, values: values as Values | undefined };
}

export function because<Key extends ReasonKey>(key: Key, ...[values]: ValuesOf<Reasons[Key]>): Reason {
  return coded(key, values);
}

export function warning<Key extends ProblemKey>(key: Key, ...[values]: ValuesOf<Problems[Key]>): Problem {
  return { ...coded(key, values), severity: 'warning' };
}

export function failure<Key extends ProblemKey>(key: Key, ...[values]: ValuesOf<Problems[Key]>): Problem {
  return { ...coded(key, values), severity: 'error' };
}

/** In English, for the editor and the command line. What a resident reads is worded by `wordReasonIn`. */
export function wordReason(reason: Reason): WordedReason {
  return wordReasonIn(reason, ENGLISH);
}

export function wordReasonIn(reason: Reason, format: Format): WordedReason {
  return { code: reason.code, text: format.reason(reason) };
}

export function wordProblem(problem: Problem): WordedProblem {
  return wordProblemIn(problem, ENGLISH);
}

export function wordProblemIn(problem: Problem, format: Format): WordedProblem {
  const { code, severity } = problem;
  return { code, severity, ...format.problem(problem) };
}

export function describeProblem(problem: Problem | WordedProblem): string {
  const { cause, cure } = 'key' in problem ? wordProblem(problem) : problem;
  return `${cause} ${cure}`;
}

/** The user's input is at fault. The message is all they are shown: no stack trace. */
export class InputError extends Error {
  override name = 'InputError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
