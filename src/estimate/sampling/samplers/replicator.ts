// One run from the start, observed for several statistics at once.

import { locating } from '../../../../lang/diagnostics.js';
import { evaluateFormula } from '../../../../lang/evaluate.js';
import type { Goal, Statistic } from '../../../../lang/model.js';
import { readsState } from '../../../../lang/walk.js';
import type { RandomStream } from '../../../engines/random/stream.js';
import { type Cuts, CYCLES, EVENTS, type StateKey, TIME } from '../../../engines/simulator.js';
import { basicsOf, isSpread, type Spread } from '../../../measures/statistics.js';
import type { Extremes } from '../extremes.js';
import { edgeAt, edgeColumn, type Grid } from '../grid.js';
import type { Monitor, Row } from '../monitor.js';
import type { ProbeSet } from '../probe-set.js';

/** A discounted integral is cut off where its weight has fallen to exp(-20), or 2e-9. */
const DISCOUNT_HORIZON = 20;
const NONE = -1;
const OPEN = 1;
const WAITING = 2;
/** Stands for an infinite value among those of a spread, since results must survive JSON. */
export const NEVER = 2 ** 900;
/** An action at the very time from which it counts must count, so it is watched from this much earlier, relatively. */
const EARLY = 1e-7;

/** A statistic is settled by its time, its goal or the rival goal, whichever comes first. */
interface Question {
  readonly kind: Statistic['kind'];
  /** The place of the statistic that asks it. A spread asks several, and has its value only at the end of the run. */
  readonly owner: number;
  readonly ofSpread: boolean;
  readonly time: number;
  /** When its goal begins to count. */
  readonly from: number;
  readonly goal: number;
  readonly rival: number;
  /** The column of the totals that answers it; for `at`, and a condition that counts late, the integral. */
  readonly source: number;
  readonly discount: number;
}

function questionOf(probeSet: ProbeSet, statistic: Statistic, owner: number): Question {
  let [time, source, discount, after, from] = [Infinity, TIME, 0, 0, 0];
  let goal: Goal | undefined = 'goal' in statistic ? statistic.goal : undefined;
  if ('horizon' in statistic) {
    if (statistic.horizon.kind === 'time') time = statistic.horizon.time;
    else goal = statistic.horizon.goal;
  }
  if (readsState(statistic)) source = probeSet.integralColumn(statistic);
  if ('action' in statistic) source = probeSet.countColumn(statistic);
  if (statistic.kind === 'chance') {
    [time, after] = [statistic.within ?? Infinity, statistic.after ?? 0];
    // A model that has stopped stays so.
    from = { when: after, action: after * (1 - EARLY), stop: 0 }[statistic.goal.kind];
    source = after > 0 && statistic.goal.kind === 'when' ? probeSet.integral({ of: statistic.goal.condition }) : NONE;
  }
  if (statistic.kind === 'at') [time, source] = [statistic.time, probeSet.integral(statistic)];
  if (statistic.kind === 'discounted') [time, discount] = [DISCOUNT_HORIZON / statistic.rate, statistic.rate];
  const rival = statistic.kind === 'chance' && statistic.before ? probeSet.goal(statistic.before) : NONE;
  const ofSpread = isSpread(probeSet.statistics[owner]);
  return {
    kind: statistic.kind,
    owner,
    ofSpread,
    time,
    from,
    goal: goal ? probeSet.goal(goal, after) : NONE,
    rival,
    source,
    discount,
  };
}

/** After TIME, EVENTS and CYCLES, a row holds each statistic's numerator and denominator. */
export const numeratorOf = (statistic: number): number => CYCLES + 1 + 2 * statistic;

/** The counts of the values above each edge follow those, and their copies for a gradient. */
export const edgeStartOf = ({ statistics, copies }: ProbeSet): number => numeratorOf(statistics.length) * copies;

/** As the denominator of an answer in the columns EVENTS and CYCLES, a run adds its score to the copies of CYCLES. */
const WHOLE_RUN = { kind: 'chance', source: NONE } as const;

/** `paused` after each call to the engine that leaves something open. */
export type RunState = 'done' | 'paused' | 'deadlock';

/**
 * With a regeneration state, a run also ends on coming back to it. The mean time to a goal is then the mean length of
 * a run over the chance that it reaches the goal, and a discounted reward is that of a run over 1 - E exp(-rate * length).
 */
export class Replicator {
  readonly width: number;
  /** Where the answers are added up. */
  row: Row = [];
  extremes?: Extremes;
  /** The most events that a run took to reach the goal of a `chance` without a time limit. */
  slowestChance: number = 0;
  private readonly questions: readonly Question[];
  /** For each question: 0 once it is answered, OPEN, or WAITING while its goal does not count yet. */
  private readonly open: Uint8Array;
  /** The answers that spreads read. */
  private readonly answers: Float64Array;
  private readonly places: Map<Statistic, number> = new Map();
  private readonly spreads: readonly { readonly statistic: Spread; readonly owner: number; readonly series: number }[];
  private readonly edgeStart: number;
  private readonly cuts?: Cuts;
  private left: number = 0;
  private startEvents: number = 0;
  private until: number = Infinity;

  constructor(
    private readonly monitor: Monitor,
    regeneration?: StateKey,
    /** Needed to keep the values of spreads. */
    private readonly grid?: Grid,
  ) {
    const { probeSet } = monitor;
    const asked = probeSet.statistics.flatMap((statistic, owner) =>
      basicsOf(statistic).map((basic) => ({ basic, owner })),
    );
    this.questions = asked.map(({ basic, owner }) => questionOf(probeSet, basic, owner));
    for (const [i, { basic }] of asked.entries()) if (this.questions[i].ofSpread) this.places.set(basic, i);
    this.open = new Uint8Array(asked.length);
    this.answers = new Float64Array(asked.length);
    const series = probeSet.statistics.map((statistic) => probeSet.series(statistic));
    this.spreads = probeSet.statistics.flatMap((statistic, owner) =>
      // A series takes each run's value once, however many quantiles read it.
      isSpread(statistic)
        ? { statistic, owner, series: series.indexOf(series[owner]) === owner ? series[owner] : NONE }
        : [],
    );
    this.edgeStart = edgeStartOf(probeSet);
    this.width = grid ? edgeColumn(this.edgeStart, grid, grid.edges.length) : this.edgeStart;
    if (grid) monitor.observe(grid);
    if (regeneration !== undefined) this.cuts = monitor.cutsAt(regeneration, 1, 1);
  }

  /** Those of the present run. */
  get events(): number {
    return this.monitor.events - this.startEvents;
  }

  newRow(): Row {
    this.row = new Array<number>(this.width).fill(0);
    return this.row;
  }

  begin(stream?: RandomStream): void {
    const { monitor, open, questions } = this;
    monitor.simulator.restart(stream);
    this.startEvents = monitor.events;
    this.left = open.length;
    this.until = Infinity;
    for (let i = 0; i < open.length; i++) {
      const { time, from, goal } = questions[i];
      open[i] = from > 0 ? WAITING : OPEN;
      if (from > 0) monitor.simulator.reached[goal] = 0;
      this.until = Math.min(this.until, from > 0 ? from : time);
    }
    // The opening moves lead to the regeneration state, and are no return to it.
    if (this.cuts) monitor.advance(0);
  }

  advance(events: number): RunState {
    const { monitor, open, questions, until } = this;
    const { simulator } = monitor;
    const { totals, reached } = simulator;
    const reason = monitor.advance(events, until === Infinity ? until : Math.max(0, until - simulator.now), this.cuts);
    if (this.cuts && simulator.rowsWritten > 0) return this.closeCycle(this.cuts.rows);
    if (reason === 'events') return 'paused';
    this.until = Infinity;
    for (let i = 0; i < open.length; i++) {
      if (open[i] === 0) continue;
      const { kind, time, from, goal, rival, source, ofSpread } = questions[i];
      const lost = rival !== NONE && reached[rival] < Infinity;
      if (open[i] === WAITING && reason === 'time' && from <= until) {
        open[i] = OPEN;
        reached[goal] = source !== NONE && simulator.valueOf(source) !== 0 ? from : Infinity;
      }
      const won = goal !== NONE && open[i] === OPEN && reached[goal] < Infinity;
      const timeUp = reason === 'time' && time <= until;
      if (kind === 'chance' && won && time === Infinity) this.slowestChance = Math.max(this.slowestChance, this.events);
      if (kind === 'chance' && (won || lost || timeUp || reason === 'deadlock')) this.answer(i, +won, 1);
      else if (won || timeUp) this.answer(i, kind === 'at' ? simulator.valueOf(source) : totals[source], 1);
      else if (ofSpread && kind === 'first' && reason === 'deadlock') this.answer(i, Infinity, 1);
      else this.until = Math.min(this.until, open[i] === WAITING ? from : time);
    }
    if (this.left === 0) return this.close();
    return reason === 'deadlock' ? 'deadlock' : 'paused';
  }

  /** The open statistics, by their place in the probe set. */
  unanswered(): number[] {
    return this.ownersOf(this.openQuestions());
  }

  /** Whether all that is open is the chance of a goal that has no time limit. */
  mayBeAbandoned(): boolean {
    return this.questions.every(
      ({ kind, time }, i) => this.open[i] === 0 || (this.open[i] === OPEN && kind === 'chance' && time === Infinity),
    );
  }

  /** The open statistics that have no value unless their goal comes. */
  waiting(): number[] {
    const { questions } = this;
    return this.ownersOf(
      this.openQuestions().filter((i) => questions[i].kind !== 'chance' && questions[i].time === Infinity),
    );
  }

  /** Counts the goals that are still open as missed. */
  abandon(): void {
    for (const i of this.openQuestions()) this.answer(i, 0, 1);
    this.close();
  }

  /** Adds to the row its counts of values above each edge. */
  endRow(): void {
    if (this.grid) this.monitor.recorder?.drain(0, this.row, this.edgeStart);
  }

  private openQuestions(): number[] {
    return this.questions.flatMap((_, i) => (this.open[i] === 0 ? [] : [i]));
  }

  private ownersOf(questions: readonly number[]): number[] {
    return [...new Set(questions.map((i) => this.questions[i].owner))];
  }

  private closeCycle(sums: Float64Array): RunState {
    const { now } = this.monitor.simulator;
    for (const i of this.openQuestions()) {
      const { kind, source, discount } = this.questions[i];
      this.answer(i, kind === 'chance' ? 0 : sums[source], -Math.expm1(-discount * now), sums);
    }
    return this.close();
  }

  private answer(place: number, numerator: number, denominator: number, sums?: Float64Array): void {
    const question = this.questions[place];
    this.open[place] = 0;
    this.left--;
    this.answers[place] = numerator;
    if (question.ofSpread) return;
    const column = numeratorOf(question.owner);
    this.monitor.scored?.differentiate(this.row, column, numerator, denominator, question, sums);
    this.row[column] += numerator;
    this.row[column + 1] += denominator;
    this.extremes?.add(column, numerator);
  }

  private closeSpreads(): void {
    const { monitor, row, answers, places } = this;
    for (const { statistic, owner, series } of this.spreads) {
      const exact = locating(monitor.model.source, () =>
        evaluateFormula(statistic.of, (leaf) => answers[places.get(leaf) as number]),
      );
      if (Number.isNaN(exact)) continue;
      const value = Math.max(-NEVER, Math.min(NEVER, exact));
      if (series !== NONE && this.grid) monitor.recorder?.record(series, value);
      row[numeratorOf(owner)] += statistic.kind === 'runExceeds' ? +(value > edgeAt(statistic.threshold)) : value;
      row[numeratorOf(owner) + 1]++;
    }
  }

  private close(): RunState {
    if (this.spreads.length > 0) this.closeSpreads();
    this.monitor.scored?.differentiate(this.row, EVENTS, 0, 1, WHOLE_RUN);
    this.row[TIME] += this.monitor.simulator.now;
    this.row[EVENTS] += this.events;
    this.row[CYCLES]++;
    return 'done';
  }
}
