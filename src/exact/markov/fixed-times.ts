// The statistics at or up to a fixed time, each as a reward on the states of a Markov chain.
import type { StateExpression, Statistic } from '../../../lang/model.js';
import { readsState } from '../../../lang/walk.js';
import { Catalogue } from '../../measures/catalogue.js';
import { Inapplicable } from '../numerics/effort.js';
import { SparseBuilder, sumOf } from '../numerics/sparse.js';
import type { Answer } from '../result.js';
import { amountOf, type Counted } from '../samples/patterns.js';
import { type Graph, MISSED, REACHED, TANGIBLE } from '../states/graph.js';
import { checkMass, methodsFor, reaches } from '../transient/march.js';
import { Reward, RewardModel } from '../transient/slice.js';
import { type Bounded, isPrecise, type Probe, transient } from '../transient/transient.js';
import type { Analysis } from './analysis.js';
import { attempted, bounded, exactly, failure, ok } from './answers.js';

/** What a statistic earns in each state of the chain, and by the moves of time 0. */
interface Earnings {
  readonly rates: Float64Array;
  readonly atStart: number;
}

function timeOf(statistic: Statistic): Omit<Probe, 'reward'> {
  if (statistic.kind === 'at') return { time: statistic.time, integrated: false };
  if ('horizon' in statistic && statistic.horizon.kind === 'time')
    return { time: statistic.horizon.time, integrated: true };
  return { time: (statistic as { within: number }).within, integrated: false };
}

const reachedIn = ({ chain, graph }: Analysis): Float64Array =>
  Float64Array.from(chain.tangible, (state) => +(graph.kinds[state] === REACHED));

/** One pass through time serves them all, and the members of a family share one reward. */
export function atFixedTimes(analysis: Analysis, statistics: readonly Statistic[]): Answer[] {
  const { chain, explorer } = analysis;
  const expressions = new Catalogue<StateExpression>();
  for (const { of } of statistics.filter(readsState)) expressions.placeOf(of);
  const earnings: Earnings[] = analysis.observed(expressions.items).map((rates) => ({ rates, atStart: 0 }));
  const others = new Catalogue<Counted | null>();
  const rewardOf = (statistic: Statistic): number => {
    if (readsState(statistic)) return expressions.placeOf(statistic.of);
    const counted = statistic.kind === 'occurrences' ? { ...statistic, horizon: undefined } : null;
    const place = expressions.items.length + others.placeOf(counted);
    earnings[place] ??= counted
      ? chain.earnings(explorer.actions.map((action) => amountOf(counted, action)))
      : { rates: reachedIn(analysis), atStart: 0 };
    return place;
  };

  const answers = new Map<Statistic, Answer>();
  const probes = new Map<Statistic, Probe>();
  for (const statistic of statistics) {
    try {
      const probe = { reward: rewardOf(statistic), ...timeOf(statistic) };
      const { rates } = earnings[probe.reward];
      // After time 0 every state has some chance.
      const endless = rates.find((rate, k) => !Number.isFinite(rate) && (probe.time > 0 || chain.start[k] > 0));
      const isConstant =
        !probe.integrated && earnings[probe.reward].atStart === 0 && rates.every((rate) => rate === rates[0]);
      if (endless === undefined && isConstant) answers.set(statistic, exactly(rates[0]));
      else if (endless === undefined) probes.set(statistic, probe);
      else answers.set(statistic, ok(endless));
    } catch (error) {
      answers.set(statistic, failure(error));
    }
  }
  const rewards = Array.from(
    earnings,
    (each) => new Reward((each?.rates ?? new Float64Array(0)).map((rate) => (Number.isFinite(rate) ? rate : 0))),
  );
  const found = transient(new RewardModel(chain.rates, rewards, analysis.progress, analysis.algorithms), chain.start, [
    ...probes.values(),
  ]);
  for (const [k, [statistic, { reward, time, integrated }]] of [...probes].entries()) {
    const { value, error } = found[k];
    const scale = rewards[reward].largest * (integrated ? time : 1);
    answers.set(
      statistic,
      attempted(() => bounded({ value: value + earnings[reward].atStart, error }, scale)),
    );
  }
  return statistics.map((statistic) => answers.get(statistic) as Answer);
}

/** The graph, stopped wherever the condition holds. */
function stoppedBy({ explorer, graph }: Analysis, condition: StateExpression): Graph {
  const { size, first, index, value } = graph.edges;
  const observe = explorer.observer([condition]);
  const kinds = graph.kinds.map((kind, state) => (explorer.load(state) && observe()[0] !== 0 ? REACHED : kind));
  const rows = new SparseBuilder();
  for (let state = 0; state < size; state++) {
    for (let e = first[state]; kinds[state] !== REACHED && e < first[state + 1]; e++) rows.add(index[e], value[e]);
    rows.endRow();
  }
  return { ...graph, kinds, edges: rows.finish() };
}

/** The part of the graph that the distribution `start` over its states can reach, with that start. */
function reachableFrom({ edges, kinds }: Graph, start: Float64Array): Graph {
  const states = [...start.keys()].filter((state) => start[state] > 0);
  const chances = states.map((state) => start[state]);
  const place = new Int32Array(edges.size).fill(-1);
  for (const [k, state] of states.entries()) place[state] = k;
  const rows = new SparseBuilder();
  for (const state of states) {
    for (let e = edges.first[state]; e < edges.first[state + 1]; e++) {
      if (place[edges.index[e]] < 0) place[edges.index[e]] = states.push(edges.index[e]) - 1;
      rows.add(place[edges.index[e]], edges.value[e]);
    }
    rows.endRow();
  }
  const kept = Uint8Array.from(states, (state) => kinds[state]);
  return { edges: rows.finish(), actions: new Int16Array(0), kinds: kept, start: chances, timers: [] };
}

/** A chance whose goal counts only from a time on. Until then the chain stops at the rival alone. */
export function chanceAfter(analysis: Analysis, statistic: Statistic): Answer {
  if (statistic.kind !== 'chance' || statistic.goal.kind !== 'when') {
    throw new Inapplicable('A chance after a time is solved only for a goal with when');
  }
  const { chain, graph, progress, algorithms } = analysis;
  const { after = 0, within } = statistic;
  if (within !== undefined && within < after) return ok(0);
  const stopped = stoppedBy(analysis, statistic.goal.condition);
  const chanceFrom = (distribution: Float64Array): Bounded => {
    const start = new Float64Array(graph.edges.size);
    for (const [k, state] of chain.tangible.entries())
      if (graph.kinds[state] !== MISSED) start[state] = distribution[k];
    const mass = sumOf(start);
    if (mass === 0) return { value: 0, error: 0 };
    const later = analysis.of(
      reachableFrom(
        stopped,
        start.map((chance) => chance / mass),
      ),
    );
    if (within === undefined) return { value: mass * later.chanceOfEnding(REACHED), error: 0 };
    const model = new RewardModel(later.chain.rates, [new Reward(reachedIn(later))], progress, algorithms);
    const [{ value, error }] = transient(model, later.chain.start, [
      { reward: 0, time: within - after, integrated: false },
    ]);
    return { value: mass * value, error: mass * error };
  };

  const alive = Float64Array.from(chain.tangible, (state) => +(graph.kinds[state] === TANGIBLE));
  const model = new RewardModel(chain.rates, [new Reward(alive)], progress, algorithms);
  let best: Bounded = { value: 0, error: Infinity };
  for (const method of methodsFor(model, after)) {
    let [time, present, error] = [0, chain.start, 0];
    for (const slice of method(chain.start, after)) {
      checkMass(present, slice.end);
      error += slice.error(0) + (slice.drift?.(0, slice.length, false) ?? 0);
      [time, present] = [time + slice.length, slice.end];
    }
    if (!reaches(time, after)) continue;
    const found = chanceFrom(present);
    best = { value: found.value, error: found.error + error };
    if (isPrecise(best)) break;
  }
  return bounded(best, 1);
}
