// Multilevel cycles, with an extrapolation after each round of them, and the rule that says when to stop.
import { ACCURACY } from './accuracy.js';
import type { ReportProgress } from './effort.js';
import { extrapolate } from './extrapolation.js';
import { distance, imbalance, sweepsOf } from './gauss-seidel.js';
import { Level } from './multilevel.js';
import { type Inflows, normalise } from './sparse.js';

/** Both are relative, and hold for every single state. */
const MOST_IMBALANCE = 1e-9;
/** Changes this small are rounding. */
const NOISE = 1e-12;
/** After a change this large the groups no longer suit the iterate. They are formed anew once the changes are small. */
const FAR = 1;
const NEAR = 0.25;
/** The error estimate assumes that each change is at least this share of the one before. */
const FASTEST = 0.5;
const CYCLES_PER_ROUND = 8;
/** A round of sweeps is quick if it cuts the change to this share, and leaves it under HOPELESS. */
const QUICK = 0.4;
const HOPELESS = 1000;

/** Watches a sequence of changes. If each is at most `ratio` times the last, those to come add up to a known error. */
class Convergence {
  private previous = Infinity;
  private ratio = FASTEST;

  /** It goes by the slowest ratio so far, or with `forgets` by the latest. */
  constructor(private readonly forgets: boolean) {}

  isReachedBy(change: number): boolean {
    const known = this.previous < FAR || change <= ACCURACY / 5;
    this.ratio = Math.max(change / this.previous, this.forgets ? FASTEST : this.ratio);
    this.previous = change;
    return change <= NOISE || (known && change * this.ratio <= ACCURACY * (1 - this.ratio));
  }

  interrupt(): void {
    this.previous = Infinity;
  }
}

/** Gauss-Seidel costs far less than a cycle, so it goes first, for as long as it gains quickly. */
function sweepWhileQuick(
  inflows: Inflows,
  x: Float64Array,
  iterates: readonly Float64Array[],
  progress: ReportProgress,
): void {
  const { forward } = sweepsOf(inflows, x);
  for (let sweeps = 0, previous = Infinity; ; ) {
    iterates[0].set(x);
    for (let k = 1; k <= CYCLES_PER_ROUND; k++) {
      progress('iterating', ++sweeps);
      forward();
      forward();
      iterates[k].set(normalise(x));
    }
    extrapolate(iterates, x);
    const change = distance(iterates[CYCLES_PER_ROUND], iterates[CYCLES_PER_ROUND - 1]);
    if (change <= ACCURACY || !(change < Math.min(previous * QUICK, HOPELESS))) return;
    previous = change;
  }
}

/** An iteration on a vector of positive numbers that add up to 1. */
export interface Cycles {
  /** Suits the coming cycles to an iterate. */
  regroup(x: Float64Array): void;
  /** Improves `x` in place. */
  cycle(x: Float64Array): void;
  /** The largest relative residual. */
  imbalance(x: Float64Array): number;
}

const roomForRound = (x: Float64Array): Float64Array[] =>
  Array.from({ length: CYCLES_PER_ROUND + 1 }, () => new Float64Array(x.length));

/**
 * Improves `x` in place until it is a fixed point; false if `patience` cycles pass without a digit gained.
 *
 * A small residual proves little: two loosely coupled parts may hold the wrong shares while each state is balanced to
 * within the tiny flow between them. So the changes that count are those of cycles whose groups were formed near the
 * final iterate, for such cycles weigh the parts against each other directly.
 */
export function converge(
  cycles: Cycles,
  x: Float64Array,
  patience: number,
  progress: ReportProgress,
  iterates: readonly Float64Array[] = roomForRound(x),
): boolean {
  const groupedAt = x.slice();
  let ofCycles = new Convergence(false);
  const ofRounds = new Convergence(true);
  const isSettled = (): boolean => distance(x, groupedAt) <= FAR && cycles.imbalance(x) <= MOST_IMBALANCE;

  let milestone = Infinity;
  for (let count = 0, deadline = patience; count < deadline; ) {
    if (count === 0 || distance(x, groupedAt) > FAR) {
      groupedAt.set(x);
      cycles.regroup(x);
      ofCycles = new Convergence(false);
    }
    iterates[0].set(x);
    for (let k = 1, cameFar = false; k <= CYCLES_PER_ROUND; k++) {
      progress('iterating', ++count);
      cycles.cycle(x);
      iterates[k].set(x);
      const change = distance(x, iterates[k - 1]);
      if (change > FAR) cameFar = true;
      if (cameFar && change < NEAR) break;
      if (ofCycles.isReachedBy(change) && isSettled()) return true;
      if (k === CYCLES_PER_ROUND) extrapolate(iterates, x);
    }
    ofCycles.interrupt();
    const gain = distance(x, iterates[0]);
    if (ofRounds.isReachedBy(gain) && isSettled()) return true;
    if (gain < milestone / 10) [milestone, deadline] = [gain, count + patience];
  }
  return false;
}

/** Improves `x` in place until it is stationary; false if `patience` cycles pass without a digit gained. */
export function stationaryByIteration(
  inflows: Inflows,
  x: Float64Array,
  patience: number,
  progress: ReportProgress,
): boolean {
  const iterates = roomForRound(x);
  sweepWhileQuick(inflows, x, iterates, progress);
  let level: Level | undefined;
  const cycles: Cycles = {
    regroup() {
      level = undefined;
    },
    cycle(iterate) {
      level ??= new Level(inflows, iterate);
      level.cycle();
    },
    imbalance: (iterate) => imbalance(inflows, iterate),
  };
  return converge(cycles, x, patience, progress, iterates);
}
