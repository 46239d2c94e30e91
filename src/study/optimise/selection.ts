// Ranking and selection by elimination. In each round the points that are still in question get twice the work, and
// those that surely miss a constraint, or are surely worse than one that meets them, drop out.
import type { WallClock } from '../../estimate/run/wall-clock.js';
import { allowedError, type Settings } from '../../estimate/setup/settings.js';
import { differenceOf, type Estimated } from '../designs/difference.js';
import { Pairing } from '../designs/pairing.js';
import type { Candidate } from './candidate.js';
import type { Standing } from './result.js';

const byObjective = (a: Candidate, b: Candidate): number =>
  (a.objective?.value ?? -Infinity) - (b.objective?.value ?? -Infinity) || 0;

export class Selection {
  /** Of the points that surely meet the constraints, the one that seems best. */
  leader?: Candidate;

  /** `level` is the confidence of each single interval. */
  constructor(
    readonly candidates: readonly Candidate[],
    private readonly settings: Settings,
    private readonly level: number,
    private readonly wallClock: WallClock,
  ) {}

  private get open(): Candidate[] {
    return this.candidates.filter(({ standing }) => standing === 'undecided');
  }

  async run(): Promise<void> {
    this.eliminate();
    for (let round = 0; ; round++) {
      // Where the objective is known beforehand, the points behind the first feasible one are never simulated.
      const due = this.open.filter((candidate) => this.needsWork(candidate)).sort(byObjective);
      // A probe costs about as much as a point's first look, so only a winner gets one.
      if (due.length === 0 && (await this.leader?.withstandsProbe()) !== false) return;
      for (const candidate of due) {
        if (this.wallClock.signal.aborted) return;
        if (candidate.standing !== 'undecided') continue;
        await candidate.advance();
        if (round === 0 || !candidate.design || candidate.hasExactObjective) this.eliminate();
      }
      this.eliminate();
      // Common chunks suit the slowest design, so the first round is spent on being rid of the extreme ones.
      if (round === 0) this.pair();
    }
  }

  /** What would be said of a point if the search ended now. */
  standingOf(candidate: Candidate): Standing {
    if (candidate.standing !== 'undecided') return candidate.standing;
    if (candidate === this.leader) return 'best';
    if (!candidate.isFeasible) return this.isBorderline(candidate) ? 'borderline' : 'undecided';
    return this.isClose(candidate) ? 'tied' : 'undecided';
  }

  /** Bounds on how much worse than the leader it is. */
  gapOf({ objective }: Candidate): { readonly low: number; readonly high: number } {
    const best = this.leader?.objective;
    if (!objective || !best) return { low: -Infinity, high: Infinity };
    const apart = { low: objective.low - best.high, high: objective.high - best.low };
    const paired = differenceOf(best, objective, this.level);
    return paired.isSkewed ? apart : { low: Math.max(apart.low, paired.low), high: Math.min(apart.high, paired.high) };
  }

  private isClose(candidate: Candidate): boolean {
    const best = this.leader?.objective;
    return best !== undefined && this.gapOf(candidate).low >= -allowedError(this.settings, best.value);
  }

  private isBorderline(candidate: Candidate): boolean {
    return candidate.isResolved((value) => allowedError(this.settings, value));
  }

  private needsWork(candidate: Candidate): boolean {
    if (candidate.design && !candidate.design.isOpen) return false;
    if (candidate !== this.leader) {
      return this.standingOf(candidate) === 'undecided' && !(candidate.isFeasible && candidate.hasExactObjective);
    }
    const hasRival = this.open.some(
      (other) => other !== candidate && other.objective && this.standingOf(other) === 'undecided',
    );
    return hasRival && !candidate.hasExactObjective;
  }

  private eliminate(): void {
    const before = this.leader;
    // The points that it had beaten are in question again if it turns out to be no choice itself.
    if (before && (before.standing !== 'undecided' || !before.objective || !before.isFeasible))
      for (const candidate of this.candidates) if (candidate.standing === 'worse') candidate.standing = 'undecided';
    const { open } = this;
    const estimateOf = ({ objective }: Candidate): number => (objective as Estimated).value;
    const feasible = open.filter(({ isFeasible, objective }) => isFeasible && objective);
    this.leader = feasible.reduce<Candidate | undefined>(
      (a, b) => (a && estimateOf(a) <= estimateOf(b) ? a : b),
      undefined,
    );
    for (const candidate of open)
      if (candidate !== this.leader && this.gapOf(candidate).low > 0) candidate.settle('worse');
  }

  private pair(): void {
    const rivals = this.open.filter(({ design, hasExactObjective }) => design && !hasExactObjective);
    if (rivals.length < 2) return;
    const designs = rivals.flatMap(({ design }) => design ?? []);
    const pairing = new Pairing(designs);
    for (const rival of rivals) rival.join(pairing);
  }
}
