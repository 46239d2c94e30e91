// The statistics that are observed on the same paths: their pilot, their plan, and the chunks merged so far.
import { SpecError } from '../../../lang/diagnostics.js';
import { lineText } from '../../../lang/source.js';
import { type Loss, lossOf } from '../../analysis/lost-starts.js';
import { isPrefix, sitesOf } from '../../analysis/sites.js';
import { RandomStream } from '../../engines/random/stream.js';
import { isLongRun } from '../../measures/statistics.js';
import { amountText } from '../../text/numbers.js';
import { methodNamed } from '../methods/index.js';
import type { Method } from '../methods/method.js';
import { drawRates, drawsMade } from '../pilots/draws.js';
import type { PilotContext, PilotResult, Proposal, Refusal } from '../pilots/pilot.js';
import type { Hindrance } from '../sampling/chunks.js';
import { type ChunkResult, type ChunkRunner, chunkCount, type Plan, type Trouble } from '../sampling/chunks.js';
import { gridFor } from '../sampling/grid.js';
import { Monitor, tracingMonitor, type Work } from '../sampling/monitor.js';
import { Observations } from '../sampling/observations.js';
import { ProbeSet } from '../sampling/probe-set.js';
import type { Reading } from '../sampling/sampler.js';
import type { CycleDesign } from '../sampling/samplers/cycles.js';
import type { RunDesign } from '../sampling/samplers/runs.js';
import type { Allowance } from '../setup/allowance.js';
import { type Budget, resolutionOf, type Settings } from '../setup/settings.js';
import type { Traits } from '../setup/traits.js';
import { type Estimate, estimateOf } from '../statistics/linearise.js';
import { chunkWork, guarded, streamName } from './chunk-worker.js';
import { keepMonitor, takeMonitor } from './monitor-cache.js';
import { type PilotRecord, revivedProposal, storedProposal } from './pilot-record.js';
import { disagreement, lostStarts, refusalFor } from './refusals.js';
import type { Subject } from './subject.js';
import type { WallClock } from './wall-clock.js';

export interface RunContext {
  readonly subject: Subject;
  readonly settings: Settings;
  readonly traits: Traits;
  readonly allowance: Allowance;
  readonly runner: ChunkRunner;
  /** Whether enough of the time limit is spent for a verdict that is not certain. */
  readonly mayGiveUp: () => boolean;
  /** The share of the time limit by which a pilot must wind up, so that other experiments get their turn. */
  readonly pilotShare: number;
}

/** The statistics of a measure that one experiment gives, by their places in the subject. */
export interface Need {
  readonly experiment: Experiment;
  readonly places: readonly number[];
}

/** A run that never came to a regeneration state, by the name of its stream. */
type Stray = Omit<NonNullable<PilotContext['stray']>, 'stream'> & { readonly stream: string };

const MOST_ATTEMPTS = 8;
const ENDLESS_STEP: Refusal = {
  status: 'imprecise',
  reason: 'Time ran out within a single instant of the model. Look for a loop of moves in which no time passes.',
};

export class Experiment {
  /** By the statistic's place in the subject. */
  readonly refusals: Map<number, Refusal> = new Map();
  readonly warnings: string[] = [];
  readonly hindrances: Hindrance[] = [];
  readonly longRun: boolean;
  monitor: Monitor;
  proposal?: Proposal;
  plan?: Plan;
  method: Method;
  observations: Observations = new Observations(0);
  /** For a comparison: the same chunks, dealt out in turn. A new plan has none. */
  sections: Observations[] = [];
  readings: Reading[] = [];
  chunks: number = 0;
  /** By place: why runs seem not to agree, until that is settled. */
  readonly suspicions: Map<number, string> = new Map();
  private spent: number = 0;
  private pilotStart?: number;
  private attempts: number = 0;
  private results?: AsyncIterator<ChunkResult>;
  private stopper?: AbortController;
  private readonly estimates: Map<number, Estimate> = new Map();
  private readonly losses: Map<number, Loss> = new Map();

  /** `places` are those of its statistics in the subject. */
  constructor(
    private readonly context: RunContext,
    private readonly number: number,
    public places: readonly number[],
    private readonly budget: Budget | undefined,
    private readonly asked: Method = context.subject.method,
  ) {
    this.monitor = this.newMonitor();
    this.method = asked;
    this.longRun = isLongRun(this.monitor.probeSet.statistics[0]);
    // A statistic is handed over as rare only after a plain run has looked for lost starts.
    for (const place of asked.isRare && asked !== context.subject.method ? [] : places) {
      const statistic = context.subject.statistics.items[place];
      const loss = 'passage' in statistic && lossOf(sitesOf(context.subject.model), statistic.passage);
      if (loss) this.losses.set(place, loss);
    }
  }

  /** Those of pilots and of merged chunks; chunks that a runner computed ahead and that were not used are left out. */
  get events(): number {
    return this.spent + (this.pilotStart === undefined ? 0 : this.monitor.events - this.pilotStart);
  }

  get piloting(): boolean {
    return this.pilotStart !== undefined;
  }

  get open(): boolean {
    return this.plan !== undefined && this.chunks < chunkCount(this.plan) && !this.stopper?.signal.aborted;
  }

  /** How many independent observations the rows hold. */
  get samples(): number {
    const { observations, proposal } = this;
    return proposal?.sampler.counts === 'batches' ? observations.events / (proposal.memory ?? 1) : observations.cycles;
  }

  get sampleText(): string {
    const counts = this.proposal?.sampler.counts ?? 'runs';
    const { events, cycles } = this.observations;
    return counts === 'batches' ? amountText(events, 'events') : amountText(cycles, counts);
  }

  /** Whether the text shows a way for a delay that it measures never to end. */
  get mayLoseStarts(): boolean {
    return this.places.some((place) => this.losses.has(place));
  }

  estimate(place: number): Estimate | undefined {
    const estimate = this.estimates.get(place) ?? this.estimateFrom(this.observations, place);
    if (estimate) this.estimates.set(place, estimate);
    return estimate;
  }

  estimateFrom(observations: Observations, place: number): Estimate | undefined {
    const [own, { settings, traits }] = [this.places.indexOf(place), this.context];
    if (own < 0 || observations.rows.length === 0) return undefined;
    const evidence = { observations, samples: this.samples, confidence: settings.confidence, random: traits.random };
    return estimateOf(this.monitor.probeSet.statistics[own], this.readings[own], evidence);
  }

  /** Runs a pilot, and drops whatever an earlier plan gave. */
  async design(wallClock: WallClock, outlast: number = 0, stray?: Stray): Promise<void> {
    const { settings, traits, allowance, mayGiveUp, pilotShare } = this.context;
    if (this.attempts === 0 && !this.refuseCertainLosses()) return;
    const { budget, monitor } = this;
    const id = `${this.number}.${this.attempts++}`;
    const left = (whole: number): number => Math.ceil(Math.max(whole - this.spent, whole / 2));
    const share = budget?.unit === 'events' ? { ...budget, amount: left(budget.amount) } : budget;
    const pilot = (on: Monitor): Work<PilotResult> => {
      const stream = new RandomStream(settings.seed, `${id}/pilot`);
      const context: PilotContext = {
        settings,
        traits,
        allowance,
        budget: share,
        outlast,
        stream,
        stray: stray && { ...stray, stream: new RandomStream(settings.seed, stray.stream) },
        mayGiveUp,
        undecided: this.asked.family === 'auto',
      };
      return guarded((this.longRun ? this.asked.longRun : this.asked.fromStart)(on, context));
    };
    this.close();
    this.adopt(undefined, id);
    monitor.reset();
    const [start, draws] = [monitor.events, drawsMade(monitor, traits.longTails)];
    this.pilotStart = start;
    const decision = await wallClock.drive(pilot(monitor), () => {
      monitor.halted = wallClock.signal.aborted || wallClock.hasSpent(pilotShare);
      return true;
    });
    [this.spent, this.pilotStart, monitor.halted] = [this.events, undefined, false];
    this.hindrances.push(...(monitor.scored?.takeHindrances() ?? []));
    const { proposal, refusal, refused, trouble } = (decision ?? { refusal: ENDLESS_STEP }) as PilotResult;
    if (trouble) return this.refuse(wallClock, trouble, pilot);
    const hasTails = traits.longTails.length > 0 && !this.asked.isRare;
    const counting =
      proposal && hasTails && drawRates(monitor, traits.longTails, settings.seed, draws, monitor.events - start);
    const rates = counting && (await wallClock.drive(guarded(counting), () => true));
    this.adopt(proposal && Array.isArray(rates) ? { ...proposal, drawRates: rates } : proposal, id);
    if (refusal) for (const own of refused ?? this.places.keys()) this.refusals.set(this.places[own], refusal);
  }

  record(): PilotRecord {
    const { places, attempts, events, hindrances, proposal, plan } = this;
    const refusals = [...this.refusals];
    return { places, attempts, events, refusals, hindrances, proposal: proposal && storedProposal(proposal), plan };
  }

  /** In place of `design`. */
  resume({ places, attempts, events, refusals, hindrances, proposal, plan }: PilotRecord): void {
    if (places.length < this.places.length) this.narrowTo(places);
    [this.attempts, this.spent] = [attempts, events];
    for (const [place, refusal] of refusals) this.refusals.set(place, refusal);
    this.hindrances.push(...hindrances);
    this.adopt(proposal && revivedProposal(proposal), plan?.id ?? '');
  }

  /** Merges the next chunk. */
  async step(wallClock: WallClock): Promise<void> {
    const plan = this.plan as Plan;
    this.results ??= this.start(wallClock, plan);
    const { done, value } = await this.results.next();
    if (done) return this.close();
    const result = value.trouble?.kind === 'endless' ? await this.followFurther(wallClock, plan, value) : value;
    if (result.faults) throw new SpecError(this.context.subject.model.source, result.faults);
    this.spent += result.events;
    this.hindrances.push(...(result.hindrances ?? []));
    if (result.trouble?.kind === 'stuck') return this.retry(wallClock, result.trouble, result.events);
    if (result.trouble?.kind === 'astray' && this.mayDoWithoutCycles()) {
      const { state: key } = plan.design as CycleDesign;
      return this.design(wallClock, 0, {
        stream: streamName(plan, result.chunk),
        key,
        state: this.proposal?.regeneration ?? '',
      });
    }
    if (result.trouble)
      return this.refuse(wallClock, result.trouble, (monitor) => chunkWork(monitor, plan, result.chunk));
    this.sections[this.chunks++ % this.sections.length]?.add(result);
    this.observations.add(result);
    this.estimates.clear();
    if (this.observations.runs.length > 0) await this.compareRuns(wallClock);
  }

  /** Leaves some statistics to other experiments. Those that remain need a new `design`. */
  release(places: readonly number[]): void {
    const rest = this.places.filter((place) => !places.includes(place));
    this.close();
    this.adopt(undefined, '');
    if (rest.length > 0) this.narrowTo(rest);
    else this.places = rest;
  }

  /** Forgets the rows so far, and goes on with the same plan. */
  discard(): void {
    this.observations = this.emptyObservations();
    this.sections = [];
    this.estimates.clear();
  }

  /** Starts again on the streams that `id` names, and keeps so many sections. */
  divide(id: string, proposal: Proposal, sections: number): void {
    this.close();
    this.adopt(proposal, id);
    this.sections = Array.from({ length: sections }, () => this.emptyObservations());
  }

  close(): void {
    this.stopper?.abort();
    this.results?.return?.().catch(() => undefined);
  }

  /** Ends it for good, and leaves its monitor to a later run. */
  retire(): void {
    this.close();
    keepMonitor(this.context.subject.original, this.number, this.purpose(), this.monitor);
  }

  private emptyObservations(): Observations {
    return new Observations(gridFor(this.monitor.probeSet, resolutionOf(this.context.settings)).bits);
  }

  private purpose(): string {
    const { subject, settings } = this.context;
    const { engine, method, gradient, histograms } = settings;
    return JSON.stringify([engine, method, gradient, histograms, subject.asked, subject.complements, this.places]);
  }

  private newMonitor(): Monitor {
    const { subject, settings } = this.context;
    const spare = takeMonitor(subject.original, this.number, this.purpose());
    if (spare) return spare;
    const statistics = this.places.map((place) => subject.statistics.items[place]);
    return new Monitor(
      subject.model,
      subject.engine,
      new ProbeSet(statistics, settings.histograms, 1 + subject.constants.length),
    );
  }

  private adopt(proposal: Proposal | undefined, id: string): void {
    const { subject, settings } = this.context;
    [this.proposal, this.plan, this.results, this.stopper, this.chunks] = [
      proposal,
      undefined,
      undefined,
      undefined,
      0,
    ];
    this.discard();
    if (proposal === undefined) return;
    const { sampler, design, schedule, sample } = proposal;
    this.method = proposal.method === undefined ? this.asked : methodNamed(proposal.method);
    this.readings = sampler.readings(this.monitor.probeSet, design);
    if (sample) this.observations.add(sample);
    this.plan = schedule && {
      id,
      seed: settings.seed,
      engine: subject.engine.name,
      method: settings.method,
      measures: subject.asked,
      statistics: this.places,
      histograms: settings.histograms,
      ...(settings.gradient.length > 0 && { gradient: settings.gradient }),
      ...(subject.complements && { complements: true }),
      sampler: sampler.name,
      design,
      schedule,
    };
  }

  private start(wallClock: WallClock, plan: Plan): AsyncIterator<ChunkResult> {
    this.stopper = wallClock.follower();
    const { signal } = this.stopper;
    // There is one simulator, so local chunks take turns.
    const { monitor } = this;
    let turn: Promise<unknown> = Promise.resolve();
    const local = (chunk: number): Promise<ChunkResult | undefined> => {
      const result = turn.then(() => wallClock.drive(chunkWork(monitor, plan, chunk), () => !signal.aborted));
      turn = result.catch(() => undefined);
      return result;
    };
    return this.context.runner.run({ plan, local, signal })[Symbol.asyncIterator]();
  }

  /** A cycle or run far longer than the pilot foresaw calls for a longer pilot. */
  private async retry(wallClock: WallClock, trouble: Trouble, events: number): Promise<void> {
    const { cap = events, regeneration } = this.proposal as Proposal;
    const outlast = this.longRun ? 4 * Math.max(cap, events / 2) : 16 * cap;
    const isFutile =
      this.attempts >= MOST_ATTEMPTS || (!this.longRun && outlast > this.context.allowance.patience / 16);
    if (isFutile) return this.refuse(wallClock, trouble);
    if (this.longRun && this.attempts === 1) {
      this.warnings.push(
        `A cycle from ${regeneration} outlasted all expectation, so the run began again with a longer pilot.`,
      );
    }
    return this.design(wallClock, outlast);
  }

  private mayDoWithoutCycles(): boolean {
    const { settings } = this.context;
    const isFree = this.asked.family === 'auto' && !settings.regeneration && this.budget?.unit !== 'cycles';
    return isFree && this.attempts < MOST_ATTEMPTS;
  }

  /** A goal may only be slow to come, so the chunk is made again with no limit on a run, while there is time. */
  private async followFurther(wallClock: WallClock, plan: Plan, result: ChunkResult): Promise<ChunkResult> {
    const { mayGiveUp } = this.context;
    if (mayGiveUp()) return result;
    const patient = { ...plan, design: { ...(plan.design as RunDesign), patience: Infinity } };
    const work = chunkWork(this.newMonitor(), patient, result.chunk);
    return (await wallClock.drive(work, () => !wallClock.signal.aborted && !mayGiveUp())) ?? result;
  }

  /** Runs that differ may only be slow to mix; longer ones decide, and if they agree the warm-up was too short. */
  private async compareRuns(wallClock: WallClock): Promise<void> {
    const { suspicions, places, context } = this;
    const suspected = suspicions.size > 0;
    suspicions.clear();
    for (const [own, reading] of this.readings.entries()) {
      const found = disagreement(this.observations, reading);
      if (found) suspicions.set(places[own], found);
    }
    if (this.budget) return;
    if (suspicions.size > 0 && this.spent >= context.allowance.patience / 4 && context.mayGiveUp()) {
      for (const [place, reason] of suspicions) this.refusals.set(place, { status: 'not-ergodic', reason });
      if (places.every((place) => this.refusals.has(place))) this.close();
    } else if (suspected && suspicions.size === 0 && this.attempts < MOST_ATTEMPTS) {
      await this.design(wallClock, this.observations.events);
    }
  }

  /** False if no statistic is left. */
  private refuseCertainLosses(): boolean {
    const { model, statistics } = this.context.subject;
    for (const [place, { site, certain }] of this.losses) {
      const statistic = statistics.items[place];
      if (!certain || !('passage' in statistic)) continue;
      const way = isPrefix(site) ? site.behaviour.action.name : 'a branch of prob';
      const evidence = `a job can leave by ${way} (${lineText(model.source, site.behaviour.span.start)})`;
      this.refusals.set(place, lostStarts(statistic.passage, evidence));
    }
    const rest = this.places.filter((place) => !this.refusals.has(place));
    if (rest.length > 0 && rest.length < this.places.length) this.narrowTo(rest);
    return rest.length > 0;
  }

  /** Refuses the statistics that the trouble concerns, and starts again with the others. */
  private async refuse(
    wallClock: WallClock,
    trouble: Trouble,
    replay?: (monitor: Monitor) => Work<unknown>,
  ): Promise<void> {
    this.close();
    let steps = '';
    if (trouble.kind === 'deadlock' && replay) {
      const { monitor, trail } = tracingMonitor(this.monitor);
      if (await wallClock.drive(replay(monitor), () => !wallClock.signal.aborted)) steps = trail();
    }
    const { statistics } = this.monitor.probeSet;
    for (const own of trouble.statistics ?? statistics.keys()) {
      this.refusals.set(this.places[own], refusalFor(trouble, statistics[own], steps, this.proposal?.regeneration));
    }
    this.adopt(undefined, '');
    const rest = this.places.filter((place) => !this.refusals.has(place));
    if (rest.length === 0) return;
    this.narrowTo(rest);
    await this.design(wallClock);
  }

  private narrowTo(places: readonly number[]): void {
    this.places = places;
    this.monitor = this.newMonitor();
  }
}
