import type { Deadlock } from './markov/analysis.js';
import type { Stage } from './numerics/effort.js';

export type ExactStatus =
  'ok' | 'deadlock' | 'unreachable' | 'unobserved' | 'unstable' | 'undefined' | 'inapplicable' | 'unconverged';

/** What came of one statistic. */
export interface Answer {
  readonly value: number | null;
  readonly status: ExactStatus;
  readonly reason?: string;
  /** The absolute error, for a value that was found on a grid or is too small to have all its digits. */
  readonly error?: number;
  readonly discretised?: true;
  /** What the graph shows with no arithmetic: that the value is just this, or that it is above 0 and below 1. */
  readonly proof?: 'exact' | 'proper';
}

export interface ExactMeasure {
  readonly estimate: number | null;
  /** `exact`; or `discretised`, for a value from the times of events on a grid. */
  readonly method: string;
  /** The absolute error, for a value that rests on a general delay or is too small to have all its digits. */
  readonly error?: number;
  readonly status: ExactStatus;
  readonly reason?: string;
}

export interface SolveResult {
  readonly format: 1;
  readonly engine: 'exact';
  /** Of the largest chain that was built: its states, its transitions, and the vanishing states eliminated. */
  readonly states: number;
  readonly transitions: number;
  readonly vanishing: number;
  readonly seconds: number;
  /** The numerical methods that gave the values. */
  readonly algorithms: readonly string[];
  readonly measures: Readonly<Record<string, ExactMeasure>>;
  readonly warnings: readonly string[];
  /** Where a long-run measure met one. */
  readonly deadlock?: Deadlock;
}

export interface SolveProgress {
  readonly stage: Stage;
  /** States found or eliminated, iterations or steps in time. */
  readonly count: number;
}

export interface SolveOptions {
  /** The names of the measures to compute; all by default. */
  readonly measures?: readonly string[];
  /** The most states to explore, vanishing ones included. */
  readonly maxStates?: number;
  /** The most memory that a chain may be expected to need. */
  readonly maxMegabytes?: number;
  /** Measures that are not finished by then are `unconverged`. */
  readonly maxSeconds?: number;
  /** Called a few times a second. */
  readonly onProgress?: (progress: SolveProgress) => void;
}
