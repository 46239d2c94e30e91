// Sets of a few things that are known beforehand, as the bits of one word. A change is one write to a fixed place.
import {
  add,
  bitAnd,
  bitOr,
  type Code,
  call,
  cell,
  constantOf,
  decrease,
  local,
  loop,
  named,
  once,
  operation,
  routine,
  set,
  shl,
  sub,
} from '../../codegen/build.js';
import type { Field, Struct } from '../../codegen/memory.js';
import type { Routine, Value } from '../../codegen/tree.js';
import type { Host } from '../host.js';
import type { Urn } from './containers.js';

export const MOST_BITS = 32;

export const lowestBit = (bits: Value): Value => operation('int', 'lowestBit', bits);
export const withoutLowest = (bits: Value): Value => bitAnd(bits, sub(bits, 1));

/** Gives the body the place of each bit that is set. */
export function forEachBit(bits: Value, body: (place: Value) => Code): Code {
  const rest = local('int', 'rest');
  return [set(rest, bits), loop(rest, [named('bit', lowestBit(rest), body), set(rest, withoutLowest(rest))])];
}

/** For members at fixed addresses. */
export class BitSet implements Urn {
  readonly some: Field;

  /** `members` gives those addresses, once they are decided. */
  constructor(
    private readonly host: Host,
    holder: Struct,
    private readonly members: () => readonly Value[],
  ) {
    this.some = holder.field('int');
  }

  add(holder: Value, member: Value): Code {
    return set(this.some(holder), bitOr(this.some(holder), this.bitOf(member)));
  }

  remove(holder: Value, member: Value): Code {
    return set(this.some(holder), bitAnd(this.some(holder), ~this.bitOf(member)));
  }

  size(holder: Value): Value {
    return operation('int', 'bitCount', this.some(holder));
  }

  at(holder: Value, place: Value): Value {
    return call(this.finding(), this.some(holder), place);
  }

  forEach(holder: Value, body: (member: Value) => Code): Code {
    return forEachBit(this.some(holder), (bit) => named('member', this.memberAt(bit), body));
  }

  private readonly addresses: () => Int32Array = once(() =>
    Int32Array.from(this.members(), (member) => constantOf(member) as number),
  );

  private readonly table: () => number = once(() => this.host.plan.table(this.addresses()));

  private bitOf(member: Value): number {
    const place = this.addresses().indexOf(constantOf(member) ?? -1);
    if (place < 0) throw new TypeError('a set of bits takes only its own members');
    return 1 << place;
  }

  private memberAt(bit: Value): Value {
    return cell('int', add(shl(bit, 2), this.table()));
  }

  private readonly finding: () => Routine = once(() => {
    const [bits, place] = [local('int', 'bits'), local('int', 'place')];
    const skip = loop(place, [set(bits, withoutLowest(bits)), decrease(place)]);
    return routine('find member', [bits, place], skip, this.memberAt(lowestBit(bits)));
  });
}
