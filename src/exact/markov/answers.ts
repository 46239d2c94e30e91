import { Inapplicable, Unconverged } from '../numerics/effort.js';
import type { Answer, ExactStatus } from '../result.js';
import { type Bounded, isPrecise } from '../transient/transient.js';

/** The statistic has no value in this model. The message is a sentence that says why. */
export class NoValue extends Error {
  constructor(
    readonly status: ExactStatus,
    reason: string,
  ) {
    super(reason);
  }
}

export const ok = (value: number): Answer => ({ value, status: 'ok' });

export const inapplicable = (why: string): Answer => ({
  value: null,
  status: 'inapplicable',
  reason: `${why}; estimate it with stochos run.`,
});

/** An error may be this share of the largest value that the statistic could have. */
const MOST_ERROR = 1e-6;

/** A value that is too small to have all its digits comes with its error, and is 0 if it has none. */
export function bounded(found: Bounded, scale = Infinity): Answer {
  const { value, error } = found;
  if (isPrecise(found) || !Number.isFinite(value)) return ok(value);
  if (error <= MOST_ERROR * scale) return { value: Math.abs(value) > error ? value : 0, error, status: 'ok' };
  throw new Unconverged(`The bound on its error, ${error.toPrecision(2)}, is too large.`);
}

/** A chance below this may have become 0 in the arithmetic. */
export const UNDERFLOW = 1e-290;

/** For a chance that the graph shows to be neither 0 nor 1, though it may have been rounded to either. */
export function proper(answer: Answer): Answer {
  const value = Math.min(Math.max(answer.value as number, Number.MIN_VALUE), 1 - Number.EPSILON / 2);
  return { ...(answer.value === 0 && { error: UNDERFLOW }), ...answer, value, proof: 'proper' };
}

export const exactly = (value: number): Answer => ({ value, status: 'ok', proof: 'exact' });

/** What to say of a statistic whose solution threw. Other errors go on. */
export function failure(error: unknown): Answer {
  if (error instanceof Inapplicable) return inapplicable(error.message);
  if (error instanceof Unconverged) return { value: null, status: 'unconverged', reason: error.message };
  if (error instanceof NoValue) return { value: null, status: error.status, reason: error.message };
  throw error;
}

export function attempted(work: () => Answer): Answer {
  try {
    return work();
  } catch (error) {
    return failure(error);
  }
}
