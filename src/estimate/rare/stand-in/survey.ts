// Learns a Markov chain that stands in for the model. It keeps some states of each cell and makes single steps from
// them, with each clock in turn forced to run out first; so a step that happens once in 1e9 is seen at once.
import { EVENTS, type RunningClock, type SavedState, TIME } from '../../../engines/simulator.js';
import type { Work } from '../../sampling/monitor.js';
import { dueIn, type Hazard, hasten, hazardOf } from '../paths/hazards.js';
import type { Stepper, Tag } from '../paths/walker.js';
import { branchKey, Cell, type Entry, Outcomes, UNFORCED } from './cell.js';

/** The key of the cell before the first instant. */
export const ORIGIN = -1;
/** The first instant takes no time, but the chain needs a rate. */
const INSTANT = 1e-30;
/** Of a cell, while there are few cells, and after. */
const MANY_ENTRIES = 16;
const FEW_ENTRIES = 3;
const FEW_CELLS = 256;
/**
 * New cells are first reached by the most hurried paths, in which general clocks are about to run out. So each is
 * sampled several times as the survey passes, and meanwhile takes in states that come to it by slower ways.
 */
const FIRST_TURNS = 3;
/** To restore and save so much of a state costs about one unit of the instruments' work. */
const BYTES_PER_WORK = 256;
const LEAST_CHANCE = 0.15;
/** Branches with less chance are taken apart from the others. */
export const RARE_BRANCH = 0.02;

interface Forcible {
  clock: RunningClock;
  hazard: Hazard;
  /** Of the clock picked, and of all the clocks of its prefix. */
  amount: number;
  total: number;
}

function outcomesIn(map: Map<number, Outcomes>, key: number): Outcomes {
  const outcomes = map.get(key) ?? new Outcomes();
  map.set(key, outcomes);
  return outcomes;
}

/** The chance that no forcible clock runs out within this time. */
function survivalOf(clocks: readonly RunningClock[], time: number): number {
  let hazard = 0;
  for (const { law, age, speed } of clocks) hazard += speed > 0 ? (hazardOf(law)?.over(age, time * speed) ?? 0) : 0;
  return Math.exp(-hazard);
}

export class Survey {
  readonly cells: Map<number, Cell> = new Map();
  /** Where paths start, with the share of each. */
  readonly sources: Map<Cell, number> = new Map();
  /** The steps made so far. */
  steps: number = 0;
  /** The clocks that were running at those steps, in all. */
  readings: number = 0;
  /** For each column of the totals, whether it grows with time and not by events. */
  private readonly timed: readonly boolean[];
  /** The number of cells without a tag, and with one. */
  private readonly sizes: number[] = [0, 0];
  private likelihood: number = 1;
  private wanted: number = -1;
  private readonly met: Set<number> = new Set();

  /** `scoresByTime` if a step's score is an integral. */
  constructor(
    private readonly stepper: Stepper,
    private readonly scoresByTime: boolean,
  ) {
    const { integrals, counts, passages, width } = stepper.instruments.probeSet.columns;
    this.timed = Array.from(
      { length: width },
      (_, i) => i === TIME || (i >= integrals && i < counts) || (i >= passages && (i - passages) % 2 === 0),
    );
  }

  cellAt(key: number, tagged: boolean = false): Cell {
    let cell = this.cells.get(key);
    if (cell === undefined) {
      cell = new Cell(key, tagged, this.timed.length);
      this.cells.set(key, cell);
      this.sizes[+tagged]++;
    }
    return cell;
  }

  /** Paths start before the first instant. */
  startAtOrigin(): void {
    const origin = this.cellAt(ORIGIN);
    origin.visits = 1;
    this.sources.set(origin, 1);
  }

  /** Paths start in these states, and end when they come back to the cell. */
  startAtHome(key: number, states: readonly SavedState[], share: number): void {
    const cell = this.cellAt(key);
    [cell.home, cell.visits] = [true, share];
    cell.entries.push(...states.map((state) => ({ state })));
    this.sources.set(cell, share);
  }

  /**
   * Samples each cell that has at least `cutoff` visits, those that it finds on the way too, until `mostCells` have
   * been sampled. False if that was the case. `samplesFor` gives the samples of a cell among so many. Without
   * `revisits`, it passes over the cells that it knows.
   */
  *sweep(
    samplesFor: (cells: number) => number,
    cutoff: number,
    mostCells: number,
    revisits: boolean = true,
  ): Work<boolean> {
    const { instruments } = this.stepper;
    // The cells without a tag are few, and every path comes through them, so they have samples of their own.
    const samples = this.sizes.map((size) => samplesFor(Math.max(1, size)));
    let sampled = [...this.cells.values()].filter((cell) => cell.samples > 0).length;
    const hook = (prob: number, chances: readonly number[]): number => this.branch(prob, chances);
    let complete = true;
    const turns = instruments.markovian ? 1 : FIRST_TURNS;
    // A cell may pass the cutoff after its turn.
    for (let [again, first] = [true, revisits]; again; first = false) {
      again = false;
      for (const cell of turns > 1 ? [...this.cells.values()] : this.cells.values()) {
        const isNew = cell.samples === 0;
        if (isNew ? !(cell.visits >= cutoff) : !first && cell.turns >= turns) continue;
        if (isNew && sampled >= mostCells) {
          complete = false;
          continue;
        }
        if (isNew) sampled++;
        if (cell.turns < turns) cell.fade(1 / 4);
        const count = samples[+cell.tagged] * (this.sources.has(cell) ? 4 : 1);
        // From now until its next turn the cell is offered a whole round of entries, which should outweigh the old.
        const entries = [...cell.entries];
        [again, cell.offered] = [true, cell.visits / 4];
        instruments.branch = hook;
        for (let i = 0; i < count; i++) this.sample(cell, entries, cell.visits / count);
        instruments.branch = undefined;
        cell.turns++;
        if (instruments.due()) yield;
      }
    }
    return complete;
  }

  /** `flow` is how many visits the sample stands for. */
  private sample(cell: Cell, entries: readonly Entry[], flow: number): void {
    const { stepper } = this;
    const { instruments } = stepper;
    const { simulator, stream } = instruments;
    cell.samples++;
    if (cell.key === ORIGIN) {
      cell.sums[TIME] += INSTANT;
      this.follow(cell, UNFORCED, 1, flow, () => stepper.open());
      return;
    }
    const { state, tag } = entries[Math.floor(stream.uniform() * entries.length)];
    instruments.resume(state);
    const drawn = simulator.save();
    const clocks = simulator.clocks();
    stepper.tag = tag;
    const limit = stepper.limit();
    // The step ends at `fixed` unless a forcible clock runs out before.
    let [fixed, dwell] = [limit, limit];
    for (const clock of clocks) {
      dwell = Math.min(dwell, dueIn(clock));
      if (dueIn(clock) < fixed && hazardOf(clock.law) === null) [fixed, cell.unforced] = [dueIn(clock), clock.prefix];
    }
    const forcibles = this.forciblesAmong(clocks, dwell);
    const step = (length: number, prepare?: () => void): void => {
      simulator.restore(drawn);
      instruments.work += drawn.bytes / BYTES_PER_WORK;
      prepare?.();
      stepper.tag = tag;
      // A clock may run out with no move, so the step is cut off just after it. A state with no clock lasts for ever.
      stepper.step(length === Infinity ? 1 : Math.min(limit, length * (1 + 1e-9) + 1e-14 * simulator.now));
    };
    step(dwell);
    this.steps++;
    this.readings += clocks.length;
    const { totals } = simulator;
    for (let i = 0; i < totals.length; i++) if (this.timed[i]) cell.sums[i] += totals[i];
    if (this.scoresByTime) cell.score += stepper.score;
    const survival = fixed < Infinity ? survivalOf(clocks, fixed) : 0;
    const holdBack = (): void => {
      for (const clock of clocks) if (hazardOf(clock.law)) clock.setLeft(clock.left + 1.001 * fixed * clock.speed);
    };
    if (survival > 1e-200) this.follow(cell, UNFORCED, survival, flow, () => step(fixed, holdBack));
    for (const [prefix, { clock, hazard, amount, total }] of forcibles) {
      const force = (): void => hasten(clock, hazard, amount * stream.uniform(), dwell);
      this.follow(cell, prefix, total, flow, () => step(dwell, force));
    }
  }

  /** One clock for each prefix. The hazard that it gathers in the stay is the expected number of times it runs out. */
  private forciblesAmong(clocks: readonly RunningClock[], dwell: number): Map<number, Forcible> {
    const forcibles = new Map<number, Forcible>();
    for (const clock of dwell < Infinity ? clocks : []) {
      const { prefix, law, age, speed } = clock;
      const hazard = speed > 0 ? hazardOf(law) : null;
      const amount = hazard?.over(age, dwell * speed) ?? 0;
      if (hazard === null || !(amount > 0 && amount < Infinity)) continue;
      const kept = forcibles.get(prefix);
      const total = amount + (kept?.total ?? 0);
      if (this.stepper.instruments.stream.uniform() * total < amount || !kept)
        forcibles.set(prefix, { clock, hazard, amount, total });
      else kept.total = total;
    }
    return forcibles;
  }

  /** Makes a step with only the common branches, and again for each rare branch that it met. */
  private follow(cell: Cell, cause: number, count: number, flow: number, step: () => void): void {
    const outcomes = outcomesIn(cell.causes, cause);
    this.met.clear();
    [this.wanted, this.likelihood] = [-1, 1];
    step();
    this.record(cell, [outcomes], count * this.likelihood, flow);
    for (const key of [...this.met]) {
      [this.wanted, this.likelihood] = [key, 1];
      step();
      if (this.wanted < 0) this.record(cell, [outcomes, outcomesIn(cell.branches, key)], count * this.likelihood, flow);
    }
    this.wanted = -1;
  }

  private branch(prob: number, chances: readonly number[]): number {
    let [common, isRare] = [0, false];
    for (let i = 0; i < chances.length; i++) {
      if (chances[i] >= RARE_BRANCH) common += chances[i];
      else if (chances[i] > 0 && this.wanted === branchKey(prob, i)) {
        [this.wanted, this.likelihood] = [-1, this.likelihood * chances[i]];
        return i;
      } else isRare ||= chances[i] > 0;
    }
    if (!isRare || common < 0.5) return -1;
    this.likelihood *= common;
    let [left, pick] = [this.stepper.instruments.stream.uniform() * common, 0];
    for (let i = 0; i < chances.length; i++) {
      if (chances[i] >= RARE_BRANCH && left >= 0) [left, pick] = [left - chances[i], i];
      else if (chances[i] > 0 && chances[i] < RARE_BRANCH) this.met.add(branchKey(prob, i));
    }
    return pick;
  }

  private record(cell: Cell, records: readonly Outcomes[], count: number, flow: number): void {
    const { stepper } = this;
    const { totals } = stepper.instruments.simulator;
    this.steps++;
    for (let i = EVENTS; i < totals.length; i++) if (!this.timed[i]) cell.sums[i] += count * totals[i];
    const next = stepper.ended ? undefined : this.enter(stepper.tag, count * flow);
    const opened = stepper.opened.map((tag) => this.enter(tag, count * flow));
    for (const outcomes of records) {
      outcomes.count += count;
      if (!this.scoresByTime) outcomes.score += count * stepper.score;
      if (next) outcomes.next.set(next, (outcomes.next.get(next) ?? 0) + count);
      for (const each of opened) outcomes.opened.set(each, (outcomes.opened.get(each) ?? 0) + count);
    }
  }

  /** Offers the present state to its cell, which keeps each in proportion to its flow. */
  private enter(tag: Tag | undefined, flow: number): Cell {
    const { simulator, stream } = this.stepper.instruments;
    const cell = this.cellAt(this.stepper.cell(tag), tag !== undefined);
    if (cell.home) return cell;
    cell.offered += flow;
    if (cell.samples === 0) cell.visits = Math.max(cell.visits, cell.offered);
    const isYoung = cell.turns > 0 && cell.turns < FIRST_TURNS && !this.stepper.instruments.markovian;
    const chance = Math.max(flow / cell.offered || 0, isYoung ? LEAST_CHANCE : 0);
    let entry: Entry | undefined;
    const { markovian } = this.stepper.instruments;
    for (let i = 0; i < (markovian || this.sizes[+cell.tagged] > FEW_CELLS ? FEW_ENTRIES : MANY_ENTRIES); i++) {
      if (i < cell.entries.length && stream.uniform() >= chance) continue;
      entry ??= { state: simulator.save(), tag };
      cell.entries[i] = entry;
    }
    return cell;
  }
}
