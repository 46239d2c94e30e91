// Sets of records. Each is a few fields in its holder, and a few in each member, so adding and removing search nothing.
import {
  add,
  type Code,
  cell,
  decrease,
  eq,
  increase,
  local,
  loop,
  lt,
  named,
  ne,
  select,
  set,
  shl,
  sub,
  when,
} from '../../codegen/build.js';
import type { Field, Memory, Struct } from '../../codegen/memory.js';
import type { Cell, Value } from '../../codegen/tree.js';
import type { Host } from '../host.js';

export interface Container {
  add(holder: Value, member: Value): Code;
  remove(holder: Value, member: Value): Code;
  /** Not 0 if there is a member. */
  some(holder: Value): Value;
  /** The body must not change the set. */
  forEach(holder: Value, body: (member: Value) => Code): Code;
}

/** An array that grows. An entry has `2 ** shift` bytes. */
export class Vector {
  readonly data: Field;
  readonly length: Field;
  private readonly room: Field;

  constructor(
    private readonly host: Host,
    holder: Struct,
    private readonly shift: number = 2,
  ) {
    [this.data, this.length, this.room] = [0, 1, 2].map(() => holder.field('int'));
  }

  address(holder: Value, place: Value): Value {
    return add(this.data(holder), shl(place, this.shift));
  }

  at(holder: Value, place: Value): Cell {
    return cell('int', this.address(holder, place));
  }

  /** Makes it longer by one, and gives the new place. */
  extend(holder: Value, use: (place: Value) => Code): Code {
    const grow = this.host.vectorGrowth(add(holder, this.data.offset), 2 ** this.shift);
    return named('place', this.length(holder), (place) => [
      when(eq(place, this.room(holder)), grow),
      set(this.length(holder), add(place, 1)),
      use(place),
    ]);
  }

  push(holder: Value, value: Value): Code {
    return this.extend(holder, (place) => set(this.at(holder, place), value));
  }

  forEach(holder: Value, body: (value: Value) => Code): Code {
    const place = local('int', 'place');
    return [
      set(place, 0),
      loop(lt(place, this.length(holder)), [named('member', this.at(holder, place), body), increase(place)]),
    ];
  }

  /** Takes out the entries, from the last, until none is left. */
  drain(holder: Value, body: (value: Value) => Code): Code {
    const length = this.length(holder);
    return loop(length, [decrease(length), named('member', this.at(holder, length), body)]);
  }
}

/** Its members are numbered from 0, in no order, so that one can be drawn. */
export interface Urn extends Container {
  size(holder: Value): Value;
  at(holder: Value, place: Value): Value;
}

export class Bag extends Vector implements Urn {
  constructor(
    host: Host,
    holder: Struct,
    private readonly place: Field,
  ) {
    super(host, holder);
  }

  add(holder: Value, member: Value): Code {
    return this.extend(holder, (place) => [set(this.at(holder, place), member), set(this.place(member), place)]);
  }

  remove(holder: Value, member: Value): Code {
    return named('end', sub(this.length(holder), 1), (end) => [
      set(this.length(holder), end),
      named('last', this.at(holder, end), (last) =>
        named('place', this.place(member), (place) => [
          set(this.at(holder, place), last),
          set(this.place(last), place),
        ]),
      ),
    ]);
  }

  some(holder: Value): Value {
    return this.length(holder);
  }

  size(holder: Value): Value {
    return this.length(holder);
  }
}

/** A container with a first member. */
export interface Line extends Container {
  head(holder: Value): Value;
}

/** In order of arrival, or with `newestFirst` the other way round. */
export class Queue implements Line {
  readonly first: Field;
  private readonly last: Field;

  constructor(
    holder: Struct,
    readonly next: Field,
    private readonly previous: Field,
    private readonly newestFirst: boolean = false,
  ) {
    [this.first, this.last] = [holder.field('int'), holder.field('int')];
  }

  /** A neighbour's link, or the holder's where there is no neighbour. */
  private static link(neighbour: Value, own: Field, holder: Value, end: Field): Cell {
    return cell('int', select(neighbour, add(neighbour, own.offset), add(holder, end.offset)));
  }

  add(holder: Value, member: Value): Code {
    return named('last', this.last(holder), (last) => [
      set(this.previous(member), last),
      set(this.next(member), 0),
      set(Queue.link(last, this.next, holder, this.first), member),
      set(this.last(holder), member),
    ]);
  }

  remove(holder: Value, member: Value): Code {
    return named('previous', this.previous(member), (previous) =>
      named('next', this.next(member), (next) => [
        set(Queue.link(previous, this.next, holder, this.first), next),
        set(Queue.link(next, this.previous, holder, this.last), previous),
      ]),
    );
  }

  /** For the host: empties it, and adds a member. */
  clearNow(holder: number, { ints }: Memory): void {
    ints[(holder + this.first.offset) >> 2] = ints[(holder + this.last.offset) >> 2] = 0;
  }

  addNow(holder: number, member: number, { ints }: Memory): void {
    const last = ints[(holder + this.last.offset) >> 2];
    ints[(member + this.previous.offset) >> 2] = last;
    ints[(member + this.next.offset) >> 2] = 0;
    ints[(last ? last + this.next.offset : holder + this.first.offset) >> 2] = member;
    ints[(holder + this.last.offset) >> 2] = member;
  }

  /** For the members of any number of such queues, numbers that rise along each. */
  placesOf(members: readonly number[], { ints }: Memory): number[] {
    const places = new Map<number, number>();
    for (const first of members.filter((member) => ints[(member + this.previous.offset) >> 2] === 0)) {
      for (let member = first; member !== 0 && !places.has(member); member = ints[(member + this.next.offset) >> 2])
        places.set(member, places.size);
    }
    return members.map((member) => places.get(member) ?? -1);
  }

  head(holder: Value): Value {
    return this.newestFirst ? this.last(holder) : this.first(holder);
  }

  some(holder: Value): Value {
    return this.first(holder);
  }

  forEach(holder: Value, body: (member: Value) => Code): Code {
    const member = local('int', 'member');
    return [set(member, this.first(holder)), loop(ne(member, 0), [body(member), set(member, this.next(member))])];
  }
}

/** For one member at a known address. Where `isThere` can be told from elsewhere, it keeps nothing. */
export class Slot implements Line {
  private readonly flag: Field | undefined;

  constructor(
    holder: Struct,
    private readonly member: () => Value,
    private readonly isThere?: () => Value,
  ) {
    this.flag = isThere ? undefined : holder.field('int');
  }

  add(holder: Value): Code {
    return this.flag && set(this.flag(holder), 1);
  }

  remove(holder: Value): Code {
    return this.flag && set(this.flag(holder), 0);
  }

  head(): Value {
    return this.member();
  }

  some(holder: Value): Value {
    return this.isThere?.() ?? (this.flag as Field)(holder);
  }

  forEach(holder: Value, body: (member: Value) => Code): Code {
    return when(this.some(holder), body(this.member()));
  }
}

/** Knows only how many members it has. */
export class Counter implements Container {
  readonly some: Field;

  constructor(holder: Struct) {
    this.some = holder.field('int');
  }

  add(holder: Value): Code {
    return increase(this.some(holder));
  }

  remove(holder: Value): Code {
    return decrease(this.some(holder));
  }

  forEach(): Code {
    throw new TypeError('a counter cannot list its members');
  }
}
