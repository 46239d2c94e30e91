// Steers the generated main loop, and does what it leaves to its caller: cuts, limits and rebasing.
import { LIMITS } from '../../../lang/limits.js';
import type { Instance } from '../codegen/instantiate.js';
import { Memory } from '../codegen/memory.js';
import { type Cuts, EVENTS, type Limits, type StopReason } from '../simulator.js';
import { horizonOf } from './clocks/delay-traits.js';
import { TIE_TOLERANCE } from './clocks/timekeeping.js';
import { Exit } from './main-loop.js';
import type { Exported, Program } from './program.js';
import type { Registers } from './registers.js';
import { CLOCK } from './structures/agenda.js';

/** The most events in one call of the loop. V8 puts its optimised code to use only at a call. */
const SLICE = 8192;
/** Looking at so many members costs about as much as an event. */
const WORK_PER_EVENT = 16;

function justAfter(time: number): number {
  return time * (1 + 2 ** -52) + Number.MIN_VALUE;
}

export class Driver {
  rows: number = 0;
  effort: number = 0;
  /** The place of each register among the memory's ints or reals. */
  readonly at: Readonly<Record<keyof Registers, number>>;
  /** The events since time was last seen to pass. */
  private timeless: number = 0;
  /** How much time may pass between rebasings. */
  private readonly horizon: number;
  private readonly memory: Memory;

  constructor(
    private readonly program: Program,
    private readonly code: Instance<Exported>,
  ) {
    const { registers, gsmp, host } = program.context;
    const places = Object.entries(registers).map(([name, cell]) => [
      name,
      Memory.addressOf(cell) >> (cell.type === 'int' ? 2 : 3),
    ]);
    this.at = Object.fromEntries(places);
    this.horizon = horizonOf(gsmp.events);
    this.memory = host.memory;
  }

  start(): void {
    const { at, memory } = this;
    memory.reals[at.horizon] = this.horizon;
    memory.ints[at.midInstant] = 1;
    this.timeless = 0;
    this.code.start();
    memory.ints[at.parts] = 0;
  }

  /** `stuck` means that no time passes. */
  advance({ events: mostEvents, effort = Infinity, time, cuts }: Limits): StopReason | 'stuck' {
    const { at, memory, program } = this;
    const counted = (program.observations.totals >> 3) + EVENTS;
    const regenerates = cuts?.regeneration !== undefined;
    const minEvents = cuts?.minEvents ?? Infinity;
    if (regenerates) program.regeneration.aimAt(cuts.regeneration);
    // The word at address 0 is always 0, so that to want 1 there is to want no state.
    memory.ints[at.watched] = 0;
    memory.ints[at.wanted] = regenerates ? 0 : 1;
    memory.reals[at.until] = memory.reals[at.now] + time;
    for (let events = 0; ; ) {
      const { ints, reals } = memory;
      if ((events >= mostEvents || this.effort >= effort) && ints[at.midInstant] === 0) return 'events';
      const toCut = Math.max(0, minEvents - reals[counted]);
      const toStop = Math.max(0, Math.min(SLICE, mostEvents - events));
      ints[at.mostEvents] = Math.ceil(regenerates ? toStop : Math.min(toStop, toCut));
      ints[at.cycleEvents] = Math.ceil(Math.min(toStop, toCut));
      ints[at.mostWork] = Math.min(2 ** 29, (effort - this.effort) * WORK_PER_EVENT);
      reals[at.barrier] = Math.min(reals[at.horizon], justAfter(reals[at.until]));

      const [before, shift] = [reals[at.now], reals[at.shift]];
      const exit = this.run(2 * SLICE);
      const made = memory.ints[at.events];
      events += made;
      memory.reals[counted] += made;
      this.timeless = memory.reals[at.now] === before && memory.reals[at.shift] === shift ? this.timeless + made : 0;

      if (memory.ints[at.atGoal] !== 0) return 'goal';
      if (exit === Exit.withinInstant && this.timeless >= LIMITS.movesPerInstant) return 'stuck';
      if (exit === Exit.barrier) {
        if (!this.meetBarrier(time)) return time === Infinity ? 'deadlock' : 'time';
      } else if (cuts && exit !== Exit.withinInstant && memory.reals[counted] >= minEvents) {
        if (regenerates && exit !== Exit.cycleEnded) continue;
        this.cut(cuts);
        if (this.rows >= cuts.maxRows || events >= cuts.enoughEvents) return 'cuts';
      }
    }
  }

  /** One call of the loop, which leaves even within an instant after so many events. */
  run(slice: number): number {
    const { at, memory } = this;
    const { reports } = this.program.observations;
    memory.ints[at.events] = memory.ints[at.work] = 0;
    memory.ints[at.slice] = slice;
    reports.row = this.rows;
    try {
      return this.code.run();
    } finally {
      this.effort += memory.ints[at.work] / WORK_PER_EVENT;
      reports.flush();
    }
  }

  /** False if nothing more happens within the limit on time. */
  private meetBarrier(length: number): boolean {
    const { at } = this;
    const { reals } = this.memory;
    const { time } = this.program.context;
    const [clock, until] = [time.agenda.readEarliest(), reals[at.until]];
    const next = clock === 0 ? Infinity : time.agenda.readTime(clock);
    if (
      next === Infinity ||
      next - until > reals[(clock + CLOCK.slack.offset) >> 3] + (until + length) * TIE_TOLERANCE
    ) {
      if (until < Infinity) this.waitUntil(until);
      return false;
    }
    reals[at.until] = Math.max(until, next);
    if (next < reals[at.horizon]) return true;
    this.waitUntil(next);
    time.rebase();
    reals[at.horizon] = justAfter(reals[at.now] + this.horizon);
    return true;
  }

  private waitUntil(time: number): void {
    if (time <= this.memory.reals[this.at.now]) return;
    this.memory.reals[this.at.barrier] = time;
    this.timeless = 0;
    this.code.wait();
  }

  private cut({ rows }: Cuts): void {
    const { reals } = this.memory;
    const { totals, width } = this.program.observations;
    const row = this.rows++ * width;
    for (let column = 0; column < width; column++) {
      rows[row + column] = reals[(totals >> 3) + column];
      reals[(totals >> 3) + column] = 0;
    }
  }
}
