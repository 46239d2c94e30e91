// The pilot of a rare statistic: it learns a guide, and tries it to find how many paths a level needs.
import type { Statistic } from '../../../lang/model.js';
import { lineText } from '../../../lang/source.js';
import { EVENTS, TIME } from '../../engines/simulator.js';
import { keywordOf } from '../../measures/statistics.js';
import { countText } from '../../text/numbers.js';
import type { PilotContext, PilotResult, Proposal, Refusal } from '../pilots/pilot.js';
import { scheduleIn } from '../pilots/schedule.js';
import { edgeAt } from '../sampling/grid.js';
import type { Monitor, Row, Work } from '../sampling/monitor.js';
import { totalOf } from '../sampling/rows.js';
import { ratioOf } from '../statistics/linearise.js';
import { norm } from '../statistics/series.js';
import { crossing, sharesAbove } from '../statistics/weighted-quantile.js';
import { mayBeRare } from './candidates.js';
import { ABOVE, DENOMINATOR, NUMERATOR, type RareDesign } from './design.js';
import { importanceFunction } from './given-importance.js';
import { timeoutsOf, visitsOf } from './paths/ages.js';
import { EVERY_STATE, type Walker } from './paths/walker.js';
import { Repeats } from './repeats.js';
import { rareSampler, walkerFor } from './sampler.js';
import { Declined, type Habits, habitsOf, isSteady, warm, warmUpOf } from './scouting.js';
import { occupy, sampledCells } from './stand-in/chain.js';
import { type Importance, LEVELS_PER_DOUBLING, levelOf, type Steering } from './stand-in/importance.js';
import { learn } from './stand-in/learn.js';
import { regionsOf } from './stand-in/regions.js';
import { Survey } from './stand-in/survey.js';
import { untakenUnforcible } from './unforcible.js';
import { type Outlook, outlookOf } from './views.js';

const LEAST_EFFORT = 128;
const MOST_EFFORT = 2 ** 14;
const TRIALS = 8;
/** The relative variance of one repeat, above which each level gets more paths. */
const ROUGH = 0.4;
/** The relative variance for each path, below which no other steering is tried. */
const SMOOTH = 16;
const TRIAL_WORK = 2 ** 26;
/** Plain paths that show more cells than this leave no hope of surveying the rare ones. */
const MOST_COMMON_CELLS = 3000;
const LONGEST_ABSENCE = 2 ** 13;
/** Entries for each excursion. */
const SELDOM = 1e-5;
const MOST_DEEPENINGS = 4;
const WINDOWS = 64;
const QUANTILE_ROUNDS = 5;
/** Paths are steered away from values below the threshold, so it should have this many times the quantile's tail. */
const BELOW = 3;
const EDGES = 256;

interface Guided {
  readonly importance: Importance;
  readonly habits: Habits;
  readonly warmUp: number;
  readonly text: string;
  readonly base: Pick<RareDesign, 'features' | 'view' | 'lowestLevel' | 'homes' | 'threshold' | 'edges'>;
}

interface Trial {
  readonly design: RareDesign;
  readonly rows: readonly Row[];
  /** The score over the denominator. */
  readonly rate: number;
  /** Of one repeat. The variance is relative. */
  readonly work: number;
  readonly variance: number;
}

/** A poor change of measure errs on the low side, so a clearly greater rate of scoring wins whatever it costs. */
function isBetter(trial: Trial, other: Trial): boolean {
  const [ours, theirs] = [trial, other].map(({ rate, variance, rows }) => ({
    rate,
    error: rate * Math.sqrt(variance / rows.length),
  }));
  const gap = (ours.rate - theirs.rate) / Math.hypot(ours.error, theirs.error);
  return Math.abs(gap) > 3 ? gap > 0 : trial.work * trial.variance < other.work * other.variance;
}

class RarePilot {
  private warmUp: number = 0;
  private timeouts: readonly number[] = [];

  constructor(
    private readonly walker: Walker,
    private readonly outlook: Outlook,
    private readonly steerings: readonly Steering[],
    private readonly precision: number,
  ) {}

  *plan(): Work<{ guided: Guided; trial: Trial }> {
    const { statistic } = this.walker;
    const { instruments } = this.walker;
    const before = visitsOf(instruments.simulator);
    this.walker.view = EVERY_STATE;
    if (isSteady(this.walker)) this.warmUp = yield* warmUpOf(this.walker, this.outlook.counters);
    else if (!instruments.markovian) yield* habitsOf(this.walker, 0);
    this.timeouts = timeoutsOf(instruments, before);
    if ('probability' in statistic) return yield* this.planQuantile(1 - statistic.probability);
    const guided = yield* this.guide('threshold' in statistic ? edgeAt(statistic.threshold) : undefined);
    return { guided, trial: yield* this.size(guided) };
  }

  private *guide(threshold: number | undefined): Work<Guided> {
    const { walker, outlook } = this;
    const { kind } = walker.statistic;
    let why = 'even the coarsest stand-in for the model is too large';
    walker.threshold = threshold ?? Infinity;
    for (const { view, text } of outlook.views(threshold, this.timeouts)) {
      walker.view = view;
      const habits = yield* habitsOf(walker, this.warmUp);
      if (habits.cells > MOST_COMMON_CELLS) continue;
      if (this.warmUp > 0 && (habits.homes.length === 0 || habits.absence > LONGEST_ABSENCE)) {
        why = 'runs do not keep returning to the same states';
        continue;
      }
      const survey = new Survey(walker, kind === 'average' || kind === 'total');
      for (const { key, states, share } of habits.homes) survey.startAtHome(key, states, share);
      if (this.warmUp === 0) survey.startAtOrigin();
      const guided = yield* this.deepen(survey, habits, text, threshold);
      if (guided) return guided;
    }
    throw new Declined(why);
  }

  /**
   * A stand-in makes every delay exponential, so it may find short cuts that the model does not have. The survey must
   * then reach further than the stand-in itself would ask. Undefined if it grows too large.
   */
  private *deepen(survey: Survey, habits: Habits, text: string, threshold?: number): Work<Guided | undefined> {
    const { walker } = this;
    let guided: Guided | undefined;
    for (let [round, atMost] = [0, Infinity]; round < MOST_DEEPENINGS; round++) {
      const importance = yield* learn(survey, walker, atMost);
      if (importance === 'no score') throw new Declined('no way to it was found, so it may be impossible');
      if (importance === 'too large') break;
      if (this.warmUp > 0) this.requireNoRareRegime(survey);
      const base = {
        features: this.outlook.features,
        view: walker.view,
        lowestLevel: levelOf(importance.expected) - 8 * LEVELS_PER_DOUBLING,
        homes: habits.homes.map(({ key }) => key),
        ...(threshold !== undefined && { threshold }),
      };
      const warmUp = Math.max(this.warmUp, 16 * habits.absence);
      guided = {
        importance,
        habits,
        warmUp,
        base,
        text: `${countText(sampledCells(survey).length)} cells, on ${text}`,
      };
      if (walker.instruments.markovian && walker.view.exact) break;
      const design = this.designWith(guided, this.steerings[0], LEAST_EFFORT);
      const trial = yield* this.try(design, 3);
      if (trial === undefined) break;
      const paths = trial.rows.length * (design.steady ? habits.atHome * design.steady.steps : design.runs);
      const score = Math.abs(totalOf(trial.rows, walker.statistic.kind === 'first' ? DENOMINATOR : NUMERATOR)) / paths;
      const assumed = Math.min(atMost, importance.expected);
      if (score > assumed / 30) break;
      atMost = score > 0 ? score : assumed * 1e-5;
    }
    return guided;
  }

  /** The plain path, which gives the denominator, would not have its share of a regime that is seldom entered. */
  private requireNoRareRegime(survey: Survey): void {
    for (const { entries, inside, outside } of regionsOf(
      new Map([...occupy(survey, 0)].filter(([{ tagged }]) => !tagged)),
      survey.sources.keys(),
    )) {
      const { denominator } = this.walker;
      if (entries < SELDOM && inside[denominator] > (this.precision / 8) * outside[denominator])
        throw new Declined('the model spends much of its time in states that it seldom enters');
    }
  }

  private designWith({ importance, habits, warmUp, base }: Guided, steering: Steering, effort: number): RareDesign {
    const { atHome, stepsPerRun, absence } = habits;
    // The plain path gets about a third of the work, since its noise is not lessened by any guide.
    const perPath = Math.max(Math.min(2 / atHome, 16), importance.depth);
    const steps = Math.ceil(Math.max(perPath * effort, 4 * absence));
    const runs = base.homes.length > 0 ? Math.ceil(steps / stepsPerRun) : effort;
    const period = this.walker.horizon / WINDOWS;
    const isLong = base.homes.length > 0 && period < Infinity && stepsPerRun > 4 * Math.max(steps, 64 * WINDOWS);
    const share = isLong ? Math.max(steps, 64 * WINDOWS) / stepsPerRun : 1;
    const visits = atHome * (this.warmUp > 0 ? steps : runs * stepsPerRun * share);
    const thinning = Math.max(1, Math.floor(visits / effort / 2));
    const guide = importance.guide(steering);
    return {
      ...base,
      guide,
      effort,
      runs,
      thinning,
      cap: TRIAL_WORK,
      ...(isLong && { windows: { period, width: period * share } }),
      ...(this.warmUp > 0 && { steady: { warmUp, steps } }),
    };
  }

  private *try(design: RareDesign, count: number): Work<Trial | undefined> {
    const { instruments } = this.walker;
    const [repeats, rows, before]: [Repeats, Row[], number] = [new Repeats(this.walker, design), [], instruments.work];
    while (rows.length < count && (rows.length < 3 || instruments.work - before < TRIAL_WORK)) {
      const row = yield* repeats.next();
      if (row === undefined) return undefined;
      rows.push(row);
    }
    const { value, influence } = ratioOf(rows, NUMERATOR, DENOMINATOR);
    const variance = ((norm(influence) / value) * rows.length) ** 2 / (rows.length - 1);
    const rate = Math.abs(this.walker.statistic.kind === 'first' ? 1 / value : value);
    return { design, rows, rate, work: (instruments.work - before) / rows.length, variance };
  }

  /** The boldest steering is kept unless it does badly and the next does better. */
  private *size(guided: Guided): Work<Trial> {
    let best: Trial | undefined;
    for (const steering of this.steerings) {
      const trial = yield* this.sizeWith(guided, steering);
      if (trial && (best === undefined || isBetter(trial, best))) best = trial;
      const tilts = trial?.design.guide.some((cell) => cell.tilts) ?? true;
      if (!tilts || (best && best.variance * best.design.effort < SMOOTH)) break;
    }
    if (best === undefined) throw new Declined('in a trial the paths were too long, or none reached it');
    return best;
  }

  private *sizeWith(guided: Guided, steering: Steering): Work<Trial | undefined> {
    let best: Trial | undefined;
    for (let effort = LEAST_EFFORT; effort <= MOST_EFFORT; effort *= 4) {
      const trial = yield* this.try(this.designWith(guided, steering, effort), TRIALS);
      if (trial === undefined) break;
      if (trial.variance >= 0) best = trial;
      if (trial.variance <= ROUGH || trial.work > TRIAL_WORK / 32) break;
    }
    return best;
  }

  /** The guide needs a threshold near the quantile, so guesses at it are tried and mended. */
  private *planQuantile(tail: number): Work<{ guided: Guided; trial: Trial }> {
    const values = yield* this.commonValues();
    const [median, high] = [values[values.length >> 1], values[Math.floor(0.995 * values.length)]];
    const scale = (high - median || Math.abs(high) || 1) / Math.log(100);
    let guess = median + scale * Math.log(0.5 / (BELOW * tail));
    const around = (centre: number, from: number, to: number): number[] =>
      Array.from({ length: EDGES }, (_, i) => median + (centre - median) * (from + ((to - from) * i) / (EDGES - 1)));
    for (let round = 0; round < QUANTILE_ROUNDS; round++) {
      const found = yield* this.guide(guess);
      const edges = around(guess, 0.2, 2);
      const trial = yield* this.size({ ...found, base: { ...found.base, edges } });
      const shares = sharesAbove(
        trial.rows,
        edges.map((_, i) => ABOVE + i),
        DENOMINATOR,
      );
      const atGuess = totalOf(trial.rows, NUMERATOR) / totalOf(trial.rows, DENOMINATOR);
      const isLast = round === QUANTILE_ROUNDS - 1;
      if (atGuess >= tail && (atGuess <= 8 * BELOW * tail || isLast)) {
        const near = around(crossing(edges, shares, tail).value, 0.7, 1.3);
        return { guided: found, trial: { ...trial, design: { ...trial.design, edges: near } } };
      }
      // Far beyond the threshold there are no paths, so there the tail is continued as an exponential one.
      if (atGuess < tail) guess = crossing(edges, shares, BELOW * tail).least;
      else guess = median + ((guess - median) * Math.log(BELOW * tail)) / Math.log(Math.min(0.1, atGuess));
      guess = Math.max(guess, edges[0]);
    }
    throw new Declined('the quantile could not be located');
  }

  /** Delays or samples of a plain path, in order. */
  private *commonValues(): Work<number[]> {
    const { instruments } = this.walker;
    const values: number[] = [];
    yield* warm(this.walker, this.warmUp);
    for (let i = 0; i < 64 && values.length < 2 ** 14; i++) {
      yield* instruments.run(2 ** 13, () => values.push(...instruments.values));
    }
    if (values.length < 256) throw new Declined('its values are themselves rare');
    return values.sort((a, b) => a - b);
  }
}

function proposalFrom({ text }: Guided, trial: Trial, statistic: Statistic, context: PilotContext): Proposal {
  const { budget, allowance, settings } = context;
  const { rows, work, variance } = trial;
  const design: RareDesign = { ...trial.design, cap: Math.ceil(Math.max(TRIAL_WORK, 256 * work)) };
  const forces = design.guide.some(({ clocks, tilts, branches }) => clocks || tilts || branches);
  const asked = settings.method === 'importance-sampling';
  const mean = (column: number): number => totalOf(rows, column) / rows.length;
  const perRepeat = { events: mean(EVENTS), time: mean(TIME) || Infinity, runs: 1, cycles: 1 };
  const total = budget && Math.max(2, Math.ceil(budget.amount / perRepeat[budget.unit]));
  const how = forces ? 'importance sampling with splitting' : 'splitting';
  return {
    sampler: rareSampler,
    design,
    schedule: scheduleIn('runs', work, Math.min(4 * work, allowance.chunk), allowance.chunk, total),
    method: forces || asked ? 'importance-sampling' : 'importance-splitting',
    workPerVariance: work * Math.max(variance, 0.01),
    note: `A rare ${keywordOf(statistic)}(…) is estimated by ${how}, with ${countText(design.effort)} paths to a level. Importance comes from a Markov stand-in of ${text}.`,
  };
}

function missedRoute({ instruments: { model, simulator } }: Walker): Refusal | undefined {
  const visits = simulator.visits?.();
  const prefix = visits && untakenUnforcible(model, visits);
  if (prefix === undefined) return undefined;
  const place = `${prefix.action.name} (${lineText(model.source, prefix.span.start)})`;
  return {
    status: 'imprecise',
    reason: `It leaves out any route through ${place}, which was never taken and cannot be forced. Write the way there as a prob or a delay with its own rate.`,
  };
}

function obstacle(
  { model, engine, probeSet }: Monitor,
  statistic: Statistic,
  { traits, outlast }: PilotContext,
): string | undefined {
  if (engine.name !== 'compiled' || probeSet.copies > 1) return 'it needs the compiled engine, and gives no gradient';
  if (probeSet.statistics.length > 1) return 'it takes one statistic at a time';
  if (!mayBeRare(statistic)) return `it does not cover this kind of ${keywordOf(statistic)}(…)`;
  if (traits.tailIndex < Infinity) return 'a Pareto delay has a heavy tail, which makes its intervals unsafe';
  if (outlast > 0) return 'some paths took far longer than its pilot foresaw';
  return statistic.kind === 'first' && model.readsCalendar ? 'the model depends on the time of day' : undefined;
}

/** For a monitor of one statistic. */
export function* rarePilot(monitor: Monitor, context: PilotContext, steerings: readonly Steering[]): Work<PilotResult> {
  const [statistic] = monitor.probeSet.statistics;
  const declined = (why: string): PilotResult => ({
    refusal: { status: 'inapplicable', reason: `No rare-event method applies, since ${why}.` },
  });
  const why = obstacle(monitor, statistic, context);
  if (why !== undefined) return declined(why);
  const { importance } = context.settings;
  const given = importance === undefined ? undefined : importanceFunction(monitor.model, importance);
  const outlook = outlookOf(monitor.model, statistic, given);
  const walker = walkerFor(monitor, outlook.features);
  walker.instruments.begin(context.stream);
  const work = new RarePilot(walker, outlook, steerings, context.settings.precision).plan();
  const mostWork = walker.instruments.work + (context.allowance.trial ?? Infinity);
  try {
    while (!monitor.halted) {
      const before = walker.instruments.events;
      const step = work.next();
      monitor.events += walker.instruments.events - before;
      if (step.done)
        return {
          proposal: proposalFrom(step.value.guided, step.value.trial, statistic, context),
          refusal: missedRoute(walker),
        };
      if (walker.instruments.work > mostWork) return declined('its pilot would take too much of the time');
      yield;
    }
    return {};
  } catch (error) {
    if (error instanceof Declined) return declined(error.message);
    throw error;
  }
}
