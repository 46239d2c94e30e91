// Tells whether the discrete state is the regeneration state. The state is a list of words of the memory. The main loop
// compares one word, which differed last time and mostly still does, so a test costs the same in any size of model.
import {
  add,
  all,
  bitOr,
  type Code,
  call,
  cell,
  eq,
  leave,
  local,
  loop,
  lt,
  NO,
  ne,
  routine,
  set,
  when,
  xor,
} from '../../codegen/build.js';
import { Memory } from '../../codegen/memory.js';
import type { Cell, Value } from '../../codegen/tree.js';
import type { StateKey } from '../../simulator.js';
import type { Offers } from '../clocks/offers.js';
import type { Context } from '../context.js';
import type { Parts } from '../step/parts.js';
import type { OpenDelays } from './passages.js';
import type { StateReader } from './reader.js';

/** Words that count only while the first is not 0. */
type Group = readonly [first: number, ...others: number[]];

const wordsOf = (place: Cell): number[] =>
  (place.type === 'int' ? [0] : [0, 4]).map((half) => Memory.addressOf(place) + half);

export class Regeneration {
  private readonly groups: readonly Group[];
  /** The address of the number of bytes in the list, which follows: pairs of an address and the word wanted there. */
  private readonly list: number;
  /** The words that are the same in every state. */
  private readonly constant: ReadonlySet<number>;
  private aim: StateKey | undefined;
  private wantedArrangement: string = '';

  constructor(
    private readonly context: Context,
    offers: Offers,
    parts: Parts,
    passages: readonly OpenDelays[],
    private readonly reader: StateReader,
  ) {
    const instances = context.records.map(({ location, isMany, count, variables, address }): Cell[] => {
      const sum = context.fingerprints.sums.get(location);
      if (isMany) return sum ? [count, sum] : [count];
      const tallies = location.parts.map((part) => parts.fields.get(part)?.tally);
      const statuses = offers.at(location).map(({ mayWait, statusField }) => (mayWait ? statusField : undefined));
      const fields = [...variables.values(), ...statuses, ...tallies, parts.owners[location.id].decided];
      return [count, ...fields.flatMap((field) => field?.(address) ?? [])];
    });
    const others = passages
      .flatMap(({ open, hash }) => [...wordsOf(open), ...wordsOf(hash)])
      .map((word): Group => [word]);
    this.groups = [...instances.map((cells) => cells.flatMap(wordsOf) as unknown as Group), ...others];
    this.constant = new Set(Array.from(context.permanent, ({ id }) => Memory.addressOf(context.records[id].count)));
    this.list = context.host.plan.scratch(16 + 8 * this.groups.reduce((sum, { length }) => sum + length, 0));
  }

  /** The code that runs `regenerated` if the state is the one aimed at, and fresh. */
  test(regenerated: Code): Code {
    const { host, registers } = this.context;
    const { watched, wanted } = registers;
    // Where old clocks may be memoryless, the arrangement tells whether they are.
    const old = this.splits ? NO : registers.old;
    const [pair, end, isSame] = ['pair', 'end', 'isSame'].map((name) => local('int', name));
    const differs = [set(watched, cell('int', pair)), set(wanted, cell('int', pair, 4)), set(isSame, 0), leave()];
    const compare = [
      set(isSame, 1),
      set(pair, this.list + 8),
      set(end, add(pair, cell('int', this.list))),
      loop(lt(pair, end), [
        when(ne(cell('int', cell('int', pair)), cell('int', pair, 4)), differs),
        set(pair, add(pair, 8)),
      ]),
      when(
        all(isSame, cell('int', this.list, 4)),
        set(
          isSame,
          ne(
            host.ask(() => +(this.reader.arrangement() === this.wantedArrangement)),
            0,
          ),
        ),
      ),
    ];
    const isWanted: Value = call(routine('compare state', [], compare, isSame));
    return when(all(eq(bitOr(xor(cell('int', watched), wanted), old), 0), isWanted), regenerated);
  }

  aimAt(key: StateKey): void {
    const { ints } = this.context.host.memory;
    if (key !== this.aim) {
      const [words, arrangement] = [key.slice(0, key.indexOf('|')), key.slice(key.indexOf('|') + 1)];
      const values = words.split(',').map(Number);
      const pairs = this.addresses((_, place) => values[place]).flatMap((address, place) =>
        this.constant.has(address) ? [] : [address, values[place]],
      );
      ints.set([4 * pairs.length, +(arrangement !== '' || this.splits), ...pairs], this.list >> 2);
      [this.aim, this.wantedArrangement] = [key, arrangement];
    }
  }

  key(): StateKey {
    return `${this.words()}|${this.reader.arrangement()}`;
  }

  hash(): number {
    const { ints } = this.context.host.memory;
    let hash = 0;
    if (this.splits)
      for (const character of this.reader.agedClocks()) hash = (Math.imul(hash, 31) + character.charCodeAt(0)) | 0;
    for (const group of this.groups) {
      const length = ints[group[0] >> 2] === 0 ? 1 : group.length;
      for (let i = 0; i < length; i++) {
        hash = Math.imul(hash ^ ints[group[i] >> 2], 0x9e3779b1) + 1;
        hash ^= hash >>> 15;
      }
    }
    return hash;
  }

  isFresh(): boolean {
    const { host, registers, fingerprints, records } = this.context;
    if (this.splits ? this.reader.instances().some(({ old }) => old.length > 0) : host.memory.read(registers.old) !== 0)
      return false;
    for (const { id } of fingerprints.passing) if (host.memory.read(records[id].count) !== 0) return false;
    return true;
  }

  private get splits(): boolean {
    return this.context.hooks.drawAndSplit !== undefined;
  }

  private words(): number[] {
    const { ints } = this.context.host.memory;
    return this.addresses((address) => ints[address >> 2]).map((address) => ints[address >> 2]);
  }

  /** Those that count, in a state whose words are given by their address, or their place among those that count. */
  private addresses(wordAt: (address: number, place: number) => number): number[] {
    const found: number[] = [];
    for (const group of this.groups)
      for (const address of wordAt(group[0], found.length) === 0 ? [group[0]] : group) found.push(address);
    return found;
  }
}
