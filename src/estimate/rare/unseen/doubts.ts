// Holds back a measure for as long as it hangs on behaviour that its run has seen too seldom.

import { SpecError } from '../../../../lang/diagnostics.js';
import { evaluateFormula } from '../../../../lang/evaluate.js';
import type { Measure, Model } from '../../../../lang/model.js';
import { lineText } from '../../../../lang/source.js';
import { sitesOf } from '../../../analysis/sites.js';
import { RandomStream } from '../../../engines/random/stream.js';
import { Runaway } from '../../../engines/simulator.js';
import { numberText } from '../../../text/numbers.js';
import type { Assessment } from '../../run/assess.js';
import type { Experiment, Need, RunContext } from '../../run/experiment.js';
import { excess } from '../../run/stopping.js';
import type { WallClock } from '../../run/wall-clock.js';
import type { BatchDesign } from '../../sampling/samplers/batches.js';
import { allowedError } from '../../setup/settings.js';
import { unseenBound } from '../../statistics/intervals.js';
import { looksFor } from './depth.js';
import { ENOUGH_ENTRIES, type Finding, Probe } from './probe.js';
import { endOf, isProbed } from './shifts.js';
import { suspectsOf } from './suspects.js';
import { slowestUnreached, type Unreached } from './unreached.js';

export interface Question {
  readonly measure: Measure;
  readonly needs: readonly Need[];
}

export interface Doubt {
  readonly reason: string;
  /** Whether the run cannot be made long enough. */
  readonly isHopeless: boolean;
}

interface Lack {
  readonly experiment: Experiment;
  readonly finding: Finding;
  readonly shift: number;
  /** How many times longer the run must be. */
  readonly factor: number;
}

interface Probed {
  findings: readonly Finding[];
  isMarkovian: boolean;
  /** With the most that its rate can be by the probe, for each unit of time or each run. */
  unreached?: Unreached & { readonly rate: number };
}

/** To run so many times longer costs less than to look closely. */
const CHEAP = 3;
/** A run within a region tells its value only if its standard error is below this share. */
const STEADY = 0.02;
/** As a multiple of the run's patience, which is well below what the engine makes in the time allowed. */
const AFFORDABLE = 16;
/** Numbers above this come from a trap of the stand-in. */
const ENDLESS = 1e30;

const lengthOf = ({ longRun, observations }: Experiment): number => (longRun ? observations.time : observations.cycles);

/** Twice the events of its longest cycle, which is about what that has added to its row. */
function absenceIn({ proposal, observations }: Experiment): number {
  const sizes = observations.sizes.toSorted();
  return proposal?.regeneration === undefined ? 0 : 2 * (sizes[sizes.length - 1] - sizes[sizes.length >> 1]);
}

function doorText(model: Model, id: number | undefined): string {
  const door = sitesOf(model).all.find(({ behaviour }) => 'id' in behaviour && behaviour.id === id)?.behaviour;
  if (door === undefined) return 'by a rare step';
  const line = lineText(model.source, door.span.start);
  return door.kind === 'prefix' ? `through ${door.action.name} (${line})` : `through a branch of the prob on ${line}`;
}

export class Doubts {
  private readonly probed: Map<Experiment, Probed> = new Map();
  private readonly texts: Map<Finding, readonly [state: string, door: string]> = new Map();

  constructor(private readonly context: RunContext) {}

  hasProbed(experiment: Experiment): boolean {
    return this.probed.has(experiment);
  }

  /** `answers` are those that rest on the experiment. */
  async probe(
    experiment: Experiment,
    answers: readonly (Question & { readonly assessment: Assessment })[],
    wallClock: WallClock,
  ): Promise<void> {
    const { subject, settings, traits } = this.context;
    const known: Probed = { findings: [], isMarkovian: false };
    this.probed.set(experiment, known);
    const statistics = experiment.places.map((place) => subject.statistics.items[place]).filter(isProbed);
    const visits = experiment.monitor.simulator.visits?.();
    const suspects = suspectsOf(subject.model, visits);
    if (statistics.length === 0 || !(suspects.scarce || suspects.parameters.size > 0)) return;
    const { period } = (experiment.plan?.design ?? {}) as Pick<BatchDesign, 'period'>;
    const probe = new Probe(subject.model, statistics, suspects, lengthOf(experiment), {
      period: period?.events ?? 0,
      longest: absenceIn(experiment),
    });
    known.isMarkovian = probe.isMarkovian;
    for (const [look, depth] of looksFor(experiment.events).entries()) {
      const work = probe.findings(depth, new RandomStream(settings.seed, `probe/${experiment.places[0]}/${look}`));
      try {
        known.findings = (await wallClock.drive(work, () => !wallClock.signal.aborted)) ?? known.findings;
      } catch (error) {
        // A forced path may meet a fault that no run would. The run reports those that it does meet.
        if (error instanceof SpecError || error instanceof Runaway) return;
        throw error;
      }
      const unreached = slowestUnreached(subject.model, traits.meanDelays, [visits ?? [], probe.visits() ?? []].flat());
      known.unreached = unreached && { ...unreached, rate: probe.beyond };
      const isDear = answers.some(({ assessment, ...question }) => {
        const over = settings.budget ? 1 : Math.max(1, excess(assessment, settings));
        return (this.lackOf(question, assessment, 1 / over)?.factor ?? 0) > (settings.budget ? 1 : CHEAP * over ** 2);
      });
      if (!isDear) return;
    }
  }

  about(question: Question, assessment: Assessment): Doubt | undefined {
    const lack = this.lackOf(question, assessment, 1);
    if (lack === undefined) return this.aboutUnreached(question, assessment);
    const { experiment, finding, shift, factor } = lack;
    const { subject } = this.context;
    const [state, door] = this.texts.get(finding) ?? [finding.state(), doorText(subject.model, finding.door())];
    this.texts.set(finding, [state, door]);
    const unit = experiment.longRun ? 'units of time' : 'runs';
    const stay = finding.stay < ENDLESS ? `stays for about ${numberText(finding.stay, 2)}` : 'was not seen to leave';
    const effect = Math.abs(shift) < ENDLESS ? `by about ${numberText(Math.abs(shift), 2)}` : 'without bound';
    const remedy =
      factor < ENDLESS
        ? `A run would have to be ${numberText(Math.max(1.1, factor), 2)} times as long`
        : 'No run is long enough';
    const solve = this.probed.get(experiment)?.isMarkovian ? '; every delay is exponential, so try stochos solve' : '';
    const sentences = [
      `It hangs on states such as ${state}, which the run has seen too seldom.`,
      `The model gets there ${door} about once in ${numberText(finding.wait, 2)} ${unit}, and ${stay}.`,
      `That may move it ${effect}. ${remedy}${solve}.`,
    ];
    return { reason: sentences.join(' '), isHopeless: this.isHopeless(experiment, factor) };
  }

  private isHopeless({ observations }: Experiment, factor: number): boolean {
    return !(factor * observations.events < AFFORDABLE * this.context.allowance.patience);
  }

  /** A delay is taken to move a measure by the share of the time that it lasts. */
  private aboutUnreached({ needs }: Question, { delta }: Assessment): Doubt | undefined {
    const { subject, settings } = this.context;
    // A run of fixed length has a warning of its own for this.
    if (delta === undefined || settings.budget) return undefined;
    for (const { experiment, places } of needs) {
      const { prefix, mean = 0, rate = 0 } = this.probed.get(experiment)?.unreached ?? {};
      // A run that ends at a goal never comes to what follows that.
      const horizons = places
        .map((place) => subject.statistics.items[place])
        .map((each) => (isProbed(each) && !endOf(each).goal ? endOf(each).horizon : 0));
      const share = Math.min(mean, Math.max(...horizons)) / experiment.observations.time;
      const excessOfOne = (share * Math.abs(delta.value)) / allowedError(settings, delta.value);
      const factor = unseenBound(settings.confidence) * excessOfOne;
      if (prefix === undefined || !(factor > 1) || rate * lengthOf(experiment) * excessOfOne <= 1) continue;
      const sentences = [
        `The run never came to ${prefix.action.name} (${lineText(subject.model.source, prefix.span.start)}), which takes ${numberText(mean, 2)} on average, and how seldom it comes could not be told.`,
        `To show that it does not matter, a run would have to be ${numberText(Math.max(1.1, factor), 2)} times as long.`,
        'Write the way there as a prob or a delay with its own rate, or leave that part out.',
      ];
      return { reason: sentences.join(' '), isHopeless: this.isHopeless(experiment, factor) };
    }
    return undefined;
  }

  /** The region that matters most, with the length that all those which matter need. The interval is taken to be `narrowing` times as wide. */
  private lackOf({ measure, needs }: Question, { delta }: Assessment, narrowing: number): Lack | undefined {
    if (delta === undefined) return undefined;
    const { subject, settings } = this.context;
    const halfWidth = Math.max((narrowing * (delta.high - delta.low)) / 2, allowedError(settings, delta.value) / 16);
    const lacks: Lack[] = [];
    for (const { experiment, places } of needs) {
      for (const finding of this.probed.get(experiment)?.findings ?? []) {
        const factor = ENOUGH_ENTRIES / (finding.rate * lengthOf(experiment));
        if (!(factor > 1)) continue;
        const valueWith = (shifted: boolean): number =>
          evaluateFormula(measure.formula, (leaf) => {
            const place = subject.statistics.placeOf(leaf);
            const owner = needs.find((need) => need.places.includes(place))?.experiment;
            const { value = NaN } = owner?.estimate(place) ?? {};
            if (!shifted || !places.includes(place)) return value;
            const statistic = subject.statistics.items[place];
            const settled = finding.settled?.get(statistic);
            if (settled && settled.error <= STEADY * Math.abs(settled.value))
              return Math.abs(settled.value - value) > 5 * settled.error ? settled.value : value;
            return value + (finding.shifts.get(statistic)?.(value) ?? 0);
          });
        const shift = attempt(() => valueWith(true) - valueWith(false));
        // A region that is entered several times adds only the noise of their number.
        const risk = Math.abs(shift) / Math.sqrt(Math.max(1, ENOUGH_ENTRIES / factor));
        if (risk > halfWidth * (finding.settled ? 2 : 0.5)) lacks.push({ experiment, finding, shift, factor });
      }
    }
    const most = Math.max(...lacks.map(({ shift }) => Math.abs(shift)));
    const weighty = lacks.filter(({ shift }) => Math.abs(shift) >= 0.8 * most);
    // Of the regions that are about as hard to get into as any, the widest begins at the door.
    const longest = Math.max(...weighty.map(({ finding }) => finding.wait));
    const chief = weighty.find(({ finding }) => finding.wait >= longest / 3);
    return chief && { ...chief, factor: Math.max(...lacks.map(({ factor }) => factor)) };
  }
}

/** A shifted value may lie outside a list that the measure looks up. */
function attempt(compute: () => number): number {
  try {
    return compute();
  } catch {
    return NaN;
  }
}
