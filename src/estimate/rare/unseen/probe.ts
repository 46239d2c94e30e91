// Looks for behaviour that a run would seldom meet. A survey forces its way into it, and the stand-in that comes of
// that says how often it is entered, and what it adds to each statistic.
import { sumOf } from '../../../../lang/collections.js';
import type { Model, Statistic } from '../../../../lang/model.js';
import { isLongRun } from '../../../../lang/walk.js';
import type { RandomStream } from '../../../engines/random/stream.js';
import { EVENTS, type SavedState, TIME, type Visits } from '../../../engines/simulator.js';
import { stateText, type Work } from '../../sampling/monitor.js';
import { timeoutsOf, visitsOf } from '../paths/ages.js';
import type { Cell } from '../stand-in/cell.js';
import { occupy } from '../stand-in/chain.js';
import { regionsOf } from '../stand-in/regions.js';
import { Survey } from '../stand-in/survey.js';
import type { Depth } from './depth.js';
import { type Lens, Prober } from './prober.js';
import { type Absences, ReturnPaths, type Settled } from './return-paths.js';
import { endOf, plain, type Shift, shiftOf } from './shifts.js';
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
  readonly settled?: Settled;
}

/** A region that a run is expected to enter so often shows in its variance. */
export const ENOUGH_ENTRIES = 30;

const LOOKS = 256;
const MOST_LENSES = 3;
const MOST_SURVEYS_FROM_START = 4;
const LEAST_CELLS = 64;
const MOST_CELLS = 4000;
/** A survey goes past so many cells, to a number in the text, only where a step reads few clocks. */
const NEAR_CELLS = 400;
const FEW_CLOCKS = 8;
const LEAST_REPEATS = 256;
const SAMPLES_PER_CELL = 16;
const CUTOFF = 1e-100;
const EDGE_CELLS = 4;
/** A region whose stays are said to take more events is checked by real paths. */
const LONG_STAY = 256;

export class Probe {
  /**
   * Where a survey ended short of some number in the text, all that it did not reach may lie beyond. This is then how
   * often a run gets so far, for each unit of time or each run.
   */
  beyond: number = Infinity;
  private readonly prober: Prober;
  private readonly longRun: boolean;
  private readonly paths: ReturnPaths;

  /** `length` is that of the run to be judged: its simulated time, or its number of runs. */
  constructor(
    model: Model,
    private readonly statistics: readonly Statistic[],
    private readonly suspects: Suspects,
    private readonly length: number,
    absences: Absences,
  ) {
    this.prober = new Prober(model, statistics.map(plain));
    this.longRun = isLongRun(statistics[0]);
    this.paths = new ReturnPaths(this.prober, this.longRun, absences);
  }

  get isMarkovian(): boolean {
    return this.prober.instruments.markovian;
  }

  visits(): Visits | undefined {
    return this.prober.instruments.simulator.visits?.();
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
            readings: depth.readings / lenses.length,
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
    const histories = names.map((): number[] => []);
    for (let look = 0; look < LOOKS; look++) {
      if (prober.ended) prober.open();
      if (prober.ended) continue;
      if (look % 4 === 0) states.push(simulator.save());
      for (let place = 0; place < usual.length; place++) {
        const value = prober.feature(place);
        histories[place].push(value);
        if (value !== usual[place]) changing.add(place);
      }
      prober.advance(1 + Math.floor(2 * stride * instruments.stream.uniform()), prober.limit());
      if (instruments.due()) yield;
    }
    const offers = visitsOf(simulator);
    const isNovel = (prefix: number): boolean => (offers.get(prefix)?.[0] ?? 0) - (before.get(prefix)?.[0] ?? 0) < 4;
    const common = { novel: new Set([...delays.keys()].filter(isNovel)), timeouts: timeoutsOf(instruments, before) };
    const constant = [...names.keys()].filter((place) => !changing.has(place));
    const suspect = [...changing].filter((place) => suspects.parameters.has(names[place]));
    // Counters that move in step, as the number of a shift and its staff do, would give the same cells.
    const patternOf = (place: number): string => histories[place].map((value, _, all) => all.indexOf(value)).join();
    const fast = [...new Map(suspect.map((place) => [patternOf(place), place])).values()].slice(0, MOST_LENSES);
    const hasUnnamed = [...suspects.parameters].some((name) => !names.includes(name));
    const parameters = [...changing].filter((place) => !names[place].startsWith('count('));
    if (suspects.scarce ? fast.length === 0 || parameters.length > 1 : fast.length === 0 && hasUnnamed)
      fast.push(names.length);
    return { lenses: fast.map((place) => ({ ...common, features: [...constant, place] })), states };
  }

  private *look(group: readonly Statistic[], states: readonly SavedState[], depth: Depth): Work<Finding[]> {
    const { prober, longRun } = this;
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
    const cells = yield* this.extend(survey, depth, killing);
    let times = occupy(survey, killing);
    const clocks = Math.max(1, survey.readings / Math.max(1, survey.steps));
    const allowed = Math.min(depth.samples, depth.readings / clocks);
    const samples = Math.max(Math.min(allowed, LEAST_REPEATS), depth.repeats * allowed);
    const sweeps = Math.min(16, Math.max(markovian ? 0 : 1, Math.floor(samples / times.size / 4)));
    for (let sweep = 0; sweep < sweeps; sweep++) {
      yield* survey.sweep((size) => Math.min(32, Math.ceil(samples / size / sweeps)), CUTOFF, cells);
      times = occupy(survey, killing);
      if (survey.readings > depth.repeats * depth.readings) break;
    }
    const timeOf = (cells: Iterable<number>): number => (longRun ? [...cells].reduce((sum, x) => sum + x, 0) : 1);
    const paths = this.length / timeOf(times.values());
    const edge = [...survey.cells.values()]
      .filter(({ samples, visits }) => samples === 0 && visits > CUTOFF && visits * paths < ENOUGH_ENTRIES)
      .sort((a, b) => b.visits - a.visits)
      .slice(0, EDGE_CELLS);
    this.beyond = Math.min(this.beyond, this.visitsBeyond(survey) / timeOf(times.values()));
    const ordinary = new Map([...times.keys()].filter(({ key }) => usual.has(key)).map((cell) => [cell.key, cell]));
    for (const cell of edge) yield* this.paths.followFrom(cell, ordinary, depth);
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
        if (!stays.has(heart)) stays.set(heart, yield* this.paths.stayFrom(heart, ordinary, depth));
        // Few samples can make a trap of cells that real paths leave at once.
        if (8 * (stays.get(heart) as number) < claimed) continue;
      }
      const dominates = longRun && depth.settles && inside[TIME] > 100 * outside[TIME];
      if (dominates && !settled.has(heart))
        settled.set(heart, yield* this.paths.settle(group, region, ordinary, depth.patience));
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

  /** Takes the survey as far as the depth allows, and the numbers in the text ask. It gives the most cells to sample. */
  private *extend(survey: Survey, { samples, readings }: Depth, killing: number): Work<number> {
    const { farthest, isMereLimit } = this.suspects;
    const each = (): number => (this.isMarkovian ? 1 : 2);
    const reach = farthest < MOST_CELLS ? farthest + 16 : NEAR_CELLS;
    const least = Math.max(LEAST_CELLS, Math.min(NEAR_CELLS, reach));
    let cells = least;
    yield* survey.sweep(each, CUTOFF, cells);
    const goesFar = !isMereLimit && survey.readings < FEW_CLOCKS * survey.steps;
    const most = Math.min(MOST_CELLS, Math.max(least, samples / SAMPLES_PER_CELL, goesFar ? reach : 0));
    // A sweep counts only the direct ways to a new cell, so it may give up on one too soon.
    for (let known = 0; known < survey.cells.size && survey.cells.size < most; ) {
      known = survey.cells.size;
      // Twice the cells may each have twice the clocks, and will be sampled again.
      if (known >= least && !goesFar && 8 * survey.readings > readings) break;
      cells = Math.min(most, Math.max(least, 2 * known));
      occupy(survey, killing);
      yield* survey.sweep(each, CUTOFF, cells, false);
    }
    return cells;
  }

  /** The visits to the edge of a survey, if that lies short of a number in the text. Otherwise Infinity. */
  private visitsBeyond({ cells }: Survey): number {
    const { prober, suspects } = this;
    const edge = [...cells.values()].filter(({ samples }) => samples === 0);
    const isShort = ({ entries }: Cell): boolean => {
      prober.instruments.simulator.restore(entries[0].state);
      return Math.abs(prober.feature(prober.lens.features.at(-1) as number)) < suspects.farthest;
    };
    return edge.length > 0 && edge.every(isShort) ? sumOf(edge, ({ visits }) => visits) : Infinity;
  }
}
