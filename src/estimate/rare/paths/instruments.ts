import type { Model, StateExpression, Statistic } from '../../../../lang/model.js';
import { sitesOf } from '../../../analysis/sites.js';
import { compiledEngine, gsmpToSimulate } from '../../../engines/compiled/engine.js';
import type { RandomStream } from '../../../engines/random/stream.js';
import {
  type Bias,
  type Engine,
  EVENTS,
  type Listener,
  type SavedState,
  type Steerable,
  type StopReason,
} from '../../../engines/simulator.js';
import type { Work } from '../../sampling/monitor.js';
import { ProbeSet } from '../../sampling/probe-set.js';
import { redraw } from './hazards.js';

const SLICE = 2 ** 16;
/** A step made from outside the engine costs about as much as so many events within it. */
export const STEP_COST = 16;

/** A simulator that can be cloned and pushed, and that watches some features of the state beside the statistics. */
export class Instruments {
  readonly simulator: Steerable;
  readonly probeSet: ProbeSet;
  /** For each feature, its place among the integrals. */
  readonly features: readonly number[];
  /** The delays and tagged samples of the latest call. */
  readonly values: number[] = [];
  /** By prefix. */
  readonly delays: Map<number, 'exponential' | 'general'> = new Map();
  /** Whether every clock is exponential. */
  readonly markovian: boolean;
  stream!: RandomStream;
  /** Set to take over the branches of `prob`s. */
  branch?: Bias['branch'];
  events: number = 0;
  /** Events, with what it cost to make them singly. */
  work: number = 0;
  private pausedAt: number = 0;

  constructor(
    readonly model: Model,
    statistics: readonly Statistic[],
    features: readonly StateExpression[],
  ) {
    const { span } = model.system;
    const watched = [...statistics, ...features.map((of): Statistic => ({ kind: 'average', of, span }))];
    const measures = watched.map((formula, i) => ({ name: `#${i}`, formula, span }));
    this.probeSet = new ProbeSet(watched, false);
    this.features = features.map((of) => this.probeSet.integral({ of }));
    const engine = compiledEngine(gsmpToSimulate({ ...model, measures }));
    const note: Listener = (_, { values }, length) => {
      for (let i = 0; i < length; i++) this.values.push(values[i]);
    };
    this.simulator = (engine.steerable as NonNullable<Engine['steerable']>)(this.probeSet.probes, {
      onDelays: note,
      onSamples: note,
      bias: { branch: (prob, chances) => this.branch?.(prob, chances) ?? -1 },
    });
    for (const { behaviour } of sitesOf(model).prefixes) {
      const law = behaviour.delay?.distribution;
      if (law) this.delays.set(behaviour.id, law.kind === 'basic' && law.family === 'exp' ? 'exponential' : 'general');
    }
    this.markovian = ![...this.delays.values()].includes('general');
  }

  /** From here on, all that happens depends on the stream alone. */
  begin(stream: RandomStream): void {
    this.stream = stream.substream('steering');
    this.branch = undefined;
    this.simulator.restart(stream);
  }

  /** The totals and the values are then those of this call alone. */
  advance(events: number, time: number): StopReason {
    const { simulator } = this;
    const { totals } = simulator;
    for (let i = 0; i < totals.length; i++) totals[i] = 0;
    if (this.values.length > 0) this.values.length = 0;
    const reason = simulator.advance({ events, time });
    this.events += totals[EVENTS];
    this.work += totals[EVENTS] + STEP_COST;
    return reason;
  }

  /** Lets the engine run by itself. `each` is called after each of its calls. */
  *run(events: number, each?: () => void): Work<StopReason> {
    for (const end = this.events + events; ; ) {
      const reason = this.advance(Math.min(SLICE, end - this.events), Infinity);
      each?.();
      if (this.due()) yield;
      if (reason !== 'events' || this.events >= end) return reason;
    }
  }

  /** Goes back to a state, with a future of its own. */
  resume(state: SavedState): void {
    this.simulator.restore(state);
    this.redraw();
  }

  redraw(): void {
    if (this.markovian) this.simulator.redrawMemoryless();
    else for (const clock of this.simulator.clocks()) redraw(clock, this.stream);
  }

  /** Whether it is time to yield. */
  due(): boolean {
    if (this.work - this.pausedAt < SLICE) return false;
    this.pausedAt = this.work;
    return true;
  }
}
