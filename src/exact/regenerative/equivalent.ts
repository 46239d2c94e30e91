// A Markov chain that spends the same time in each state as a Markov regenerative process, and takes each edge as often.
// Its general clocks run out at a rate that depends on the state: how often they do so there, over the time spent there.
// That holds in the long run, and for the totals until a closed class is reached, but not at any one time.

import { mean } from '../../../semantics/distributions/index.js';
import { ACCURACY } from '../numerics/accuracy.js';
import { membersOf } from '../numerics/classes.js';
import { type ReportProgress, Unconverged } from '../numerics/effort.js';
import { RESOLVED } from '../numerics/gauss-seidel.js';
import { LongRun } from '../numerics/long-run.js';
import { added, sumOf } from '../numerics/sparse.js';
import type { Graph, Timer } from '../states/graph.js';
import { Embedded } from './embedded.js';
import { firingRatesByIteration } from './iteration.js';
import { type Process, processOf, restricted } from './process.js';
import { periodsFrom, type SubordinatedChains, subordinatedChains } from './subordinated.js';

/** The smallest chance to keep in the embedded chain, and the multiplications that its rows may take. */
const FIRST_TRIES = [
  { cut: 1e-280, budget: 5e7 },
  { cut: 1e-60, budget: 1e9 },
] as const;
const LAST_TRY = { cut: 1e-20, budget: 1e11 } as const;

interface Solution {
  readonly rates: Float64Array;
  /** For a state without a general clock, its share of time. For the others, in the same unit, at least how often one begins. */
  readonly shares: Float64Array;
  /** About the largest chance that was dropped. */
  readonly neglected: number;
}

const guessFor = (timer: Timer | undefined): number => (timer ? timer.speed * (1 / mean(timer.clock.law) || 1) : 0);

/** Of an irreducible process. */
function firingRates(
  process: Process,
  chains: SubordinatedChains,
  progress: ReportProgress,
  algorithms: Set<string>,
): Solution {
  const guess = Float64Array.from({ length: process.size }, (_, state) => guessFor(process.timers[state]));
  const embedded = new Embedded(process, chains.of);
  const direct = ({ cut, budget }: { cut: number; budget: number }): Solution | undefined => {
    const shares = embedded.entries(cut, budget, progress, algorithms);
    if (shares === undefined) return undefined;
    const { time, fired, neglected } = periodsFrom(chains.all, shares, {
      cut,
      coarseCut: LAST_TRY.cut,
      work: 10 * budget,
    });
    // A rate of 0 would change the classes of the chain.
    const rates = guess.map((rate, i) => (time[i] > 0 ? Math.max(fired[i] / time[i], rate * RESOLVED) : rate));
    algorithms.add('embedded-chain');
    return { rates, shares, neglected: Math.max(cut, neglected) };
  };
  const iterated = (): Solution | undefined => {
    const found = firingRatesByIteration(process, chains.all, guess, progress);
    if (found !== undefined) algorithms.add('subordinated-iteration');
    return found && { ...found, shares: found.shares.map((share, i) => share * (found.rates[i] + guess[i] || 1)) };
  };
  const solution = direct(FIRST_TRIES[0]) ?? direct(FIRST_TRIES[1]) ?? iterated() ?? direct(LAST_TRY);
  if (solution !== undefined) return solution;
  throw new Unconverged(
    `The iteration stalled, and the embedded chain of ${process.size} states is too dense to write out.`,
  );
}

/** `limit` is for long-run values alone, `passage` for totals until a closed class, and a number is a discount rate. */
export type Purpose = 'limit' | 'passage' | number;

/** `doubt` estimates the chance that was lost by dropping the rarest steps. */
export function equivalentChain(
  graph: Graph,
  purpose: Purpose,
  progress: ReportProgress,
  algorithms: Set<string>,
): { graph: Graph; doubt: number } {
  const { process, start, origin } = processOf(graph, typeof purpose === 'number' ? purpose : 0, progress);
  const { classes, closed } = new LongRun(
    added([process.within, process.exits, process.firings]),
    start,
    progress,
    algorithms,
  );
  const rates = Float64Array.from(graph.timers, guessFor);
  let doubt = 0;
  const solve = (states: readonly number[], restart?: Float64Array): void => {
    if (states.every((state) => process.timers[state] === undefined)) return;
    const part = restricted(process, states, restart);
    const doubtOf = ({ neglected, shares }: Solution): number =>
      restart === undefined
        ? neglected * states.length
        : (Math.max(neglected, RESOLVED * ACCURACY) * sumOf(shares)) / shares[states.length];
    const chains = subordinatedChains(part, true, progress);
    let found = firingRates(part, chains, progress, algorithms);
    // Implicit steps are quick, but uniformisation resolves smaller chances.
    if (!(doubtOf(found) <= ACCURACY) && chains.all.some(({ unresolved }) => unresolved > 0)) {
      found = firingRates(part, subordinatedChains(part, false, progress), progress, algorithms);
    }
    for (const [k, state] of states.entries()) if (process.timers[state]) rates[origin[state]] = found.rates[k];
    doubt += doubtOf(found);
  };
  const isClosed = new Set(closed);
  if (purpose !== 'passage') for (const number of closed) solve([...membersOf(classes, number)]);
  solve(
    [...classes.classOf.keys()].filter((state) => !isClosed.has(classes.classOf[state])),
    start,
  );
  if (!(doubt <= ACCURACY)) throw new Unconverged('The answer depends on chances that are too small to resolve.');

  const { first } = graph.edges;
  const value = graph.edges.value.slice();
  for (const [state, timer] of graph.timers.entries()) {
    for (let e = first[state + 1] - (timer?.firings ?? 0); e < first[state + 1]; e++) value[e] *= rates[state];
  }
  return { graph: { ...graph, edges: { ...graph.edges, value }, timers: [] }, doubt };
}
