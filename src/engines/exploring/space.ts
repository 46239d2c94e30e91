// The states found so far. One is loaded into the program's records, and its successors are drafted from what a step
// changes there.
import type { Gsmp } from '../../../semantics/gsmp/gsmp.js';
import { type Instance, instantiate } from '../codegen/instantiate.js';
import type { Field, Memory } from '../codegen/memory.js';
import type { Pool } from '../compiled/structures/pool.js';
import { StateStore } from '../state-store.js';
import { Census } from './census.js';
import type { Sources } from './choices.js';
import { FIRST_NEW } from './groups.js';
import { Holding, Loaded, tiedLocations } from './holdings.js';
import { ExploringProgram, type Exported } from './program.js';
import { locationsIn, type Stage, stagesOf } from './start.js';
import { type Symmetry, sortDraft, symmetriesOf } from './symmetry.js';
import { type Thread, Threads } from './threads.js';

/** After the solver's slot comes the next stage of the start, which is 0 once that is over. */
export const STAGE_SLOT = 1;

export class StateSpace {
  readonly program: ExploringProgram;
  readonly code: Instance<Exported>;
  readonly memory: Memory;
  readonly store: StateStore;
  readonly loaded: Loaded = new Loaded();
  readonly threads: Threads;
  readonly census: Census;
  readonly stages: readonly Stage[];
  readonly symmetries: readonly Symmetry[];
  /** The loaded state's first slots. */
  readonly values: Float64Array;
  private state: number = -1;
  private isOffered: boolean = false;
  /** For each symmetry, the stages of the start at which one of its operands is half started. */
  private readonly unsorted: readonly Set<number>[];
  /** The records that the present step has had to allocate. */
  private readonly allocated: [Pool, number][] = [];
  /** Places among the memory's ints. */
  private readonly at: Readonly<Record<'journal' | 'changed' | 'loaded', number>>;

  constructor(
    readonly gsmp: Gsmp,
    sources: Sources,
  ) {
    const [tied, { pieces, stages }] = [tiedLocations(gsmp), stagesOf(gsmp.start)];
    const isFixed = gsmp.locations.map((location) => !tied.has(location) && !gsmp.many.has(location));
    const program = new ExploringProgram(gsmp, sources, pieces, ({ id }) => isFixed[id]);
    const { host, registers, records } = program.context;
    const tags = new Map(program.timed.map((offer, i) => [offer, i]));
    const holdings = gsmp.locations.map((location) => new Holding(location, program, tags));
    [this.program, this.memory, this.stages] = [program, host.memory, stages];
    this.threads = new Threads(
      gsmp,
      holdings.filter((_, id) => isFixed[id]),
      STAGE_SLOT + 1,
      host.plan.stateEnd,
    );
    this.store = new StateStore(this.threads.end);
    this.values = new Float64Array(this.threads.end);
    this.census = new Census(
      program,
      holdings,
      gsmp.locations.map((location) => tied.has(location)),
      this.store,
    );
    this.symmetries = symmetriesOf(gsmp, this.threads);
    const started =
      stages.length < 2
        ? []
        : stages.map(({ piece }) =>
            locationsIn(pieces[piece].entry).map((location) => this.threads.threadOf.get(location)),
          );
    this.unsorted = this.symmetries.map((blocks) => new Set(blocks.flatMap((slots) => halfStarted(slots, started))));
    this.at = {
      journal: (program.holder + program.journal.data.offset) >> 2,
      loaded: (program.holder + program.loaded.data.offset) >> 2,
      changed: (program.holder + program.changed.data.offset) >> 2,
    };

    this.code = instantiate<Exported>(program.exports, host.plan, host.memory);
    for (const [address, value] of host.initial) host.memory.ints[address >> 2] = value;
    host.memory.write(host.top, host.plan.end);
    for (const register of [registers.unique, registers.turn]) host.memory.write(register, FIRST_NEW);
    for (const { pool } of records) if (pool) pool.onAllocation = (record) => this.allocated.push([pool, record]);
  }

  get bytes(): number {
    return this.store.bytes + this.census.bytes + this.memory.read(this.program.context.host.top);
  }

  load(state: number): void {
    const { loaded, memory, code } = this;
    if (this.isOffered) code.withdraw();
    for (let i = 0; i < loaded.count; i++) {
      const { location, records } = loaded.holdings[i];
      for (let k = 0; k < location.parts.length; k++)
        this.program.instances.parts.fields.get(location.parts[k])?.members.clearNow(loaded.records[i], memory);
      if (records.pool) records.pool.releaseNow(loaded.records[i]);
      else memory.ints[records.address >> 2] = 0;
    }
    loaded.count = 0;
    this.state = state;
    this.isOffered = false;
    this.store.read(state, this.values);
    this.threads.load(this.values, memory, loaded);
    this.census.load(state, loaded);
    if (this.allocated.length > 0) this.allocated.length = 0;
  }

  /** Whether the instance is the same in every state, but for its clocks. */
  isConstant({ location, names }: Holding): boolean {
    const loops = location.events.every(({ next }) => next.kind === 'enter' && next.location === location);
    return loops && names.length === 0 && this.threads.threadOf.get(location)?.holdings.length === 1;
  }

  /** Puts the loaded instances' events on offer, and finds their partners. */
  offer(): void {
    const { loaded, code, memory, at } = this;
    if (this.isOffered) return;
    this.isOffered = true;
    while (memory.ints[at.loaded + 2] < loaded.count) this.program.context.host.growVector(at.loaded << 2, 8);
    const { ints } = memory;
    ints[at.loaded + 1] = loaded.count;
    for (let i = 0, entry = ints[at.loaded] >> 2; i < loaded.count; i++) {
      ints[entry++] = loaded.holdings[i].location.id;
      ints[entry++] = loaded.records[i];
    }
    code.offer();
  }

  /** Drafts the state that the last step has led to. `stage` is that of the start. */
  draftStep(stage: number = 0): void {
    const { memory, store, threads, at } = this;
    const { ints } = memory;
    this.begin();
    for (let entry = ints[at.journal] >> 2, end = entry + 4 * ints[at.journal + 1]; entry < end; entry += 4)
      threads.draft(ints[entry], memory, store);
    threads.finish(memory, store);
    if (ints[at.changed + 1] > 0)
      this.census.draft(ints.subarray(ints[at.changed] >> 2, (ints[at.changed] >> 2) + ints[at.changed + 1]));
    if (stage !== this.values[STAGE_SLOT]) store.put(STAGE_SLOT, stage);
    this.sort(stage);
  }

  takeStepBack(): void {
    const { ints, reals } = this.memory;
    const first = ints[this.at.journal] >> 2;
    for (let entry = first + 4 * (ints[this.at.journal + 1] - 1); entry >= first; entry -= 4) {
      if (ints[entry + 1] === 0) ints[ints[entry] >> 2] = reals[(entry >> 1) + 1];
      else reals[ints[entry] >> 3] = reals[(entry >> 1) + 1];
    }
    ints[this.at.journal + 1] = 0;
    if (this.allocated.length > 0) for (const [pool, record] of this.allocated.splice(0)) pool.releaseNow(record);
  }

  /** Drafts the state in which some fields of a loaded instance have other values, in `copies` of its copies. */
  draftChange(instance: number, changes: readonly (readonly [Field, number])[], copies: number): void {
    const { memory, store, threads, loaded } = this;
    const [{ location }, record] = [loaded.holdings[instance], loaded.records[instance]];
    const places = changes.map(([{ offset }]) => (record + offset) >> 3);
    const before = places.map((place) => memory.reals[place]);
    for (const [i, place] of places.entries()) memory.reals[place] = changes[i][1];
    this.begin();
    if (threads.threadOf.has(location)) for (const place of places) threads.draft(place << 3, memory, store);
    else this.census.draft([~location.id, record, location.id, record], copies);
    this.sort(0);
    for (const [i, place] of places.entries()) memory.reals[place] = before[i];
  }

  private begin(): void {
    if (this.state < 0) this.store.beginEmpty();
    else this.store.begin(this.state);
  }

  private sort(stage: number): void {
    for (let k = 0; k < this.symmetries.length; k++)
      if (stage === 0 || !this.unsorted[k].has(stage)) sortDraft(this.store, this.symmetries[k]);
  }
}

/** The stages before which some of the slots have been filled, and from which others will be. */
function halfStarted(slots: readonly number[], started: readonly (readonly (Thread | undefined)[])[]): number[] {
  const filling = [...started.keys()].filter((stage) =>
    started[stage].some((thread) => thread && slots.includes(thread.first)),
  );
  return Array.from({ length: (filling.at(-1) ?? 0) - (filling[0] ?? 0) }, (_, i) => filling[0] + 1 + i);
}
