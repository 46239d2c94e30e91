// Finds the moves of a transition whose parties choose their offers independently: any offer of one goes with any of
// another. So a move exists if each party has an offer, and is drawn party by party, at a cost that does not grow with
// the number of offers.
import type { Expression, Order } from '../../../../lang/model.js';
import { known, variablesOf } from '../../../../semantics/folded/symbolic.js';
import { type Candidate, givenBy, type Party, type Transition } from '../../../../semantics/gsmp/gsmp.js';
import {
  all,
  allAtOnce,
  type Code,
  combined,
  local,
  max,
  min,
  mul,
  NO,
  named,
  real,
  set,
  when,
} from '../../codegen/build.js';
import type { Value } from '../../codegen/tree.js';
import type { Offer } from '../clocks/offer.js';
import type { Context } from '../context.js';
import { Bag, type Container, Counter, Slot, type Urn } from '../structures/containers.js';
import type { Matcher, Venue } from './bucket.js';
import { Draw } from './draw.js';
import { WaitingLine } from './line.js';
import { type Effects, moveCode } from './move.js';
import type { Placed, Seating } from './seating.js';
import { VirtualTime } from './virtual-time.js';

const isChooser = ({ candidates }: Party): boolean => candidates[0].event.order !== undefined;

/** The positions that the chooser's rank reads and that vary; undefined if it reads the chooser's own variables. */
function rankedPositions(
  { candidates: [{ event, indices }], positions }: Party,
  { constants }: Transition,
): number[] | undefined {
  const names = event.order?.rank ? variablesOf(event.order.rank) : [];
  const read = names.map(
    (name) => positions[indices.findIndex((index) => index.kind === 'receive' && index.name === name)],
  );
  return read.includes(undefined as unknown as number)
    ? undefined
    : read.filter((position) => constants[position] === undefined);
}

/** `keys` are the positions by which its buckets are found. */
export function isProduct(
  transition: Transition,
  keys: readonly number[],
  isSingle: (party: Party) => boolean,
): boolean {
  const { parties } = transition;
  const given = parties
    .flatMap((party) => [...givenBy(party, transition).keys()])
    .filter((position) => !keys.includes(position));
  if (
    new Set(given).size < given.length ||
    parties.some(({ candidates }) => candidates.some(({ event }) => event.where))
  )
    return false;
  const priorityOf = ({ event }: Candidate): number => known(event.priority) ?? Number.NaN;
  const hasMixedPriorities = (party: Party): boolean =>
    !isSingle(party) && !party.candidates.every((each) => priorityOf(each) === priorityOf(party.candidates[0]));
  const [chooser, ...others] = parties.filter(isChooser);
  if (chooser === undefined) return parties.filter(hasMixedPriorities).length < 2;
  const ranked = rankedPositions(chooser, transition);
  return (
    others.length === 0 &&
    parties.some((party) => ranked?.every((position) => givenBy(party, transition).has(position)))
  );
}

/** One party's offers, by how far they have come. */
interface Side {
  readonly seating: Seating;
  /** Where it is the partner of an offer with an order. The others are then undefined, but for `present`. */
  readonly line?: WaitingLine;
  readonly ready?: Slot | Urn;
  readonly present?: Container;
  readonly virtual?: VirtualTime;
}

export class Product implements Matcher {
  readonly neverWaits: boolean;
  private readonly sides: readonly Side[];
  /** For each side that can put several offers forward. */
  private readonly draws: Map<Side, Draw> = new Map();

  constructor(
    private readonly context: Context,
    private readonly venue: Venue,
    private readonly transition: Transition,
    private readonly seatings: readonly Seating[],
    private readonly effects: Effects,
    tracksMoves: boolean,
    private readonly seatsOf: (offer: Offer) => number,
  ) {
    const chooser = seatings.length > 1 ? seatings.find(({ party }) => isChooser(party)) : undefined;
    const paced = seatings.filter(({ isPaced }) => isPaced);
    this.sides = seatings.map((seating): Side => {
      if (chooser && seating !== chooser) {
        const line = this.lineFor(seating, chooser);
        return { seating, line, present: tracksMoves ? this.counter(seating) : undefined };
      }
      const ready = seating.roster('ready');
      if (!seating.isDelayed) return { seating, ready, present: ready };
      if (paced.length === 0 && !tracksMoves) return { seating, ready };
      const setsSpeeds = seating.constantModifier('speed') === undefined && paced.some((other) => other !== seating);
      if (ready instanceof Bag && !setsSpeeds && VirtualTime.suits(seating, context))
        return {
          seating,
          ready,
          present: this.counter(seating),
          virtual: new VirtualTime(context, venue, seating, ready),
        };
      return {
        seating,
        ready,
        present: seating.isSingle || seating.isPaced || setsSpeeds ? seating.roster('offered') : this.counter(seating),
      };
    });
    for (const side of this.sides)
      if (side.ready && !(side.ready instanceof Slot))
        this.draws.set(side, new Draw(context, venue, side.seating, side.ready));
    const decisive = this.sides.find((side) => this.decides(side));
    this.neverWaits = decisive !== undefined;
    for (const { seating, line } of this.sides) {
      // A partner that comes into line may stop and start clocks.
      const isSimple = !line || paced.length === 0;
      seating.seat(
        { waitsInLine: line !== undefined && !seating.isSingle, neverWaits: seating === decisive?.seating },
        isSimple ? (bucket) => venue.fireIfReady(bucket) : undefined,
      );
    }
  }

  pace(bucket: Value): Code {
    const { sides } = this;
    if (!sides.some(({ seating }) => seating.isPaced)) return undefined;
    const some = sides.map(({ line, present }) => (line?.line ?? (present as Container)).some(bucket));
    return named('hasMove', all(...some), (hasMove) => {
      const speeds = sides.flatMap((side) => {
        const isRead = sides.some((other) => other !== side && other.seating.isPaced);
        return isRead && side.seating.constantModifier('speed') !== 1 ? [{ side, ...this.topSpeed(side, bucket) }] : [];
      });
      const paces = sides.map((side) => {
        const factor = combined(
          speeds.filter((each) => each.side !== side).map(({ value }) => value),
          mul,
          real(1),
        );
        return side.seating.isPaced && this.paceSide(side, bucket, hasMove, factor);
      });
      return [
        when(
          hasMove,
          speeds.map(({ code }) => code),
        ),
        paces,
      ];
    });
  }

  exists(bucket: Value, ready: boolean, use: (exists: Value) => Code): Code {
    return use(
      ready ? this.isReady(bucket) : allAtOnce(this.sides.map(({ present }) => (present as Container).some(bucket))),
    );
  }

  isReady(bucket: Value): Value {
    return allAtOnce(this.sides.map(({ line, ready }) => line?.isReady(bucket) ?? (ready as Container).some(bucket)));
  }

  weigh(bucket: Value): Code {
    const { priority, weight } = this.context.registers;
    const total = local('real', 'weight');
    const shares = this.sides.map((side) => {
      const sole = this.soleOf(side, bucket);
      const share = (weight: Value): Code => set(total, mul(total, weight));
      return sole
        ? share(side.seating.modifier('weight', sole))
        : this.draws.get(side)?.weigh(bucket, this.leastPriority(bucket), share);
    });
    // The weight of a very wide move may overflow.
    return [set(priority, this.leastPriority(bucket)), set(total, 1), shares, set(weight, min(total, 1e300))];
  }

  fire(bucket: Value): Code {
    const members = this.sides.map((side) =>
      side.seating.isSingle ? (this.soleOf(side, bucket) as Value) : local('int', 'member'),
    );
    const picks = this.sides.map((side, i) => {
      const member = members[i];
      if (member.kind !== 'local') return undefined;
      const sole = this.soleOf(side, bucket);
      return sole ? set(member, sole) : this.draws.get(side)?.pick(bucket, this.leastPriority(bucket), member);
    });
    return [picks, moveCode(this.transition, this.seatings, members, this.effects)];
  }

  /** Whether a clock of this party is all that a move can be waiting for, and the move follows as soon as it has run out. */
  private decides(side: Side): boolean {
    const { permanent } = this.context;
    const others = this.sides.filter((other) => other !== side).map(({ seating }) => seating);
    const isAlwaysThere = ({ isSingle, placed: [{ offer, candidate }] }: Seating): boolean =>
      isSingle && permanent.has(offer.event.location) && !offer.statusField && !!known(candidate.condition);
    const hasPartners = !this.venue.table && others.every(isAlwaysThere);
    const isDecisive = ({ offer, candidate }: Placed): boolean =>
      !!offer.clock?.endsAlone &&
      this.seatsOf(offer) === 1 &&
      (offer.isPaced || (hasPartners && !!known(candidate.condition)));
    return !side.line && side.seating.placed.every(isDecisive) && others.every(({ isDelayed }) => !isDelayed);
  }

  private counter(seating: Seating): Counter {
    const container = new Counter(this.venue.struct);
    seating.rosters.push({ container, from: 'offered' });
    return container;
  }

  private lineFor(seating: Seating, chooser: Seating): WaitingLine {
    const { context, transition } = this;
    const [placed] = chooser.placed;
    const { order, origin } = placed.offer.event;
    const ranked = rankedPositions(chooser.party, transition) as number[];
    if (seating.placed.some(({ offer }) => offer.clock?.traits.atomic && !offer.isPaced))
      context.time.ordersTies = true;
    const rank = ranked.length > 0 && seating.gives.has(ranked[0]) ? order?.rank : undefined;
    const rankOf = (member: Value, use: (rank: Value) => Code): Code => {
      const values = (position: number): Value =>
        ranked.includes(position) ? seating.given(position, member) : real(transition.constants[position] ?? 0);
      const names = chooser.namesOf(placed, NO, chooser.received(values));
      return named('rank', context.formulas.value(rank as Expression, names), (value) => [
        context.formulas.requireFinite(value, 'the rank', origin.span),
        use(value),
      ]);
    };
    const isDiscrete =
      rank !== undefined &&
      seating.placed.every(({ candidate: { event, indices } }) =>
        ranked.every((position) =>
          context.fingerprints.isDiscrete(event.location, indices[seating.gives.get(position) ?? 0] as Expression),
        ),
      );
    return new WaitingLine(context, this.venue, seating, order as Order, rank && { isDiscrete, of: rankOf });
  }

  /** The one offer that the party can put forward, where there is no choice. */
  private soleOf({ line, ready }: Side, bucket: Value): Value | undefined {
    return (ready instanceof Slot ? ready : line?.line)?.head(bucket);
  }

  /** The priority that a move has at least, whatever is drawn. */
  private leastPriority(bucket: Value): Value {
    const priorities = this.sides.flatMap((side) => {
      const [sole, constant] = [this.soleOf(side, bucket), side.seating.constantModifier('priority')];
      return constant !== undefined ? [real(constant)] : sole ? [side.seating.modifier('priority', sole)] : [];
    });
    return combined(priorities, max, real(-Number.MAX_VALUE));
  }

  private topSpeed({ seating, line, present }: Side, bucket: Value): { code: Code; value: Value } {
    const constant = seating.constantModifier('speed');
    if (constant !== undefined) return { code: undefined, value: real(constant) };
    const value = local('real', 'speed');
    if (line || seating.isSingle)
      return { code: set(value, seating.modifier('speed', (line?.line ?? (present as Slot)).head(bucket))), value };
    const raise = (member: Value): Code => set(value, max(value, seating.modifier('speed', member)));
    return { code: [set(value, 0), seating.scan(present as Container, bucket, raise)], value };
  }

  private paceSide({ seating, line, present, virtual }: Side, bucket: Value, hasMove: Value, factor: Value): Code {
    if (virtual) return virtual.pace(bucket, hasMove, factor);
    const proceed = (member: Value): Code =>
      seating.visit(
        'proceed',
        member,
        factor.kind === 'constant' ? [] : [factor],
        ({ offer }, record, [given = factor]) =>
          named(
            'pace',
            mul(offer.value(offer.event.speed, record), given),
            (pace) => offer.isPaced && offer.clock?.proceed(record, pace, pace.kind === 'constant' && pace.value > 0),
          ),
      );
    const withhold = (member: Value): Code =>
      seating.visit('withhold', member, [], ({ offer }, record) => offer.isPaced && offer.clock?.withhold(record));
    if (line) return line.pace(bucket, hasMove, proceed, withhold);
    return seating.scan(present as Container, bucket, (member) => when(hasMove, proceed(member), withhold(member)));
  }
}
