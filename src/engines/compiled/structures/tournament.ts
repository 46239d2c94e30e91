// An agenda for any number of clocks, as a tournament tree: each node holds the earlier of its two children, and each clock has a leaf.
// An update goes from a leaf to the root with no branch that depends on the times, so the processor guesses none wrong.
import {
  add,
  type Code,
  cell,
  decrease,
  eq,
  gt,
  local,
  loop,
  lt,
  named,
  once,
  real,
  routine,
  run,
  select,
  set,
  shl,
  shr,
  sub,
  toKey,
  toReal,
  when,
  xor,
} from '../../codegen/build.js';
import type { Cell, Routine, Value } from '../../codegen/tree.js';
import type { Host } from '../host.js';
import { type Agenda, CLOCK } from './agenda.js';

const NEVER = toKey(real(Infinity));
const FIRST_LEAVES = 2;

/** Node 1 is the root. A node is a time and, 8 bytes on, its clock; an unused leaf has the next unused one there. */
export class Tournament implements Agenda {
  private readonly nodes: Cell;
  private readonly leaves: Cell;
  private readonly unused: Cell;
  /** A leaf whose clock has gone, but which the nodes above it still show. The next clock takes it, and saves an update. */
  private readonly vacant: Cell;

  constructor(private readonly host: Host) {
    [this.nodes, this.leaves, this.unused, this.vacant] = [0, 1, 2, 3].map(() => host.plan.stateCell('int'));
  }

  earliest(use: (time: Value, clock: Value, tag: Value) => Code): Code {
    const tidy = when(this.vacant, [run(this.freeing(), this.vacant), set(this.vacant, 0)]);
    const time = toReal(cell('key', this.nodes, 16));
    return [
      tidy,
      named('time', time, (first) =>
        named('clock', cell('int', this.nodes, 24), (clock) => use(first, clock, CLOCK.tag(clock))),
      ),
    ];
  }

  timeOf(clock: Value): Value {
    return toReal(cell('key', this.node(CLOCK.leaf(clock))));
  }

  add(clock: Value, time: Value): Code {
    return run(this.adding(), clock, time);
  }

  change(clock: Value, time: Value): Code {
    return run(this.update(), CLOCK.leaf(clock), toKey(time), clock);
  }

  remove(clock: Value): Code {
    return [when(this.vacant, run(this.freeing(), this.vacant)), this.takeEarliest(clock)];
  }

  takeEarliest(clock: Value): Code {
    return set(this.vacant, CLOCK.leaf(clock));
  }

  expired(): Code {
    return undefined;
  }

  start(): Code {
    return run(this.growing());
  }

  private node(place: Value): Value {
    return add(this.nodes, shl(place, 4));
  }

  private readonly update: () => Routine = once(() => {
    const [place, clock, nodes, rival, isLater] = ['place', 'clock', 'nodes', 'rival', 'isLater'].map((name) =>
      local('int', name),
    );
    const [time, rivalTime] = [local('key', 'time'), local('key', 'rivalTime')];
    const store = named('node', add(nodes, shl(place, 4)), (node) => [
      set(cell('key', node), time),
      set(cell('int', node, 8), clock),
    ]);
    const climb = [
      set(rival, add(nodes, shl(xor(place, 1), 4))),
      set(rivalTime, cell('key', rival)),
      set(isLater, lt(rivalTime, time)),
      set(clock, select(isLater, cell('int', rival, 8), clock)),
      set(time, select(isLater, rivalTime, time)),
      set(place, shr(place, 1)),
      store,
    ];
    return routine('update agenda', [place, time, clock], [set(nodes, this.nodes), store, loop(gt(place, 1), climb)]);
  });

  private readonly freeing: () => Routine = once(() => {
    const leaf = local('int', 'leaf');
    return routine('free leaf', [leaf], [run(this.update(), leaf, NEVER, this.unused), set(this.unused, leaf)]);
  });

  private readonly adding: () => Routine = once(() => {
    const [clock, leaf, time] = [local('int', 'clock'), local('int', 'leaf'), local('real', 'time')];
    const takeUnused = [
      when(eq(this.unused, 0), run(this.growing())),
      set(leaf, this.unused),
      set(this.unused, cell('int', this.node(leaf), 8)),
    ];
    return routine(
      'add to agenda',
      [clock, time],
      [
        set(leaf, this.vacant),
        when(leaf, set(this.vacant, 0), takeUnused),
        set(CLOCK.leaf(clock), leaf),
        run(this.update(), leaf, toKey(time), clock),
      ],
    );
  });

  /** Doubles the leaves, all of which are in use; or makes the first ones. */
  private readonly growing: () => Routine = once(() => {
    const { nodes, leaves, unused } = this;
    const [old, before, place, from] = ['old', 'before', 'place', 'from'].map((name) => local('int', name));
    const node = this.node(place);
    const copy = [set(cell('key', node), cell('key', from)), set(cell('int', node, 8), cell('int', from, 8))];
    const move = [set(from, add(old, shl(sub(place, before), 4))), copy, set(CLOCK.leaf(cell('int', node, 8)), place)];
    const free = [set(cell('key', node), NEVER), set(cell('int', node, 8), unused), set(unused, place)];
    const play = [
      set(from, this.node(shl(place, 1))),
      set(from, add(from, shl(lt(cell('key', from, 16), cell('key', from)), 4))),
      copy,
    ];
    const body = [
      set(old, nodes),
      set(before, leaves),
      set(leaves, select(before, shl(before, 1), FIRST_LEAVES)),
      set(nodes, this.host.allocation(shl(leaves, 5))),
      set(place, shl(leaves, 1)),
      loop(gt(place, 1), [
        decrease(place),
        when(lt(place, leaves), play, when(lt(place, add(leaves, before)), move, free)),
      ]),
    ];
    return routine('grow agenda', [], body, undefined, 'cold');
  });

  get size(): number {
    return this.host.memory.read(this.leaves);
  }

  shift(amount: number): void {
    const { memory } = this.host;
    const first = memory.read(this.nodes) >> 3;
    const { reals } = memory;
    for (let place = 1, end = 2 * this.size; place < end; place++) reals[first + 2 * place] -= amount;
  }

  readTime(clock: number): number {
    const { memory } = this.host;
    return memory.reals[(memory.read(this.nodes) >> 3) + 2 * memory.ints[(clock + CLOCK.leaf.offset) >> 2]];
  }

  forEachClock(visit: (clock: number) => void): void {
    const { memory } = this.host;
    const nodes = memory.read(this.nodes);
    for (let leaf = this.size, end = 2 * leaf; leaf < end; leaf++) {
      if (memory.reals[(nodes >> 3) + 2 * leaf] < Infinity) visit(memory.ints[(nodes >> 2) + 4 * leaf + 2]);
    }
  }

  readEarliest(): number {
    const { memory } = this.host;
    const nodes = memory.read(this.nodes);
    return memory.reals[(nodes >> 3) + 2] < Infinity ? memory.ints[(nodes >> 2) + 6] : 0;
  }
}
