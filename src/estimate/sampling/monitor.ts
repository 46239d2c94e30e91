import { labelText } from '../../../lang/labels.js';
import type { Model, Statistic } from '../../../lang/model.js';
import { significant } from '../../../lang/wording.js';
import {
  type Cuts,
  type Engine,
  EVENTS,
  type Hooks,
  type Listener,
  type Simulator,
  type StateKey,
  type StopReason,
  TIME,
} from '../../engines/simulator.js';
import type { Hindrance } from './chunks.js';
import { edgeColumn, type Grid, Recorder } from './grid.js';
import type { ProbeSet } from './probe-set.js';

/** A computation that pauses every few milliseconds, so that its caller can show progress or drop it. */
export type Work<Result> = Generator<void, Result, void>;

export type Row = number[];

/** A simulator that also sums likelihood-ratio scores, for a gradient. */
export interface Scoring extends Simulator {
  takeHindrances(): Hindrance[];
  differentiate(
    row: Row,
    column: number,
    numerator: number,
    denominator: number,
    origin: { readonly kind: Statistic['kind']; readonly source: number },
    sums?: Float64Array,
  ): void;
}

const ROWS_PER_CALL = 256;
const PARTS_SHOWN = 8;

export function stateText(parts: readonly string[]): string {
  const rest = parts.length - PARTS_SHOWN;
  return parts.slice(0, PARTS_SHOWN).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** A simulator with its instruments. It counts every event, also those whose sums are dropped. */
export class Monitor {
  readonly simulator: Simulator;
  events: number = 0;
  /** Tells a pilot to stop, and to conclude from the path so far. */
  halted: boolean = false;
  /** The most events, or effort, between pauses. It is fixed, since a pause may change how sums round. */
  readonly slice: number;
  recorder?: Recorder;
  /** Takes single delays in place of the recorder. */
  onDelay?: (passage: number, duration: number) => void;
  ignoresSamples: boolean = false;
  /** Of a row: the engine's columns, then the counts of values above each edge. */
  width: number;
  private grid?: Grid;
  private buffer?: Float64Array;
  private sincePause: number = 0;

  constructor(
    readonly model: Model,
    readonly engine: Engine,
    readonly probeSet: ProbeSet,
    hooks: Hooks = {},
  ) {
    const onDelays: Listener = (passage, durations, length, row) => {
      if (this.onDelay) for (let i = 0; i < length; i++) this.onDelay(passage, durations.values[i]);
      else this.recorder?.recordAll(passage, durations, length, row);
    };
    const onSamples: Listener = (count, values, length, row) => {
      if (!this.ignoresSamples) this.recorder?.recordAll(probeSet.seriesOfCounts[count], values, length, row);
    };
    const { passages, counts } = probeSet.probes;
    this.simulator = engine.simulator(probeSet.probes, {
      ...hooks,
      ...(passages.some(({ tagged }) => tagged) && { onDelays }),
      ...(counts.some(({ tagged }) => tagged) && { onSamples }),
    });
    this.slice = engine.name === 'compiled' ? 2 ** 16 : 2 ** 8;
    this.width = probeSet.columns.width;
  }

  /** Clears the state that earlier work, perhaps interrupted, has left. */
  reset(): void {
    this.sincePause = 0;
    this.onDelay = undefined;
    this.ignoresSamples = false;
  }

  /** Forgets the sums and delays so far, and counts delays on this grid from now on. */
  observe(grid: Grid): void {
    this.simulator.totals.fill(0);
    if (!this.probeSet.tagged) return;
    if (grid === this.grid) this.recorder?.clear();
    else this.recorder = new Recorder(grid, ROWS_PER_CALL);
    this.grid = grid;
    this.width = edgeColumn(this.probeSet.columns.width, grid, grid.edges.length);
  }

  cutsAt(regeneration: StateKey, minEvents: number, maxRows: number, enoughEvents: number = Infinity): Cuts {
    this.buffer ??= new Float64Array(ROWS_PER_CALL * this.probeSet.columns.width);
    return { regeneration, minEvents, rows: this.buffer, maxRows: Math.min(maxRows, ROWS_PER_CALL), enoughEvents };
  }

  /** One call to the engine, of at most a slice. */
  advance(events: number, time: number = Infinity, cuts?: Cuts): StopReason {
    const { simulator } = this;
    const before = simulator.totals[EVENTS];
    const reason = simulator.advance({ events: Math.min(events, this.slice), effort: this.slice, time, cuts });
    let made = simulator.totals[EVENTS] - before;
    if (cuts) {
      const { width } = this.probeSet.columns;
      for (let row = 0; row < simulator.rowsWritten; row++) made += cuts.rows[row * width + EVENTS];
    }
    this.events += made;
    this.sincePause += Math.max(made, simulator.effort) + 4;
    return reason;
  }

  /** Whether it is time to yield. */
  due(): boolean {
    if (this.sincePause < this.slice) return false;
    this.sincePause = 0;
    return true;
  }

  /** Advances until the totals hold so many events, or so much time. */
  *advanceTo(events: number, time: number = Infinity): Work<StopReason> {
    const { totals } = this.simulator;
    for (;;) {
      const reason = this.advance(Math.max(0, events - totals[EVENTS]), Math.max(0, time - totals[TIME]));
      if (this.due()) yield;
      if (reason !== 'events' || totals[EVENTS] >= events || this.halted) return reason;
    }
  }

  /** Advances to the next fresh entry into a state, forgetting the way there; `events` if the cap comes first. */
  *advanceToState(state: StateKey, cap: number): Work<StopReason> {
    const { totals } = this.simulator;
    const cuts = this.cutsAt(state, 1, 1);
    for (;;) {
      const reason = this.advance(Infinity, Infinity, cuts);
      const arrived = this.simulator.rowsWritten > 0;
      if (this.due()) yield;
      if (arrived) return 'cuts';
      if (reason !== 'events' || totals[EVENTS] >= cap || this.halted) return reason;
    }
  }

  /** The simulator, if it estimates a gradient. */
  get scored(): Scoring | undefined {
    return this.probeSet.copies > 1 ? (this.simulator as Scoring) : undefined;
  }

  newRow(): Row {
    return new Array<number>(this.width).fill(0);
  }

  /** Moves the totals, and the counts of delays, into a row. */
  takeTotals(row: Row = this.newRow()): Row {
    const { totals } = this.simulator;
    for (let column = 0; column < totals.length; column++) row[column] += totals[column];
    totals.fill(0);
    this.recorder?.drain(0, row, totals.length);
    return row;
  }

  state(): string {
    return stateText(this.simulator.snapshot().parts) || 'stop';
  }
}

const STEPS_KEPT = 8;

/** A monitor that remembers the last moves of its latest run. */
export function tracingMonitor({ model, engine, probeSet }: Monitor): { monitor: Monitor; trail: () => string } {
  const steps: Parameters<NonNullable<Hooks['onMove']>>[] = [];
  const monitor = new Monitor(model, engine, probeSet, {
    onMove(...move): void {
      if (steps.push(move) > STEPS_KEPT) steps.shift();
    },
  });
  const restart = monitor.simulator.restart.bind(monitor.simulator);
  monitor.simulator.restart = (stream): void => {
    steps.length = 0;
    restart(stream);
  };
  const trail = (): string => steps.map(([action, now]) => `${labelText(action)} at ${significant(now, 6)}`).join(', ');
  return { monitor, trail };
}
