// The pilot for long-run statistics. One path doubles in length until it shows a regeneration state that keeps coming
// back, or settles down so that it can be cut into batches, or shows why it never will.
import { CYCLES, EVENTS, TIME } from '../../engines/simulator.js';
import { countText } from '../../text/numbers.js';
import { type Grid, gridFor } from '../sampling/grid.js';
import { countOf } from '../sampling/histogram.js';
import { type Monitor, stateText, type Work } from '../sampling/monitor.js';
import { asRatio, invalidSums, type Ratio } from '../sampling/sampler.js';
import { deadlocked, longRunReadings } from '../sampling/samplers/long-run.js';
import { resolutionOf } from '../setup/settings.js';
import {
  CounterWatch,
  exactPeriod,
  type Growth,
  isOpenDelays,
  LEAST_TURNS,
  type OneWayCounters,
  tallies,
} from './counters.js';
import { type Comparison, compareFates, type Split } from './fates.js';
import { openDelaysName, PilotPath } from './path.js';
import type { Pilot, PilotContext, PilotResult, Proposal, Refusal } from './pilot.js';
import { type CycleChoices, type Evidence, proposeBatches, proposeCycles, proposePath } from './proposals.js';
import { onItsWay, slowCounter, slowRound, unbounded, withoutRegeneration } from './reasons.js';
import { type Settling, settling } from './settling.js';
import { type Candidate, StateSearch, stateMatcher } from './state-search.js';

export interface LongRunChoices extends CycleChoices {
  readonly regeneration: 'preferred' | 'required' | 'unused';
  /** Whole runs in place of batches. */
  readonly independentRuns?: boolean;
}

/** A run outlasts this many of the slowest delay, where that is affordable. */
export const SLOWEST_DELAYS = 10;
/** In fewer events than this, a queue at load 0.99 may wander like one at load 1. */
const CRITICAL_LOAD_EVENTS = 3.5e6;
const LEAST_FOR_BATCHES = 8192;
/** A cycle of fewer events than this is over many times in any batch. */
const LEAST_PERIOD = 256;
/** The entries in one stage that prove a state frequent. */
const FREQUENT = 64;

const hasOpenDelays = ({ openDelays }: Candidate['snapshot']): boolean => openDelays.some((open) => open > 0);

class LongRunPilot {
  private readonly start: number;
  private readonly plainGrid: Grid;
  private readonly ratios: Ratio[];
  private regeneration: LongRunChoices['regeneration'];
  private path: PilotPath;
  private searched: boolean = false;
  private readonly tallyNames: Set<string> = new Set();
  /** Set once some run has failed to reach a state to which another kept returning. */
  private split?: Split;
  private readonly watch: CounterWatch;
  private oneWay: OneWayCounters = { warmUp: 0 };

  constructor(
    private readonly monitor: Monitor,
    private readonly context: PilotContext,
    private readonly choices: LongRunChoices,
  ) {
    const { probeSet } = monitor;
    const { settings, budget } = context;
    this.start = monitor.events;
    this.plainGrid = gridFor(probeSet, resolutionOf(settings));
    // A quantile is taken to have settled when the mean of its values has.
    this.ratios = longRunReadings(probeSet, { grid: this.plainGrid }).map(asRatio);
    const { regeneration } = choices;
    if (regeneration !== 'preferred') this.regeneration = regeneration;
    else if (settings.regeneration !== undefined || budget?.unit === 'cycles') this.regeneration = 'required';
    else this.regeneration = budget?.unit === 'runs' ? 'unused' : 'preferred';
    this.split = context.stray;
    if (this.split) this.regeneration = 'unused';
    this.watch = new CounterWatch(monitor.model);
    monitor.simulator.restart(context.stray?.stream ?? context.stream);
    monitor.observe(this.plainGrid);
    this.path = new PilotPath(monitor, context.budget?.unit === 'events');
  }

  *explore(): Work<PilotResult> {
    const { monitor, context } = this;
    let candidate: Candidate | undefined;
    let [failedCandidates, sawFresh, settledBefore, isFrequent] = [0, false, false, false];
    let withOldClock: StateSearch['withOldClock'];
    for (;;) {
      const lastStretch = this.eventsLeft() <= this.path.events;
      const search = lastStretch || isFrequent ? undefined : this.newSearch();
      const limit = this.path.events + this.eventsLeft();
      if (!(yield* this.path.extend(limit, search, candidate?.key))) return { trouble: deadlocked(monitor).trouble };
      const trouble = invalidSums(this.ratios, this.path.rows);
      if (trouble) return { trouble };
      this.oneWay = this.watch.oneWay(this.path);
      if (monitor.halted || this.eventsLeft() <= 0) return yield* this.conclude();

      if (candidate && this.recurs() && this.longEnough(0)) {
        const decision = yield* this.tryStarts(candidate);
        if (decision) return decision;
        [candidate, isFrequent] = [undefined, false];
        continue;
      }
      const lost = this.lostStarts();
      if (lost) return lost;
      // A search looks at every instant, which is slow, so a state that has proved frequent is not challenged.
      isFrequent =
        candidate !== undefined &&
        !hasOpenDelays(candidate.snapshot) &&
        this.recurs() &&
        this.path.recent(CYCLES) >= FREQUENT;
      if (!isFrequent) candidate = search?.candidate;
      sawFresh ||= search?.sawFresh ?? false;
      withOldClock ??= search?.withOldClock;
      // Where some states are fresh, a frequent one may yet be found.
      const least = Math.min(LEAST_FOR_BATCHES, context.allowance.floor * (sawFresh ? 4 : 1));
      const found = this.longEnough(least) ? yield* this.settled() : undefined;
      const settled = this.tallyNames.size === 0 || this.longEnough(least) ? found : undefined;
      if (settled && this.regeneration === 'required') {
        const isFutile = this.path.events >= (sawFresh ? context.allowance.patience / 8 : 2 ** 14);
        if (isFutile && !candidate)
          return { refusal: withoutRegeneration(monitor, context, this.path, sawFresh ? undefined : withOldClock) };
      } else if (
        settled &&
        (settledBefore || !this.needsAnotherStage()) &&
        (!candidate || ++failedCandidates > 2 || this.path.events > 8 * context.allowance.floor)
      ) {
        return yield* this.inBatches(settled);
      }
      settledBefore = settled !== undefined;
      if (!settled && this.outOfPatience()) return yield* this.conclude();
    }
  }

  private eventsLeft(): number {
    const { budget } = this.context;
    return budget?.unit === 'events' ? budget.amount - (this.monitor.events - this.start) : Infinity;
  }

  /** The events that checks for slow or rare behaviour may take: at most a 32nd of a budget. */
  private affordable(): number {
    const { budget, allowance } = this.context;
    const perUnit = budget?.unit === 'time' ? this.path.events / this.path.time : 1;
    const share = budget?.unit === 'events' || budget?.unit === 'time' ? (budget.amount * perUnit) / 32 : Infinity;
    return Math.min(allowance.precaution, share);
  }

  private leastTime(): number {
    const { traits, budget, allowance } = this.context;
    const within = (delay: number, events: number): number =>
      SLOWEST_DELAYS * delay * this.eventsPerTime() <= events ? SLOWEST_DELAYS * delay : 0;
    const forTimers = budget ? this.affordable() : allowance.patience / 4;
    return Math.max(within(traits.slowestDelay, this.affordable()), within(traits.slowestTimer, forTimers));
  }

  private eventsPerTime(): number {
    return this.path.recent(EVENTS) / this.path.recent(TIME);
  }

  private outlastsRounds(): boolean {
    const { length, repeats } = this.context.traits.slowestRound;
    return this.path.time >= (repeats ? LEAST_TURNS : 4) * length;
  }

  /** Of the slowest cycle, in time, where that is long enough to matter. */
  private period(): number | undefined {
    const { slowestRound, ticks } = this.context.traits;
    const { slowest } = this.watch;
    const period = Math.max(slowestRound.repeats ? slowestRound.length : 0, slowest ? exactPeriod(slowest, ticks) : 0);
    return (period * this.path.events) / this.path.time >= LEAST_PERIOD ? period : undefined;
  }

  private growing(doubtfulToo: boolean = false): Growth[] {
    return this.watch.growing(this.path, doubtfulToo).filter(({ name }) => !this.tallyNames.has(name));
  }

  /** The statistics that read these counts of open delays. */
  private readersOf(growths: readonly Growth[]): number[] {
    const names = new Set(growths.map(({ name }) => name));
    return this.monitor.probeSet.statistics.flatMap((s, i) =>
      'passage' in s && names.has(openDelaysName(s.passage)) ? i : [],
    );
  }

  /** Open delays that pile up while nothing in the state does belong to starts that will never end. */
  private lostStarts(): PilotResult | undefined {
    if (this.monitor.probeSet.probes.passages.length === 0 || this.path.events < LEAST_FOR_BATCHES) return undefined;
    const growing = this.growing().filter((growth) => isOpenDelays(growth) || !growth.monotone);
    const piling = growing.filter(({ steady, value }) => steady && value > 2 * this.path.parts);
    if (piling.length === 0 || !growing.every(isOpenDelays) || !this.outlastsRounds()) return undefined;
    const held = [...this.path.histories()].some(
      ([name, history]) => !isOpenDelays({ name }) && Math.abs(history.at(-1) ?? 0) > piling[0].value / 4,
    );
    if (held) return undefined;
    const detail = `${countText(piling[0].value)} were open after ${countText(this.path.events)} events, and their number rose steadily`;
    return { trouble: { kind: 'lost', detail, statistics: this.readersOf(piling) } };
  }

  private longEnough(least: number): boolean {
    const { monitor, path, context } = this;
    const affordable = this.affordable();
    if (path.events < Math.max(context.outlast, Math.min(affordable, Math.max(least, context.allowance.floor / 16)))) {
      return false;
    }
    // What was taken for a tally may be a queue that is seldom served.
    if (path.time < this.leastTime() || (this.tallyNames.size > 0 && path.events < affordable)) return false;
    const delays = monitor.recorder?.buckets() ?? [];
    const sparse = monitor.probeSet.statistics.some(
      (s) => 'probability' in s && countOf(delays[monitor.probeSet.series(s)]) < 200,
    );
    return !sparse || path.events >= affordable;
  }

  private newSearch(): StateSearch | undefined {
    const { monitor, context, path, regeneration } = this;
    if (regeneration === 'unused') return undefined;
    const { probeSet } = monitor;
    // Examining every instant is slow, so a small budget seeks only frequent states.
    const longestSought =
      context.budget?.unit === 'events' ? context.budget.amount / 2 ** 16 : context.allowance.floor / 16;
    const longest = regeneration === 'required' ? Infinity : Math.min(2048, Math.max(256, longestSought));
    // Examining a state takes time in proportion to the model's size, too much for a short budget.
    const costly = context.budget?.unit === 'events' && path.isLarge && path.events < 2048 * path.parts;
    if (costly && regeneration === 'preferred') return undefined;
    this.searched = true;
    if (context.settings.regeneration !== undefined) {
      const matches = stateMatcher(context.settings.regeneration);
      return new StateSearch(monitor.simulator, longest, (snapshot) => +matches(snapshot));
    }
    const singly = probeSet.statistics.some(({ kind }) => kind === 'quantile' || kind === 'exceeds');
    const worth = (snapshot: Candidate['snapshot']): number => (hasOpenDelays(snapshot) ? 1 / 8 : 1);
    return new StateSearch(monitor.simulator, longest, singly ? worth : undefined);
  }

  /** A queue at critical load returns to a state often, but in bursts, with gaps as long as the whole path. */
  private recurs(): boolean {
    const entries = this.path.entries(this.context.outlast > 0 ? 16 : 4);
    return entries.every((count) => count > 0) && entries.reduce((sum, count) => sum + count) >= 8;
  }

  private evidence(): Evidence {
    const { monitor, path, context } = this;
    const grid = gridFor(monitor.probeSet, resolutionOf(context.settings), monitor.recorder?.buckets());
    const stillGrowing = this.tallyNames.size > 0 ? this.watch.growing(path).map(({ name }) => name) : [];
    const warnings = stillGrowing
      .filter((name) => this.tallyNames.has(name))
      .map((name) => `${name} keeps growing, but its size changes nothing; it is taken for a tally, not a queue.`);
    const delays = monitor.recorder?.buckets();
    return {
      monitor,
      context,
      path,
      grid,
      delays,
      eventsLeft: this.eventsLeft(),
      leastTime: this.leastTime(),
      period: this.period(),
      warnings,
    };
  }

  /** Runs from the start must all come to the state. If one does not, its path is explored in place of the first. */
  private *tryStarts(candidate: Candidate): Work<PilotResult | undefined> {
    const { monitor, context, path } = this;
    const evidence = this.evidence();
    const cap = Math.min(Math.max(context.allowance.chunk / 2, 16 * path.events), Math.max(this.eventsLeft(), 2 ** 14));
    const spend = Math.min(this.affordable(), context.allowance.floor / 8);
    const before = monitor.events;
    let starts = 0;
    const mayGoOn = (): boolean => monitor.events - before < (starts < 4 ? context.allowance.chunk : spend);
    while (starts < 3 / context.settings.precision && mayGoOn()) {
      monitor.simulator.restart();
      starts++;
      const reason = yield* monitor.advanceToState(candidate.key, cap);
      if (monitor.halted) return { proposal: proposePath(evidence, path.rows.length >> 2, this.plainGrid) };
      if (reason === 'deadlock') return { trouble: deadlocked(monitor).trouble };
      if (reason === 'cuts') continue;
      this.split = { state: stateText(candidate.snapshot.parts), key: candidate.key };
      this.regeneration = 'unused';
      monitor.observe(this.plainGrid);
      this.path = new PilotPath(monitor, context.budget?.unit === 'events');
      return undefined;
    }
    const lead = (monitor.events - before) / starts;
    return { proposal: proposeCycles({ ...evidence, eventsLeft: this.eventsLeft() }, candidate, lead, this.choices) };
  }

  private *settled(ratios: readonly Ratio[] = this.ratios): Work<Settling | undefined> {
    // Where the pilot is most of the work, fewer bins are accepted; the batches are then fewer too, and the
    // interval wider.
    const bins = this.path.events > 16 * this.context.allowance.floor ? 32 : 64;
    const found = this.outlastsRounds() && !this.oneWay.unfinished ? settling(this.path, ratios, bins) : undefined;
    if (found === undefined) return undefined;
    const growing = this.growing(true).filter((growth) => ratios === this.ratios || !isOpenDelays(growth));
    const rising = yield* tallies(this.monitor, growing);
    for (const { name } of rising) this.tallyNames.add(name);
    const { length, repeats } = this.context.traits.slowestRound;
    const share = Math.max(this.oneWay.warmUp, repeats ? 0 : length / this.path.time || 0);
    const warmUp = Math.max(found.warmUp, Math.floor(share * this.path.rows.length));
    return rising.length === growing.length ? { ...found, warmUp } : undefined;
  }

  /** A counter that ranges widely may be a random walk that lingered, so one more stage is run where that is cheap. */
  private needsAnotherStage(): boolean {
    const { path, context } = this;
    if (path.events > Math.min(this.affordable(), 8 * context.allowance.floor)) return false;
    return [...path.histories().values()].some((history) => Math.max(...history) - Math.min(...history) >= 32);
  }

  private *inBatches(settled: Settling): Work<PilotResult> {
    const { split, choices, context } = this;
    if (split && (choices.regeneration === 'required' || context.settings.regeneration)) {
      return { trouble: { kind: 'astray', detail: this.monitor.state(), state: split.state } };
    }
    const evidence = this.evidence();
    const difference = split && (yield* compareFates(this.monitor, split, this.ratios, this.comparison(settled)));
    if (difference) return difference;
    const sought = this.searched && !split;
    const independentRuns = choices.independentRuns || context.budget?.unit === 'runs';
    const choice = { sought, independentRuns, manyStarts: split !== undefined, plainGrid: this.plainGrid };
    return { proposal: proposeBatches({ ...evidence, eventsLeft: this.eventsLeft() }, settled, choice) };
  }

  private comparison({ warmUp }: Settling): Comparison {
    const { path, context } = this;
    return {
      events: Math.max(path.events, Math.min(4 * context.allowance.floor, this.eventsLeft() / 8)),
      warmUp: (2 * warmUp * path.events) / path.rows.length,
      precision: context.settings.precision,
    };
  }

  /**
   * Whether the growth will go on: each counter has passed every bound in the spec, and no schedule is still to
   * turn.
   */
  private isCertain(growing: readonly Growth[]): boolean {
    const { path, context } = this;
    return (
      growing.some(({ steady }) => steady) &&
      growing.every(({ steady, value, readUntil }) => steady && value >= readUntil) &&
      path.time >= SLOWEST_DELAYS * context.traits.slowestDelay &&
      this.outlastsRounds() &&
      !this.oneWay.unfinished
    );
  }

  private outOfPatience(): boolean {
    const { path, context } = this;
    const { budget, allowance } = context;
    if (budget?.unit === 'events') return false;
    if (budget?.unit === 'time') return path.time >= budget.amount && path.events >= Math.max(2 ** 14, context.outlast);
    if (path.events < allowance.patience / 2) return false;
    const growing = this.growing();
    if (this.isCertain(growing)) return true;
    const mayStillSettle =
      growing.length === 0 || growing.some(onItsWay) || this.oneWay.unfinished || !this.outlastsRounds();
    return (
      context.mayGiveUp() && path.events >= allowance.patience * (mayStillSettle ? 16 : growing[0].steady ? 0.5 : 4)
    );
  }

  /** The result when the budget, the time or the patience is spent. */
  private *conclude(): Work<PilotResult> {
    const { path, context } = this;
    const longEnough = path.events >= context.outlast / 4;
    const usable = !this.split && this.regeneration !== 'required';
    const proposalAfter = (settled?: Settling): Proposal =>
      proposePath(this.evidence(), settled?.warmUp ?? path.rows.length >> 2, this.plainGrid);
    const settled = longEnough ? yield* this.settled() : undefined;
    if (settled && usable) return { proposal: proposalAfter(settled) };
    const refusal = this.verdict(settled !== undefined);
    // The delays may be all that is wrong.
    const { statistics } = this.monitor.probeSet;
    const others = this.ratios.filter((_, i) => !('passage' in statistics[i]));
    const rest = longEnough && usable && others.length > 0 ? yield* this.settled(others) : undefined;
    const refused = rest && statistics.flatMap((statistic, i) => ('passage' in statistic ? i : []));
    return { proposal: proposalAfter(rest ?? settled), refusal, refused };
  }

  private verdict(settled: boolean): Refusal {
    const { path, context } = this;
    const growing = this.growing();
    const [growth] = growing;
    const opening = `The run had not ${settled ? 'made sure of a regeneration state' : 'settled down'} after ${countText(path.events)} events; it needs to be longer.`;
    const { unfinished } = this.oneWay;
    const unfinishedText =
      growing.map(onItsWay).find((text) => text) ??
      (unfinished && !growing.some(({ name, readUntil }) => name === unfinished.name && readUntil === Infinity)
        ? slowCounter(unfinished)
        : undefined) ??
      (this.outlastsRounds() ? undefined : slowRound(context.traits, path));
    if (
      !unfinishedText &&
      growth &&
      (growth.steady || Math.max(context.outlast, path.events) >= CRITICAL_LOAD_EVENTS)
    ) {
      return unbounded(growth, path, context);
    }
    const doubt =
      growth && `Meanwhile ${growth.name} wandered up to ${countText(growth.value)}, and may have no bound.`;
    return { status: 'imprecise', reason: `${opening} ${unfinishedText ?? doubt ?? ''}`.trim() };
  }
}

export function longRunPilot(choices: LongRunChoices): Pilot {
  return (monitor, context) => new LongRunPilot(monitor, context, choices).explore();
}
