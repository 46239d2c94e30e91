// Prints the tree as a module of WebAssembly, in the binary format of its core specification.
import { inlining } from './inlining.js';
import {
  type Block,
  type Call,
  callGraph,
  type Exports,
  type Import,
  type Local,
  type Operator,
  type Routine,
  type Statement,
  type Type,
  type Value,
} from './tree.js';

const TYPES: Readonly<Record<Type, number>> = { int: 0x7f, key: 0x7e, real: 0x7c };
const LOADS: Readonly<Record<Type, number>> = { int: 0x28, key: 0x29, real: 0x2b };
const STORES: Readonly<Record<Type, number>> = { int: 0x36, key: 0x37, real: 0x39 };
const [BLOCK, LOOP, IF, ELSE, END, BR, BR_IF, BR_TABLE, CALL, DROP] = [2, 3, 4, 5, 0x0b, 0x0c, 0x0d, 0x0e, 0x10, 0x1a];
const [GET, SET, TEE, EMPTY, IS_ZERO] = [0x20, 0x21, 0x22, 0x40, 0x45];

/** By the type of the first operand. */
const OPCODES: Readonly<Record<Type, Partial<Record<Operator, readonly number[]>>>> = {
  int: {
    not: [IS_ZERO],
    eq: [0x46],
    ne: [0x47],
    lt: [0x48],
    gt: [0x4a],
    le: [0x4c],
    ge: [0x4e],
    lowestBit: [0x68],
    bitCount: [0x69],
    add: [0x6a],
    sub: [0x6b],
    mul: [0x6c],
    and: [0x71],
    or: [0x72],
    xor: [0x73],
    shl: [0x74],
    shr: [0x76],
    intToReal: [0xb7],
    select: [0x1b],
  },
  key: { eq: [0x51], ne: [0x52], lt: [0x53], gt: [0x55], le: [0x57], ge: [0x59], keyToReal: [0xbf], select: [0x1b] },
  real: {
    eq: [0x61],
    ne: [0x62],
    lt: [0x63],
    gt: [0x64],
    le: [0x65],
    ge: [0x66],
    abs: [0x99],
    ceil: [0x9b],
    floor: [0x9c],
    sqrt: [0x9f],
    add: [0xa0],
    sub: [0xa1],
    mul: [0xa2],
    div: [0xa3],
    min: [0xa4],
    max: [0xa5],
    realToInt: [0xfc, 2],
    realToKey: [0xbd],
    select: [0x1b],
  },
};

const REAL = new Float64Array(1);
const [REAL_BYTES, REAL_BITS] = [new Uint8Array(REAL.buffer), new BigInt64Array(REAL.buffer)];

/** Its loops are written for V8's interpreter, as a small model is printed before anything is optimised. */
class Bytes {
  private room: Uint8Array<ArrayBuffer> = new Uint8Array(64);
  private length: number = 0;

  get all(): Uint8Array<ArrayBuffer> {
    return this.room.subarray(0, this.length);
  }

  byte(byte: number): this {
    if (this.length === this.room.length) this.reserve(1);
    this.room[this.length++] = byte;
    return this;
  }

  put(bytes: ArrayLike<number>): this {
    this.reserve(bytes.length);
    this.room.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  /** LEB128, which is the same for signed and unsigned numbers as far as they are used here. */
  number(value: number): this {
    let rest = value;
    for (; rest < -64 || rest >= 64; rest >>= 7) this.byte((rest & 127) | 128);
    return this.byte(rest & 127);
  }

  long(value: bigint): this {
    let rest = value;
    for (; rest < -64n || rest >= 64n; rest >>= 7n) this.byte(Number(rest & 127n) | 128);
    return this.byte(Number(rest & 127n));
  }

  sized(bytes: Uint8Array): this {
    return this.number(bytes.length).put(bytes);
  }

  /** It is in ASCII. */
  name(text: string): this {
    return this.number(text.length).put(Array.from(text, (character) => character.charCodeAt(0)));
  }

  each<Item>(items: readonly Item[], put: (item: Item, place: number) => unknown): this {
    this.number(items.length);
    items.forEach(put);
    return this;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.room.length) return;
    const larger = new Uint8Array(4 * (this.length + count));
    larger.set(this.room);
    this.room = larger;
  }
}

const HASHED: Local = { kind: 'local', type: 'key', name: 'hashed' };

class FunctionPrinter {
  private readonly code: Bytes = new Bytes();
  private readonly locals: Map<Local, number> = new Map();
  /** The blocks that are open, and for each loop among them the depth of the block that a `break` leaves. */
  private depth: number = 0;
  private readonly loops: number[] = [];

  /** `current` is the routine whose body is being printed, which changes within what is put in place. */
  constructor(
    private current: Routine,
    private readonly inlined: ReadonlyMap<Routine, ReadonlySet<Routine>>,
    private readonly indexOf: (callee: Routine | Import) => number,
  ) {}

  print(): Bytes {
    const { parameters } = this.current;
    for (const parameter of parameters) this.local(parameter);
    this.body(this.current);
    const whole = new Bytes();
    whole.each([...this.locals.keys()].slice(parameters.length), ({ type }) => whole.byte(1).byte(TYPES[type]));
    return whole.put(this.code.byte(END).all);
  }

  private local(local: Local): number {
    if (!this.locals.has(local)) this.locals.set(local, this.locals.size);
    return this.locals.get(local) as number;
  }

  private body(routine: Routine): void {
    const caller = this.current;
    this.current = routine;
    this.block(routine.body);
    if (routine.result) this.value(routine.result);
    this.current = caller;
  }

  private open(opcode: number, type: number = EMPTY): void {
    this.code.byte(opcode).byte(type);
    this.depth++;
  }

  private close(): void {
    this.code.byte(END);
    this.depth--;
  }

  private jump(opcode: number, depth: number): void {
    this.code.byte(opcode).number(this.depth - depth);
  }

  private block(block: Block): void {
    for (const statement of block) this.statement(statement);
  }

  private statement(statement: Statement): void {
    switch (statement.kind) {
      case 'set': {
        const { target, value } = statement;
        if (target.kind === 'cell') this.value(target.base);
        this.value(value);
        if (target.kind === 'local') this.code.byte(SET).number(this.local(target));
        else this.code.byte(STORES[target.type]).byte(2).number(target.offset);
        return;
      }
      case 'do':
        this.call(statement.call);
        if (statement.call.callee.result) this.code.byte(DROP);
        return;
      case 'if':
        this.branch(statement.condition, EMPTY, (side) => this.block(statement.bodies[side]));
        return;
      case 'while':
        this.loop(statement.condition, statement.bodies[0]);
        return;
      case 'break':
        this.jump(BR, this.loops[this.loops.length - statement.loops]);
        return;
      case 'switch':
        this.switch(statement.condition, statement.bodies);
    }
  }

  /** Jumps out to the block at `depth` if the condition is as `sense` says, without making a value of `and` and `or`. */
  private jumpIf(condition: Value, sense: boolean, depth: number): void {
    if (condition.kind === 'constant') {
      if ((condition.value !== 0) === sense) this.jump(BR, depth);
    } else if (condition.kind === 'operation' && condition.operator === 'not') {
      this.jumpIf(condition.operands[0], !sense, depth);
    } else if (condition.kind === 'conditional') {
      const [test, ...sides] = condition.operands;
      this.branch(test, EMPTY, (side) => this.jumpIf(sides[side], sense, depth));
    } else {
      this.value(condition);
      if (!sense) this.code.byte(IS_ZERO);
      this.jump(BR_IF, depth);
    }
  }

  private branch(condition: Value, type: number, side: (side: 0 | 1) => void): void {
    const isPlain = condition.kind !== 'conditional';
    if (isPlain) this.value(condition);
    this.open(isPlain ? IF : BLOCK, type);
    if (!isPlain) this.open(BLOCK);
    if (!isPlain) this.jumpIf(condition, false, this.depth);
    side(0);
    if (isPlain) this.code.byte(ELSE);
    else {
      this.jump(BR, this.depth - 1);
      this.close();
    }
    side(1);
    this.close();
  }

  private loop(condition: Value, body: Block): void {
    this.open(BLOCK);
    this.loops.push(this.depth);
    this.open(LOOP);
    this.jumpIf(condition, false, this.depth - 1);
    this.block(body);
    this.jump(BR, this.depth);
    this.close();
    this.close();
    this.loops.pop();
  }

  private switch(condition: Value, bodies: readonly Block[]): void {
    if (bodies.length === 2) {
      this.branch(condition, EMPTY, (side) => this.block(bodies[1 - side]));
      return;
    }
    const outermost = this.depth + 1;
    for (let i = 0; i <= bodies.length; i++) this.open(BLOCK);
    this.value(condition);
    this.code.byte(BR_TABLE).number(bodies.length - 1);
    for (let i = 0; i < bodies.length; i++) this.code.number(i);
    for (const body of bodies) {
      this.close();
      this.block(body);
      this.jump(BR, outermost);
    }
    this.close();
  }

  private call({ callee, args }: Call): void {
    for (const arg of args) this.value(arg);
    if (callee.kind === 'import' || !this.inlined.get(this.current)?.has(callee)) {
      this.code.byte(CALL).number(this.indexOf(callee));
      return;
    }
    for (const parameter of callee.parameters.toReversed()) this.code.byte(SET).number(this.local(parameter));
    this.body(callee);
  }

  private value(value: Value): void {
    const { code } = this;
    if (value.kind === 'constant') {
      REAL[0] = value.value;
      if (value.type === 'int') code.byte(0x41).number(value.value | 0);
      else if (value.type === 'key') code.byte(0x42).long(REAL_BITS[0]);
      else code.byte(0x44).put(REAL_BYTES);
    } else if (value.kind === 'local') code.byte(GET).number(this.local(value));
    else if (value.kind === 'call') this.call(value);
    else if (value.kind === 'cell') {
      this.value(value.base);
      code.byte(LOADS[value.type]).byte(2).number(value.offset);
    } else if (value.kind === 'conditional') {
      this.branch(value.operands[0], TYPES[value.type], (side) => this.value(value.operands[side + 1]));
    } else {
      for (const operand of value.operands) this.value(operand);
      if (value.operator === 'hash') this.hash();
      else code.put(OPCODES[value.operands[0].type][value.operator] as readonly number[]);
    }
  }

  /** With h for the bits, the upper half of (h xor h >> 32) times an odd number. */
  private hash(): void {
    const bits = this.local(HASHED);
    this.code.byte(0xbd).byte(TEE).number(bits).byte(GET).number(bits).put([0x42, 32, 0x88, 0x85]);
    this.code.byte(0x42).long(-0x61c8864680b583ebn).put([0x7e, 0x42, 32, 0x88, 0xa7]);
  }
}

/** The module imports `host.memory`, and each function of the host under its place in the list. */
export function webassemblyOf(exports: Exports): { bytes: Uint8Array<ArrayBuffer>; imports: readonly Import[] } {
  const graph = callGraph(Object.values(exports));
  const { imports } = graph;
  const inlined = inlining(graph);
  const functions = new Map<Routine | Import, number>(imports.map((each, i) => [each, i]));
  const indexOf = (callee: Routine | Import): number => {
    if (!functions.has(callee)) functions.set(callee, functions.size);
    return functions.get(callee) as number;
  };
  for (const routine of Object.values(exports)) indexOf(routine);
  const bodies: Bytes[] = [];
  for (const each of functions.keys())
    if (each.kind === 'routine') bodies.push(new FunctionPrinter(each, inlined, indexOf).print());

  const module = new Bytes().put([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]);
  const section = <Item>(
    id: number,
    items: readonly Item[],
    put: (into: Bytes, item: Item, place: number) => unknown,
  ): void => {
    const content = new Bytes();
    module.byte(id).sized(content.each(items, (item, place) => put(content, item, place)).all);
  };
  const typeOf = (item: Type | Value): number => TYPES[typeof item === 'string' ? item : item.type];
  section(1, [...functions.keys()], (into, { parameters, result }) => {
    into.byte(0x60).each<Type | Local>(parameters, (parameter) => into.byte(typeOf(parameter)));
    into.each(result ? [result] : [], (type) => into.byte(typeOf(type)));
  });
  section(2, [...imports, undefined], (into, each, i) =>
    each ? into.name('host').name(String(i)).byte(0).number(i) : into.name('host').name('memory').put([2, 0, 0]),
  );
  section(3, bodies, (into, _, i) => into.number(imports.length + i));
  section(7, Object.entries(exports), (into, [name, routine]) => into.name(name).byte(0).number(indexOf(routine)));
  section(10, bodies, (into, body) => into.sized(body.all));
  return { bytes: module.all, imports };
}
