// The buckets that have a ready move, and the draw among them. In a small model each meeting with one bucket is a bit of
// one word, which can be kept up to date with no branch. The other buckets are listed.
import {
  add,
  bitAnd,
  bitOr,
  type Code,
  combined,
  dispatcher,
  increase,
  int,
  local,
  NO,
  ne,
  run,
  select,
  set,
  shl,
  when,
  YES,
} from '../../codegen/build.js';
import { Struct } from '../../codegen/memory.js';
import type { Cell, Local, Value } from '../../codegen/tree.js';
import type { Context } from '../context.js';
import { forEachBit, lowestBit, MOST_BITS, withoutLowest } from '../structures/bit-set.js';
import { Bag } from '../structures/containers.js';
import { BUCKET, type Venue } from './bucket.js';
import { Lottery } from './lottery.js';

/** A meeting whose moves may have to wait for their turn. */
export interface Contender extends Venue {
  readonly tag: number;
  /** Where all its moves have the same. */
  readonly priority: number | undefined;
  weigh(bucket: Value): Code;
  fire(bucket: Value): Code;
}

export class ReadyBuckets {
  private readonly list: Bag;
  private readonly holder: Value;
  private readonly word: Cell;
  private readonly flagged: readonly Contender[];
  private readonly listed: readonly Contender[];

  /** With `listsAll`, no meeting has a bit. */
  constructor(
    private readonly context: Context,
    contenders: readonly Contender[],
    listsAll: boolean,
  ) {
    const { host } = context;
    const struct = new Struct();
    this.list = new Bag(host, struct, BUCKET.place);
    this.holder = int(host.plan.state(struct.size));
    this.word = host.plan.stateCell('int');
    const single = contenders.filter(({ table }) => !table);
    this.flagged = listsAll || single.length > MOST_BITS ? [] : single;
    this.listed = contenders.filter((each) => !this.hasBit(each));
  }

  /** Not 0 if there is one. */
  get some(): Value {
    return bitOr(this.bits, this.listedCount);
  }

  get length(): Cell {
    return this.list.length(this.holder);
  }

  hasBit(meeting: Venue): boolean {
    return this.flagged.includes(meeting as Contender);
  }

  /** `isReady` is 0 or 1. */
  note(meeting: Venue, bucket: Value, isReady: Value): Code {
    if (this.hasBit(meeting)) return this.noteAll([[meeting, isReady]]);
    const { list, holder } = this;
    return when(ne(isReady, BUCKET.isReady(bucket)), [
      set(BUCKET.isReady(bucket), isReady),
      when(isReady, list.add(holder, bucket), list.remove(holder, bucket)),
    ]);
  }

  /** The same in one write, for meetings that have a bit. */
  noteAll(notes: readonly (readonly [meeting: Venue, isReady: Value])[]): Code {
    const kept = bitAnd(this.word, ~this.maskOf(notes.map(([meeting]) => meeting)));
    const bits = notes.map(([meeting, isReady]) => shl(isReady, this.flagged.indexOf(meeting as Contender)));
    return notes.length > 0 && set(this.word, combined([...bits, kept], bitOr, NO));
  }

  forEachListed(body: (bucket: Value) => Code): Code {
    return this.list.forEach(this.holder, body);
  }

  /** Draws one of the ready moves, and makes it. */
  fireOne(): Code {
    const { context, flagged, listed, listedCount } = this;
    const [bits, bit, bucket] = ['bits', 'bit', 'bucket'].map((name) => local('int', name));
    const lottery = new Lottery();
    const { priority, weight, work } = context.registers;
    const enter = (weigh: Code, win: Code): Code => [
      increase(work),
      weigh,
      lottery.enter(priority, weight, { uniform: context.draws.supplies.uniform(), win }),
    ];
    const contest = [
      lottery.begin(),
      flagged.length > 0 &&
        forEachBit(bits, (rival) => enter(this.forBit('weigh', rival), [set(bit, rival), set(bucket, 0)])),
      listed.length > 0 && this.forEachListed((rival) => enter(this.forListed('weigh', rival), set(bucket, rival))),
    ];
    const isContested =
      flagged.length === 0
        ? ne(listedCount, 1)
        : bitOr(withoutLowest(bits), listed.length > 0 ? ne(select(bits, add(listedCount, 1), listedCount), 1) : NO);
    return (
      flagged.length + listed.length > 0 && [
        flagged.length > 0 && [this.keepHighest(bits), set(bit, lowestBit(bits))],
        set(bucket, listed.length > 0 ? select(listedCount, this.list.at(this.holder, NO), 0) : NO),
        (listed.length > 0 || flagged.length > 1) && when(isContested, contest),
        when(
          flagged.length === 0 ? YES : listed.length === 0 ? NO : bucket,
          this.forListed('fire', bucket),
          this.forBit('fire', bit),
        ),
      ]
    );
  }

  private get bits(): Value {
    return this.flagged.length > 0 ? this.word : NO;
  }

  private get listedCount(): Value {
    return this.listed.length > 0 ? this.length : NO;
  }

  private maskOf(meetings: readonly Venue[]): number {
    return meetings.reduce((mask, meeting) => mask | (1 << this.flagged.indexOf(meeting as Contender)), 0);
  }

  /** Sets the local to the ready bits, less those that a fixed priority shows to have no chance. */
  private keepHighest(bits: Local): Code {
    const fixed = this.flagged.filter(({ priority }) => priority !== undefined);
    const levels = [...new Set(fixed.map(({ priority }) => priority as number))].sort((a, b) => a - b);
    const beat = (level: number): Code => {
      const own = this.maskOf(fixed.filter(({ priority }) => priority === level));
      const lower = this.maskOf(fixed.filter(({ priority }) => (priority as number) < level));
      return set(bits, select(bitAnd(bits, own), bitAnd(bits, ~lower), bits));
    };
    return [set(bits, this.word), levels.slice(1).map(beat)];
  }

  private forBit(what: 'weigh' | 'fire', bit: Value): Code {
    const cases = this.flagged.map((meeting) => meeting[what](NO));
    return cases.length > 0 && run(dispatcher(`${what} meeting`, [], cases), bit);
  }

  private forListed(what: 'weigh' | 'fire', bucket: Value): Code {
    const own = local('int', 'bucket');
    const cases = new Array<Code>((this.listed.at(-1)?.tag ?? -1) + 1).fill(undefined);
    for (const meeting of this.listed) cases[meeting.tag] = meeting[what](own);
    return cases.length > 0 && run(dispatcher(`${what} bucket`, [own], cases), BUCKET.tag(bucket), bucket);
  }
}
