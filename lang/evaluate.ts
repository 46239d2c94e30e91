import { Fault } from './diagnostics.js';
import { isReceive, type LabelPattern } from './labels.js';
import { LIMITS } from './limits.js';
import type {
  BinaryOperator,
  Expression,
  Formula,
  Label,
  OpenAction,
  Operation,
  UnaryOperator,
  Value,
} from './model.js';
import { badRange, indexOutOfRange } from './run-problems.js';
import type { Span } from './source.js';

export interface Scope {
  get(name: string): number | undefined;
}

export const UNARY: Readonly<Record<UnaryOperator, (x: number) => number>> = {
  neg: (x) => 0 - x,
  not: (x) => +(x === 0),
  abs: Math.abs,
  sqrt: Math.sqrt,
  log: Math.log,
  floor: Math.floor,
  ceil: Math.ceil,
  round: Math.round,
  sin: Math.sin,
  cos: Math.cos,
};

export const BINARY: Readonly<Record<BinaryOperator, (x: number, y: number) => number>> = {
  '+': (x, y) => x + y,
  '-': (x, y) => x - y,
  '*': (x, y) => x * y,
  '/': (x, y) => x / y,
  '^': (x, y) => x ** y,
  mod: (x, y) => x - y * Math.floor(x / y),
  min: Math.min,
  max: Math.max,
  and: (x, y) => +(x !== 0 && y !== 0),
  or: (x, y) => +(x !== 0 || y !== 0),
  '==': (x, y) => +(x === y),
  '!=': (x, y) => +(x !== y),
  '<': (x, y) => +(x < y),
  '<=': (x, y) => +(x <= y),
  '>': (x, y) => +(x > y),
  '>=': (x, y) => +(x >= y),
};

const OPERATIONS = new Set(['number', 'unary', 'binary', 'conditional', 'lookup']);

export function isOperation<Leaf extends { kind: string }>(formula: Formula<Leaf>): formula is Operation<Leaf> {
  return OPERATIONS.has(formula.kind);
}

export function lookUp(name: string, list: readonly Value[], indices: readonly number[], span: Span): number {
  let value: Value = list;
  for (const index of indices) {
    const length: number = typeof value === 'number' ? 0 : value.length;
    if (!Number.isInteger(index) || index < 1 || index > length) {
      throw new Fault(indexOutOfRange(name, index, length, span));
    }
    value = (value as readonly Value[])[index - 1];
  }
  return value as number;
}

export function evaluateFormula<Leaf extends { kind: string }>(
  formula: Formula<Leaf>,
  leafValue: (leaf: Leaf) => number,
): number {
  if (!isOperation(formula)) return leafValue(formula);
  switch (formula.kind) {
    case 'number':
      return formula.value;
    case 'unary':
      return UNARY[formula.operator](evaluateFormula(formula.operand, leafValue));
    case 'binary': {
      const left = evaluateFormula(formula.left, leafValue);
      if (formula.operator === 'and' && left === 0) return 0;
      if (formula.operator === 'or' && left !== 0) return 1;
      return BINARY[formula.operator](left, evaluateFormula(formula.right, leafValue));
    }
    case 'conditional': {
      const holds = evaluateFormula(formula.condition, leafValue) !== 0;
      return evaluateFormula(holds ? formula.whenTrue : formula.whenFalse, leafValue);
    }
    case 'lookup': {
      const indices = formula.indices.map((index) => evaluateFormula(index, leafValue));
      return lookUp(formula.name, formula.list, indices, formula.span);
    }
  }
}

export function evaluate(expression: Expression, scope: Scope): number {
  return evaluateFormula(expression, ({ name }) => scope.get(name) as number);
}

/** For an action that only gives. */
export function evaluateAction({ name, indices }: OpenAction, scope: Scope): Label {
  return { name, indices: indices.map((index) => (isReceive(index) ? Number.NaN : evaluate(index, scope))) };
}

export function evaluatePattern({ name, indices }: OpenAction, scope: Scope): LabelPattern {
  return { name, indices: indices.map((index) => (isReceive(index) ? index : evaluate(index, scope))) };
}

/** The indices that give a value. */
export function givenIndices({ indices }: OpenAction): Expression[] {
  return indices.filter((index) => index.kind !== 'receive');
}

/** How many members the range has. Throws a Fault if they cannot be listed. */
export function rangeSize(from: number, to: number, span: Span): number {
  if (!Number.isInteger(from) || !Number.isInteger(to) || to - from >= LIMITS.rangeMembers) {
    throw new Fault(badRange(from, to, LIMITS.rangeMembers, span));
  }
  return Math.max(0, to - from + 1);
}

/** The leaves from left to right, repeats included. */
export function leavesOf<Leaf extends { kind: string }>(formula: Formula<Leaf>, found: Leaf[] = []): Leaf[] {
  if (!isOperation(formula)) found.push(formula);
  else for (const operand of operandsOf(formula)) leavesOf(operand, found);
  return found;
}

/** The formula with each leaf replaced. */
export function mapLeaves<From extends { kind: string }, To>(
  formula: Formula<From>,
  map: (leaf: From) => Formula<To>,
): Formula<To> {
  return isOperation(formula) ? mapOperands(formula, (part) => mapLeaves(part, map)) : map(formula);
}

export function mapOperands<From, To>(
  operation: Operation<From>,
  map: (part: Formula<From>) => Formula<To>,
): Formula<To> {
  switch (operation.kind) {
    case 'number':
      return operation;
    case 'unary':
      return { ...operation, operand: map(operation.operand) };
    case 'binary':
      return { ...operation, left: map(operation.left), right: map(operation.right) };
    case 'conditional': {
      const { kind, condition, whenTrue, whenFalse } = operation;
      return { kind, condition: map(condition), whenTrue: map(whenTrue), whenFalse: map(whenFalse) };
    }
    case 'lookup':
      return { ...operation, indices: operation.indices.map(map) };
  }
}

export function operandsOf<Leaf>(operation: Operation<Leaf>): readonly Formula<Leaf>[] {
  switch (operation.kind) {
    case 'number':
      return [];
    case 'unary':
      return [operation.operand];
    case 'binary':
      return [operation.left, operation.right];
    case 'conditional':
      return [operation.condition, operation.whenTrue, operation.whenFalse];
    case 'lookup':
      return operation.indices;
  }
}
