// Keeps track of which moves are ready. A step touches the buckets whose offers it changes, and only those are updated.

import { tallied } from '../../../../lang/collections.js';
import type { FoldedEvent } from '../../../../semantics/folded/folded.js';
import { NoFolding } from '../../../../semantics/folded/folded.js';
import { type Gsmp, givenBy, type Party, type Transition } from '../../../../semantics/gsmp/gsmp.js';
import {
  type Code,
  dispatcher,
  increase,
  int,
  local,
  NO,
  named,
  not,
  once,
  routine,
  run,
  set,
  sub,
  when,
} from '../../codegen/build.js';
import type { Cell, Routine, Value } from '../../codegen/tree.js';
import { Clock } from '../clocks/clock.js';
import type { Offer } from '../clocks/offer.js';
import { Offers } from '../clocks/offers.js';
import type { Context } from '../context.js';
import { HashTable } from '../structures/hash-table.js';
import { BUCKET, BucketStruct, type Matcher } from './bucket.js';
import { neverWaits, seatLoneOffer } from './lone.js';
import type { Effects } from './move.js';
import { isProduct, Product } from './product.js';
import { type Contender, ReadyBuckets } from './ready.js';
import { Search } from './search.js';
import { Seating } from './seating.js';
import { Touches } from './touches.js';

/** Up to so many offers are compared outright, where none has copies. */
const MOST_COMPARED = 4;
/** A search is a loop in a loop for each party that can have several offers. */
const MOST_SEARCHED_PARTIES = 200;

const eventsOf = ({ parties }: Transition): FoldedEvent[] =>
  parties.flatMap(({ candidates }) => candidates.map(({ event }) => event));

/** Transitions belong together if they share an offer that looks at all its moves: for its order, or for its clock. */
function grouped(transitions: readonly Transition[], offers: Offers): Transition[][] {
  const groups = transitions.map((transition) => [transition]);
  const first = new Map<FoldedEvent, Transition>();
  for (const transition of transitions) {
    for (const event of eventsOf(transition).filter((each) => each.order || offers.all.get(each)?.isPaced)) {
      if (!first.has(event)) first.set(event, transition);
      const [small, large] = [groups[(first.get(event) as Transition).id], groups[transition.id]].sort(
        (a, b) => a.length - b.length,
      );
      for (const moved of small === large ? [] : small) {
        large.push(moved);
        groups[moved.id] = large;
      }
    }
  }
  return [...new Set(groups)];
}

/** Throws NoFolding for a very wide transition that might need a search. */
export function requireSearchable({ transitions, many }: Gsmp): void {
  const isWide = ({ parties }: Transition): boolean =>
    parties.filter((party) => !isSingle(party, many)).length > MOST_SEARCHED_PARTIES;
  const seats = tallied(transitions.flatMap(eventsOf).map((event) => [event, 1]));
  for (const transition of transitions.filter(isWide)) {
    const events = eventsOf(transition);
    const isShared = events.some(
      (event) => seats.get(event) !== 1 && (event.order || (event.delay && event.delay.policy !== 'reached')),
    );
    if (isShared || !isProduct(transition, commonPositions(transition), (party) => isSingle(party, many)))
      throw new NoFolding(`too many parties with conditions join in ${transition.name}`, events[0].origin.span);
  }
}

function commonPositions(transition: Transition): number[] {
  const given = transition.parties.map((party) => givenBy(party, transition));
  return [...given[0].keys()].filter((position) => given.every((each) => each.has(position)));
}

const isSingle = ({ candidates }: Party, many: Gsmp['many']): boolean =>
  candidates.length === 1 && !many.has(candidates[0].event.location);

export type Strategy = 'lone' | 'product' | 'search';

export class Meeting implements Contender {
  readonly struct: BucketStruct = new BucketStruct();
  readonly keys: readonly number[];
  readonly table: HashTable | undefined;
  readonly seatings: readonly Seating[];
  readonly strategy: Strategy;
  address: number = 0;
  readonly matcher: Matcher | undefined;

  constructor(
    private readonly context: Context,
    private readonly all: Meetings,
    readonly transitions: readonly Transition[],
    readonly tag: number,
  ) {
    const { offers, effects, tracksMoves } = all;
    const [first] = transitions;
    const { parties } = first;
    const hasCopies = (event: FoldedEvent): boolean => context.gsmp.many.has(event.location);
    const isFew = eventsOf(first).length <= MOST_COMPARED && !eventsOf(first).some(hasCopies);
    this.keys = transitions.length > 1 || parties.length < 2 || isFew ? [] : commonPositions(first);
    this.table = this.keys.length > 0 ? new HashTable(context.host, this.struct, this.keys.length) : undefined;
    this.struct.constants.push([BUCKET.tag.offset, tag]);

    const searched = transitions.map((transition) => ({
      transition,
      seatings: transition.parties.map((party) => new Seating(context, this, party, transition, offers)),
    }));
    const { seatings } = searched[0];
    const { offer } = seatings[0].placed[0];
    const mayChoose = context.matching === 'fastest' && transitions.length === 1;
    this.seatings = searched.flatMap((each) => each.seatings);
    if (mayChoose && !tracksMoves && neverWaits(first, offer, all.seatsOf(offer))) {
      this.strategy = 'lone';
      seatLoneOffer(first, seatings[0], this, effects);
    } else if (mayChoose && isProduct(first, this.keys, (party) => isSingle(party, context.gsmp.many))) {
      this.strategy = 'product';
      this.matcher = new Product(context, this, first, seatings, effects, tracksMoves, (each) => all.seatsOf(each));
    } else {
      this.strategy = 'search';
      this.matcher = new Search(context, this, searched, effects, tracksMoves);
    }
  }

  get priority(): number | undefined {
    const priorities = this.seatings.map((seating) => seating.constantModifier('priority') ?? Number.NaN);
    const [least, most] = [priorities.reduce((a, b) => Math.min(a, b)), priorities.reduce((a, b) => Math.max(a, b))];
    // A move has the highest priority of its parties.
    return (this.transitions.length === 1 && !Number.isNaN(most)) || least === most ? most : undefined;
  }

  /** Where an update need do nothing but set a bit: that bit. */
  get plainReadiness(): Value | undefined {
    const { ready, tracksMoves } = this.all;
    const isPlain = ready.hasBit(this) && !tracksMoves && !this.seatings.some(({ isPaced }) => isPaced);
    return isPlain ? this.matcher?.isReady?.(this.at(NO)) : undefined;
  }

  place(): void {
    const { host } = this.context;
    if (this.table || !this.matcher) return;
    this.address = host.plan.state(this.struct.size);
    for (const [offset, value] of this.struct.constants) host.initial.push([this.address + offset, value]);
  }

  at(bucket: Value): Value {
    return this.table ? bucket : int(this.address);
  }

  touch(bucket: Value): Code {
    const isIdle =
      this.matcher?.neverWaits && !this.table && !this.all.tracksMoves && !this.seatings.some(({ isPaced }) => isPaced);
    return !isIdle && this.all.touches.touch(this, bucket);
  }

  settled(name: string, code: () => Code): Code {
    return this.all.touches.settled(name, code);
  }

  fireIfReady(bucket: Value, otherwise?: Code): Code {
    if (this.matcher?.neverWaits) return this.fire(bucket);
    return this.matcher?.exists(bucket, true, (isReady) => when(isReady, this.fire(bucket), otherwise));
  }

  readonly update: (bucket: Value) => Code = this.routine('update', (bucket, matcher) => {
    const { ready, moves, tracksMoves } = this.all;
    const hadMove = BUCKET.hasMove(bucket);
    const note = (isReady: Value): Code => ready.note(this, bucket, isReady);
    const count = (hasMove: Value): Code => [increase(moves, sub(hasMove, hadMove)), set(hadMove, hasMove)];
    return [
      matcher.pace(bucket),
      !matcher.neverWaits && matcher.exists(bucket, true, (exists) => named('isReady', exists, note)),
      tracksMoves && matcher.exists(bucket, false, (exists) => named('hasMove', exists, count)),
      this.table && when(not(BUCKET.members(bucket)), this.table.release(bucket)),
    ];
  });

  readonly weigh: (bucket: Value) => Code = this.routine('weigh', (bucket, matcher) => matcher.weigh(bucket));

  readonly fire: (bucket: Value) => Code = this.routine('move', (bucket, matcher) => [
    this.settled(this.transitions[0].name, () => matcher.fire(bucket)),
    this.all.effects.after(),
  ]);

  private routine(name: string, body: (bucket: Value, matcher: Matcher) => Code): (bucket: Value) => Code {
    const built = once((): Routine => {
      const bucket = local('int', 'bucket');
      return routine(
        `${name} ${this.transitions[0].name}`,
        this.table ? [bucket] : [],
        body(this.at(bucket), this.matcher as Matcher),
      );
    });
    return (bucket) => this.matcher && run(built(), bucket);
  }
}

export class Meetings {
  readonly offers: Offers;
  readonly touches: Touches;
  readonly meetings: readonly Meeting[];
  readonly ready: ReadyBuckets;
  /** The buckets with any move, if `tracksMoves`. */
  readonly moves: Cell;
  readonly tracksMoves: boolean;
  private readonly seats: ReadonlyMap<FoldedEvent, number>;

  constructor(
    context: Context,
    readonly effects: Effects,
    ClockKind: typeof Clock = Clock,
  ) {
    const { host, gsmp, probes } = context;
    this.moves = host.plan.stateCell('int');
    this.tracksMoves = probes.goals.some(({ kind }) => kind === 'stop');
    this.touches = new Touches(
      host,
      (bucket) => run(this.updating(), BUCKET.tag(bucket), bucket),
      (notes) => this.ready.noteAll(notes),
    );
    this.offers = new Offers(context, (name, code) => this.touches.settled(name, code), ClockKind);
    this.seats = tallied(gsmp.transitions.flatMap(eventsOf).map((event) => [event, 1]));
    this.meetings = grouped(gsmp.transitions, this.offers).map((group, tag) => new Meeting(context, this, group, tag));
    const contenders = this.meetings.filter(({ matcher }) => matcher && !matcher.neverWaits);
    this.ready = new ReadyBuckets(context, contenders, context.explores);
  }

  seatsOf({ event }: Offer): number {
    return this.seats.get(event) ?? 0;
  }

  private readonly updating: () => Routine = once(() => {
    const bucket = local('int', 'bucket');
    return dispatcher(
      'update bucket',
      [bucket],
      this.meetings.map((meeting) => meeting.update(bucket)),
    );
  });
}
