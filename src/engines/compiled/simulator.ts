// Runs a generated program.
import { Fault, located } from '../../../lang/diagnostics.js';
import { isStackOverflow, LIMITS } from '../../../lang/limits.js';
import { endlessRecursion, noTimePasses, startTooLarge } from '../../../lang/run-problems.js';
import { type Instance, instantiate, type Target } from '../codegen/instantiate.js';
import { Memory } from '../codegen/memory.js';
import type { RandomStream } from '../random/stream.js';
import {
  type Census,
  type Limits,
  Runaway,
  type RunningClock,
  type SavedState,
  type Snapshot,
  type StateKey,
  type Steerable,
  type StopReason,
  type Visits,
} from '../simulator.js';
import { Driver } from './driver.js';
import { ClockReader } from './observe/clock-reader.js';
import type { Exported, Program } from './program.js';

/** The moves to look at in naming the actions of a loop, and the most to name. */
const LOOP_SAMPLE = 200;
const LOOP_NAMES = 6;

interface Saved extends SavedState {
  /** The state, and straight after it the heap. */
  readonly words: Words;
  readonly goalsJudged: boolean;
}

type Words = Int32Array | number[];

/** Up to so many words, a plain array is filled sooner than a typed one is allocated. */
const SMALL_STATE = 512;

/** Each direction has its own loop, so that V8 sees one kind of array at each place. */
function copyWords(from: Words, start: number, to: Words, place: number, count: number): void {
  if (!Array.isArray(from) && !Array.isArray(to)) to.set(from.subarray(start, start + count), place);
  else if (Array.isArray(to)) for (let i = 0; i < count; i++) to[place + i] = from[start + i];
  else for (let i = 0; i < count; i++) to[place + i] = from[start + i];
}

export class CompiledSimulator implements Steerable {
  /** The memory may move, so callers get copies, which are exchanged with it at each call. */
  readonly totals: Float64Array;
  readonly reached: Float64Array;
  private readonly memory: Memory;
  private readonly code: Instance<Exported>;
  private readonly driver: Driver;
  /** The state before the first entry. */
  private readonly blank: Uint8Array;
  /** The place of `Host.top` among the memory's ints. */
  private readonly top: number;
  private goalsJudged: boolean = false;
  private clockReader?: ClockReader;

  constructor(
    readonly program: Program,
    target?: Target,
  ) {
    const { host, probes, draws } = program.context;
    const { plan, memory } = host;
    this.memory = memory;
    this.top = Memory.addressOf(host.top) >> 2;
    this.totals = new Float64Array(program.observations.width);
    this.reached = new Float64Array(probes.goals.length);
    this.code = instantiate<Exported>(program.exports as Required<Program['exports']>, plan, memory, target);
    this.driver = new Driver(program, this.code);
    for (const [address, value] of host.initial) memory.ints[address >> 2] = value;
    memory.write(host.top, plan.end);
    this.blank = memory.bytes.slice(plan.stateStart, plan.stateEnd);
    draws.supplies.use();
  }

  get now(): number {
    const { at } = this.driver;
    const { reals } = this.memory;
    return reals[at.offset] + reals[at.shift] + reals[at.now];
  }

  set now(time: number) {
    const { at } = this.driver;
    const { reals } = this.memory;
    reals[at.offset] = time - reals[at.shift] - reals[at.now];
  }

  get rowsWritten(): number {
    return this.driver.rows;
  }

  get effort(): number {
    return this.driver.effort;
  }

  restart(stream?: RandomStream): void {
    const { host, draws } = this.program.context;
    this.clockReader?.forget();
    if (stream) draws.supplies.use(stream);
    if (this.heapBytes() > 0) this.memory.bytes.fill(0, host.plan.end, host.plan.end + this.heapBytes());
    this.memory.bytes.set(this.blank, host.plan.stateStart);
    // For arrays this short, a loop beats the call of `fill`.
    for (let column = 0; column < this.totals.length; column++) this.totals[column] = 0;
    for (let goal = 0; goal < this.reached.length; goal++) this.reached[goal] = Infinity;
    this.goalsJudged = false;
    this.driver.rows = 0;
    try {
      this.driver.start();
    } catch (error) {
      // A start that is too large is a fault in the spec, as nothing has had time to grow.
      const { span } = this.program.context.gsmp.model.system;
      throw this.located(error instanceof Runaway ? new Fault(startTooLarge(error.message, span)) : error);
    }
  }

  advance(limits: Limits): StopReason {
    const { driver, memory } = this;
    this.clockReader?.forget();
    driver.rows = memory.ints[driver.at.atGoal] = 0;
    // The first call is charged with the restart.
    driver.effort = this.goalsJudged ? 0 : (this.blank.length + this.heapBytes()) >> 9;
    this.copyIn();
    try {
      if (!this.goalsJudged) this.code.judgeGoals();
      this.goalsJudged = true;
      if (memory.ints[driver.at.atGoal] !== 0) return 'goal';
      const end = driver.advance(limits);
      if (end === 'stuck') throw this.loopFault();
      return end;
    } catch (error) {
      throw this.located(error);
    } finally {
      this.copyOut();
    }
  }

  valueOf(integral: number): number {
    try {
      return this.code.valueOf(integral);
    } catch (error) {
      throw this.located(error);
    }
  }

  isFresh(): boolean {
    return this.program.regeneration.isFresh();
  }

  stateHash(): number {
    return this.program.regeneration.hash();
  }

  stateKey(): StateKey {
    return this.program.regeneration.key();
  }

  snapshot(): Snapshot {
    const { reader, observations } = this.program;
    return reader.snapshot(observations.passages.map(({ open }) => this.memory.read(open)));
  }

  census(): Census {
    const { reader, observations } = this.program;
    return reader.census(observations.passages.map(({ open }) => this.memory.read(open)));
  }

  visits(): Visits {
    return this.program.context.visits.read();
  }

  save(): Saved {
    const { stateStart, end } = this.program.context.host.plan;
    const [own, heap] = [this.blank.length >> 2, this.heapBytes() >> 2];
    const words = own + heap > SMALL_STATE ? new Int32Array(own + heap) : new Array<number>(own + heap);
    this.copyIn();
    copyWords(this.memory.ints, stateStart >> 2, words, 0, own);
    copyWords(this.memory.ints, end >> 2, words, own, heap);
    return { bytes: 4 * words.length, words, goalsJudged: this.goalsJudged };
  }

  restore(state: SavedState, stream?: RandomStream): void {
    const { words, goalsJudged } = state as Saved;
    const { host, draws } = this.program.context;
    const { stateStart, end } = host.plan;
    const own = this.blank.length >> 2;
    this.clockReader?.forget();
    const top = end + 4 * (words.length - own);
    if (stream) draws.supplies.use(stream);
    if (top < this.memory.ints[this.top]) this.memory.bytes.fill(0, top, this.memory.ints[this.top]);
    copyWords(words, 0, this.memory.ints, stateStart >> 2, own);
    copyWords(words, own, this.memory.ints, end >> 2, words.length - own);
    this.goalsJudged = goalsJudged;
    this.copyOut();
  }

  redrawMemoryless(): void {
    this.clockReader?.forget();
    this.code.tidy();
    this.program.context.time.agenda.forEachClock(this.code.redraw);
  }

  /** For each constant that the program keeps one by. */
  scores(): number[] {
    return this.program.context.scores.all.map(({ value }) => this.memory.read(value));
  }

  clocks(): readonly RunningClock[] {
    this.clockReader ??= new ClockReader(this.program.context, this.program.meetings.offers, this.code.reschedule);
    return this.clockReader.read();
  }

  private heapBytes(): number {
    return this.memory.ints[this.top] - this.program.context.host.plan.end;
  }

  private copyIn(): void {
    const { totals, reached } = this.program.observations;
    const { reals } = this.memory;
    for (let i = 0; i < this.totals.length; i++) reals[(totals >> 3) + i] = this.totals[i];
    for (let i = 0; i < this.reached.length; i++) reals[(reached >> 3) + i] = this.reached[i];
  }

  private copyOut(): void {
    const { totals, reached } = this.program.observations;
    const { reals } = this.memory;
    for (let i = 0; i < this.totals.length; i++) this.totals[i] = reals[(totals >> 3) + i];
    for (let i = 0; i < this.reached.length; i++) this.reached[i] = reals[(reached >> 3) + i];
  }

  private located(error: unknown): unknown {
    const { model, junctions } = this.program.context.gsmp;
    const [junction] = junctions;
    const isEndless = junction !== undefined && isStackOverflow(error);
    return located(model.source, isEndless ? new Fault(endlessRecursion(junction.process, junction.span)) : error);
  }

  /** Goes round the loop a little further, to learn which prefixes it holds. */
  private loopFault(): Fault {
    const before = this.visits().prefixes;
    this.driver.run(LOOP_SAMPLE);
    const after = this.visits().prefixes;
    const all = this.program.context.gsmp.events.map(({ origin }) => origin);
    const looping = all.filter(({ id }) => after.get(id)?.taken !== before.get(id)?.taken);
    const prefixes = (looping.length > 0 ? looping : all.filter(({ id }) => id < 0)).sort(
      (a, b) => a.span.start - b.span.start,
    );
    const [first, ...others] = new Set(prefixes.map(({ action }) => action.name));
    return new Fault(noTimePasses(first, LIMITS.movesPerInstant, prefixes[0].span, others.slice(0, LOOP_NAMES - 1)));
  }
}
