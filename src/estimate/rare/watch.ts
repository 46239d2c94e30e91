// What a run does about rare events: it hands rare statistics to the methods made for them, and has the behaviour
// that it has not seen probed. Each decision rests on merged chunks alone, so it is the same on any number of threads.
import { RandomStream } from '../../engines/random/stream.js';
import { EVENTS } from '../../engines/simulator.js';
import { isShare } from '../../measures/statistics.js';
import { type Assessment, assess } from '../run/assess.js';
import { guarded } from '../run/chunk-worker.js';
import { Experiment, type RunContext } from '../run/experiment.js';
import { excess, hasRunEnough, isPrecise } from '../run/stopping.js';
import type { WallClock } from '../run/wall-clock.js';
import type { Work } from '../sampling/monitor.js';
import { norm } from '../statistics/series.js';
import { mayBeRare } from './candidates.js';
import { unevenWeights } from './effective-size.js';
import { mayUseRareMethods } from './groups.js';
import { eitherRareMethod } from './methods.js';
import { STEP_COST } from './paths/instruments.js';
import { Doubts, type Question } from './unseen/doubts.js';

/** What the watch needs of a run. */
export interface Watched {
  readonly experiments: readonly Experiment[];
  readonly questions: readonly Question[];
  /** The experiment has taken over a statistic. Without this, none is handed over. */
  add?(experiment: Experiment): void;
}

/** Plain simulation gets so many events before it is first judged. */
const FIRST_LOOK = 2 ** 20;
/** One run may reach a rare goal by luck. */
const FIRST_RUNS = 4;
/** As a multiple of the run's patience: more events than this are not to be had in time. */
const IN_TIME = 4;
/** A statistic is rare if it takes more events than this to see it once. */
const EVENTS_PER_SIGHTING = 2000;
/** With a budget of fewer events, a probe would cost more than the run. */
const LEAST_PROBED = 2 ** 16;
/** Experiments are numbered, and those for rare statistics from here on, by their places. */
const FIRST_NUMBER = 1000;

/** In events. A run from the start costs more than its own. */
const workOf = ({ observations, longRun }: Experiment): number =>
  observations.events + (longRun ? 0 : STEP_COST * observations.cycles);

export class RareWatch {
  private readonly doubts: Doubts;
  private readonly nextLooks: Map<Experiment, number> = new Map();
  /** By place: why a statistic was not handed over, though it was tried. */
  private readonly declined: Map<number, string | undefined> = new Map();
  private readonly mayProbe: boolean;
  private readonly maySwitch: boolean;

  constructor(
    private readonly run: Watched,
    private readonly context: RunContext,
    private readonly wallClock: WallClock,
  ) {
    const { subject, settings, traits } = context;
    this.doubts = new Doubts(context);
    this.mayProbe = subject.engine.name === 'compiled' && traits.random;
    const isFree = subject.method.name === 'auto' && mayUseRareMethods(settings);
    this.maySwitch = this.mayProbe && isFree && run.add !== undefined;
  }

  /** The pilot of a `first` waits for its goal, so one that is rare must be noticed before. */
  async beforePilots(): Promise<void> {
    for (const experiment of this.maySwitch ? [...this.run.experiments] : []) {
      const unreached = await this.wallClock.drive(guarded(this.unreachedIn(experiment)), () => true);
      if (Array.isArray(unreached)) await this.handOver(experiment, new Map(unreached.map((p) => [p, Infinity])));
    }
  }

  async afterChunk(experiment: Experiment): Promise<void> {
    if (!this.mayProbe || experiment.method.isRare || this.context.settings.budget) return;
    const work = workOf(experiment);
    if (this.maySwitch && work >= (this.nextLooks.get(experiment) ?? FIRST_LOOK)) {
      this.nextLooks.set(experiment, 4 * work);
      const isChanged = await this.handOver(experiment, this.rareIn(experiment));
      if (isChanged && experiment.places.length > 0) await experiment.design(this.wallClock);
    }
    if (hasRunEnough(experiment, this.context)) await this.probe(experiment, false);
  }

  /** For experiments that are about to end. */
  async atEnd(experiments: readonly Experiment[] = this.run.experiments): Promise<void> {
    const { budget } = this.context.settings;
    for (const experiment of this.mayProbe && !this.wallClock.cause ? experiments : []) {
      if (experiment.method.isRare || (budget && experiment.events < LEAST_PROBED)) continue;
      await this.probe(experiment, true);
      for (const { assessment, ...question } of budget ? this.answersFrom(experiment) : []) {
        const doubt = assessment.flaw ? undefined : this.doubts.about(question, assessment);
        if (doubt) experiment.warnings.push(`${question.measure.name} may be far off. ${doubt.reason}`);
      }
    }
  }

  /** A measure's assessment, with what the watch knows. */
  assess(question: Question): Assessment {
    const assessment = assess(question.measure, question.needs, this.context);
    const { flaw } = assessment;
    if (flaw?.status === 'unobserved') {
      const [why] = question.needs.flatMap(({ places }) => places.flatMap((place) => this.declined.get(place) ?? []));
      return why ? { ...assessment, flaw: { ...flaw, reason: `${flaw.reason} ${why}` } } : assessment;
    }
    const uneven = flaw ? undefined : unevenWeights(question.needs);
    if (uneven) return { ...assessment, flaw: uneven };
    const isOpen = flaw === undefined || (flaw.status === 'imprecise' && !assessment.final);
    const doubt = isOpen && !this.context.settings.budget ? this.doubts.about(question, assessment) : undefined;
    if (doubt === undefined) return assessment;
    return { ...assessment, flaw: { status: 'imprecise', reason: doubt.reason }, final: doubt.isHopeless };
  }

  private answersFrom(experiment: Experiment): (Question & { assessment: Assessment })[] {
    return this.run.questions
      .filter(({ needs }) => needs.some((need) => need.experiment === experiment))
      .map((question) => ({ ...question, assessment: assess(question.measure, question.needs, this.context) }));
  }

  private async probe(experiment: Experiment, isEnding: boolean): Promise<void> {
    if (this.doubts.hasProbed(experiment) || experiment.observations.rows.length === 0) return;
    const { settings } = this.context;
    const answers = this.answersFrom(experiment).filter(({ assessment }) => assessment.delta);
    if (answers.every(({ assessment }) => assessment.flaw)) return;
    const least = answers.reduce((most, { assessment }) => Math.min(most, excess(assessment, settings) ** 2), Infinity);
    // Until some measure is near its end, it is not known how long the run will be.
    if (!isEnding && experiment.open && least > 2) return;
    await this.doubts.probe(experiment, answers, this.wallClock);
  }

  /** The places of the `first`s whose goals some long run does not reach. */
  private *unreachedIn({ monitor, places }: Experiment): Work<number[]> {
    const { simulator, probeSet } = monitor;
    const unreached = (): number[] =>
      places.filter((_, own) => {
        const statistic = probeSet.statistics[own];
        return statistic.kind === 'first' && simulator.reached[probeSet.goal(statistic.goal)] === Infinity;
      });
    if (!probeSet.statistics.some(({ kind }) => kind === 'first')) return [];
    const stream = new RandomStream(this.context.settings.seed, 'first look');
    for (let run = 0; run < FIRST_RUNS; run++) {
      simulator.restart(run === 0 ? stream : undefined);
      while (simulator.totals[EVENTS] < FIRST_LOOK && unreached().length > 0) {
        if (monitor.advance(FIRST_LOOK) === 'deadlock' || this.wallClock.signal.aborted) return [];
        if (monitor.due()) yield;
      }
      if (unreached().length > 0) return unreached();
    }
    return [];
  }

  /** The rare statistics that keep a measure from ending in time, each with its events times its relative variance. */
  private rareIn(experiment: Experiment): Map<number, number> {
    const { subject, settings, allowance } = this.context;
    const [events, { abandoned }] = [workOf(experiment), experiment.observations];
    const costs = new Map<number, number>();
    if (abandoned > 0 || (experiment.mayLoseStarts && !hasRunEnough(experiment, this.context))) return costs;
    for (const { needs, assessment } of this.answersFrom(experiment)) {
      const { flaw, final } = assessment;
      if (final || (flaw && flaw.status !== 'unobserved' && flaw.status !== 'imprecise')) continue;
      if (isPrecise(assessment, needs, settings)) continue;
      const wanted = flaw?.status === 'unobserved' ? Infinity : events * excess(assessment, settings) ** 2;
      for (const place of needs.find((need) => need.experiment === experiment)?.places ?? []) {
        const [statistic, estimate] = [subject.statistics.items[place], experiment.estimate(place)];
        if (estimate === undefined || !mayBeRare(statistic) || this.declined.has(place)) continue;
        const { value, influence, unseen, sparse } = estimate;
        if ('probability' in statistic) {
          const seen =
            experiment.observations.totals[experiment.readings[experiment.places.indexOf(place)].denominator];
          const needed = (100 * events) / (seen * (1 - statistic.probability));
          if (seen > 0 && sparse && needed > IN_TIME * allowance.patience) costs.set(place, Infinity);
          continue;
        }
        const cost = unseen && value === 0 ? Infinity : events * (norm(influence) / value) ** 2;
        const isSeldom =
          statistic.kind === 'throughput' ||
          statistic.kind === 'first' ||
          (!experiment.longRun && (cost / events) * experiment.samples > 100);
        const isSmall = isShare(statistic) ? value < 0.01 : isSeldom || value === 0;
        if (wanted > IN_TIME * allowance.patience && isSmall && cost > EVENTS_PER_SIGHTING) costs.set(place, cost);
      }
    }
    return costs;
  }

  /** Says whether any statistic was handed over; the experiment then needs a new pilot for the rest. */
  private async handOver(from: Experiment, costs: ReadonlyMap<number, number>): Promise<boolean> {
    const taken: Experiment[] = [];
    for (const [place, cost] of costs) {
      if (this.wallClock.signal.aborted) break;
      const { allowance } = this.context;
      const context = {
        ...this.context,
        allowance: { ...allowance, trial: cost < Infinity ? allowance.patience : undefined },
      };
      const experiment = new Experiment(context, FIRST_NUMBER + place, [place], undefined, eitherRareMethod);
      await experiment.design(this.wallClock);
      if ((experiment.proposal?.workPerVariance ?? Infinity) < cost / 2) taken.push(experiment);
      else this.declined.set(place, experiment.refusals.get(place)?.reason);
    }
    if (taken.length > 0) from.release(taken.flatMap(({ places }) => places));
    for (const experiment of taken) this.run.add?.(experiment);
    return taken.length > 0;
  }
}
