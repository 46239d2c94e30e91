// Each statistic as a question to a Markov chain. Those that need the same vector are answered together.

import { leavesOf } from '../../../lang/evaluate.js';
import { labelText } from '../../../lang/labels.js';
import type { Goal, Statistic } from '../../../lang/model.js';
import { readsState } from '../../../lang/walk.js';
import { numberText } from '../../text/numbers.js';
import { ACCURACY } from '../numerics/accuracy.js';
import { membersOf } from '../numerics/classes.js';
import { Inapplicable } from '../numerics/effort.js';
import { sumOf } from '../numerics/sparse.js';
import type { Answer } from '../result.js';
import { amountOf, type Counted } from '../samples/patterns.js';
import { overRuns, SampleSolver } from '../samples/statistics.js';
import type { Goals } from '../states/explore.js';
import { REACHED, TANGIBLE } from '../states/graph.js';
import type { Analysis, Deadlock } from './analysis.js';
import { attempted, bounded, exactly, NoValue, ok, proper, UNDERFLOW } from './answers.js';
import { meanDelay } from './delays.js';
import { atFixedTimes, chanceAfter } from './fixed-times.js';
import { pathText } from './paths.js';

/** The stretch of time that a statistic looks at. */
export type Window =
  | { readonly kind: 'limit' | 'sojourn' | 'ending' | 'fixed' | 'after' | 'runs' }
  | { readonly kind: 'discounted'; readonly rate: number };

export interface Question {
  /** Where the chain stops; null for the whole of it. */
  readonly goals: Goals | null;
  readonly window: Window;
}

export function questionOf(statistic: Statistic): Question {
  switch (statistic.kind) {
    case 'average':
    case 'throughput':
    case 'delay':
    case 'quantile':
    case 'exceeds':
    case 'sampleMean':
    case 'sampleQuantile':
    case 'sampleExceeds':
      return { goals: null, window: { kind: 'limit' } };
    case 'first':
      return { goals: { goal: statistic.goal }, window: { kind: 'sojourn' } };
    case 'chance': {
      const { goal, before, within, after } = statistic;
      if (after !== undefined) return { goals: { before }, window: { kind: 'after' } };
      return { goals: { goal, before }, window: { kind: within === undefined ? 'ending' : 'fixed' } };
    }
    case 'at':
      return { goals: null, window: { kind: 'fixed' } };
    case 'total':
    case 'occurrences': {
      const { horizon } = statistic;
      if (horizon.kind === 'time') return { goals: null, window: { kind: 'fixed' } };
      return { goals: { goal: horizon.goal }, window: { kind: 'sojourn' } };
    }
    case 'discounted':
      return { goals: null, window: { kind: 'discounted', rate: statistic.rate } };
    case 'runQuantile':
    case 'runExceeds': {
      const [leaf] = leavesOf(statistic.of);
      return { goals: leaf === undefined ? null : questionOf(leaf).goals, window: { kind: 'runs' } };
    }
  }
}

/** What the solution has to say beside the values. */
export interface Findings {
  readonly warnings: string[];
  deadlock?: Deadlock;
}

function deadlockText({ state, path }: Deadlock): string {
  return `${pathText(path)}${state === '' ? '' : `, in the state ${state}`}`;
}

/** The statistics that are sums over the time spent in each state. `other` answers the rest. */
function sums(
  analysis: Analysis,
  weights: Float64Array,
  fromStart: boolean,
  statistics: readonly Statistic[],
  other: (statistic: Statistic, counts: () => Float64Array) => Answer | undefined = () => undefined,
): Answer[] {
  const { actions } = analysis.explorer;
  const observed = statistics.filter(readsState);
  const means = analysis.weighted(
    observed.map(({ of }) => of),
    weights,
  );
  let known: Float64Array | undefined;
  const counts = (): Float64Array => {
    known ??= analysis.counted(weights, fromStart);
    return known;
  };
  const total = (counted: Counted): number =>
    counts().reduce((sum, count, k) => (count > 0 ? sum + count * amountOf(counted, actions[k]) : sum), 0);
  const error = analysis.origin.doubt * sumOf(weights);
  return statistics.map((statistic) =>
    attempted(() => {
      if (readsState(statistic)) return bounded({ value: means[observed.indexOf(statistic)], error });
      if (statistic.kind === 'first') return ok(sumOf(weights));
      return other(statistic, counts) ?? bounded({ value: total(statistic as Counted), error });
    }),
  );
}

function requireReached(analysis: Analysis, goal: Goal): void {
  if (analysis.closedClasses(TANGIBLE).length === 0) return;
  const name = goal.kind === 'action' ? labelText(goal.pattern?.action ?? goal.action) : 'the goal';
  const chance = analysis.equivalent('passage').chanceOfEnding(TANGIBLE);
  const deadlock = analysis.deadlock();
  const how = deadlock === undefined ? '' : ` The model can deadlock ${deadlockText(deadlock)}.`;
  throw new NoValue(
    'unreachable',
    `With chance ${numberText(chance)}, ${name} never comes, so the mean time to it is infinite.${how}`,
  );
}

/** A mean near 0 or 1 may have got there by rounding, so the states in which runs end up are asked. */
function withProof(analysis: Analysis, statistic: Statistic, found: Answer): Answer {
  const { value, status } = found;
  if (status !== 'ok' || value === null || (value !== 0 && Math.abs(value - 1) > ACCURACY)) return found;
  const { closed, classes } = analysis.longRun;
  const states = closed.flatMap((number) => [...membersOf(classes, number)]);
  if (statistic.kind !== 'average') {
    const limit = analysis.longRun.limit();
    return value === 0 && states.some((state) => limit[state] < UNDERFLOW) ? { error: UNDERFLOW, ...found } : found;
  }
  const [column] = analysis.observed([statistic.of]);
  const [first, ...others] = new Set(states.map((state) => column[state]));
  if (others.length === 0) return found.error === undefined ? exactly(first) : found;
  if ([first, ...others].every((each) => each >= 0 && each <= 1)) return proper(found);
  return value === 0 ? { error: UNDERFLOW, ...found } : found;
}

function inTheLongRun(analysis: Analysis, statistics: readonly Statistic[], findings: Findings): Answer[] {
  const samples = new SampleSolver(analysis, statistics);
  const answers = sums(analysis, analysis.longRun.limit(), false, statistics, (statistic, counts) =>
    statistic.kind === 'delay' ? meanDelay(analysis, statistic.passage) : samples.answer(statistic, counts),
  ).map((found, i) => withProof(analysis, statistics[i], found));
  const classes = analysis.longRun.closed.length;
  if (classes > 1) {
    findings.warnings.push(
      `The chain has ${classes} closed classes, and a run stays in the one that it enters. Long-run values are means over them, by the chance of each from the initial state.`,
    );
  }
  findings.deadlock = analysis.deadlock();
  if (findings.deadlock === undefined) return answers;
  const reason = `The model can deadlock ${deadlockText(findings.deadlock)}.`;
  return answers.map(({ value }) => ({ value, status: 'deadlock', reason }));
}

/** The statistics must all ask this question of this chain. */
export function answer(
  analysis: Analysis,
  { goals, window }: Question,
  statistics: readonly Statistic[],
  findings: Findings,
): Answer[] {
  switch (window.kind) {
    case 'limit':
      return inTheLongRun(analysis.equivalent('limit'), statistics, findings);
    case 'ending': {
      const solved = analysis.equivalent('passage');
      const found = bounded({ value: solved.chanceOfEnding(REACHED), error: solved.origin.doubt });
      const classes = solved.closedClasses(REACHED).length;
      const isMixed = classes > 0 && classes < solved.longRun.closed.length;
      return statistics.map(
        (): Answer => (isMixed ? proper(found) : found.error === undefined ? exactly(+(classes > 0)) : found),
      );
    }
    case 'sojourn': {
      requireReached(analysis, goals?.goal as Goal);
      const solved = analysis.equivalent('passage');
      return sums(solved, solved.longRun.sojourn(), true, statistics);
    }
    case 'discounted': {
      const solved = analysis.equivalent(window.rate);
      return sums(solved, solved.longRun.discounted(window.rate), true, statistics);
    }
    case 'fixed':
      analysis.requireMarkovian('A measure at or up to a fixed time');
      return atFixedTimes(analysis, statistics);
    case 'after':
      analysis.requireMarkovian('A chance after a fixed time');
      return statistics.map((statistic) => attempted(() => chanceAfter(analysis, statistic)));
    case 'runs':
      if (goals?.goal === undefined)
        throw new Inapplicable('Of the distributions over runs, only that of first is solved');
      return overRuns(analysis, statistics, () => requireReached(analysis, goals.goal as Goal));
  }
}
