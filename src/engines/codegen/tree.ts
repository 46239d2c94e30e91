// Generated code, as a typed tree. It works on numbers in one flat memory, so that WebAssembly can run it as it stands.

/**
 * An `int` has 32 bits, and serves for addresses and conditions too. A `key` is a real that is not negative, held in a
 * form that can be compared and selected without a branch.
 */
export type Type = 'int' | 'real' | 'key';

export interface Constant {
  readonly kind: 'constant';
  readonly type: Type;
  readonly value: number;
}

/** Locals are told apart by identity. Each must be set before it is read. */
export interface Local {
  readonly kind: 'local';
  readonly type: Type;
  readonly name: string;
}

/** The memory at the byte `base + offset`. */
export interface Cell {
  readonly kind: 'cell';
  readonly type: Type;
  readonly base: Value;
  readonly offset: number;
}

export type Comparison = 'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge';

/**
 * `select` evaluates all three operands: the two values, then the condition. `hash` scrambles a real's bits.
 * `lowestBit` gives the place of the lowest bit that is set.
 */
export type Operator =
  | Comparison
  | ('add' | 'sub' | 'mul' | 'div' | 'min' | 'max' | 'abs' | 'sqrt' | 'floor' | 'ceil')
  | ('and' | 'or' | 'xor' | 'shl' | 'shr' | 'not' | 'select' | 'lowestBit' | 'bitCount')
  | ('intToReal' | 'realToInt' | 'realToKey' | 'keyToReal' | 'hash');

export interface Call {
  readonly kind: 'call';
  readonly type: Type;
  readonly callee: Routine | Import;
  readonly args: readonly Value[];
}

export type Value =
  | Constant
  | Local
  | Cell
  | Call
  | {
      readonly kind: 'operation';
      readonly type: Type;
      readonly operator: Operator;
      readonly operands: readonly Value[];
    }
  // Only the side that is needed is evaluated.
  | { readonly kind: 'conditional'; readonly type: Type; readonly operands: readonly [Value, Value, Value] };

export type Statement =
  | { readonly kind: 'set'; readonly target: Local | Cell; readonly value: Value }
  | { readonly kind: 'do'; readonly call: Call }
  | { readonly kind: 'if'; readonly condition: Value; readonly bodies: readonly [Block, Block] }
  // The value is a place among the bodies.
  | { readonly kind: 'switch'; readonly condition: Value; readonly bodies: readonly Block[] }
  | { readonly kind: 'while'; readonly condition: Value; readonly bodies: readonly [Block] }
  // Leaves so many loops.
  | { readonly kind: 'break'; readonly loops: number };

export type Block = readonly Statement[];

export interface Routine {
  readonly kind: 'routine';
  /** For the reader alone. It may hold any text. */
  readonly name: string;
  readonly parameters: readonly Local[];
  body: Block;
  result?: Value;
  /** `cold` code runs seldom, and stays out of its callers. A `dispatcher` is one `switch` on its first parameter. */
  readonly use?: 'cold' | 'dispatcher';
}

/** A function of the host. */
export interface Import {
  readonly kind: 'import';
  readonly name: string;
  readonly parameters: readonly Type[];
  readonly result?: Type;
  readonly implementation: (...args: number[]) => unknown;
}

export type Exports = Readonly<Record<string, Routine>>;

export function operandsOf(value: Value): readonly Value[] {
  if (value.kind === 'cell') return [value.base];
  return value.kind === 'call' ? value.args : 'operands' in value ? value.operands : [];
}

export function valuesOf(statement: Statement): readonly Value[] {
  if (statement.kind === 'set') return [statement.target, statement.value];
  return statement.kind === 'do' ? [statement.call] : statement.kind === 'break' ? [] : [statement.condition];
}

/** Visits every value of a routine, each before its operands. */
export function forEachValue({ body, result }: Pick<Routine, 'body' | 'result'>, visit: (value: Value) => void): void {
  // V8's interpreter, which compiles a small model, is slow at `for of`.
  const inValue = (value: Value): void => {
    visit(value);
    if (value.kind === 'cell') inValue(value.base);
    else if (value.kind !== 'constant' && value.kind !== 'local') operandsOf(value).forEach(inValue);
  };
  const inStatement = (statement: Statement): void => {
    valuesOf(statement).forEach(inValue);
    if ('bodies' in statement) statement.bodies.forEach(inBlock);
  };
  const inBlock = (block: Block): void => block.forEach(inStatement);
  inBlock(body);
  if (result) inValue(result);
}

/** One for each call, in order. */
export function calleesOf(routine: Pick<Routine, 'body' | 'result'>): (Routine | Import)[] {
  const callees: (Routine | Import)[] = [];
  forEachValue(routine, (value) => value.kind === 'call' && callees.push(value.callee));
  return callees;
}

export interface CallGraph {
  /** Each comes after those that it calls, but for the recursive ones. */
  readonly routines: readonly Routine[];
  readonly imports: readonly Import[];
  readonly callees: ReadonlyMap<Routine, readonly Routine[]>;
  /** Every circle of calls passes through one of these. */
  readonly recursive: ReadonlySet<Routine>;
}

export function callGraph(roots: readonly Routine[]): CallGraph {
  const [finished, recursive, imports] = [new Set<Routine>(), new Set<Routine>(), new Set<Import>()];
  const callees = new Map<Routine, Routine[]>();
  const stack: { routine?: Routine; callees: readonly Routine[]; next: number }[] = [{ callees: roots, next: 0 }];
  while (stack.length > 0) {
    const top = stack[stack.length - 1];
    const routine = top.callees[top.next++];
    if (routine === undefined) {
      if (top.routine) finished.add(top.routine);
      stack.pop();
    } else if (!callees.has(routine)) {
      const called = calleesOf(routine);
      for (const callee of called) if (callee.kind === 'import') imports.add(callee);
      const own = called.filter((callee) => callee.kind === 'routine');
      callees.set(routine, own);
      stack.push({ routine, callees: own, next: 0 });
    } else if (!finished.has(routine)) recursive.add(routine);
  }
  return { routines: [...finished], imports: [...imports], callees, recursive };
}
