// Reads and sets the running clocks of a program. Rare-event methods do so at every step, so it keeps what it can.
import { leavesOf } from '../../../../lang/evaluate.js';
import { evaluateLaw, parametersOf } from '../../../../lang/laws.js';
import type { Delay, Law } from '../../../../lang/model.js';
import { type Field, Memory } from '../../codegen/memory.js';
import type { RunningClock } from '../../simulator.js';
import type { Offer } from '../clocks/offer.js';
import type { Offers } from '../clocks/offers.js';
import { Status } from '../clocks/timekeeping.js';
import type { Context } from '../context.js';
import type { Records } from '../step/records.js';

/** An offer with a clock. The numbers are offsets within its record. */
interface Timed {
  readonly prefix: number;
  readonly status: number;
  readonly at: number;
  readonly drawn: number;
  readonly pace?: number;
  readonly left?: number;
  lawAt(record: number): Law;
}

const LAWS_KEPT = 4096;

class Clock implements RunningClock {
  readonly prefix: number;
  readonly law: Law;
  readonly speed: number;
  readonly age: number;
  readonly left: number;

  constructor(
    private readonly reader: ClockReader,
    private readonly timed: Timed,
    private readonly record: number,
    isPaused: boolean,
  ) {
    const { reals } = reader.memory;
    this.prefix = timed.prefix;
    this.law = timed.lawAt(record);
    this.speed = isPaused ? 0 : timed.pace === undefined ? 1 : reals[(record + timed.pace) >> 3];
    this.left =
      this.speed === 0 ? reals[(record + (timed.left as number)) >> 3] : reader.dueIn(record + timed.at) * this.speed;
    this.age = Math.max(0, reals[(record + timed.drawn) >> 3] - this.left) || 0;
  }

  setLeft(left: number): void {
    const { reader, timed, record } = this;
    reader.forget();
    reader.memory.reals[(record + timed.drawn) >> 3] = this.age + left;
    if (this.speed === 0) reader.memory.reals[(record + (timed.left as number)) >> 3] = left;
    else reader.setDueIn(record + timed.at, left / this.speed);
  }
}

export class ClockReader {
  readonly memory: Memory;
  /** What `read` gave, until the state changes. */
  private known?: readonly RunningClock[];
  private readonly now: number;
  private readonly places: readonly { readonly records: Records; readonly timed: readonly Timed[] }[];

  constructor(
    private readonly context: Context,
    offers: Offers,
    private readonly reschedule: (clock: number, time: number) => void,
  ) {
    this.memory = context.host.memory;
    this.now = Memory.addressOf(context.registers.now) >> 3;
    this.places = context.records
      .map((records) => ({ records, timed: offers.at(records.location).flatMap((offer) => this.timed(offer) ?? []) }))
      .filter(({ timed }) => timed.length > 0);
  }

  forget(): void {
    this.known = undefined;
  }

  read(): readonly RunningClock[] {
    if (this.known) return this.known;
    const clocks: RunningClock[] = [];
    for (const { records, timed } of this.places) {
      for (const record of records.instances()) {
        for (const each of timed) {
          const status = this.memory.ints[(record + each.status) >> 2];
          if (status === Status.running || status === Status.paused)
            clocks.push(new Clock(this, each, record, status === Status.paused));
        }
      }
    }
    this.known = clocks;
    return clocks;
  }

  dueIn(clock: number): number {
    return this.context.time.agenda.readTime(clock) - this.memory.reals[this.now];
  }

  setDueIn(clock: number, time: number): void {
    this.reschedule(clock, this.memory.reals[this.now] + time);
  }

  private timed({ clock, statusField, event, records }: Offer): Timed | undefined {
    if (!clock) return undefined;
    const { distribution } = event.delay as Delay;
    const names = new Set(parametersOf(distribution).flatMap((each) => leavesOf(each).map(({ name }) => name)));
    const read = [...records.variables].filter(([name]) => names.has(name));
    const valueAt = ([, { offset }]: [string, Field], record: number): number =>
      this.memory.reals[(record + offset) >> 3];
    const laws = new Map<number | string, Law>();
    const lawAt = (record: number): Law => {
      const key = read.length > 1 ? read.map((each) => valueAt(each, record)).join() : valueAt(read[0], record);
      let law = laws.get(key);
      if (law === undefined) {
        law = evaluateLaw(distribution, new Map(read.map((each) => [each[0], valueAt(each, record)])));
        if (laws.size >= LAWS_KEPT) laws.clear();
        laws.set(key, law);
      }
      return law;
    };
    let fixed: Law | undefined;
    const fixedLaw = (): Law => (fixed ??= evaluateLaw(distribution, new Map()));
    const [status, drawn] = [(statusField as Field).offset, (clock.drawn as Field).offset];
    const [pace, left] = [clock.pace?.offset, clock.left?.offset];
    return {
      prefix: event.origin.id,
      status,
      at: clock.at.offset,
      drawn,
      pace,
      left,
      lawAt: read.length > 0 ? lawAt : fixedLaw,
    };
  }
}
