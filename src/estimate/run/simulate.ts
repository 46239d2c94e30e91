import type { Measure, Model } from '../../../lang/model.js';
import { UsageError } from '../../errors.js';
import { checkImportance } from '../rare/given-importance.js';
import { mayUseRareMethods, withMethods } from '../rare/groups.js';
import { RareWatch } from '../rare/watch.js';
import type { RunResult } from '../results/result.js';
import { localRunner } from '../sampling/chunks.js';
import { allowanceFor } from '../setup/allowance.js';
import { resolveSettings, type Settings } from '../setup/settings.js';
import { traitsOf } from '../setup/traits.js';
import { type Need, needsOf } from './assess.js';
import { Experiment, type RunContext } from './experiment.js';
import { groupStatistics } from './groups.js';
import type { RunOptions, RunSettings } from './options.js';
import type { PilotRecord } from './pilot-record.js';
import { type AssessedMeasure, budgetDone, resultOf, unstartedResult } from './report.js';
import { excess, hasRunEnough, isFinished, isSound } from './stopping.js';
import { type Subject, subjectOf } from './subject.js';
import { isVerdictOnChances } from './verdict.js';
import { OutOfTime, WallClock } from './wall-clock.js';

const PROGRESS_SECONDS = 0.2;

export function checkMethod({ budget, regeneration }: Settings, { method }: Subject): void {
  if (method.name === 'fixed-time' && budget?.unit !== 'time') throw new UsageError('--method fixed-time needs --time');
  if (method.family === 'regenerative' || method.family === 'auto') return;
  const flag = regeneration !== undefined ? 'regeneration' : budget?.unit === 'cycles' ? 'cycles' : undefined;
  if (flag) throw new UsageError(`--method ${method.name} has no cycles, so it cannot go with --${flag}`);
}

class Run {
  readonly experiments: Experiment[];
  private readonly watch: RareWatch;
  private readonly context: RunContext;
  private readonly wallClock: WallClock;
  /** The measure most recently found unfinished is checked first, since it is likeliest to be unfinished still. */
  readonly questions: { readonly measure: Measure; readonly needs: readonly Need[] }[];
  private lastProgress: { readonly events: number; readonly at: number; readonly cost: number } = {
    events: 0,
    at: 0,
    cost: 0,
  };

  constructor(
    subject: Subject,
    settings: Settings,
    private readonly options: RunOptions,
    started: number,
  ) {
    const traits = traitsOf(subject.model);
    // Verdicts on chances need no precision, so they do not wait for the events that the precision would ask for.
    const precision = subject.measures.every(isVerdictOnChances) ? 0.1 : settings.precision;
    const allowance = allowanceFor({ ...settings, precision }, subject.engine.name, traits);
    const { runner = localRunner } = options;
    const groups = withMethods(groupStatistics(subject.measures, subject.statistics), subject);
    const { budget, maxSeconds } = settings;
    const mayGiveUp = (): boolean => maxSeconds === Infinity || this.wallClock.hasSpent(1 / 2);
    const context = {
      subject,
      settings,
      allowance,
      runner,
      traits,
      mayGiveUp,
      pilotShare: groups.length > 1 ? 3 / 4 : 1,
    };
    const share = budget?.unit === 'events' ? { ...budget, amount: Math.ceil(budget.amount / groups.length) } : budget;
    this.context = context;
    this.experiments = groups.map(
      ({ places, method }, number) => new Experiment(context, number, places, share, method),
    );
    const owners = new Map(this.experiments.flatMap((owner) => owner.places.map((place) => [place, owner] as const)));
    this.questions = subject.measures.map((measure) => ({ measure, needs: needsOf(measure, context, owners) }));
    const before = (performance.now() - started) / 1000;
    this.wallClock = new WallClock(maxSeconds, options.signal, () => this.showProgress(), before, options.bounded);
    this.watch = new RareWatch(this, context, this.wallClock);
  }

  add(experiment: Experiment): void {
    this.experiments.push(experiment);
    const owners = new Map(this.experiments.flatMap((owner) => owner.places.map((place) => [place, owner] as const)));
    for (const [i, { measure, needs }] of this.questions.entries()) {
      for (const need of needs)
        for (const place of need.places) if (!owners.has(place)) owners.set(place, need.experiment);
      this.questions[i] = { measure, needs: needsOf(measure, this.context, owners) };
    }
  }

  async plan(): Promise<void> {
    await this.watch.beforePilots();
    for (const experiment of this.experiments)
      if (experiment.plan === undefined && experiment.places.length > 0) await experiment.design(this.wallClock);
  }

  async sample(): Promise<void> {
    const { wallClock, context } = this;
    const { budget, stopping } = context.settings;
    if (budget) return this.advanceWhile(() => this.experiments).then(() => this.watch.atEnd());
    if (stopping === 'pilot') await this.twoStages();
    await this.advanceWhile(() => {
      const waiting = this.experiments.filter((experiment) => !hasRunEnough(experiment, context));
      return waiting.length > 0
        ? waiting
        : this.neededUntil(({ assessment, needs }) => isFinished(assessment, needs, context));
    });
    await this.watch.atEnd();
    await wallClock.yieldIfDue();
  }

  result(): RunResult {
    return resultOf(this.assessments(), this.experiments, this.context, this.wallClock);
  }

  close(): void {
    for (const experiment of this.experiments) experiment.close();
    this.wallClock.close();
  }

  /** The first stage only sizes the second, so the length of the run does not depend on the rows it reports. */
  private async twoStages(): Promise<void> {
    const { context, experiments } = this;
    const sized = ({ assessment, needs }: AssessedMeasure): boolean =>
      isFinished(assessment, needs, context) ||
      (isSound(assessment, needs, context.settings) && needs.every((need) => hasRunEnough(need.experiment, context)));
    await this.advanceWhile(() => this.neededUntil(sized));
    if (this.wallClock.cause) return;
    const assessments = this.assessments().filter(({ assessment }) => !assessment.flaw);
    const sizeOf = ({ observations }: Experiment): number => Math.max(observations.events, observations.cycles);
    const targets = experiments.map((experiment) => {
      const served = assessments.filter(({ needs }) => needs.some((need) => need.experiment === experiment));
      const factors = served.map(({ assessment }) => 1.2 * excess(assessment, context.settings) ** 2);
      return served.length > 0 && experiment.open ? sizeOf(experiment) * Math.max(1, ...factors) : 0;
    });
    for (const [i, experiment] of experiments.entries()) if (targets[i] > 0) experiment.discard();
    await this.advanceWhile(() => experiments.filter((experiment, i) => sizeOf(experiment) < targets[i]));
  }

  /** Of the experiments that are wanted, the one that has had the least work goes next. */
  private async advanceWhile(wanted: () => readonly Experiment[]): Promise<void> {
    while (!this.wallClock.signal.aborted) {
      const [next] = wanted()
        .filter(({ open }) => open)
        .sort((a, b) => a.events + a.observations.cycles - (b.events + b.observations.cycles));
      if (next === undefined) return;
      await next.step(this.wallClock);
      await this.watch.afterChunk(next);
      this.showProgress();
      await this.wallClock.yieldIfDue();
    }
  }

  private neededUntil(finished: (assessed: AssessedMeasure) => boolean): Experiment[] {
    const needed = new Set<Experiment>();
    for (const [i, question] of [...this.questions.entries()]) {
      const open = question.needs.map(({ experiment }) => experiment).filter((experiment) => experiment.open);
      if (open.every((experiment) => needed.has(experiment))) continue;
      if (finished({ ...question, assessment: this.watch.assess(question) })) continue;
      for (const experiment of open) needed.add(experiment);
      this.questions.unshift(...this.questions.splice(i, 1));
    }
    return [...needed];
  }

  private assessments(): AssessedMeasure[] {
    const needs = new Map(this.questions.map((question) => [question.measure, question.needs]));
    return this.context.subject.measures.map((measure) => {
      const own = needs.get(measure) as Need[];
      return { measure, needs: own, assessment: this.watch.assess({ measure, needs: own }) };
    });
  }

  private showProgress(): void {
    const { wallClock, experiments, context } = this;
    const started = wallClock.seconds;
    if (this.options.onProgress === undefined) return;
    const events = experiments.reduce((sum, experiment) => sum + experiment.events, 0);
    const last = this.lastProgress;
    // With thousands of measures, reporting must not crowd out the work.
    const rested = started - last.at >= 10 * (last.cost - 0.002);
    if (!rested || (started - last.at < PROGRESS_SECONDS && events < 1.25 * last.events)) return;
    const assessments = this.assessments();
    const stage = experiments.some(({ piloting }) => piloting) ? 'pilot' : 'run';
    const shares = context.settings.budget
      ? experiments.map(budgetDone)
      : assessments.map(({ assessment }) => (assessment.final ? 1 : excess(assessment, context.settings) ** -2));
    const done = Math.max(stage === 'pilot' ? 0 : Math.min(0.99, ...shares), started / context.settings.maxSeconds);
    this.options.onProgress({
      stage,
      done: Math.min(1, done),
      result: resultOf(assessments, experiments, context, wallClock),
    });
    this.lastProgress = { events, at: wallClock.seconds, cost: wallClock.seconds - started };
  }
}

async function withRun<Result>(model: Model, options: RunOptions, use: (run: Run) => Promise<Result>): Promise<Result> {
  const { started = performance.now() } = options;
  const settings = resolveSettings(options);
  const left = (): number => settings.maxSeconds - (performance.now() - started) / 1000;
  const compile = <Made>(work: () => Made): Made => (options.bounded ? options.bounded(work, left(), true) : work());
  const complements = mayUseRareMethods(settings);
  const subject = await subjectOf(model, { ...settings, measures: options.measures, complements }, compile);
  checkMethod(settings, subject);
  checkImportance(settings, subject);
  const run = compile(() => new Run(subject, settings, options, started));
  try {
    const result = await use(run);
    for (const experiment of run.experiments) experiment.retire();
    return result;
  } finally {
    run.close();
  }
}

/**
 * Estimates a model's measures. A measure without a trustworthy value has a status other than `ok`; only wrong
 * options (UsageError) and faults in the model (SpecError) are thrown.
 */
export function simulate(model: Model, options: RunOptions = {}): Promise<RunResult> {
  return withRun(model, options, async (run) => {
    await run.plan();
    await run.sample();
    return run.result();
  }).catch((error) => {
    if (error instanceof OutOfTime) return unstartedResult(model, options);
    throw error;
  });
}

/** The first part of `simulate`. */
export function runPilots(model: Model, settings: RunSettings): Promise<PilotRecord[]> {
  return withRun(model, settings, async (run) => {
    await run.plan();
    return run.experiments.map((experiment) => experiment.record());
  });
}

/** The rest of `simulate`. */
export function simulateAfter(pilots: readonly PilotRecord[], model: Model, options: RunOptions): Promise<RunResult> {
  return withRun(model, options, async (run) => {
    for (const [i, experiment] of run.experiments.entries()) experiment.resume(pilots[i]);
    await run.sample();
    return run.result();
  });
}
