// Records found by a list of reals. A record is made when it is first asked for.
import {
  add,
  all,
  bitAnd,
  type Code,
  call,
  cell,
  decrease,
  eq,
  gt,
  hashOf,
  increase,
  int,
  leave,
  local,
  loop,
  NO,
  ne,
  once,
  operation,
  real,
  routine,
  run,
  set,
  shl,
  when,
  YES,
} from '../../codegen/build.js';
import type { Field } from '../../codegen/memory.js';
import type { Cell, Routine, Value } from '../../codegen/tree.js';
import type { Host } from '../host.js';
import { Pool, type Pooled } from './pool.js';

const FIRST_CHAINS = 64;

export class HashTable {
  readonly keys: readonly Field[];
  readonly hash: Field;
  readonly pool: Pool;
  private readonly chained: Field;
  /** The heads of the chains. Their number is `mask + 1`; there are none at first, and address 0 then stands in. */
  private readonly heads: Cell;
  private readonly mask: Cell;
  private readonly count: Cell;

  constructor(
    private readonly host: Host,
    struct: Pooled,
    arity: number,
    limit?: ConstructorParameters<typeof Pool>[2],
  ) {
    this.keys = Array.from({ length: arity }, () => struct.field('real'));
    [this.hash, this.chained] = [struct.field('int'), struct.field('int')];
    [this.heads, this.mask, this.count] = [0, 1, 2].map(() => host.plan.stateCell('int'));
    this.pool = new Pool(host, struct, limit);
  }

  obtain(keys: readonly Value[]): Value {
    return call(this.obtaining(), ...keys);
  }

  /** Its other fields must be as they were when it was new. */
  release(record: Value): Code {
    return run(this.releasing(), record);
  }

  private headOf(hash: Value): Value {
    return add(this.heads, shl(bitAnd(hash, this.mask), 2));
  }

  private readonly obtaining: () => Routine = once(() => {
    const keys = this.keys.map(() => local('real', 'key'));
    const [hash, record] = [local('int', 'hash'), local('int', 'record')];
    const head = cell('int', this.headOf(hash));
    const isWanted = all(...keys.map((key, i) => eq(this.keys[i](record), key)));
    const insert = [
      increase(this.count),
      when(gt(shl(this.count, 2), this.mask), this.growth()),
      this.pool.take(record),
      keys.map((key, i) => set(this.keys[i](record), key)),
      set(this.hash(record), hash),
      set(this.chained(record), head),
      set(head, record),
    ];
    // Adding 0 turns -0 into 0.
    const plain = keys.map((key) => operation('real', 'add', key, real(0)));
    const search = loop(record, [when(isWanted, leave()), set(record, this.chained(record))]);
    return routine(
      'find record',
      keys,
      [set(hash, hashOf(NO, plain)), set(record, head), search, when(eq(record, 0), insert)],
      record,
    );
  });

  private readonly releasing: () => Routine = once(() => {
    const [record, link] = [local('int', 'record'), local('int', 'link')];
    const linked = cell('int', link);
    return routine(
      'release record',
      [record],
      [
        set(link, this.headOf(this.hash(record))),
        loop(ne(linked, record), set(link, add(linked, this.chained.offset))),
        set(linked, this.chained(record)),
        decrease(this.count),
        this.pool.release(record),
      ],
    );
  });

  private growth(): Code {
    const { host, heads, mask } = this;
    const begin = [set(heads, host.allocation(int(4 * FIRST_CHAINS))), set(mask, FIRST_CHAINS - 1)];
    return when(host.isJournalled ? YES : mask, host.tell(this.grow), begin);
  }

  private readonly grow = (): void => {
    const { memory } = this.host;
    const chains = Math.max(FIRST_CHAINS, 2 * (memory.read(this.mask) + 1));
    const heads = this.host.allocate(4 * chains);
    const { ints } = memory;
    for (const record of this.pool.inUse()) {
      const head = (heads >> 2) + (ints[(record + this.hash.offset) >> 2] & (chains - 1));
      ints[(record + this.chained.offset) >> 2] = ints[head];
      ints[head] = record;
    }
    memory.write(this.heads, heads);
    memory.write(this.mask, chains - 1);
  };
}
