// Draws one of a party's ready offers: among those that give the move its highest priority, in proportion to its weight.
import {
  any,
  type Code,
  conditional,
  eq,
  gt,
  max,
  mul,
  named,
  real,
  set,
  sub,
  toInt,
  toReal,
  when,
} from '../../codegen/build.js';
import type { Local, Value } from '../../codegen/tree.js';
import type { Context } from '../context.js';
import { Classes } from '../structures/classes.js';
import { Bag, type Urn } from '../structures/containers.js';
import type { Venue } from './bucket.js';
import { Lottery } from './lottery.js';
import type { Seating } from './seating.js';

/** Whether nothing could tell its offers apart. */
function areAlike({ placed }: Seating): boolean {
  const { variables, lets, within, events, parts } = placed[0].offer.event.location;
  const isBare = events.length === 1 && !within && variables.length + lets.length + parts.length === 0;
  return placed.length === 1 && isBare && placed[0].offer.seats.length === 1;
}

/** In each method, `least` is the priority that the move has from its other parties. */
export class Draw {
  /** Where they are the same for all its offers. */
  private readonly weight: number | undefined;
  private readonly priority: number | undefined;
  /** The ready offers by falling priority, where they may be many and differ in nothing else. */
  private readonly classes: Classes<Bag> | undefined;

  constructor(
    private readonly context: Context,
    { struct }: Venue,
    private readonly seating: Seating,
    private readonly ready: Urn,
  ) {
    [this.weight, this.priority] = [seating.constantModifier('weight'), seating.constantModifier('priority')];
    if (
      this.weight === undefined ||
      this.priority !== undefined ||
      !seating.placed.some(({ offer }) => offer.records.isMany)
    )
      return;
    const place = seating.struct.field('int');
    const classes = new Classes(context.host, struct, seating.struct, (holder) => new Bag(context.host, holder, place));
    const add = (bucket: Value, member: Value): Code =>
      named('key', sub(real(0), seating.modifier('priority', member)), (key) => classes.add(bucket, member, key));
    seating.rosters.push({
      container: { add, remove: (bucket, member) => classes.remove(bucket, member) },
      from: 'ready',
    });
    this.classes = classes;
  }

  /** Hands on the weight of those that could be drawn. It raises the register `priority` to theirs. */
  weigh(bucket: Value, least: Value, share: (weight: Value) => Code): Code {
    const { priority } = this.context.registers;
    const raise = (own: Value): Code => this.priority === undefined && set(priority, max(own, least));
    const lottery = new Lottery();
    return this.among(
      bucket,
      least,
      (urn, holder, own) => [raise(own), share(mul(toReal(urn.size(holder)), this.weight as number))],
      () => [this.scan(bucket, least, lottery), raise(lottery.priority), share(lottery.weight)],
    );
  }

  pick(bucket: Value, least: Value, member: Local): Code {
    const evenly = (urn: Urn, holder: Value): Code => {
      const size = urn.size(holder);
      const drawn = toInt(mul(this.context.draws.supplies.uniform(), toReal(size)));
      return set(member, urn.at(holder, areAlike(this.seating) ? sub(size, 1) : conditional(gt(size, 1), drawn, 0)));
    };
    return this.among(bucket, least, evenly, () => this.scan(bucket, least, new Lottery(), member));
  }

  /** `evenly` serves where an urn holds just those that could be drawn, and they weigh the same. */
  private among(
    bucket: Value,
    least: Value,
    evenly: (urn: Urn, holder: Value, priority: Value) => Code,
    otherwise: () => Code,
  ): Code {
    const { classes } = this;
    if (this.weight !== undefined && this.priority !== undefined)
      return evenly(this.ready, bucket, real(this.priority));
    if (classes === undefined) return otherwise();
    const highest = sub(real(0), classes.heap.lowestKey(bucket));
    const standsOut = any(gt(highest, least), eq(classes.heap.some(bucket), 1));
    return when(
      standsOut,
      named('class', classes.heap.head(bucket), (own) => evenly(classes.members, own, highest)),
      otherwise(),
    );
  }

  private scan(bucket: Value, least: Value, lottery: Lottery, winner?: Local): Code {
    const { seating } = this;
    return named('least', least, (floor) => [
      lottery.begin(),
      seating.scan(this.ready, bucket, (member) => {
        const prize = winner && { uniform: this.context.draws.supplies.uniform(), win: set(winner, member) };
        return lottery.enter(
          max(seating.modifier('priority', member), floor),
          seating.modifier('weight', member),
          prize,
        );
      }),
    ]);
  }
}
