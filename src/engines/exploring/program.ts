// The generated code of an explorer. It finds moves by the simulator's search and makes them by the simulator's step,
// but lists the moves where that draws one, and keeps a journal so that each step can be taken back.
import type { Entry, FoldedEvent, Location } from '../../../semantics/folded/folded.js';
import { both, known } from '../../../semantics/folded/symbolic.js';
import type { Gsmp, Transition } from '../../../semantics/gsmp/gsmp.js';
import {
  type Code,
  call,
  cell,
  combined,
  conditional,
  dispatcher,
  increase,
  int,
  local,
  loop,
  lt,
  max,
  memo,
  mul,
  NO,
  named,
  not,
  real,
  routine,
  run,
  set,
  toInt,
  toReal,
  when,
} from '../codegen/build.js';
import { journal } from '../codegen/journal.js';
import { type Field, Struct } from '../codegen/memory.js';
import { shareCode } from '../codegen/sharing.js';
import type { Routine, Value } from '../codegen/tree.js';
import type { Offer } from '../compiled/clocks/offer.js';
import { Status } from '../compiled/clocks/timekeeping.js';
import type { Context } from '../compiled/context.js';
import { BUCKET, type Venue } from '../compiled/matching/bucket.js';
import { type Meeting, Meetings } from '../compiled/matching/meetings.js';
import { type Effects, moveCode } from '../compiled/matching/move.js';
import type { Search, Visit } from '../compiled/matching/search.js';
import { contextOf } from '../compiled/set-up.js';
import { OUTERMOST } from '../compiled/step/entries.js';
import { Instances, type Tracker } from '../compiled/step/instances.js';
import { Vector } from '../compiled/structures/containers.js';
import { Choices, type Sources } from './choices.js';
import { rateOf, StagedClock } from './stages.js';

export type Exported = 'offer' | 'withdraw' | 'listReady' | 'runOut' | 'takeBack' | 'move' | 'start';

/** A listed move is so many reals, and then one for each party's member. */
export const MOVE = { transition: 0, priority: 1, weight: 2, members: 3 } as const;

const MOST_UNSHARED = 100;

/** A piece of the start. It may read one variable, whose value is given when it is run. */
export interface StartPiece {
  readonly entry: Entry;
  readonly variable?: string;
}

export class ExploringProgram implements Effects, Tracker {
  readonly context: Context;
  readonly meetings: Meetings;
  readonly instances: Instances;
  readonly choices: Choices;
  readonly exports: Record<Exported, Routine>;
  /** The offers with a clock. Their places here are their tags. */
  readonly timed: readonly Offer[];
  /** For a location with many instances, the number of alike copies that a record stands for. */
  readonly copies: readonly (Field | undefined)[];
  /**
   * These lie in the record at `holder`. `moves` has reals. An entry of `journal` is an address, whether it is that of
   * a real, and the old value. `changed` has pairs of a location, or its complement for one that is left, and a record.
   */
  readonly holder: number;
  readonly moves: Vector;
  readonly journal: Vector;
  readonly changed: Vector;
  /** The location and the record of each instance whose events are on offer. */
  readonly loaded: Vector;
  /** The address of the indices of the action that was last made. */
  readonly shown: number;
  /** Whether a clock's stage can be other than FRESH. An exponential one that never waits has no need. */
  readonly hasStage: (offer: Offer) => boolean;

  /** `isFixed` tells the locations whose values have slots of their own in a state. */
  constructor(
    gsmp: Gsmp,
    sources: Sources,
    pieces: readonly StartPiece[],
    private readonly isFixed: (location: Location) => boolean,
  ) {
    const context = contextOf(
      gsmp,
      { integrals: [], counts: [], passages: [], goals: [] },
      {},
      { matching: 'search', explores: true },
    );
    const { host, registers, records, formulas } = context;
    [this.context, this.choices, this.meetings] = [
      context,
      new Choices(context, sources),
      new Meetings(context, this, StagedClock),
    ];
    this.instances = new Instances(gsmp, host, registers, records, formulas, this.choices, [this]);
    this.copies = records.map(({ isMany, struct }) => (isMany ? struct.field('real') : undefined));
    const struct = new Struct();
    [this.moves, this.journal, this.changed, this.loaded] = [3, 4, 2, 3].map(
      (shift) => new Vector(host, struct, shift),
    );
    this.holder = host.plan.state(struct.size);
    this.shown = host.plan.state(8 * gsmp.transitions.reduce((most, { shown }) => Math.max(most, shown.length), 0));
    for (const each of [...records, ...this.meetings.meetings]) each.place();
    this.timed = [...this.meetings.offers.all.values()].filter(({ clock }) => clock);
    this.hasStage = memo(
      (offer) => rateOf(offer.event) === undefined || !offer.seats.every((seat) => neverWaits(offer, seat)),
    );
    this.exports = this.routines(pieces);
  }

  before(transition: Transition, shown: (index: number) => Value): Code {
    return transition.shown.map(
      (position, i) => transition.constants[position] === undefined && set(cell('real', this.shown, 8 * i), shown(i)),
    );
  }

  happen(event: FoldedEvent, record: Value, received: readonly Value[]): Code {
    return this.instances.happen(event, record, received);
  }

  after(): Code {
    return undefined;
  }

  /** In a step, an instance's clocks are set anew and its offers go to the ends of their lines. */
  arrive(location: Location, record: Value): Code {
    const { formulas, records, registers } = this.context;
    const resets = this.meetings.offers.at(location).map((offer) => {
      const { clock, turn, event, isPaced } = offer;
      const waits =
        turn && (!clock || isPaced)
          ? formulas.test(both(event.guard, event.weight), records[location.id].names(record))
          : NO;
      return [
        clock && this.hasStage(offer) && set((clock as StagedClock).stage(record), 0),
        turn && [increase(registers.turn), set(turn(record), conditional(waits, registers.turn, 0))],
      ];
    });
    return [resets, this.note(location.id, location, record)];
  }

  depart(location: Location, record: Value): Code {
    return this.note(~location.id, location, record);
  }

  private note(word: number, location: Location, record: Value): Code {
    return !this.isFixed(location) && [int(word), record].map((value) => this.changed.push(int(this.holder), value));
  }

  private routines(pieces: readonly StartPiece[]): Record<Exported, Routine> {
    const { meetings, instances, context } = this;
    const { records, host, gsmp } = context;
    const holder = int(this.holder);
    const forRecord = <Item>(
      name: string,
      items: readonly Item[],
      code: (item: Item, record: Value) => Code,
    ): Routine => {
      const record = local('int', 'record');
      return dispatcher(
        name,
        [record],
        items.map((item) => code(item, record)),
      );
    };
    const offer = forRecord('offer', records, (each, record) =>
      each.routine('offer all', [], (own) => this.offerAll(each.location, own))(record),
    );
    const withdraw = forRecord('withdraw', records, (each, record) =>
      each.routine('withdraw all', [], (own) => meetings.offers.depart(each.location, own))(record),
    );
    const forLoaded = (each: Routine): Code => {
      const place = local('int', 'place');
      const entry = this.loaded.address(holder, place);
      return [
        set(place, 0),
        loop(lt(place, this.loaded.length(holder)), [
          run(each, cell('int', entry), cell('int', entry, 4)),
          increase(place),
        ]),
      ];
    };
    const list = forRecord('list', meetings.meetings, (meeting, bucket) => this.list(meeting)(bucket));
    const [move, record, rate, member] = [
      local('int', 'move'),
      local('int', 'record'),
      local('real', 'rate'),
      local('real', 'member'),
    ];
    const moves = meetings.meetings
      .flatMap(({ matcher }) => (matcher as Search).all)
      .sort((a, b) => a.transition.id - b.transition.id);
    const making = moves.map(({ transition, seatings }) => {
      const own = local('int', 'move');
      const members = seatings.map((_, i) => toInt(cell('real', own, 8 * (MOVE.members + i))));
      return run(routine(`move ${transition.name}`, [own], moveCode(transition, seatings, members, this)), move);
    });
    const starting = pieces.map(({ entry, variable }) =>
      instances.entries.code(entry, (name) => (name === variable ? member : NO), OUTERMOST),
    );
    const clear = set(this.moves.length(holder), 0);
    const running = this.timed.map((each) => [set(rate, call(this.runningOut(each), record))]);
    const exports = {
      offer: routine('offer loaded', [], [forLoaded(offer), meetings.touches.drain()]),
      withdraw: routine('withdraw loaded', [], forLoaded(withdraw)),
      listReady: routine(
        'list ready',
        [],
        [clear, meetings.ready.forEachListed((bucket) => run(list, BUCKET.tag(bucket), bucket))],
      ),
      runOut: dispatcher('run out', [record], running, rate),
      takeBack: forRecord('take back', this.timed, (each, own) => [
        each.takeBack(each.records.at(own)),
        set(each.status(each.records.at(own)), Status.running),
      ]),
      move: dispatcher('move', [move], making),
      start: dispatcher('start', [member], starting),
    };
    meetings.touches.finish(true);
    journal([exports.move, exports.start], (address, old) => run(this.noting(old.type === 'int'), address));
    if (gsmp.events.length > MOST_UNSHARED) shareCode(exports, host.plan, 6);
    return exports;
  }

  private readonly noting: (isInt: boolean) => Routine = memo((isInt) => {
    const [address, holder] = [local('int', 'address'), int(this.holder)];
    const write = (entry: Value): Code => [
      set(cell('int', entry), address),
      set(cell('int', entry, 4), +!isInt),
      set(cell('real', entry, 8), isInt ? toReal(cell('int', address)) : cell('real', address)),
    ];
    return routine(
      'note',
      [address],
      this.journal.extend(holder, (place) => named('entry', this.journal.address(holder, place), write)),
      undefined,
      'cold',
    );
  });

  private offerAll(location: Location, record: Value): Code {
    const { offers } = this.meetings;
    const { parts } = this.instances;
    const enabling = location.parts.find(({ role }) => role === 'enabling');
    if (enabling) return offers.enable(location, record, parts.canExit(enabling, record));
    return when(not(parts.owners[location.id].decided?.(record) ?? NO), offers.arrive(location, record));
  }

  /** Adds the bucket's ready moves to `moves`. */
  private readonly list: (meeting: Venue) => (bucket: Value) => Code = memo((venue) => {
    const { matcher, table, transitions } = venue as Meeting;
    const [own, holder] = [local('int', 'bucket'), int(this.holder)];
    const push = (value: Value): Code =>
      this.moves.extend(holder, (place) => set(cell('real', this.moves.address(holder, place)), value));
    const enter: Visit = (members, _, { transition, seatings }) => {
      const each = (name: 'priority' | 'weight'): Value[] =>
        seatings.map((seating, i) => seating.modifier(name, members[i]));
      const copies = seatings.map((seating, i) =>
        seating.read(
          'copies',
          members[i],
          [],
          ({ offer }, record) => this.copies[offer.event.location.id]?.(record) ?? real(1),
        ),
      );
      const weight = combined([...each('weight'), ...copies], mul, real(1));
      return [real(transition.id), combined(each('priority'), max, real(0)), weight, ...members.map(toReal)].map(push);
    };
    const listing = routine(
      `list ${transitions[0].name}`,
      table ? [own] : [],
      (matcher as Search).forEachReady(venue.at(own), enter),
    );
    return (bucket) => run(listing, bucket);
  });

  /** Lets a running clock run out, and lists the moves that this makes ready. It gives its rate, if it has one. */
  private runningOut(offer: Offer): Routine {
    const { event, records, seats, clock } = offer;
    const [own, rate] = [local('int', 'record'), local('real', 'rate')];
    const record = records.at(own);
    const written = rateOf(event);
    const lists = [...new Map(seats.map((seat) => [seat.venue, seat])).values()].map(({ venue, inBucket }) =>
      venue.table ? inBucket(record, this.list(venue)) : this.list(venue)(NO),
    );
    const body = [
      set(this.moves.length(int(this.holder)), 0),
      set(rate, written ? offer.value(written, record) : real(1)),
      offer.isPaced && (clock as StagedClock).refuseImpossible(rate),
      offer.runOut(record, true),
      // An offer that comes into line may change which moves exist, so that takes a step of its own.
      (offer.turn === undefined || offer.isPaced) && lists,
    ];
    return routine(`run out ${event.action.name}`, [own], body, mul(rate, clock?.pace?.(record) ?? real(1)));
  }
}

/** Whether the seat's move is sure to be ready once the offer's clock has run out. */
function neverWaits(offer: Offer, { venue, candidate }: Offer['seats'][number]): boolean {
  const { transitions } = venue as Meeting;
  const parties = transitions.flatMap((transition) => transition.parties);
  if (!offer.isPaced) return parties.length === 1 && !!known(candidate.condition) && !offer.event.where;
  const partners = parties.filter(({ candidates }) => !candidates.some(({ event }) => event === offer.event));
  return partners.every(({ candidates }) => candidates.every(({ event }) => !event.delay));
}
