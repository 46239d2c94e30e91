// An event on offer, in each instance of its location: it takes its seats in the transitions, and sets its clock.
import { givenIndices } from '../../../../lang/evaluate.js';
import { parametersOf } from '../../../../lang/laws.js';
import type { Expression } from '../../../../lang/model.js';
import { badModifier } from '../../../../lang/run-problems.js';
import type { FoldedEvent } from '../../../../semantics/folded/folded.js';
import { both, known, staysFinite, variablesOf } from '../../../../semantics/folded/symbolic.js';
import type { Candidate } from '../../../../semantics/gsmp/gsmp.js';
import {
  all,
  type Code,
  eq,
  ge,
  gt,
  increase,
  int,
  lt,
  memo,
  named,
  ne,
  not,
  set,
  sub,
  when,
  YES,
} from '../../codegen/build.js';
import type { Field } from '../../codegen/memory.js';
import type { Cell, Statement, Value } from '../../codegen/tree.js';
import type { Context } from '../context.js';
import type { Venue } from '../matching/bucket.js';
import type { Renewal } from '../step/instances.js';
import type { Records } from '../step/records.js';
import { CLOCK } from '../structures/agenda.js';
import type { Clock, ClockOwner } from './clock.js';
import { type Race, runWinner } from './races.js';
import { Status } from './timekeeping.js';

/** An offer's place in one party of one transition. */
export interface Seat {
  readonly candidate: Candidate;
  /** Whether it matters since when the offer has waited. */
  readonly waitsInLine: boolean;
  /** Whether the offer's move is made as soon as its clock runs out, so that it never waits. */
  readonly neverWaits: boolean;
  /** Its meeting. `inBucket` runs the code for the bucket that the offer is in, if it has this seat. */
  readonly venue: Venue;
  inBucket(record: Value, code: (bucket: Value) => Code): Code;
  join(record: Value): Code;
  runOut(record: Value, quietly: boolean): Code;
  takeBack(record: Value): Code;
  leave(record: Value, isOut: Value): Code;
  /** Where it can: the code that makes the move, if that is ready, straight after the clock has run out alone. */
  readonly fireAtOnce?: (record: Value) => Code;
}

type Action = (record: Value, ...args: Value[]) => Statement;

export class Offer implements ClockOwner {
  readonly records: Records;
  readonly seats: Seat[] = [];
  readonly clock: Clock | undefined;
  /** Undefined where it is on offer, and ready, for as long as the instance lasts. */
  readonly statusField: Field | undefined;
  /** Since when it has waited, where a search asks. */
  turn: Field | undefined;
  /** Where it keeps the clock of a race: all who run in that, itself first. */
  readonly rivals: Offer[] = [];

  /** `isAlone` says that it needs no partner. `settled` wraps code that may make moves ready. */
  constructor(
    private readonly context: Context,
    readonly event: FoldedEvent,
    isAlone: boolean,
    private readonly settled: (name: string, code: () => Code) => Code,
    ClockKind: typeof Clock,
    readonly race?: Race,
  ) {
    const { location, delay, guard, weight, speed } = event;
    this.records = context.records[location.id];
    const isSteady = !delay && known(both(guard, weight)) && location.parts.every(({ role }) => role === 'disrupted');
    this.statusField = isSteady ? undefined : this.records.struct.field('int');
    this.clock =
      delay && (!race || race.runners[0] === event)
        ? new ClockKind(context, this, isAlone && known(speed) === 1 ? 'reached' : delay.policy)
        : undefined;
    if (this.clock) this.registerClock(this.clock);
  }

  /** Whether its clock depends on its partners. */
  get isPaced(): boolean {
    return this.clock !== undefined && this.clock.policy !== 'reached';
  }

  status(record: Value): Cell {
    return (this.statusField as Field)(record);
  }

  isThere(record: Value): Value {
    return (
      this.statusField?.(record) ??
      (this.records.isMany || this.context.permanent.has(this.event.location) ? YES : this.records.count)
    );
  }

  isOut(record: Value): Value {
    return this.clock ? eq(this.status(record), Status.out) : this.isThere(record);
  }

  value(expression: Expression, record: Value): Value {
    return this.context.formulas.value(expression, this.records.names(record));
  }

  runOut(record: Value, quietly: boolean): Code {
    const { event, statusField, seats } = this;
    return [
      statusField && set(statusField(record), Status.out),
      !this.isPaced && this.takeTurn(record),
      this.mayWait && this.context.fingerprints.mark(event, record, 1),
      seats.map((seat) => seat.runOut(record, quietly)),
    ];
  }

  takeBack(record: Value): Code {
    return [this.context.fingerprints.mark(this.event, record, -1), this.seats.map((seat) => seat.takeBack(record))];
  }

  readonly put: Action = (record) => this.putting(this)(record);

  /** `hasHappened` spares the test of its status. */
  withdraw(record: Value, hasHappened: boolean): Code {
    return this.withdrawing(hasHappened)(record);
  }

  /** Whether it must be withdrawn and offered anew. A memoryless clock that never waits can just run on. */
  isAffectedBy({ event, changed }: Renewal): boolean {
    const keepsClock = !this.mayWait && event !== this.event && !this.clock?.traits.aging && !this.context.hooks.script;
    if ((this.clock && !keepsClock) || this.seats.some(({ waitsInLine }) => waitsInLine)) return true;
    return this.reads(this).some((name) => changed.has(name));
  }

  /** Whether its clock can have run out at the end of an instant. */
  get mayWait(): boolean {
    return this.clock !== undefined && !this.seats.every(({ neverWaits }) => neverWaits);
  }

  private readonly reads: (offer: Offer) => string[] = memo(({ event, seats }) => {
    const { guard, priority, weight, speed, where, order, delay, action } = event;
    const seated = seats.flatMap(({ candidate }) => [
      candidate.condition,
      ...givenIndices({ ...action, indices: candidate.indices }),
    ]);
    const read = [
      guard,
      priority,
      weight,
      speed,
      where,
      order?.rank,
      ...(delay ? parametersOf(delay.distribution) : []),
      ...seated,
    ];
    return [...new Set(read.flatMap((expression) => (expression ? variablesOf(expression) : [])))];
  });

  private takeTurn(record: Value): Code {
    const { turn } = this.context.registers;
    return !this.context.explores && this.turn && [increase(turn), set(this.turn(record), turn)];
  }

  private readonly putting: (offer: Offer) => Action = memo(({ event, records, clock }) =>
    records.routine(`offer ${event.action.name}`, [], (record) => {
      const { formulas, visits } = this.context;
      const names = records.names(record);
      const begin = this.isPaced ? [set(this.status(record), Status.idle), this.takeTurn(record)] : undefined;
      const present = [
        clock?.traits.aging && visits.offered(event.origin.id),
        begin,
        this.seats.map((seat) => seat.join(record)),
        !this.isPaced && (clock ? clock.start(record) : this.runOut(record, false)),
      ];
      return when(formulas.test(event.guard, names), [
        this.checks(record),
        when(formulas.test(event.weight, names), present),
      ]);
    }),
  );

  private checks(record: Value): Code {
    const { event, context } = this;
    const { span } = event.origin;
    const indices = givenIndices(event.action).filter((index) => !staysFinite(index));
    const modifiers = (['priority', 'weight', 'speed'] as const).map((modifier) => {
      if (modifier === 'priority' && staysFinite(event.priority)) return undefined;
      return named(modifier, this.value(event[modifier], record), (value) => {
        const isSound = all(modifier === 'priority' ? gt(value, -Infinity) : ge(value, 0), lt(value, Infinity));
        return when(
          not(isSound),
          context.host.raise((x) => badModifier(modifier, x, span), value),
        );
      });
    });
    return [
      indices.map((index) => context.formulas.requireFinite(this.value(index, record), 'an index', span)),
      modifiers,
    ];
  }

  private readonly withdrawing: (hasHappened: boolean) => Action = memo((hasHappened) =>
    this.records.routine(`withdraw ${this.event.action.name}`, [], (record) => {
      const { statusField, clock } = this;
      return named('status', statusField && !hasHappened ? statusField(record) : int(Status.out), (status) => {
        const isOut = clock ? eq(status, Status.out) : YES;
        return when(ne(status, Status.absent), [
          clock?.stop(record, status),
          this.mayWait && when(isOut, this.context.fingerprints.mark(this.event, record, -1)),
          this.seats.map((seat) => seat.leave(record, isOut)),
          statusField && set(statusField(record), Status.absent),
        ]);
      });
    }),
  );

  private win(record: Value): Code {
    return this.records.routine(`win of ${this.event.action.name}`, [], (own) => this.seats[0].fireAtOnce?.(own))(
      record,
    );
  }

  private registerClock(clock: Clock): void {
    const { records, event } = this;
    const recordOf = (address: Value): Value => records.at(sub(address, clock.at.offset));
    const alone = records.routine(`end of ${event.action.name}`, [], (record) => {
      const { race, rivals, seats, context } = this;
      const runRace = (own: Value): Code =>
        runWinner(
          context,
          race as Race,
          rivals.map((rival) => rival.win(own)),
        );
      const fire = race ? runRace : seats.length === 1 ? seats[0].fireAtOnce : undefined;
      const expire = fire
        ? [clock.expire(record, true), fire(record)]
        : this.settled(event.action.name, () => clock.expire(record, false));
      return [this.context.time.agenda.expired(clock.at(record)), expire];
    });
    const tied = records.routine(`tie of ${event.action.name}`, [], (record) => clock.expire(record, false));
    const redraw = records.routine(`redraw ${event.action.name}`, [], (record) => clock.redraw(record));
    const tag = this.context.time.register({
      address: () => records.address + clock.at.offset,
      alone: (address) => alone(recordOf(address)),
      tied: clock.traits.atomic ? (address) => tied(recordOf(address)) : undefined,
      redraw: clock.traits.aging ? undefined : (address) => redraw(recordOf(address)),
    });
    records.struct.constants.push([clock.at.offset + CLOCK.tag.offset, tag]);
  }
}
