// A meeting is a set of transitions that are looked at together. Its offers wait in a bucket: one for each list of the
// values that all parties give, or just one where there are none.
import type { Code } from '../../codegen/build.js';
import type { Field } from '../../codegen/memory.js';
import type { Value } from '../../codegen/tree.js';
import type { HashTable } from '../structures/hash-table.js';
import { Pooled } from '../structures/pool.js';

/** What every bucket begins with. */
export class BucketStruct extends Pooled {
  /** The number of its meeting. */
  readonly tag: Field = this.field('int');
  /** Where the ready buckets are listed: whether it is one, and then its place among them. */
  readonly isReady: Field = this.field('int');
  readonly place: Field = this.field('int');
  /** Whether it is waiting to be updated. */
  readonly isTouched: Field = this.field('int');
  /** Whether it has a move, ready or not. It is kept only for the goal `stop`. */
  readonly hasMove: Field = this.field('int');
  /** The offers in it, where there are many buckets. */
  readonly members: Field = this.field('int');
}

export const BUCKET: BucketStruct = new BucketStruct();

/** A meeting, as its parties see it. */
export interface Venue {
  readonly struct: BucketStruct;
  /** The positions by which buckets are found, and the table of those. */
  readonly keys: readonly number[];
  readonly table: HashTable | undefined;
  /** The bucket's address: a constant, if it can be. */
  at(bucket: Value): Value;
  /** The bucket must be updated before the step ends. */
  touch(bucket: Value): Code;
  /** Makes the bucket's move if one is ready, without the usual round through the ready buckets. */
  fireIfReady(bucket: Value, otherwise?: Code): Code;
  /** Updates what the code has touched. */
  settled(name: string, code: () => Code): Code;
}

/** One way to find the moves of a bucket. */
export interface Matcher {
  /** Whether each move is made as soon as it is ready, by the clock that makes it so. */
  readonly neverWaits: boolean;
  /** Starts, pauses and drops the clocks that depend on partners. */
  pace(bucket: Value): Code;
  /** Gives `use` whether some move is ready; or, without `ready`, whether there is any. It comes after `pace`. */
  exists(bucket: Value, ready: boolean, use: (exists: Value) => Code): Code;
  /** Whether some move is ready, from a matcher that can tell with no search. */
  isReady?(bucket: Value): Value;
  /** Sets the registers to the highest priority of the ready moves, and the weight of those that have it. */
  weigh(bucket: Value): Code;
  /** Draws one of those, and makes it. */
  fire(bucket: Value): Code;
}
