// Watches a path: adds up what the probes ask for, cuts it into rows, and stops it.

import { locating } from '../../../lang/diagnostics.js';
import type { Goal, Label, Model, Pattern } from '../../../lang/model.js';
import { pairsByIndices } from '../../../lang/shown.js';
import type { Move } from '../../../semantics/terms/bundles.js';
import type { Offer } from '../../../semantics/terms/terms.js';
import { remembers, stateHash, stateKey } from '../../../semantics/unfolding/state.js';
import type { RandomStream } from '../random/stream.js';
import { blockOf } from '../random/words.js';
import {
  type Columns,
  type Cuts,
  CYCLES,
  columnsOf,
  EVENTS,
  type Hooks,
  type Limits,
  type Probes,
  type Simulator,
  type Snapshot,
  type StateKey,
  type StopReason,
  TIME,
} from '../simulator.js';
import { Chance, ScriptedChance } from './chance.js';
import { type Countdown, fixedCountdown, runDown, timeLeft } from './countdown.js';
import { OpenDelays } from './open-delays.js';
import { Path } from './path.js';
import { fits, sampleOf } from './patterns.js';
import { isOld, snapshotOf } from './snapshot.js';
import { stateValue, watchedProcesses } from './state-values.js';

/** Visiting so many offers costs about as much as the rest of a step. */
const OFFERS_PER_EVENT = 128;

export class ReferenceSimulator implements Simulator {
  readonly totals: Float64Array;
  readonly reached: Float64Array;
  now: number = 0;
  rowsWritten: number = 0;
  effort: number = 0;
  protected readonly columns: Columns;
  protected readonly watched: ReadonlySet<string>;
  private readonly byIndices: readonly boolean[];
  private started: Path | undefined;
  private delays: OpenDelays[] = [];
  /** Whether a move has happened at this instant since its end was last judged. */
  private moved: boolean = false;

  constructor(
    protected readonly model: Model,
    protected readonly probes: Probes,
    private readonly hooks: Hooks = {},
    private readonly chance: Chance = hooks.script ? new ScriptedChance(hooks.script) : new Chance(),
    rowsOfTotals: number = 1,
  ) {
    this.columns = columnsOf(probes);
    this.totals = new Float64Array(this.columns.width * rowsOfTotals);
    this.reached = new Float64Array(probes.goals.length);
    this.watched = watchedProcesses(model);
    this.byIndices = probes.passages.map(({ passage }) => pairsByIndices(model, passage));
  }

  get path(): Path {
    if (this.started === undefined) this.restart();
    return this.started as Path;
  }

  restart(stream?: RandomStream): void {
    if (stream !== undefined) this.chance.stream = stream;
    this.totals.fill(0);
    this.reached.fill(Infinity);
    this.now = this.rowsWritten = 0;
    this.moved = false;
    this.delays = this.probes.passages.map(
      ({ passage, tagged }, i) => new OpenDelays(passage, tagged, this.byIndices[i]),
    );
    this.started = locating(this.model.source, () => new Path(this.model, this.watched, this.chance));
  }

  advance(limits: Limits): StopReason {
    return locating(this.model.source, () => this.run(limits));
  }

  valueOf(integral: number): number {
    return locating(this.model.source, () => stateValue(this.probes.integrals[integral].of, this.path.structure));
  }

  isFresh(): boolean {
    return !this.path.structure.bundles.some(isOld) && !remembers(this.path.structure);
  }

  stateHash(): number {
    return this.delays.reduce((hash, { open }) => (Math.imul(hash, 31) + open) | 0, stateHash(this.path.structure));
  }

  /** It begins with the hash, so that most states are told from it without a key of their own. */
  stateKey(): StateKey {
    return `${this.stateHash()} ${stateKey(this.path.structure)} ${this.delays.join('|')}`;
  }

  snapshot(): Snapshot {
    return snapshotOf(
      this.path.structure,
      this.delays.map(({ open }) => open),
    );
  }

  private run({ events, effort = Infinity, time, cuts }: Limits): StopReason {
    const { path } = this;
    const [firstStep, end] = [path.steps, this.now + time];
    const horizon = fixedCountdown(time);
    this.rowsWritten = this.effort = 0;
    if (this.judgeGoals()) return 'goal';
    for (;;) {
      const awaited = path.awaited();
      if (awaited === undefined) {
        const move = path.choose();
        this.make(move);
        this.effort += path.structure.size / OFFERS_PER_EVENT;
        if (this.judgeGoals(move.action)) return 'goal';
        continue;
      }
      const made = path.steps - firstStep;
      const cut = this.moved && cuts !== undefined && this.cut(cuts);
      this.moved = false;
      if (cut && (this.rowsWritten >= cuts.maxRows || made >= cuts.enoughEvents)) return 'cuts';
      if (horizon.remaining === 0) return 'time';
      if (made >= events || this.effort >= effort) return 'events';

      const leader = timeLeft(awaited) <= horizon.remaining ? awaited : horizon;
      const wait = timeLeft(leader);
      if (wait === Infinity) return 'deadlock';
      this.pass(wait, leader);
      runDown(horizon, wait, leader);
      this.now = horizon.remaining === 0 ? end : this.now + wait;
    }
  }

  protected pass(time: number, leader: Countdown): void {
    const { totals, columns, probes, delays } = this;
    totals[TIME] += time;
    for (let i = 0; i < probes.integrals.length; i++) {
      const { of, discount } = probes.integrals[i];
      totals[columns.integrals + i] += this.discounted(time, discount) * stateValue(of, this.path.structure);
    }
    for (let i = 0; i < delays.length; i++) totals[columns.passages + 2 * i] += time * delays[i].open;
    this.path.elapse(time, leader);
  }

  protected discounted(time: number, rate: number = 0): number {
    return rate === 0 ? time : (Math.exp(-rate * this.now) * -Math.expm1(-rate * time)) / rate;
  }

  /** The regeneration state was entered fresh. */
  protected regenerate(): void {
    this.totals[CYCLES]++;
  }

  protected make(move: Move<Offer>): void {
    const { totals, columns, probes, delays, hooks, path } = this;
    const { action } = move;
    path.happen(move);
    this.moved = true;
    totals[EVENTS]++;
    for (let i = 0; i < probes.counts.length; i++) {
      const { pattern, value, tagged } = probes.counts[i];
      if (!fits(probes.counts[i], pattern, action, path.now)) continue;
      const sample = value === undefined ? 1 : sampleOf(value, pattern as Pattern, action, path.now);
      totals[columns.counts + i] += sample;
      if (tagged) hooks.onSamples?.(i, blockOf(Float64Array.of(sample)), 1, this.rowsWritten);
    }
    for (let i = 0; i < delays.length; i++) {
      const start = delays[i].close(action);
      if (start !== undefined) {
        totals[columns.passages + 2 * i + 1]++;
        if (probes.passages[i].tagged)
          hooks.onDelays?.(i, blockOf(Float64Array.of(path.now - start)), 1, this.rowsWritten);
      }
      delays[i].begin(action, path.now);
    }
    hooks.onMove?.(
      action,
      this.now,
      move.bundles.map(({ origin }) => origin).filter((id) => id >= 0),
    );
  }

  private judgeGoals(action?: Label): boolean {
    const { goals } = this.probes;
    let any = false;
    for (let i = 0; i < goals.length; i++) {
      if (this.reached[i] !== Infinity || !this.holds(goals[i], action)) continue;
      this.reached[i] = this.now;
      any = true;
    }
    return any;
  }

  private holds(goal: Goal, action?: Label): boolean {
    const { path } = this;
    if (goal.kind === 'stop') return path.isDeadlocked();
    if (goal.kind === 'when') return Boolean(stateValue(goal.condition, path.structure));
    return action !== undefined && fits(goal.action, goal.pattern, action, path.now);
  }

  /** Judges the end of an instant, and returns whether it wrote a row. */
  private cut({ regeneration, minEvents, rows }: Cuts): boolean {
    const { totals } = this;
    if (regeneration !== undefined) {
      if (this.stateHash() !== Number.parseInt(regeneration, 10)) return false;
      if (!this.isFresh() || this.stateKey() !== regeneration) return false;
      this.regenerate();
    }
    if (totals[EVENTS] < minEvents) return false;
    rows.set(totals, this.rowsWritten++ * totals.length);
    totals.fill(0);
    return true;
  }
}
