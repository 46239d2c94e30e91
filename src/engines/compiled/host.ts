// What generated code leaves to JavaScript: whatever is rare, such as growing the memory or raising an error.
import { type Diagnostic, Fault } from '../../../lang/diagnostics.js';
import {
  add,
  type Code,
  call,
  cell,
  decrease,
  increase,
  le,
  local,
  loop,
  mul,
  once,
  real,
  routine,
  run,
  select,
  set,
  sub,
  toReal,
  when,
} from '../codegen/build.js';
import { Memory, MemoryPlan } from '../codegen/memory.js';
import type { Cell, Import, Routine, Statement, Value } from '../codegen/tree.js';
import { Runaway } from '../simulator.js';

/** The most that a run may allocate. */
const MOST_HEAP = 1_500_000_000;

/** Of a vector, in entries. */
const FIRST_ROOM = 4;

type Callback = (a: number, b: number, c: number) => unknown;

export class Host {
  readonly plan: MemoryPlan = new MemoryPlan();
  readonly memory: Memory = new Memory();
  /** The first byte that the run has not allocated. All from there on is zero. */
  readonly top: Cell = this.plan.stateCell('int');
  /** The cells of the state that do not start at 0. */
  readonly initial: [address: number, value: number][] = [];
  private readonly callbacks: Map<Callback, number> = new Map();
  private readonly numbered: Callback[] = [];
  private readonly entry: Import = {
    kind: 'import',
    name: 'host',
    parameters: ['int', 'real', 'real', 'real'],
    result: 'real',
    implementation: (id, a, b, c) => this.numbered[id](a, b, c),
  };

  /** With `isJournalled`, the host makes every allocation, so that taking a step back does not undo it. */
  constructor(readonly isJournalled: boolean = false) {}

  /** The real that the callback gives for up to three numbers. */
  ask(callback: Callback, ...args: Value[]): Value {
    return call(this.entry, ...this.argumentsOf(callback, args));
  }

  tell(callback: Callback, ...args: Value[]): Statement {
    return run(this.entry, ...this.argumentsOf(callback, args));
  }

  /** The same for any number of reals: the code that hands them over, and the answer. */
  askList(callback: (values: number[]) => unknown, values: readonly Value[]): [Code, Value] {
    const start = this.plan.scratch(8 * values.length);
    const read = (): unknown => callback(Array.from(this.memory.reals.subarray(start / 8, start / 8 + values.length)));
    return [values.map((value, i) => set(cell('real', start + 8 * i), value)), this.ask(read)];
  }

  tellList(callback: (values: number[]) => unknown, values: readonly Value[]): Code {
    const [before, answer] = this.askList(callback, values);
    return [before, answer.kind === 'call' && { kind: 'do', call: answer }];
  }

  raise(diagnostic: (a: number, b: number) => Diagnostic, ...args: Value[]): Statement {
    return this.tell(
      (a, b) => {
        throw new Fault(diagnostic(a, b));
      },
      ...args,
    );
  }

  /** Zeroed memory, until the next restart. */
  allocate(bytes: number): number {
    const address = this.memory.read(this.top);
    if (address + bytes > MOST_HEAP) throw new Runaway('the system keeps growing, and has filled the memory');
    this.memory.reserve(address + bytes);
    this.memory.write(this.top, address + bytes);
    return address;
  }

  /** The same in generated code. A short run would spend most of its time on calling the host for it. */
  allocation(bytes: Value): Value {
    return call(this.allocating(), bytes);
  }

  private readonly allocating: () => Routine = once(() => {
    const [bytes, address] = [local('int', 'bytes'), local('int', 'address')];
    // Up to there the memory is known to have room.
    const room = cell('int', this.plan.scratch(8));
    const extend = (size: number): void => {
      this.allocate(size);
      this.memory.write(room, Math.min(this.memory.bytes.length, MOST_HEAP));
    };
    const body = when(le(bytes, sub(room, address)), increase(this.top, bytes), this.tell(extend, bytes));
    return routine('allocate', [bytes], [set(address, this.top), body], address, 'cold');
  });

  /** Doubles the room of the vector whose data, length and room stand at an address. */
  readonly growVector = (address: number, bytesEach: number): void => {
    const { memory } = this;
    const [data, room] = [memory.ints[address >> 2], memory.ints[(address >> 2) + 2]];
    const longer = this.allocate(bytesEach * Math.max(FIRST_ROOM, 2 * room));
    memory.bytes.copyWithin(longer, data, data + bytesEach * room);
    memory.ints[address >> 2] = longer;
    memory.ints[(address >> 2) + 2] = Math.max(FIRST_ROOM, 2 * room);
  };

  /** The same in generated code. */
  vectorGrowth(address: Value, bytesEach: number): Code {
    return this.isJournalled
      ? this.tell(this.growVector, address, real(bytesEach))
      : run(this.growingVector(), address, bytesEach);
  }

  private readonly growingVector: () => Routine = once(() => {
    const [address, bytesEach, longer, left] = ['address', 'bytesEach', 'longer', 'left'].map((name) =>
      local('int', name),
    );
    const [data, room] = [cell('int', address), cell('int', address, 8)];
    const body = [
      set(left, mul(room, bytesEach)),
      set(room, select(room, add(room, room), FIRST_ROOM)),
      set(longer, this.allocation(mul(room, bytesEach))),
      loop(left, [decrease(left, 4), set(cell('int', add(longer, left)), cell('int', add(data, left)))]),
      set(data, longer),
    ];
    return routine('grow vector', [address, bytesEach], body, undefined, 'cold');
  });

  private argumentsOf(callback: Callback, args: readonly Value[]): (Value | number)[] {
    if (!this.callbacks.has(callback)) this.callbacks.set(callback, this.numbered.push(callback) - 1);
    const reals = [0, 1, 2].map((i) => (args[i]?.type === 'int' ? toReal(args[i]) : (args[i] ?? real(0))));
    return [this.callbacks.get(callback) as number, ...reals];
  }
}
