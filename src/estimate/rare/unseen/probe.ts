// Looks for behaviour that a run would seldom meet. A survey forces its way into it, and the stand-in that comes of
// that says how often it is entered, and what it adds to each statistic.
import type { Model, Statistic } from '../../../../lang/model.js';
import { isLongRun } from '../../../../lang/walk.js';
import type { RandomStream } from '../../../engines/random/stream.js';
import { EVENTS, type SavedState, TIME } from '../../../engines/simulator.js';
import { stateText, type Work } from '../../sampling/monitor.js';
import { addTo } from '../../sampling/rows.js';
import { ratioOf } from '../../statistics/linearise.js';
import { norm } from '../../statistics/series.js';
import { timeoutsOf, visitsOf } from '../paths/ages.js';
import { Cell, Outcomes, UNFORCED } from '../stand-in/cell.js';
import { occupy } from '../stand-in/chain.js';
import { type Region, regionsOf } from '../stand-in/regions.js';
import { Survey } from '../stand-in/survey.js';
import { type Lens, Prober } from './prober.js';
import { columnsFor, endOf, plain, type Shift, shiftOf } from './shifts.js';
import type { Suspects } from './suspects.js';

export interface Finding {
  /** Entries for each unit of time, or for measures from the start, for each run. */
  readonly rate: number;
  /** The mean time, or number of runs, before an entry, and the mean time from then until it is left. */
  readonly wait: number;
  readonly stay: number;
  readonly shifts: ReadonlyMap<Statistic, Shift>;
  /** The id of the prefix or `prob` that leads there, and a state that is typical of it. */
  door(): number | undefined;
  state(): string;
  /** For a region that takes nearly all the time: the values of a run within it, with their standard errors. */
  readonly settled?: ReadonlyMap<Statistic, { readonly value: number; readonly error: number }>;
}

export interface Depth {
  /** About the samples that a survey may take. */
  readonly samples: number;
  /** The share of those that it takes again in cells which it knows. The whole number decides how far it reaches. */
  readonly repeats: number;
  /** About the clocks that those samples may read in all, so that large states get fewer of them. */
  readonly readings?: number;
  /** The most paths that are followed from a cell at its edge, and the most events of one. */
  readonly paths: number;
  readonly patience: number;
  /** Whether regions that take nearly all the time are simulated. */
  readonly settles: boolean;
}

/** A region that a run is expected to enter so often shows in its variance. */
export const ENOUGH_ENTRIES = 30;

const LOOKS = 256;
const MOST_LENSES = 3;
const MOST_SURVEYS_FROM_START = 4;
const LEAST_CELLS = 64;
const MOST_CELLS = 4000;
const CUTOFF = 1e-100;
const EDGE_CELLS = 4;
/** A region whose stays are said to take more events is checked by so many real paths. */
const LONG_STAY = 256;
const CHECKED_PATHS = 5;
/** Those paths are looked at so often, as ordinary running may be a short part of a cycle. */
const CHECK_STRIDE = 8;
/** The engine sets so many clocks in the time that it takes to read one from outside. */
const SETTINGS_PER_READING = 16;
const BATCHES = 16;

export class Probe {
  private readonly prober: Prober;
  private readonly longRun: boolean;

  /** `length` is that of the run to be judged: its simulated time, or its number of runs. */
  constructor(
    model: Model,
    private readonly statistics: readonly Statistic[],
    private readonly suspects: Suspects,
    private readonly length: number,
    /** Those of one turn of the model's schedule, or 0. A path may need so many to be back in the states first seen. */
    private readonly periodEvents: number,
  ) {
    this.prober = new Prober(model, statistics.map(plain));
    this.longRun = isLongRun(statistics[0]);
  }

  get isMarkovian(): boolean {
    return this.prober.instruments.markovian;
  }

  *findings(depth: Depth, stream: RandomStream): Work<Finding[]> {
    const { prober } = this;
    const { probeSet } = prober.instruments;
    prober.instruments.begin(stream);
    const groups = new Map<number, Statistic[]>();
    for (const statistic of this.statistics) {
      const { goal } = endOf(statistic);
      const place = goal ? probeSet.goal(goal) : -1;
      groups.set(place, [...(groups.get(place) ?? []), statistic]);
    }
    const findings: Finding[] = [];
    for (const [goal, group] of [...groups].slice(0, MOST_SURVEYS_FROM_START)) {
      prober.goal = goal;
      prober.horizon = group.reduce((most, statistic) => Math.max(most, endOf(statistic).horizon), 0);
      const { lenses, states } = yield* this.scout();
      for (const lens of lenses) {
        prober.lens = lens;
        findings.push(
          ...(yield* this.look(group, states, {
            ...depth,
            samples: depth.samples / lenses.length,
            readings: depth.readings && depth.readings / lenses.length,
          })),
        );
      }
    }
    return findings;
  }

  /** Some states of ordinary running, and the lenses that suit what changes in it. */
  private *scout(): Work<{ lenses: Lens[]; states: SavedState[] }> {
    const { prober, suspects } = this;
    const { instruments, names } = prober;
    const { simulator, delays } = instruments;
    const before = visitsOf(simulator);
    const stride = Math.max(3, delays.size >> 2) | 1;
    const states: SavedState[] = [];
    const changing = new Set<number>();
    prober.lens = { features: [], novel: new Set(), timeouts: [] };
    prober.open();
    if (this.longRun) prober.advance(LOOKS * stride, Infinity);
    const usual = names.map((_, place) => prober.feature(place));
    for (let look = 0; look < LOOKS; look++) {
      if (prober.ended) prober.open();
      if (prober.ended) continue;
      if (look % 4 === 0) states.push(simulator.save());
      for (const [place, value] of usual.entries()) if (prober.feature(place) !== value) changing.add(place);
      prober.advance(1 + Math.floor(2 * stride * instruments.stream.uniform()), prober.limit());
      if (instruments.due()) yield;
    }
    const offers = visitsOf(simulator);
    const isNovel = (prefix: number): boolean => (offers.get(prefix)?.[0] ?? 0) - (before.get(prefix)?.[0] ?? 0) < 4;
    const common = { novel: new Set([...delays.keys()].filter(isNovel)), timeouts: timeoutsOf(instruments, before) };
    const constant = [...names.keys()].filter((place) => !changing.has(place));
    const fast = [...changing].filter((place) => suspects.parameters.has(names[place])).slice(0, MOST_LENSES);
    const hasUnnamed = [...suspects.parameters].some((name) => !names.includes(name));
    const parameters = [...changing].filter((place) => !names[place].startsWith('count('));
    if (suspects.scarce ? fast.length === 0 || parameters.length > 1 : fast.length === 0 && hasUnnamed)
      fast.push(names.length);
    return { lenses: fast.map((place) => ({ ...common, features: [...constant, place] })), states };
  }

  private *look(group: readonly Statistic[], states: readonly SavedState[], depth: Depth): Work<Finding[]> {
    const { prober, suspects, longRun } = this;
    const { simulator, probeSet, markovian } = prober.instruments;
    const survey = new Survey(prober, false);
    const usual = new Map<number, SavedState[]>();
    for (const state of states) {
      simulator.restore(state);
      usual.set(prober.cell(), [...(usual.get(prober.cell()) ?? []), state]);
    }
    const [home] = [...usual].sort((a, b) => b[1].length - a[1].length);
    if (!longRun) survey.startAtOrigin();
    else if (home) survey.startAtHome(home[0], home[1], 1);
    else return [];

    const killing = prober.horizon < Infinity ? Math.min(1e100, 1 / prober.horizon) : 0;
    const affordable = (clocks: number): number =>
      Math.min(depth.samples, (depth.readings ?? Infinity) / Math.max(1, clocks));
    const cells = Math.min(
      MOST_CELLS,
      Math.max(LEAST_CELLS, affordable(simulator.clocks().length) / 16, Math.min(400, suspects.farthest + 16)),
    );
    yield* survey.sweep(() => (markovian ? 1 : 2), CUTOFF, cells);
    let times = occupy(survey, killing);
    const samples = depth.repeats * affordable(survey.readings / Math.max(1, survey.steps));
    const sweeps = Math.min(16, Math.max(markovian ? 0 : 1, Math.floor(samples / times.size / 4)));
    for (let sweep = 0; sweep < sweeps; sweep++) {
      yield* survey.sweep((size) => Math.min(32, Math.ceil(samples / size / sweeps)), CUTOFF, cells);
      times = occupy(survey, killing);
      if (survey.readings > depth.repeats * (depth.readings ?? Infinity)) break;
    }
    const timeOf = (cells: Iterable<number>): number => (longRun ? [...cells].reduce((sum, x) => sum + x, 0) : 1);
    const paths = this.length / timeOf(times.values());
    const edge = [...survey.cells.values()]
      .filter(({ samples, visits }) => samples === 0 && visits > CUTOFF && visits * paths < ENOUGH_ENTRIES)
      .sort((a, b) => b.visits - a.visits)
      .slice(0, EDGE_CELLS);
    const ordinary = new Map([...times.keys()].filter(({ key }) => usual.has(key)).map((cell) => [cell.key, cell]));
    for (const cell of edge) yield* this.followFrom(cell, ordinary, depth);
    if (edge.length > 0) times = occupy(survey, killing);

    const findings: Finding[] = [];
    const stays = new Map<Cell, number>();
    const settled = new Map<Cell, Finding['settled']>();
    for (const region of regionsOf(times, survey.sources.keys())) {
      const { entries, inside, outside, door, heart } = region;
      const rate = entries / timeOf([inside[TIME], outside[TIME]]);
      if (!(rate * this.length < 4 * ENOUGH_ENTRIES)) continue;
      const claimed = inside[EVENTS] / entries;
      if (longRun && claimed > LONG_STAY) {
        if (!stays.has(heart)) stays.set(heart, yield* this.stayFrom(heart, ordinary, depth));
        // Few samples can make a trap of cells that real paths leave at once.
        if (8 * (stays.get(heart) as number) < claimed) continue;
      }
      const dominates = longRun && depth.settles && inside[TIME] > 100 * outside[TIME];
      if (dominates && !settled.has(heart))
        settled.set(heart, yield* this.settle(group, region, ordinary, depth.patience));
      const shifts = new Map(group.map((each) => [each, shiftOf(probeSet, each, region, prober.horizon)]));
      const state = (): string => {
        simulator.restore(heart.entries[0].state);
        return stateText(simulator.snapshot().parts) || 'stop';
      };
      const [wait, stay] = [timeOf([outside[TIME]]) / entries, inside[TIME] / entries];
      findings.push({ rate, wait, stay, shifts, door, state, settled: dominates ? settled.get(heart) : undefined });
    }
    return findings;
  }

  /**
   * Makes a cell at the edge of the survey stand for all that happens until a path is back in ordinary running. If one
   * does not come back, the cell is a trap. A path is looked at at least once in `stride` events.
   */
  private *followFrom(
    cell: Cell,
    ordinary: ReadonlyMap<number, Cell>,
    depth: Depth,
    stride: number = 2 ** 14,
  ): Work<void> {
    const { prober } = this;
    const { instruments } = prober;
    const { totals } = instruments.simulator;
    const outcomes = new Outcomes();
    for (; cell.samples < depth.paths && cell.sums[EVENTS] < depth.patience; outcomes.count++) {
      instruments.resume(cell.entries[cell.samples++ % cell.entries.length].state);
      for (let [events, isOver] = [0, false]; !isOver; events += totals[EVENTS]) {
        const left = Math.max(0, prober.horizon - instruments.simulator.now);
        prober.advance(Math.min(stride, 1 + Math.floor(events / 8)), left);
        for (let i = 0; i < totals.length; i++) cell.sums[i] += totals[i];
        if (events >= depth.patience || (prober.ended && this.longRun)) return;
        const next = prober.ended ? undefined : ordinary.get(prober.cell());
        if (next) outcomes.next.set(next, (outcomes.next.get(next) ?? 0) + 1);
        isOver = prober.ended || next !== undefined;
        if (instruments.due()) yield;
      }
    }
    cell.causes.set(UNFORCED, outcomes);
  }

  /** The mean events from a cell until paths are back in ordinary running. */
  private *stayFrom({ key, sums, entries }: Cell, ordinary: ReadonlyMap<number, Cell>, depth: Depth): Work<number> {
    const copy = new Cell(key, false, sums.length);
    copy.entries.push(...entries);
    const { simulator } = this.prober.instruments;
    simulator.restore(entries[0].state);
    // Here clocks that share a speed are kept singly, so an event may have to set them all.
    const affordable = (SETTINGS_PER_READING * (depth.readings ?? Infinity)) / Math.max(1, simulator.clocks().length);
    yield* this.followFrom(
      copy,
      ordinary,
      {
        ...depth,
        paths: CHECKED_PATHS,
        patience: Math.max(Math.min(2 ** 16, 4 * depth.patience, affordable), 3 * this.periodEvents),
      },
      CHECK_STRIDE,
    );
    return copy.causes.size > 0 ? copy.sums[EVENTS] / copy.samples : Infinity;
  }

  /** Undefined if the path does not stay. */
  private *settle(
    group: readonly Statistic[],
    { heart }: Region,
    ordinary: ReadonlyMap<number, Cell>,
    events: number,
  ): Work<Finding['settled']> {
    const { instruments } = this.prober;
    const { simulator, probeSet } = instruments;
    const rows: number[][] = [];
    instruments.resume(heart.entries[0].state);
    // The first half is a warm-up.
    for (let batch = 0; batch < 2 * BATCHES; batch++) {
      const row = new Array<number>(simulator.totals.length).fill(0);
      const add = (): void => void addTo(row, [...simulator.totals]);
      if ((yield* instruments.run(Math.ceil(events / BATCHES / 2), add)) !== 'events') return undefined;
      if (ordinary.has(this.prober.cell())) return undefined;
      if (batch >= BATCHES) rows.push(row);
    }
    const means = group.filter((statistic) => !('threshold' in statistic || 'probability' in statistic));
    return new Map(
      means.map((statistic) => {
        const { value, influence } = ratioOf(rows, ...columnsFor(probeSet, statistic));
        return [statistic, { value, error: norm(influence) }];
      }),
    );
  }
}
