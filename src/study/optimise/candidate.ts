// A point of the grid, and what is known of its objective and its constraints.
import { SpecError } from '../../../lang/diagnostics.js';
import { evaluateFormula } from '../../../lang/evaluate.js';
import type { Model, Value } from '../../../lang/model.js';
import type { Refusal } from '../../estimate/pilots/pilot.js';
import type { RunResult } from '../../estimate/results/result.js';
import type { Experiment } from '../../estimate/run/experiment.js';
import { chunkSize } from '../../estimate/sampling/chunks.js';
import { Design, type DesignOptions, type Finding } from '../designs/design.js';
import type { Estimated } from '../designs/difference.js';
import { type Pairing, SECTIONS } from '../designs/pairing.js';
import { type Bounds, boundsOf, isExact, isFalse, isTrue, UNBOUNDED } from './bounds.js';
import { type Criterion, measuresIn } from './formula.js';
import type { Standing } from './result.js';

/** The chunks of a first look. Each later look has twice the work behind it. */
const FIRST_CHUNKS = 4;
const FIRST_PILOT_SECONDS = 8;
const PILOT_GROWTH = 4;
/** A skewed interval is unsure, but not by this factor. */
const SKEW_ALLOWANCE = 4;

export interface Problem {
  readonly model: Model;
  /** To be minimised. */
  readonly objective: Criterion;
  readonly constraint: Criterion;
  readonly options: DesignOptions;
}

function boundsFrom(finding: Finding | undefined): Bounds {
  if (!finding?.interval || !finding.isMature) return UNBOUNDED;
  const { value, low, high } = finding.interval;
  const factor = finding.isSkewed ? SKEW_ALLOWANCE : 1;
  return [value - factor * (value - low), value + factor * (high - value)];
}

export class Candidate {
  standing: Standing = 'undecided';
  /** Once it is found to meet the constraints it stays so, unless it is found to miss them. */
  isFeasible: boolean = false;
  /** Absent until there is an interval. */
  objective?: Estimated;
  /** Why it is `refused`, or in `error`. */
  refusal?: Refusal;
  result?: RunResult;
  design?: Design;
  private findings: ReadonlyMap<string, Finding> = new Map();
  private looks: number = 0;
  private pilotSeconds: number = FIRST_PILOT_SECONDS / PILOT_GROWTH;
  private spentBefore: number = 0;

  /** A point at which the spec cannot be loaded has the error in place of a problem. */
  constructor(
    readonly set: Readonly<Record<string, Value>>,
    readonly problem: Problem | undefined,
    error?: string,
  ) {
    if (problem) this.judge(problem);
    else this.fail(error as string);
  }

  get events(): number {
    return this.spentBefore + (this.design?.events ?? 0);
  }

  get hasExactObjective(): boolean {
    return this.objective !== undefined && this.objective.low === this.objective.high;
  }

  /** Whether the measures that its constraints read are all known as well as `allowed` asks. */
  isResolved(allowed: (value: number) => number): boolean {
    return measuresIn((this.problem as Problem).constraint).every((name) => {
      const [low, high] = boundsFrom(this.findings.get(name));
      return this.findings.get(name)?.isFinal || (high - low) / 2 <= allowed((low + high) / 2);
    });
  }

  /** Doubles the work, or goes on until there is something to judge. */
  async advance(): Promise<void> {
    const problem = this.problem as Problem;
    const { wallClock } = problem.options;
    try {
      if (this.design === undefined) {
        this.design = await Design.of(problem.model, problem.options);
        this.pilotSeconds *= PILOT_GROWTH;
        // One slow point must not use up the time of all the others. It is tried again in the next round.
        if (!(await this.design.plan(this.pilotSeconds))) return this.settle('undecided');
      }
      const { design } = this;
      do {
        const effort = FIRST_CHUNKS * 2 ** this.looks++;
        while (await design.step((experiment) => effortOf(experiment) < effort));
        this.findings = new Map(design.measureNames.map((name) => [name, design.finding(name)]));
      } while (!wallClock.signal.aborted && [...this.findings.values()].some((f) => !f.isMature && !f.isFinal));
      this.result = design.result();
      this.judge(problem);
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      this.fail(error.message);
    }
  }

  /** Looks for what its runs have not seen. False if its measures hang on that, and so are unknown again. */
  async withstandsProbe(): Promise<boolean> {
    const { design, findings: before } = this;
    if (design === undefined) return true;
    await design.probe();
    const findings = new Map(design.measureNames.map((name) => [name, design.finding(name)]));
    if ([...findings].every(([name, { interval }]) => interval || !before.get(name)?.interval)) return true;
    [this.findings, this.result, this.isFeasible] = [findings, design.result(), false];
    this.judge(this.problem as Problem);
    return false;
  }

  join(pairing: Pairing): void {
    this.design?.join(pairing);
    // The next look has enough chunks for the pairs to count.
    this.looks = 3;
  }

  /** Its simulator is let go. If it is needed again, it starts afresh. */
  settle(standing: Standing): void {
    this.standing = standing;
    this.spentBefore = this.events;
    this.design?.close();
    [this.design, this.looks] = [undefined, 0];
  }

  private fail(reason: string): void {
    this.refusal = { status: 'undefined', reason };
    this.settle('error');
  }

  private judge({ objective, constraint, options }: Problem): void {
    const { findings, design } = this;
    const [meets, bounds] = [constraint, objective].map((formula) =>
      boundsOf(formula, ({ name }) => boundsFrom(findings.get(name))),
    );
    this.isFeasible = !isFalse(meets) && (this.isFeasible || isTrue(meets));
    const [low, high] = bounds;
    const value = isExact(bounds)
      ? low
      : evaluateFormula(objective, ({ name }) => findings.get(name)?.interval?.value ?? NaN);
    const read = measuresIn(objective);
    const shifts = new Map(
      read.map((name) => [name, findings.get(name)?.isSkewed ? undefined : design?.shiftedValues(name)]),
    );
    const shifted = Array.from({ length: SECTIONS }, (_, section) =>
      evaluateFormula(objective, ({ name }) => shifts.get(name)?.[section] ?? NaN),
    );
    this.objective = Number.isFinite(high - low + value) ? { value, low, high, shifted } : undefined;
    if (isFalse(meets)) this.settle('infeasible');
    else if (!this.objective && read.length === 0) this.fail('The objective is not a finite number.');
    else if (!options.wallClock.signal.aborted) {
      this.refusal = this.refusalFor(
        this.objective ? [] : read,
        this.isFeasible ? [] : measuresIn(constraint),
        Number.isFinite(value),
      );
      if (this.refusal) this.settle('refused');
    }
  }

  /** Given the measures of the objective and of the constraints, where these are still unknown. `isNumber` is of the objective's estimate. */
  private refusalFor(
    ofObjective: readonly string[],
    ofConstraint: readonly string[],
    isNumber: boolean,
  ): Refusal | undefined {
    for (const name of [...ofObjective, ...ofConstraint]) {
      const { isFinal, interval, flaw } = this.findings.get(name) ?? {};
      if (isFinal && !interval && flaw) return { status: flaw.status, reason: `${name}: ${flaw.reason}` };
    }
    const found = ofObjective.map((name) => this.findings.get(name));
    // A division by 0 will not mend, unless the 0 is a measure that has yet to be seen.
    const isSettled =
      found.length > 0 && found.every((each) => each?.isFinal || (!isNumber && each?.isMature && !each.flaw));
    return isSettled ? { status: 'undefined', reason: 'The objective has no finite interval.' } : undefined;
  }
}

/** The work in the chunks so far, as a multiple of the first. */
function effortOf({ plan, chunks }: Experiment): number {
  let effort = 0;
  for (let chunk = 0; plan && chunk < chunks; chunk++) effort += chunkSize(plan, chunk) / chunkSize(plan, 0);
  return effort;
}
