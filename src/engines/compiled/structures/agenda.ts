// The running clocks, by the times at which they run out.
import type { Code } from '../../codegen/build.js';
import { type Field, Struct } from '../../codegen/memory.js';
import type { Value } from '../../codegen/tree.js';

/** What every clock begins with. */
export class ClockStruct extends Struct {
  /** Tells what to do when it runs out. */
  readonly tag: Field = this.field('int');
  /** Where the agenda keeps it. */
  readonly leaf: Field = this.field('int');
  /** How far from its time it may be taken to run out; 0 unless its delay has atoms. */
  readonly slack: Field = this.field('real');
  /** Orders clocks that run out together. */
  readonly serial: Field = this.field('real');
}

export const CLOCK: ClockStruct = new ClockStruct();

export interface Agenda {
  start(): Code;
  /** Gives the earliest time, and unless that is Infinity its clock and the clock's tag. */
  earliest(use: (time: Value, clock: Value, tag: Value) => Code): Code;
  add(clock: Value, time: Value): Code;
  /** These are for a clock that is in it. */
  timeOf(clock: Value): Value;
  change(clock: Value, time: Value): Code;
  remove(clock: Value): Code;
  /** Takes out the earliest clock. With `isLater`, it may leave that to `expired`, which the clock's own code runs. */
  takeEarliest(clock: Value, isLater: boolean): Code;
  expired(clock: Value): Code;

  // The rest is for the host.
  /** About how many clocks it has room for. */
  readonly size: number;
  /** Takes the amount off every time. */
  shift(amount: number): void;
  readTime(clock: number): number;
  /** These hold after `earliest`. They leave out clocks that never run out, and the first gives 0 if there is no other. */
  readEarliest(): number;
  forEachClock(visit: (clock: number) => void): void;
}
