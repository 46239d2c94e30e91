import type { EngineName } from '../../engines/simulator.js';
import { DEFAULT_SECONDS, type Settings } from './settings.js';
import type { Traits } from './traits.js';

/** Amounts of work, in events. They follow from the options and never from the clock, so a seed fixes the digits. */
export interface Allowance {
  /** No answer comes sooner, so that rare behaviour has a chance to show. */
  readonly floor: number;
  /** The most to spend on checking for slow or rare behaviour that the text suggests. */
  readonly precaution: number;
  /** How long to wait for something that may never happen, before refusing. */
  readonly patience: number;
  /** Where a method is only being tried, as a plain run can do without it: the most for its pilot. */
  readonly trial?: number;
  /** A chunk of some tens of milliseconds. */
  readonly chunk: number;
}

/** Events per second, set well below each engine's speed. */
const PACE: Readonly<Record<EngineName, number>> = { compiled: 2 ** 20, reference: 2 ** 14 };

export function allowanceFor(
  { precision, maxSeconds }: Settings,
  engine: EngineName,
  { rarestBranch }: Traits,
): Allowance {
  const pace = PACE[engine];
  const floor = Math.ceil(Math.min(Math.max(20 / precision ** 2, 200 / rarestBranch, 1000), 2 * pace));
  const seconds = Number.isFinite(maxSeconds) ? Math.max(maxSeconds, 8) : DEFAULT_SECONDS;
  return { floor, precaution: Math.min(100 * floor, 16 * pace), patience: seconds * pace, chunk: 2 * pace };
}
