// Prints the tree as JavaScript: for people to read, and to run where there is no WebAssembly.
// Names from a spec pass through `identifier`, and no other text of the user's enters the code.
import {
  type Block,
  callGraph,
  type Exports,
  forEachValue,
  type Import,
  type Local,
  type Operator,
  type Routine,
  type Value,
} from './tree.js';

const INFIX: Partial<Record<Operator, string>> = {
  add: '+',
  sub: '-',
  mul: '*',
  div: '/',
  and: '&',
  or: '|',
  xor: '^',
  shl: '<<',
  shr: '>>>',
  eq: '===',
  ne: '!==',
  lt: '<',
  le: '<=',
  gt: '>',
  ge: '>=',
};

const PRELUDE = `'use strict';
let I, F;
const bits = new Float64Array(1), halves = new Int32Array(bits.buffer);
function hash(x) {
  bits[0] = x;
  const h = Math.imul(halves[0] ^ halves[1] ^ (halves[1] >>> 15), 0x85ebca6b);
  return h ^ (h >>> 13);
}
function lowestBit(x) {
  return 31 - Math.clz32(x & -x);
}
function bitCount(x) {
  let count = 0;
  for (; x !== 0; x &= x - 1) count++;
  return count;
}
function attach(ints, reals) {
  [I, F] = [ints, reals];
}`;

class Names {
  private readonly given: Map<object, string> = new Map();
  private readonly uses: Map<string, number> = new Map();

  /** The mark keeps a name apart from JavaScript's words, and those of routines apart from those of locals. */
  constructor(private readonly mark: string) {}

  of(item: Local | Routine | Import): string {
    if (!this.given.has(item)) {
      const stem = item.name
        .replace(/[^A-Za-z0-9]+/g, '_')
        .replace(/^\d/, '_$&')
        .slice(0, 60);
      const uses = (this.uses.get(stem) ?? 0) + 1;
      this.uses.set(stem, uses);
      this.given.set(item, `${stem}${this.mark}${uses > 1 ? uses : ''}`);
    }
    return this.given.get(item) as string;
  }
}

class RoutinePrinter {
  private readonly locals: Names = new Names('$');
  private readonly lines: string[] = [];

  constructor(private readonly routines: Names) {}

  print(routine: Routine): string {
    const locals = new Set<Local>();
    forEachValue(routine, (value) => value.kind === 'local' && locals.add(value));
    for (const parameter of routine.parameters) locals.delete(parameter);
    const list = (items: Iterable<Local>): string => Array.from(items, (item) => this.locals.of(item)).join(', ');
    this.lines.push(`function ${this.routines.of(routine)}(${list(routine.parameters)}) {`);
    if (locals.size > 0) this.lines.push(`  let ${list(locals)};`);
    this.block(routine.body, '  ', 0);
    if (routine.result) this.lines.push(`  return ${this.value(routine.result)};`);
    return `${this.lines.join('\n')}\n}`;
  }

  private block(block: Block, indent: string, loops: number): void {
    const line = (text: string): unknown => this.lines.push(indent + text);
    const deeper = indent.length < 60 ? `${indent}  ` : indent;
    for (const statement of block) {
      if (statement.kind === 'set') line(`${this.value(statement.target)} = ${this.value(statement.value)};`);
      else if (statement.kind === 'do') line(`${this.value(statement.call)};`);
      else if (statement.kind === 'break') line(`break loop${loops - statement.loops};`);
      else {
        const { kind, condition, bodies } = statement;
        line(`${kind === 'while' ? `loop${loops}: ` : ''}${kind} (${this.value(condition)}) {`);
        for (const [i, body] of bodies.entries()) {
          if (kind === 'switch') line(`case ${i}:`);
          if (kind === 'if' && i === 1 && body.length > 0) line('} else {');
          this.block(body, deeper, loops + +(kind === 'while'));
          if (kind === 'switch') line('  break;');
        }
        line('}');
      }
    }
  }

  private value(value: Value): string {
    switch (value.kind) {
      case 'constant':
        return value.value < 0 ? `(${value.value})` : String(value.value);
      case 'local':
        return this.locals.of(value);
      case 'cell': {
        const [array, shift] = value.type === 'int' ? ['I', 2] : ['F', 3];
        if (value.base.kind === 'constant') return `${array}[${(value.base.value + value.offset) >> shift}]`;
        return `${array}[${this.value(value.base)}${value.offset ? ` + ${value.offset}` : ''} >> ${shift}]`;
      }
      case 'call':
        return `${this.routines.of(value.callee)}(${value.args.map((arg) => this.value(arg)).join(', ')})`;
      case 'conditional':
        return '(%0 ? %1 : %2)'.replace(/%(\d)/g, (_, i) => this.value(value.operands[i]));
      case 'operation':
        return this.operation(value.operator, value.operands);
    }
  }

  private operation(operator: Operator, operands: readonly Value[]): string {
    const [a, b, c] = operands.map((operand) => this.value(operand));
    const isInt = operands[0].type === 'int';
    if (operator === 'mul' && isInt) return `Math.imul(${a}, ${b})`;
    if (operator.length === 2 && operator !== 'or') return `(+(${a} ${INFIX[operator]} ${b}))`;
    if (INFIX[operator]) return isInt ? `(${a} ${INFIX[operator]} ${b} | 0)` : `(${a} ${INFIX[operator]} ${b})`;
    if (operator === 'select') return `(${c} ? ${a} : ${b})`;
    if (operator === 'not') return `(+!${a})`;
    if (operator === 'realToInt') return `(Math.max(-2147483648, Math.min(${a}, 2147483647)) | 0)`;
    if (operator === 'hash' || operator === 'bitCount' || operator === 'lowestBit') return `${operator}(${a})`;
    return operator.includes('To') ? a : `Math.${operator}(${b === undefined ? a : `${a}, ${b}`})`;
  }
}

/** The body of a function of `imports`. It returns the exports, and `attach`, which takes the views of the memory. */
export function javascriptOf(exports: Exports): { text: string; imports: readonly Import[] } {
  const { routines, imports } = callGraph(Object.values(exports));
  const names = new Names('$$');
  const head = `const [${imports.map((each) => names.of(each)).join(', ')}] = imports;`;
  const bodies = routines.map((routine) => new RoutinePrinter(names).print(routine));
  const entries = Object.entries(exports).map(([name, routine]) => `${name}: ${names.of(routine)}`);
  return { text: [PRELUDE, head, ...bodies, `return { attach, ${entries.join(', ')} };\n`].join('\n\n'), imports };
}
