// The offers of one party of a transition: how they enter and leave its buckets, and how to ask one of them anything.
import type { Expression } from '../../../../lang/model.js';
import { known } from '../../../../semantics/folded/symbolic.js';
import { type Candidate, givenBy, type Party, type Transition } from '../../../../semantics/gsmp/gsmp.js';
import {
  type Code,
  call,
  constantOf,
  decrease,
  dispatcher,
  increase,
  local,
  NO,
  named,
  real,
  run,
  set,
  sub,
  when,
  YES,
} from '../../codegen/build.js';
import { type Field, Struct } from '../../codegen/memory.js';
import type { Routine, Value } from '../../codegen/tree.js';
import type { Offer, Seat } from '../clocks/offer.js';
import type { Offers } from '../clocks/offers.js';
import type { Context } from '../context.js';
import type { Names } from '../step/formulas.js';
import { BitSet, MOST_BITS } from '../structures/bit-set.js';
import { Bag, type Container, Slot, type Urn } from '../structures/containers.js';
import { BUCKET, type Venue } from './bucket.js';

/** A candidate with its offer. `member` gives the address of its links within an instance. */
export interface Placed {
  readonly candidate: Candidate;
  readonly offer: Offer;
  member: ReturnType<Struct['embed']>;
}

/** A container, and from when an offer is in it: from being offered, from being ready, or from when it begins to wait. */
export interface Roster {
  readonly container: Pick<Container, 'add' | 'remove'>;
  readonly from: 'offered' | 'ready' | 'waiting';
}

/** The code for each position of the transition. */
export type Values = (position: number) => Value;

export class Seating {
  /** The links of one member. Matchers add fields to it before `seat` is called. */
  readonly struct: Struct = new Struct();
  readonly placed: readonly Placed[];
  readonly rosters: Roster[] = [];
  /** For each position that it gives, the place of that index. */
  readonly gives: ReadonlyMap<number, number>;
  /** Whether it has one offer at most. */
  readonly isSingle: boolean;
  readonly isDelayed: boolean;
  readonly isPaced: boolean;
  /** Where its offers wait in an order: reads from the memory a number for each, which rises along the line. */
  turnOf: ((waiting: readonly { offer: Offer; record: number; member: number }[]) => number[]) | undefined;
  /** Where a member keeps its rank. The order of those with different ranks can never matter. */
  rankField: Field | undefined;
  /** Undefined if every offer is always in the same bucket; otherwise that bucket, or 0 for none. */
  private readonly bucket: Field | undefined;
  private readonly tag: Field | undefined;
  private readonly dispatchers: Map<string, Routine> = new Map();

  constructor(
    private readonly context: Context,
    private readonly venue: Venue,
    readonly party: Party,
    transition: Transition,
    offers: Offers,
  ) {
    const { candidates } = party;
    const unplaced = new Struct().embed(this.struct);
    this.placed = candidates.map((candidate) => ({
      candidate,
      offer: offers.all.get(candidate.event) as Offer,
      member: unplaced,
    }));
    this.gives = givenBy(party, transition);
    this.isSingle = candidates.length === 1 && !this.placed[0].offer.records.isMany;
    this.isDelayed = this.placed.some(({ offer }) => offer.clock);
    this.isPaced = this.placed.some(({ offer }) => offer.isPaced);
    this.tag = candidates.length > 1 ? this.struct.field('int') : undefined;
    this.bucket =
      venue.table || candidates.some(({ condition }) => !known(condition)) ? this.struct.field('int') : undefined;
  }

  /** A new roster in no order. */
  roster(from: Roster['from']): Slot | Urn {
    const { venue, placed } = this;
    const [{ offer }] = placed;
    const isThere = (): Value => {
      const record = offer.records.at(NO);
      return from === 'offered' || (from === 'waiting' && offer.isPaced) ? offer.isThere(record) : offer.isOut(record);
    };
    const container = this.isSingle
      ? new Slot(venue.struct, () => placed[0].member(offer.records.at(NO)), this.bucket ? undefined : isThere)
      : this.urn();
    this.rosters.push({ container, from });
    return container;
  }

  /** Gives each offer its seat, once the rosters are known. */
  seat(traits: Pick<Seat, 'waitsInLine' | 'neverWaits'>, fireAtOnce?: (bucket: Value, member: Value) => Code): void {
    for (const [i, each] of this.placed.entries()) {
      const { struct } = each.offer.records;
      each.member = struct.embed(this.struct);
      if (this.tag) struct.constants.push([each.member.offset + this.tag.offset, i]);
      each.offer.seats.push(this.seatOf(each, traits, fireAtOnce));
    }
  }

  bucketOf(member: Value): Value {
    return this.venue.at(this.bucket?.(member) ?? NO);
  }

  /** Runs the code for whichever candidate the member is. The name tells this code from any other of the party. */
  visit(
    name: string,
    member: Value,
    args: readonly Value[],
    code: (each: Placed, record: Value, args: readonly Value[]) => Code,
  ): Code {
    if (!this.tag) return code(this.placed[0], this.recordOf(this.placed[0], member), args);
    if (!this.dispatchers.has(name)) {
      const [own, ...given] = [member, ...args].map(({ type }, i) => local(type, i === 0 ? 'member' : 'given'));
      this.dispatchers.set(
        name,
        dispatcher(
          name,
          [own, ...given],
          this.placed.map((each) => code(each, this.recordOf(each, own), given)),
        ),
      );
    }
    return run(this.dispatchers.get(name) as Routine, this.tag(member), member, ...args);
  }

  /** The same for a value. */
  read(
    name: string,
    member: Value,
    args: readonly Value[],
    value: (each: Placed, record: Value, args: readonly Value[]) => Value,
  ): Value {
    if (!this.tag) return value(this.placed[0], this.recordOf(this.placed[0], member), args);
    if (!this.dispatchers.has(name)) {
      const [own, ...given] = [member, ...args].map(({ type }, i) => local(type, i === 0 ? 'member' : 'given'));
      const values = this.placed.map((each) => value(each, this.recordOf(each, own), given));
      if (values.every((each) => each.kind === 'constant' && each.value === constantOf(values[0]))) return values[0];
      const result = local(values[0].type, name);
      this.dispatchers.set(
        name,
        dispatcher(
          name,
          [own, ...given],
          values.map((each) => set(result, each)),
          result,
        ),
      );
    }
    return call(this.dispatchers.get(name) as Routine, this.tag(member), member, ...args);
  }

  modifier(name: 'priority' | 'weight' | 'speed', member: Value): Value {
    return this.read(name, member, [], ({ offer }, record) => offer.value(offer.event[name], record));
  }

  /** The modifier, if it is the same number for all. */
  constantModifier(name: 'priority' | 'weight' | 'speed'): number | undefined {
    const [first, ...others] = this.placed.map(({ offer }) => known(offer.event[name]));
    return others.every((other) => other === first) ? first : undefined;
  }

  given(position: number, member: Value): Value {
    const index = this.gives.get(position) as number;
    return this.read(`index ${index}`, member, [], ({ candidate, offer }, record) =>
      offer.value(candidate.indices[index] as Expression, record),
    );
  }

  isOut(member: Value): Value {
    return this.read('isOut', member, [], ({ offer }, record) => (offer.clock ? offer.isOut(record) : YES));
  }

  /** The values at the indices where some candidate receives under a name; 0 at the others. */
  received(values: Values): Value[] {
    const { candidates, positions } = this.party;
    const isNamed = (i: number): boolean =>
      candidates.some(({ indices }) => indices[i].kind === 'receive' && indices[i].name);
    return positions.map((position, i) => (isNamed(i) ? values(position) : real(0)));
  }

  /** The names that the offer's `where`, rank and entry can read. */
  namesOf({ candidate, offer }: Placed, record: Value, received: readonly Value[]): Names {
    const own = offer.records.names(record);
    return (name) =>
      received[candidate.indices.findIndex((index) => index.kind === 'receive' && index.name === name)] ?? own(name);
  }

  /** `forEach`, with the work counted. */
  scan(container: Container, bucket: Value, body: (member: Value) => Code): Code {
    return container.forEach(bucket, (member) => [
      !this.isSingle && increase(this.context.registers.work),
      body(member),
    ]);
  }

  private urn(): Urn {
    const { context, venue, placed } = this;
    return placed.length <= MOST_BITS && !placed.some(({ offer }) => offer.records.isMany)
      ? new BitSet(context.host, venue.struct, () => placed.map(({ member, offer }) => member(offer.records.at(NO))))
      : new Bag(context.host, venue.struct, this.struct.field('int'));
  }

  private recordOf({ offer, member: at }: Placed, member: Value): Value {
    return offer.records.at(sub(member, at.offset));
  }

  private seatOf(
    placed: Placed,
    traits: Pick<Seat, 'waitsInLine' | 'neverWaits'>,
    fire?: (bucket: Value, member: Value) => Code,
  ): Seat {
    const { venue, rosters } = this;
    const { candidate, offer } = placed;
    const isAlways = !!known(candidate.condition);
    const fromReady = rosters.filter(({ from }) => from === 'ready' || (from === 'waiting' && !offer.isPaced));
    const fromOffer = rosters.filter((roster) => !fromReady.includes(roster));
    const change = (list: readonly Roster[], how: 'add' | 'remove', bucket: Value, member: Value): Code =>
      list.map(({ container }) => container[how](bucket, member));
    const seated = (record: Value, code: (bucket: Value, member: Value) => Code): Code => {
      const member = placed.member(record);
      return when(
        isAlways ? YES : (this.bucket as Field)(member),
        named('bucket', this.bucketOf(member), (bucket) => code(bucket, member)),
      );
    };
    const touch = (bucket: Value, list: readonly Roster[]): Code => list.length > 0 && venue.touch(bucket);
    return {
      ...traits,
      candidate,
      venue,
      inBucket: seated,
      join: (record) => {
        const member = placed.member(record);
        const keys = venue.keys.map((position) =>
          offer.value(candidate.indices[this.gives.get(position) as number] as Expression, record),
        );
        const join = named('bucket', venue.table?.obtain(keys) ?? venue.at(NO), (bucket) => [
          this.bucket && set(this.bucket(member), bucket),
          venue.table && increase(BUCKET.members(bucket)),
          change(fromOffer, 'add', bucket, member),
          touch(bucket, fromOffer),
        ]);
        return when(
          this.context.formulas.test(candidate.condition, offer.records.names(record)),
          join,
          this.bucket && set(this.bucket(member), 0),
        );
      },
      runOut: (record, quietly) =>
        seated(record, (bucket, member) => [
          change(fromReady, 'add', bucket, member),
          !quietly && touch(bucket, rosters),
        ]),
      takeBack: (record) => seated(record, (bucket, member) => change(fromReady, 'remove', bucket, member)),
      leave: (record, isOut) =>
        seated(record, (bucket, member) => [
          change(fromOffer, 'remove', bucket, member),
          when(isOut, [
            change(fromReady, 'remove', bucket, member),
            !venue.table && fromOffer.length === 0 && touch(bucket, fromReady),
          ]),
          venue.table ? [decrease(BUCKET.members(bucket)), venue.touch(bucket)] : touch(bucket, fromOffer),
        ]),
      fireAtOnce: fire && ((record) => seated(record, fire)),
    };
  }
}
