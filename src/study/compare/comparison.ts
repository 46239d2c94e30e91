import type { Refusal } from '../../estimate/pilots/pilot.js';
import type { MeasureResult } from '../../estimate/results/result.js';
import type { Experiment } from '../../estimate/run/experiment.js';
import { budgetDone } from '../../estimate/run/report.js';
import type { WallClock } from '../../estimate/run/wall-clock.js';
import { allowedError, type Settings } from '../../estimate/setup/settings.js';
import { numberText, percentText } from '../../text/numbers.js';
import type { Design, Finding } from '../designs/design.js';
import { type Difference, differenceOf, type Estimated } from '../designs/difference.js';
import { Pairing, SECTIONS } from '../designs/pairing.js';
import type { CompareResult, MeasureComparison } from './result.js';
import { verdictOn } from './verdict.js';

/** No relative precision pins down a difference of 0. It is negligible below the precision times this of the measure. */
const NEGLIGIBLE = 1 / 20;
const ORDINALS = ['first', 'second'] as const;

interface Standing {
  readonly findings: readonly Finding[];
  readonly difference?: Difference;
  /** The half-width over the greatest that will do. */
  readonly excess: number;
  readonly isSound: boolean;
}

/** Experiments of both designs that advance together, and the measures that they serve. */
interface Track {
  readonly experiments: readonly Experiment[];
  readonly names: string[];
  chunks: number;
  nextLook: number;
}

const workOf = ({ experiments }: Track): number =>
  experiments.reduce((sum, { events, observations }) => sum + events + observations.cycles, 0);

const isPrecise = ({ excess, isSound }: Standing): boolean => isSound && excess <= 1;

export class Comparison {
  constructor(
    private readonly designs: readonly [Design, Design],
    private readonly settings: Settings,
    private readonly wallClock: WallClock,
    private readonly wanted: ReadonlyMap<string, 'lower' | 'higher'>,
  ) {}

  async run(): Promise<void> {
    const { designs, settings, wallClock } = this;
    for (const design of designs) await design.plan();
    const pairing = new Pairing(designs);
    for (const design of designs) design.join(pairing);
    let tracks = designs[0].experiments.map((lead) => this.trackOf(lead));
    // The track that has had the least work goes next, so that a dear measure does not starve a cheap one.
    while (!wallClock.signal.aborted) {
      tracks = tracks.filter(({ experiments }) => experiments.some(({ open }) => open));
      const [track] = tracks.sort((a, b) => workOf(a) - workOf(b));
      if (track === undefined) break;
      const chunks = ++track.chunks;
      for (const design of designs)
        while (await design.step((own) => track.experiments.includes(own) && own.chunks < chunks));
      if (settings.budget || chunks < track.nextLook) continue;
      track.nextLook = Math.max((3 * SECTIONS) / 4, chunks * 1.05 + 1);
      const firstUnfinished = (): number => track.names.findIndex((name) => !this.isFinished(name));
      let unfinished = firstUnfinished();
      if (unfinished < 0) {
        for (const design of designs) await design.probe((own) => track.experiments.includes(own));
        unfinished = firstUnfinished();
      }
      if (unfinished < 0) tracks.shift();
      // It is the likeliest to be unfinished next time too.
      else track.names.unshift(...track.names.splice(unfinished, 1));
    }
    if (settings.budget) for (const design of designs) await design.probe();
  }

  private trackOf(lead: Experiment): Track {
    const [first, second] = this.designs;
    const names = first.measuresOf(lead);
    const partners = second.experiments.filter((other) =>
      second.measuresOf(other).some((name) => names.includes(name)),
    );
    const alike = partners.filter((other) => second.roleOf(other) === first.roleOf(lead));
    // Two files may define a measure by statistics of different kinds.
    const unmatched = partners.filter((other) =>
      first.experiments.every((own) => first.roleOf(own) !== second.roleOf(other)),
    );
    return { experiments: [lead, ...alike, ...unmatched], names, chunks: 0, nextLook: 1 };
  }

  get done(): number {
    const { designs, settings, wallClock } = this;
    const shares = settings.budget
      ? designs.flatMap(({ experiments }) => experiments.map(budgetDone))
      : designs[0].measureNames.map((name) => this.standing(name).excess ** -2);
    return Math.min(1, Math.max(Math.min(0.99, ...shares), wallClock.seconds / settings.maxSeconds));
  }

  result(): CompareResult {
    const [one, other] = this.designs.map((design) => design.result());
    const measures = Object.keys(one.measures).map((name): [string, MeasureComparison] => {
      const [first, second, standing] = [one.measures[name], other.measures[name], this.standing(name)];
      const { value = null, low = null, high = null, saving } = standing.difference ?? {};
      const difference: MeasureResult = {
        estimate: value,
        low,
        high,
        confidence: this.settings.confidence,
        method: 'common-random-numbers',
        ...(this.shortfall(standing) ?? { status: 'ok' }),
      };
      const verdict = verdictOn(name, first, difference, this.wanted.get(name));
      return [name, { first, second, difference, ...verdict, ...(saving !== undefined && { saving }) }];
    });
    const warnings = [one, other].flatMap(({ warnings: own }, i) =>
      own.map((text) => ([other, one][i].warnings.includes(text) ? text : `In the ${ORDINALS[i]} design: ${text}`)),
    );
    return {
      format: 1,
      kind: 'compare',
      seed: this.settings.seed,
      events: one.events + other.events,
      seconds: other.seconds,
      measures: Object.fromEntries(measures),
      warnings: [...new Set(warnings)],
    };
  }

  private standing(name: string): Standing {
    const { designs, settings } = this;
    const findings = designs.map((design) => design.finding(name));
    const [first, second] = findings.map(
      ({ interval }, i): Estimated | undefined => interval && { ...interval, shifted: designs[i].shiftedValues(name) },
    );
    if (!first || !second) return { findings, excess: Infinity, isSound: false };
    // Stopping as soon as an interval is narrow favours small variances, so it aims at a little more.
    const level = settings.budget ? settings.confidence : 1 - 0.7 * (1 - settings.confidence);
    const difference = differenceOf(first, second, level);
    const { value, low, high } = difference;
    const negligible = settings.tolerance > 0 ? 0 : settings.precision * NEGLIGIBLE * Math.abs(first.value);
    const asZero = low <= 0 && high >= 0 ? Math.max(-low, high) / negligible : Infinity;
    const excess = high > low ? Math.min((high - low) / 2 / allowedError(settings, value), asZero) : 0;
    const isSkewed =
      (difference.isSkewed && excess > 0.1 && asZero > 1) || findings.some((finding) => finding.isSkewed);
    return { findings, difference, excess, isSound: !isSkewed && findings.every(({ isMature }) => isMature) };
  }

  private isFinished(name: string): boolean {
    const standing = this.standing(name);
    const { findings } = standing;
    const isHopeless = findings.every(({ isFinal }) => isFinal) || findings.some((f) => f.isFinal && !f.interval);
    return isHopeless || isPrecise(standing);
  }

  private shortfall(standing: Standing): Refusal | undefined {
    const { settings, wallClock, designs } = this;
    const { findings, difference, excess } = standing;
    const faulty = findings.findIndex(({ interval }) => !interval);
    if (difference === undefined) {
      const { status = 'imprecise', reason = 'It has no estimate.' } = findings[faulty].flaw ?? {};
      return { status, reason: `In the ${ORDINALS[faulty]} design: ${reason}` };
    }
    if (!settings.budget && isPrecise(standing)) return undefined;
    if (findings.every(({ flaw }) => flaw))
      return { status: 'unobserved', reason: `In both designs: ${findings[0].flaw?.reason}` };
    const stopped = { interrupted: 'The run was interrupted', time: 'Time ran out', none: 'The run ended' }[
      wallClock.cause ?? 'none'
    ];
    if (settings.budget) {
      const done = Math.min(1, ...designs.flatMap(({ experiments }) => experiments.map(budgetDone)));
      if (done < 1)
        return {
          status: 'imprecise',
          reason: `${stopped} at ${percentText(done)} of the ${settings.budget.unit} asked for.`,
        };
      return undefined;
    }
    const halfWidth = numberText((difference.high - difference.low) / 2, 2);
    const reason =
      excess > 1
        ? `${stopped} at a half-width of ${halfWidth}. Allow more --max-seconds, or give the --tolerance that matters to you.`
        : `${stopped} while a few stretches of it carry the difference, so its interval is unsure.`;
    return { status: 'imprecise', reason };
  }
}
