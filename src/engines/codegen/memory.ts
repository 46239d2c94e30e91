// The flat memory of a generated program: its state, then its tables, then a heap for what a run allocates.
import { add, cell, type Operand } from './build.js';
import type { Cell, Type, Value } from './tree.js';

export const PAGE = 65_536;
/** Addresses are signed in JavaScript. */
export const MOST_BYTES = 2 ** 31 - PAGE;

export const sizeOf = (type: Type): number => (type === 'int' ? 4 : 8);
const aligned = (bytes: number, size: number): number => Math.ceil(bytes / size) * size;

/** A cell of whatever record has the address. */
export type Field = ((record: Operand) => Cell) & { readonly offset: number };

/** The layout of a kind of record. */
export class Struct {
  private used: number = 0;

  get size(): number {
    return aligned(this.used, 8);
  }

  field(type: Type): Field {
    const offset = aligned(this.used, sizeOf(type));
    this.used = offset + sizeOf(type);
    return Object.assign((record: Operand): Cell => cell(type, record, offset), { offset });
  }

  /** Makes room for a record inside this one, and gives its address. */
  embed(inner: Struct): ((record: Value) => Value) & { readonly offset: number } {
    const offset = this.size;
    this.used = offset + inner.size;
    return Object.assign((record: Value): Value => add(record, offset), { offset });
  }
}

/** Decides the addresses. All state must be placed before the first table. */
export class MemoryPlan {
  /** The address 0 means none, and a record there reads as zeros. */
  readonly stateStart: number = 256;
  stateEnd: number = this.stateStart;
  end: number = this.stateStart;
  readonly contents: { readonly address: number; readonly values: Int32Array | Float64Array }[] = [];

  /** It is zero at a restart, and part of a saved state. */
  state(bytes: number): number {
    if (this.end !== this.stateEnd) throw new Error('state is placed after a table');
    const address = this.scratch(bytes);
    this.stateEnd = this.end;
    return address;
  }

  stateCell(type: Type): Cell {
    return cell(type, this.state(8));
  }

  /** Restarts and restores leave it alone. */
  scratch(bytes: number): number {
    const address = this.end;
    this.end += aligned(bytes, 8);
    return address;
  }

  table(values: Int32Array | Float64Array): number {
    const address = this.scratch(values.byteLength);
    this.contents.push({ address, values });
    return address;
  }
}

/** The host's view. The arrays are replaced when the memory grows. */
export class Memory {
  buffer: ArrayBuffer = new ArrayBuffer(0);
  ints: Int32Array = new Int32Array(0);
  reals: Float64Array = new Float64Array(0);
  bytes: Uint8Array = new Uint8Array(0);
  /** Set where the program runs as WebAssembly. */
  shared: WebAssembly.Memory | undefined;
  onGrowth: (() => void) | undefined;

  fill({ contents, end }: MemoryPlan): void {
    this.reserve(end);
    for (const { address, values } of contents) {
      this.bytes.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), address);
    }
  }

  reserve(bytes: number): void {
    const { length } = this.bytes;
    if (bytes <= length) return;
    const wanted = Math.min(MOST_BYTES, aligned(Math.max(bytes, 1.5 * length), PAGE));
    const lack = wanted - (this.shared?.buffer.byteLength ?? wanted);
    if (lack > 0) this.shared?.grow(lack / PAGE);
    const buffer = this.shared?.buffer ?? new ArrayBuffer(wanted);
    if (!this.shared) new Uint8Array(buffer).set(this.bytes);
    this.buffer = buffer;
    [this.ints, this.reals, this.bytes] = [new Int32Array(buffer), new Float64Array(buffer), new Uint8Array(buffer)];
    this.onGrowth?.();
  }

  /** The address of a cell whose base is a constant. */
  static addressOf({ base, offset }: Cell): number {
    return (base as Extract<Value, { kind: 'constant' }>).value + offset;
  }

  read(place: Cell): number {
    const address = Memory.addressOf(place);
    return place.type === 'int' ? this.ints[address >> 2] : this.reals[address >> 3];
  }

  write(place: Cell, value: number): void {
    const address = Memory.addressOf(place);
    if (place.type === 'int') this.ints[address >> 2] = value;
    else this.reals[address >> 3] = value;
  }
}
