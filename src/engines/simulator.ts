// What an engine offers the estimators. Both engines implement it, and estimators know nothing else of them.
import type { Goal, Label, Law, Passage, Pattern, SampleExpression, StateExpression } from '../../lang/model.js';
import type { RandomStream } from './random/stream.js';
import type { Block } from './random/words.js';

/** Actions to count. Where `pattern` is set it says which, and the label holds only their name. */
export interface Count extends Label {
  readonly pattern?: Pattern;
  /** What each action adds, in place of 1. It reads the names that the pattern receives. */
  readonly value?: SampleExpression;
  /** Whether each single value also goes to `Hooks.onSamples`. */
  readonly tagged?: boolean;
}

/** What to watch. State expressions may name only the processes and parameters that the model's measures name. */
export interface Probes {
  /** With a discount, the integral of `exp(-discount * now)` times the expression. */
  readonly integrals: readonly { readonly of: StateExpression; readonly discount?: number }[];
  readonly counts: readonly Count[];
  /** A tagged passage also reports each single delay to `Hooks.onDelays`. */
  readonly passages: readonly { readonly passage: Passage; readonly tagged: boolean }[];
  /** The goal `stop` is reached at the last move, as soon as no move is ready and no clock can make one so. */
  readonly goals: readonly Goal[];
}

/** Where each sum stands in a row. A passage has two: the integral of its open delays, then the number closed. */
export interface Columns {
  readonly integrals: number;
  readonly counts: number;
  readonly passages: number;
  readonly width: number;
}

export const TIME = 0;
export const EVENTS = 1;
export const CYCLES = 2;

export function columnsOf(probes: Probes): Columns {
  const integrals = CYCLES + 1;
  const counts = integrals + probes.integrals.length;
  const passages = counts + probes.counts.length;
  return { integrals, counts, passages, width: passages + 2 * probes.passages.length };
}

/** A discrete state with its numbers of open delays. It holds for any simulator of one engine, model and probes. */
export type StateKey = string;

/**
 * A cut copies `totals` into the next row and zeroes them. It is made at the end of an instant, once the totals
 * hold `minEvents` events, and, where `regeneration` is given, only when that state is entered fresh. Each such
 * entry adds 1 to CYCLES, cut or not; so a row is a group of whole cycles, and rows are independent.
 */
export interface Cuts {
  readonly regeneration?: StateKey;
  readonly minEvents: number;
  readonly rows: Float64Array;
  /** Stop when `rowsWritten` reaches this. */
  readonly maxRows: number;
  /** Stop at the first cut once this call has made so many events. */
  readonly enoughEvents: number;
}

/** Both count from the start of the call, and may be Infinity. */
export interface Limits {
  /** Stop at the end of the first instant by which so many have happened. With 0, only finish the present instant. */
  readonly events: number;
  /** Stop in the same way once `Simulator.effort` is so high. */
  readonly effort?: number;
  /** Stop exactly then, after the moves of that instant. */
  readonly time: number;
  readonly cuts?: Cuts;
}

/**
 * `goal` comes straight after the move that reached it, perhaps within an instant. `deadlock` means that nothing
 * will ever happen again; it is given only when there is no time limit, for otherwise time runs on to the limit.
 */
export type StopReason = 'events' | 'time' | 'cuts' | 'goal' | 'deadlock';

/** The present state in the spec's names. */
export interface Snapshot {
  /** One for each component, such as `Queue(3)` or `5 × Job`. */
  readonly parts: readonly string[];
  /** The number of components, which is what a snapshot costs. */
  readonly size: number;
  /** The clocks that keep it from being fresh, such as `depart in Server`. */
  readonly oldClocks: readonly string[];
  /** Everything that could grow without bound, such as `Queue.n` or `count(Job)`, with its value. */
  readonly counters: ReadonlyMap<string, number>;
  /** For each passage. */
  readonly openDelays: readonly number[];
}

export type Census = Pick<Snapshot, 'size' | 'counters' | 'openDelays'>;

/** `restart` and `advance` throw a SpecError for a fault in the model, and a Runaway past a limit on growth. */
export interface Simulator {
  /** The sums since the last cut or restart, laid out by `columnsOf`. The caller may zero them. */
  readonly totals: Float64Array;
  /** For each goal, `now` when it was reached, or Infinity. Only those at Infinity are watched; the caller may write. */
  readonly reached: Float64Array;
  /** Time since the restart. It serves discounts and `reached` alone, so the caller may set it. */
  now: number;
  /** The rows that the last `advance` wrote, from row 0. */
  readonly rowsWritten: number;
  /** What the last `advance` spent on offers, in ordinary events: one move of a wide model can cost thousands. */
  readonly effort: number;
  /** Go to the initial state, before its first move. Without a stream, go on with the present one. */
  restart(stream?: RandomStream): void;
  advance(limits: Limits): StopReason;
  /** The present value of an integral's expression. */
  valueOf(integral: number): number;
  /** Whether every running or paused clock is exponential or has not yet aged, and no variable holds a time, a unique number or a drawn real. */
  isFresh(): boolean;
  /** A quick fingerprint: equal keys have equal hashes. */
  stateHash(): number;
  stateKey(): StateKey;
  snapshot(): Snapshot;
  /** The numbers of a snapshot, from an engine that has them for less. */
  census?(): Census;
  /** The compiled engine keeps these. */
  visits?(): Visits;
}

/** A state as `save` found it. It is only for the simulator that saved it, and may be restored many times. */
export interface SavedState {
  readonly bytes: number;
}

/** A clock that is set and has not run out. It holds for the state in which it was read, also once that is restored. */
export interface RunningClock {
  /** The id of its prefix. */
  readonly prefix: number;
  readonly law: Law;
  /** 0 while it is paused. */
  readonly speed: number;
  /** The part of its delay that has passed, and the part that is left, both as at speed 1. */
  readonly age: number;
  readonly left: number;
  setLeft(left: number): void;
}

/** Counts since the simulator was made, by the ids of the checked model. Restarts and restores leave them alone. */
export interface Visits {
  /** For each prefix that folding reaches: how often it was part of a move, and, if its delay has memory, how often it was offered. */
  readonly prefixes: ReadonlyMap<number, { readonly offered: number; readonly taken: number }>;
  /** For each `prob`, how often each branch was taken. */
  readonly branches: ReadonlyMap<number, readonly number[]>;
}

/** A simulator whose paths can be cloned and pushed, as rare events need. */
export interface Steerable extends Simulator {
  /** The whole state, with `now`, `totals` and `reached`. It costs a copy of the memory in use. */
  save(): SavedState;
  /** With a stream, what follows depends on the state and the stream alone. Without, the present one goes on. */
  restore(state: SavedState, stream?: RandomStream): void;
  /** Draws the running exponential clocks anew, so that the clones of one state part at once. */
  redrawMemoryless(): void;
  /** It needs `Hooks.bias`, which may be empty. */
  clocks(): readonly RunningClock[];
}

/** Takes over choices, for importance sampling. Each gives the index of its pick, or -1 to leave it to chance. */
export interface Bias {
  branch?(prob: number, chances: readonly number[]): number;
}

/** Live copies or open delays passed their limit. */
export class Runaway extends Error {}

/** Stands in for the random stream, so that two engines can be compared. `step` counts the moves made so far. */
export interface Script {
  delay(prefix: number, step: number): number;
  /** A number in [0, 1): the branch is the first whose cumulative chance exceeds it. */
  branch(prob: number, step: number): number;
  /** The value of a drawn `let`. Without this, `delay` gives it. */
  draw?(naming: number, step: number): number;
}

/**
 * Takes the first `length` values, which are good only during the call. `row` is the row of this `advance` that will
 * count them. They may come late, but before that row is cut.
 */
export type Listener = (probe: number, block: Block, length: number, row: number) => void;

export interface Hooks {
  /** Delays of a tagged passage have closed. */
  readonly onDelays?: Listener;
  /** Actions of a tagged count have happened. */
  readonly onSamples?: Listener;
  /** After each move, with the ids of its prefixes. It slows the compiled engine. */
  onMove?(action: Label, now: number, prefixes: readonly number[]): void;
  readonly script?: Script;
  /** With it each clock is kept by itself, which is slower. */
  readonly bias?: Bias;
  /**
   * Draws the delays that have memory, each with the age from which it has none. A clock of that age does not keep a
   * state from being fresh, and is part of its key. The compiled engine alone takes this hook.
   */
  drawAndSplit?(law: Law, stream: RandomStream): [delay: number, memorylessFrom: number];
}

export type EngineName = 'compiled' | 'reference';

export interface Engine {
  readonly name: EngineName;
  /** Why this engine runs, where it is not the one asked for. */
  readonly notice?: string;
  /** Every action that the system may show, where that is known. */
  actions?(): readonly Label[] | undefined;
  /** Generates code, so keep the simulator and restart it. */
  simulator(probes: Probes, hooks?: Hooks): Simulator;
  /** The same, from an engine that can clone its states. */
  steerable?(probes: Probes, hooks?: Hooks): Steerable;
}
