// Constructors for the tree of code. They leave out what constants decide.
import {
  type Block,
  type Call,
  type Cell,
  type Comparison,
  type Import,
  type Local,
  type Operator,
  operandsOf,
  type Routine,
  type Statement,
  type Type,
  type Value,
} from './tree.js';

/** Statements, nested in any way. False and undefined stand for none. */
export type Code = Statement | false | undefined | readonly Code[];

/** A plain number takes the type of the other operand. */
export type Operand = Value | number;

export function block(code: Code, into: Statement[] = []): Block {
  if (code && 'kind' in code) into.push(code);
  else if (code) for (let i = 0; i < code.length; i++) block(code[i], into);
  return into;
}

export const int = (value: number): Value => ({ kind: 'constant', type: 'int', value: value | 0 });
export const real = (value: number): Value => ({ kind: 'constant', type: 'real', value });
export const YES = int(1);
export const NO = int(0);

export const constantOf = (value: Value): number | undefined => (value.kind === 'constant' ? value.value : undefined);

const typed = (operand: Operand, type: Type): Value =>
  typeof operand === 'number' ? { kind: 'constant', type, value: operand } : operand;

export const local = (type: Type, name: string): Local => ({ kind: 'local', type, name });

export function cell(type: Type, base: Operand, offset: number = 0): Cell {
  const address = typed(base, 'int');
  if (address.kind === 'operation' && address.operator === 'add' && address.operands[1].kind === 'constant') {
    const sum = offset + address.operands[1].value;
    if (sum >= 0) return { kind: 'cell', type, base: address.operands[0], offset: sum };
  }
  return { kind: 'cell', type, base: address, offset };
}

export function operation(type: Type, operator: Operator, ...operands: Value[]): Value {
  return { kind: 'operation', type, operator, operands };
}

type Binary = (left: Value, right: Operand) => Value;

function arithmetic(operator: Operator, compute: (x: number, y: number) => number, neutral?: number): Binary {
  return (left, right) => {
    const { type } = left;
    const other = typed(right, type);
    if (left.kind === 'constant' && other.kind === 'constant')
      return (type === 'int' ? int : real)(compute(left.value, other.value));
    if (neutral !== undefined && constantOf(other) === neutral) return left;
    if (neutral !== undefined && constantOf(left) === neutral && (operator === 'add' || operator === 'mul'))
      return other;
    return operation(type, operator, left, other);
  };
}

export const add = arithmetic('add', (x, y) => x + y, 0);
export const sub = arithmetic('sub', (x, y) => x - y, 0);
export const mul = arithmetic('mul', (x, y) => x * y, 1);
export const div = arithmetic('div', (x, y) => x / y, 1);
export const min = arithmetic('min', Math.min);
export const max = arithmetic('max', Math.max);
export const bitAnd = arithmetic('and', (x, y) => x & y);
export const bitOr = arithmetic('or', (x, y) => x | y, 0);
export const xor = arithmetic('xor', (x, y) => x ^ y, 0);
export const shl = arithmetic('shl', (x, y) => x << y, 0);
export const shr = arithmetic('shr', (x, y) => x >>> y, 0);

function comparison(operator: Comparison, holds: (x: number, y: number) => boolean): Binary {
  return (left, right) => {
    const other = typed(right, left.type);
    if (left.kind === 'constant' && other.kind === 'constant') return int(+holds(left.value, other.value));
    return operation('int', operator, left, other);
  };
}

export const eq = comparison('eq', (x, y) => x === y);
const differs = comparison('ne', (x, y) => x !== y);
const isComparison = (value: Value): boolean => value.kind === 'operation' && /^(eq|ne|[lg][te])$/.test(value.operator);
export const ne: Binary = (left, right) => (right === 0 && isComparison(left) ? left : differs(left, right));
export const lt = comparison('lt', (x, y) => x < y);
export const le = comparison('le', (x, y) => x <= y);
export const gt = comparison('gt', (x, y) => x > y);
export const ge = comparison('ge', (x, y) => x >= y);

export const not = (test: Value): Value =>
  test.kind === 'constant' ? int(+!test.value) : operation('int', 'not', test);

export function conditional(test: Value, whenTrue: Value, whenFalse: Operand): Value {
  const other = typed(whenFalse, whenTrue.type);
  if (test.kind === 'constant') return test.value !== 0 ? whenTrue : other;
  return { kind: 'conditional', type: whenTrue.type, operands: [test, whenTrue, other] };
}

/** Like `conditional` without a branch, for values that are cheap and safe to evaluate. */
export function select(test: Value, whenTrue: Value, whenFalse: Operand): Value {
  const other = typed(whenFalse, whenTrue.type);
  if (test.kind === 'constant') return test.value !== 0 ? whenTrue : other;
  return operation(whenTrue.type, 'select', whenTrue, other, test);
}

/** Balanced, so that thousands of operands do not nest deeply. */
export function combined(values: readonly Value[], combine: Binary, neutral: Value): Value {
  if (values.length < 2) return values[0] ?? neutral;
  const half = values.length >> 1;
  return combine(combined(values.slice(0, half), combine, neutral), combined(values.slice(half), combine, neutral));
}

/** Evaluated from the left, as far as needed. The result is that of the last one evaluated. */
export function all(...tests: Value[]): Value {
  if (tests.some((test) => constantOf(test) === 0)) return NO;
  const open = tests.filter((test) => test.kind !== 'constant');
  return combined(open, (left, right) => conditional(left, right as Value, 0), YES);
}

/** Whether it can be evaluated at little cost and with no effect. */
function isCheap(value: Value): boolean {
  return value.kind !== 'call' && value.kind !== 'conditional' && operandsOf(value).every(isCheap);
}

/** `all` as 0 or 1. Where that is cheap it has no branch, which the processor would often guess wrong. */
export function allAtOnce(tests: readonly Value[]): Value {
  if (!tests.every(isCheap) || tests.some((test) => constantOf(test) === 0)) return ne(all(...tests), 0);
  const bits = tests.flatMap((test) => (test.kind === 'constant' ? [] : ne(test, 0)));
  return combined(bits, bitAnd, YES);
}

export function any(...tests: Value[]): Value {
  if (tests.some((test) => test.kind === 'constant' && test.value !== 0)) return YES;
  const open = tests.filter((test) => test.kind !== 'constant');
  return combined(open, (left, right) => conditional(left, YES, right), NO);
}

export const toReal = (value: Value): Value =>
  value.kind === 'constant'
    ? real(value.value)
    : operation('real', value.type === 'key' ? 'keyToReal' : 'intToReal', value);
export const toInt = (value: Value): Value => operation('int', 'realToInt', value);
export const toKey = (value: Value): Value =>
  value.kind === 'constant' ? { ...value, type: 'key' } : operation('key', 'realToKey', value);

/** Scrambles the reals into the seed. It tells 0 from -0. */
export function hashOf(seed: Value, reals: readonly Value[]): Value {
  const hashes = reals.map((value, i) => mul(operation('int', 'hash', value), Math.imul(2 * i, 0x9e3779b1) | 1));
  return add(combined(hashes, add, NO), seed);
}

export function set(target: Local | Cell, value: Operand): Statement {
  const source = typed(value, target.type);
  if (source.type !== target.type) throw new TypeError(`a ${source.type} cannot be kept as a ${target.type}`);
  return { kind: 'set', target, value: source };
}

export const increase = (target: Local | Cell, amount: Operand = 1): Statement => set(target, add(target, amount));
export const decrease = (target: Local | Cell, amount: Operand = 1): Statement => set(target, sub(target, amount));

export function when(condition: Value, whenTrue: Code, whenFalse?: Code): Code {
  if (condition.kind === 'constant') return condition.value !== 0 ? whenTrue : whenFalse;
  const bodies = [block(whenTrue), block(whenFalse)] as const;
  return bodies[0].length + bodies[1].length > 0 && { kind: 'if', condition, bodies };
}

export function loop(condition: Value, body: Code): Statement {
  return { kind: 'while', condition, bodies: [block(body)] };
}

export const leave = (loops: number = 1): Statement => ({ kind: 'break', loops });

export function switchOn(condition: Value, cases: readonly Code[]): Code {
  if (condition.kind === 'constant') return cases[condition.value];
  const bodies = cases.map((code) => block(code));
  return bodies.length < 2
    ? bodies[0]
    : bodies.some(({ length }) => length > 0) && { kind: 'switch', condition, bodies };
}

/** Evaluates the value once, for code that reads it several times or after it has changed. */
export function named(name: string, value: Value, use: (value: Value) => Code): Code {
  if (value.kind === 'constant') return use(value);
  const copy = local(value.type, name);
  return [set(copy, value), use(copy)];
}

export function call(callee: Routine | Import, ...args: Operand[]): Call {
  const types = callee.parameters.map((parameter) => (typeof parameter === 'string' ? parameter : parameter.type));
  const type = callee.kind === 'import' ? callee.result : callee.result?.type;
  return { kind: 'call', type: type ?? 'int', callee, args: types.map((each, i) => typed(args[i] ?? 0, each)) };
}

export const run = (callee: Routine | Import, ...args: Operand[]): Statement => ({
  kind: 'do',
  call: call(callee, ...args),
});

export function routine(
  name: string,
  parameters: readonly Local[],
  body: Code,
  result?: Value,
  use?: Routine['use'],
): Routine {
  return { kind: 'routine', name, parameters, body: block(body), result, use };
}

/** A routine whose first parameter picks among the cases. Each case sees the other parameters alone. */
export function dispatcher(
  name: string,
  parameters: readonly Local[],
  cases: readonly Code[],
  result?: Local,
): Routine {
  const tag = local('int', 'tag');
  return routine(name, [tag, ...parameters], [result && set(result, 0), switchOn(tag, cases)], result, 'dispatcher');
}

/** Makes each key's value when it is first asked for. */
export function memo<Key, Made>(make: (key: Key) => Made): (key: Key) => Made {
  const made = new Map<Key, Made>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key) as Made;
  };
}

export function once<Made>(make: () => Made): () => Made {
  const get = memo<undefined, Made>(make);
  return () => get(undefined);
}
