// An agenda for a few clocks at fixed addresses. To set one is one write, and the earliest is found by comparing all.
import { type Code, cell, int, local, lt, real, select, set, shl, toKey, toReal } from '../../codegen/build.js';
import type { Cell, Local, Value } from '../../codegen/tree.js';
import type { Host } from '../host.js';
import { type Agenda, CLOCK } from './agenda.js';

const NEVER = toKey(real(Infinity));
/** The upper half of Infinity. */
const NEVER_WORD = 0x7ff00000;

type Leader = readonly [time: Value, tag: Value];

export class ShortAgenda implements Agenda {
  /** The addresses of the times and of the clocks' own addresses, by tag. */
  private readonly times: number;
  private readonly addresses: number;
  private clocks: readonly number[] = [];

  constructor(
    private readonly host: Host,
    readonly size: number,
  ) {
    this.times = host.plan.state(8 * size);
    this.addresses = host.plan.state(8 * size + 8);
  }

  /** Learns the address of each clock, by tag. */
  place(clocks: readonly number[]): void {
    this.clocks = clocks;
    for (const [tag, clock] of clocks.entries()) {
      this.host.initial.push([clock + CLOCK.leaf.offset, this.times + 8 * tag], [this.times + 8 * tag + 4, NEVER_WORD]);
      this.host.initial.push([this.addresses + 8 * tag, clock]);
    }
  }

  earliest(use: (time: Value, clock: Value, tag: Value) => Code): Code {
    const code: Code[] = [];
    const keep = (value: Value, name: string): Local => {
      const kept = local(value.type, name);
      code.push(set(kept, value));
      return kept;
    };
    const among = (from: number, to: number): Leader => {
      if (to - from === 1) return [keep(cell('key', this.times + 8 * from), 'time'), int(from)];
      const [left, right] = [among(from, (from + to) >> 1), among((from + to) >> 1, to)];
      const pick = (i: number, name: string): Value => keep(select(lt(right[0], left[0]), right[i], left[i]), name);
      return [pick(0, 'time'), pick(1, 'tag')];
    };
    const [time, tag] = this.clocks.length === 0 ? [NEVER, int(0)] : among(0, this.clocks.length);
    const clock = keep(cell('int', shl(tag, 3), this.addresses), 'clock');
    return [code, use(toReal(time), clock, tag)];
  }

  add(clock: Value, time: Value): Code {
    return set(this.cellOf(clock), toKey(time));
  }

  timeOf(clock: Value): Value {
    return toReal(this.cellOf(clock));
  }

  change(clock: Value, time: Value): Code {
    return this.add(clock, time);
  }

  remove(clock: Value): Code {
    return set(this.cellOf(clock), NEVER);
  }

  takeEarliest(clock: Value, isLater: boolean): Code {
    return !isLater && this.remove(clock);
  }

  expired(clock: Value): Code {
    return this.remove(clock);
  }

  start(): Code {
    return undefined;
  }

  shift(amount: number): void {
    for (let tag = 0; tag < this.clocks.length; tag++) this.host.memory.reals[(this.times >> 3) + tag] -= amount;
  }

  readTime(clock: number): number {
    const { ints, reals } = this.host.memory;
    return reals[ints[(clock + CLOCK.leaf.offset) >> 2] >> 3];
  }

  readEarliest(): number {
    const { reals } = this.host.memory;
    let [earliest, time] = [0, Infinity];
    for (let tag = 0; tag < this.clocks.length; tag++) {
      if (!(reals[(this.times >> 3) + tag] < time)) continue;
      earliest = this.clocks[tag];
      time = reals[(this.times >> 3) + tag];
    }
    return earliest;
  }

  forEachClock(visit: (clock: number) => void): void {
    for (const clock of this.clocks) if (this.readTime(clock) < Infinity) visit(clock);
  }

  private cellOf(clock: Value): Cell {
    return cell(
      'key',
      clock.kind === 'constant' ? this.times + 8 * this.clocks.indexOf(clock.value) : CLOCK.leaf(clock),
    );
  }
}
