// Records of one kind, allocated as they are needed and then reused.
import {
  type Code,
  call,
  cell,
  eq,
  ge,
  increase,
  int,
  local,
  NO,
  once,
  routine,
  set,
  toInt,
  when,
} from '../../codegen/build.js';
import { type Field, Struct } from '../../codegen/memory.js';
import type { Cell, Local, Routine, Value } from '../../codegen/tree.js';
import { Runaway } from '../../simulator.js';
import type { Host } from '../host.js';

const IN_USE = -1;

/** A record that can be in a pool. */
export class Pooled extends Struct {
  /** The next free record, or IN_USE. */
  readonly link: Field = this.field('int');
  /** The record that was allocated before it. */
  readonly earlier: Field = this.field('int');
  /** The fields that are set once, when it is allocated. */
  readonly constants: [offset: number, value: number][] = [];
}

export class Pool {
  onAllocation: ((record: number) => void) | undefined;
  private readonly free: Cell;
  private readonly latest: Cell;
  private readonly allocated: Cell;

  constructor(
    private readonly host: Host,
    private readonly struct: Pooled,
    private readonly limit?: { readonly most: number; readonly what: string },
  ) {
    [this.free, this.latest, this.allocated] = [0, 1, 2].map(() => host.plan.stateCell('int'));
  }

  take(record: Local): Code {
    const { link } = this.struct;
    return [
      set(record, this.free),
      when(eq(record, 0), set(record, this.host.isJournalled ? this.fromHost() : call(this.allocating()))),
      set(this.free, link(record)),
      set(link(record), IN_USE),
    ];
  }

  /** For code that only needs the new record for a moment. */
  withNew(use: (record: Value) => Code): Code {
    const record = local('int', 'record');
    return [this.take(record), use(record)];
  }

  release(record: Value): Code {
    return [set(this.struct.link(record), this.free), set(this.free, record)];
  }

  /** The addresses of the records in use, the oldest allocation first. */
  inUse(): number[] {
    const { ints } = this.host.memory;
    const found: number[] = [];
    for (
      let record = this.host.memory.read(this.latest);
      record !== 0;
      record = ints[(record + this.struct.earlier.offset) >> 2]
    ) {
      if (ints[record >> 2] === IN_USE) found.push(record);
    }
    return found.reverse();
  }

  /** `take` and `release`, for the host. */
  takeNow(): number {
    const { memory } = this.host;
    const record = memory.read(this.free) || this.allocate();
    memory.write(this.free, memory.ints[record >> 2]);
    memory.ints[record >> 2] = IN_USE;
    return record;
  }

  releaseNow(record: number): void {
    this.host.memory.ints[record >> 2] = this.host.memory.read(this.free);
    this.host.memory.write(this.free, record);
  }

  isInUse(record: number): boolean {
    return this.host.memory.ints[record >> 2] === IN_USE;
  }

  private fromHost(): Value {
    return toInt(this.host.ask(this.allocate));
  }

  /** It leaves the record past the limit to the host, which refuses it. */
  private readonly allocating: () => Routine = once(() => {
    const { host, struct, limit, allocated, latest } = this;
    const record = local('int', 'record');
    const allocate = [
      increase(allocated),
      set(record, host.allocation(int(struct.size))),
      struct.constants.map(([offset, value]) => set(cell('int', record, offset), value)),
      set(struct.earlier(record), latest),
      set(latest, record),
    ];
    const body = when(limit ? ge(allocated, limit.most) : NO, set(record, this.fromHost()), allocate);
    return routine('new record', [], body, record, 'cold');
  });

  private readonly allocate = (): number => {
    const { host, struct, limit } = this;
    const { memory } = host;
    const allocated = memory.read(this.allocated) + 1;
    if (limit && allocated > limit.most) throw new Runaway(`more than ${limit.most} ${limit.what} at once`);
    const record = host.allocate(struct.size);
    for (const [offset, value] of struct.constants) memory.ints[(record + offset) >> 2] = value;
    memory.ints[(record + struct.earlier.offset) >> 2] = memory.read(this.latest);
    memory.write(this.latest, record);
    memory.write(this.allocated, allocated);
    this.onAllocation?.(record);
    return record;
  };
}
