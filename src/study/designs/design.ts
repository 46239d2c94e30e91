// One of several designs that are simulated side by side: a run that advances when it is told to.
import { evaluateFormula } from '../../../lang/evaluate.js';
import type { Measure, Model } from '../../../lang/model.js';
import type { Refusal } from '../../estimate/pilots/pilot.js';
import { RareWatch } from '../../estimate/rare/watch.js';
import type { MeasureResult, RunResult } from '../../estimate/results/result.js';
import { needsOf } from '../../estimate/run/assess.js';
import { Experiment, type Need, type RunContext } from '../../estimate/run/experiment.js';
import { groupStatistics } from '../../estimate/run/groups.js';
import { type AssessedMeasure, resultOf } from '../../estimate/run/report.js';
import { checkMethod } from '../../estimate/run/simulate.js';
import { hasRunEnough, isFinished, isSound } from '../../estimate/run/stopping.js';
import { subjectOf } from '../../estimate/run/subject.js';
import { WallClock } from '../../estimate/run/wall-clock.js';
import { type ChunkRunner, localRunner } from '../../estimate/sampling/chunks.js';
import { allowanceFor } from '../../estimate/setup/allowance.js';
import type { Settings } from '../../estimate/setup/settings.js';
import { traitsOf } from '../../estimate/setup/traits.js';
import { type Pairing, SECTIONS } from './pairing.js';

export interface DesignOptions {
  readonly settings: Settings;
  /** All, if absent or empty. */
  readonly measures?: readonly string[];
  readonly runner?: ChunkRunner;
  readonly wallClock: WallClock;
  /** Whether enough time is spent for a refusal that is not certain. */
  readonly mayGiveUp: () => boolean;
}

/** What is known of a measure so far. */
export interface Finding {
  /** Absent while there is no interval to rely on. */
  readonly interval?: { readonly value: number; readonly low: number; readonly high: number };
  /** What is wrong whatever the width. A measure that has only been 0 has this, and an interval too. */
  readonly flaw?: Refusal;
  /** Whether the precautions against stopping by luck are met. */
  readonly isMature: boolean;
  readonly isSkewed: boolean;
  /** Whether more events will not help. */
  readonly isFinal: boolean;
}

export class Design {
  readonly experiments: readonly Experiment[];
  private readonly needs: ReadonlyMap<string, readonly [Measure, readonly Need[]]>;
  private readonly watch: RareWatch;
  private pairing?: Pairing;

  private constructor(
    private readonly context: RunContext,
    private readonly wallClock: WallClock,
  ) {
    const { subject, settings } = context;
    const groups = groupStatistics(subject.measures, subject.statistics);
    const { budget } = settings;
    const share = budget?.unit === 'events' ? { ...budget, amount: Math.ceil(budget.amount / groups.length) } : budget;
    this.experiments = groups.map((places, number) => new Experiment(context, number, places, share));
    const owners = new Map(this.experiments.flatMap((owner) => owner.places.map((place) => [place, owner] as const)));
    this.needs = new Map(
      subject.measures.map((measure) => [measure.name, [measure, needsOf(measure, context, owners)]]),
    );
    const questions = [...this.needs.values()].map(([measure, needs]) => ({ measure, needs }));
    this.watch = new RareWatch({ experiments: this.experiments, questions }, context, wallClock);
  }

  /** Compiles the model, which is ready for `plan`. Close the design when done. */
  static async of(model: Model, options: DesignOptions): Promise<Design> {
    const { settings, measures, runner = localRunner, wallClock, mayGiveUp } = options;
    const subject = await subjectOf(model, { ...settings, measures });
    checkMethod(settings, subject);
    const traits = traitsOf(subject.model);
    const allowance = allowanceFor(settings, subject.engine.name, traits);
    return new Design({ subject, settings, allowance, runner, traits, mayGiveUp, pilotShare: 3 / 4 }, wallClock);
  }

  get events(): number {
    return this.experiments.reduce((sum, { events }) => sum + events, 0);
  }

  get isOpen(): boolean {
    return this.experiments.some(({ open }) => open);
  }

  get measureNames(): string[] {
    return [...this.needs.keys()];
  }

  /** Runs the pilots. False if `seconds` cut one short of a verdict. */
  async plan(seconds: number = Infinity): Promise<boolean> {
    const own = new WallClock(seconds, this.wallClock.signal, () => void this.wallClock.yieldIfDue());
    try {
      for (const experiment of this.experiments) await experiment.design(seconds < Infinity ? own : this.wallClock);
    } finally {
      own.close();
    }
    const isOpen = ({ refusals, proposal }: Experiment): boolean =>
      refusals.size === 0
        ? proposal?.schedule === undefined
        : [...refusals.values()].some(({ status }) => status === 'imprecise');
    return !own.hasSpent(this.context.pilotShare) || !this.experiments.some(isOpen);
  }

  measuresOf(experiment: Experiment): string[] {
    return [...this.needs].flatMap(([name, [, needs]]) =>
      needs.some((need) => need.experiment === experiment) ? name : [],
    );
  }

  /** Experiments of two designs that serve the same measures have the same role. */
  roleOf(experiment: Experiment): string {
    return JSON.stringify([experiment.longRun, this.measuresOf(experiment).sort()]);
  }

  /** Drops the rows so far, and goes on with the random numbers that the other designs get. */
  join(pairing: Pairing): void {
    this.pairing = pairing;
    for (const experiment of this.experiments) pairing.admit(experiment, this.roleOf(experiment));
  }

  /** Merges one more chunk of each experiment that is `behind`, and says whether there was one. */
  async step(behind: (experiment: Experiment) => boolean): Promise<boolean> {
    const due = this.experiments.filter((experiment) => experiment.open && behind(experiment));
    for (const experiment of due) {
      if (this.wallClock.signal.aborted) return false;
      await experiment.step(this.wallClock);
      // A plan that proved wrong has made way for one with streams of its own.
      if (experiment.sections.length === 0) this.pairing?.admit(experiment, this.roleOf(experiment));
      await this.wallClock.yieldIfDue();
    }
    return due.length > 0;
  }

  /** Before its findings are relied on: looks for what the experiments have not seen. Those that hang on it get a flaw. */
  probe(isEnding: (experiment: Experiment) => boolean = () => true): Promise<void> {
    return this.watch.atEnd(this.experiments.filter(isEnding));
  }

  finding(name: string): Finding {
    const { context } = this;
    const { assessment, needs } = this.assessed(name);
    const { delta, flaw, constant } = assessment;
    const isUsable = delta !== undefined && (flaw === undefined || flaw.status === 'unobserved');
    return {
      interval: isUsable ? delta : undefined,
      flaw,
      isMature: needs.every(({ experiment }) => hasRunEnough(experiment, context, constant || flaw !== undefined)),
      isSkewed: flaw === undefined && !isSound(assessment, needs, context.settings),
      isFinal: needs.every(({ experiment }) => !experiment.open) || (!!flaw && isFinished(assessment, needs, context)),
    };
  }

  /**
   * For each section of the chunks, the measure as it would be if that section's error counted twice. Their
   * departures from the estimate are independent, and their sum is distributed about as its error is.
   */
  shiftedValues(name: string): number[] | undefined {
    const [measure, needs] = this.needs.get(name) as readonly [Measure, readonly Need[]];
    if (needs.some(({ experiment }) => !this.pairing?.holds(experiment))) return undefined;
    const shifted = new Map(
      needs.flatMap(({ experiment, places }) => places.map((place) => [place, shiftsOf(experiment, place)] as const)),
    );
    const { statistics } = this.context.subject;
    return Array.from({ length: SECTIONS }, (_, section) =>
      evaluateFormula(measure.formula, (leaf) => shifted.get(statistics.placeOf(leaf))?.[section] ?? NaN),
    );
  }

  /** As `simulate` gives it, except that no precision is asked of a measure. */
  result(): RunResult {
    const all = this.measureNames.map((name) => this.assessed(name));
    const result = resultOf(all, this.experiments, this.context, this.wallClock);
    const measures = all.map(({ measure: { name }, assessment: { flaw } }): [string, MeasureResult] => {
      const { status, reason, ...estimate } = result.measures[name];
      return [name, { ...estimate, ...(flaw ?? { status: 'ok' }) }];
    });
    return { ...result, measures: Object.fromEntries(measures) };
  }

  close(): void {
    for (const experiment of this.experiments) experiment.close();
  }

  private assessed(name: string): AssessedMeasure {
    const [measure, needs] = this.needs.get(name) as readonly [Measure, readonly Need[]];
    return { measure, needs, assessment: this.watch.assess({ measure, needs }) };
  }
}

/** A section weighs as its share of the statistic's denominator, which makes this exact for a ratio. */
function shiftsOf(experiment: Experiment, place: number): number[] {
  const { denominator } = experiment.readings[experiment.places.indexOf(place)] ?? {};
  const whole = experiment.estimate(place)?.value ?? NaN;
  const parts = experiment.sections.map((section) => {
    const value = experiment.estimateFrom(section, place)?.value ?? NaN;
    return Number.isNaN(value)
      ? { value: 0, weight: 0 }
      : { value: value - whole, weight: section.totals[denominator] };
  });
  const total = parts.reduce((sum, { weight }) => sum + weight, 0);
  const centre = parts.reduce((sum, { value, weight }) => sum + (weight / total) * value, 0);
  return parts.map(({ value, weight }) => whole + (weight / total) * (value - centre));
}
