import { locating } from '../../lang/diagnostics.js';
import type { Measure, Model, Statistic } from '../../lang/model.js';
import { warningTexts } from '../analysis/warnings/texts.js';
import { Catalogue } from '../measures/catalogue.js';
import { withComplements } from '../measures/complements.js';
import { selectMeasures, statisticsOf } from '../measures/statistics.js';
import { eventTimeSolver } from './event-times/statistic.js';
import { Analysis } from './markov/analysis.js';
import { failure, inapplicable } from './markov/answers.js';
import { combined } from './markov/combine.js';
import { NotMarkovian } from './markov/problems.js';
import { answer, type Findings, questionOf } from './markov/statistics.js';
import { solveByProductForm } from './networks/product-form.js';
import { ACCURACY } from './numerics/accuracy.js';
import type { ReportProgress } from './numerics/effort.js';
import type { Answer, SolveOptions, SolveResult } from './result.js';
import { progressFor, sizeLimits } from './settings.js';
import { Search, type SizeLimits } from './states/explore.js';

type Solution = Omit<SolveResult, 'format' | 'engine' | 'seconds'>;

const NO_CHAIN = { states: 0, transitions: 0, vanishing: 0 };

function groupedBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): [Key, Item[]][] {
  const keys = new Catalogue<Key>();
  const groups: Item[][] = [];
  for (const item of items) {
    const place = keys.placeOf(keyOf(item));
    groups[place] ??= [];
    groups[place].push(item);
  }
  return groups.map((group, place) => [keys.items[place], group]);
}

/** A value that rests on a general delay always states its error. */
function withError(found: Answer): Answer {
  if (found.status !== 'ok' || found.value === null) return found;
  return { ...found, error: Math.max(found.error ?? 0, ACCURACY * Math.abs(found.value)) };
}

/** For a finite structure with any delays. `why` says what rules out the other methods. */
function byEventTimes(model: Model): (statistic: Statistic, why: string) => Answer {
  const solver = eventTimeSolver(model);
  return (statistic, why) => {
    const found = solver(statistic);
    return 'declined' in found
      ? inapplicable(`${why}, and ${found.declined}`)
      : { ...found, status: 'ok', discretised: true };
  };
}

/** Nothing, if no statistic follows from the times of events. */
function withoutChains(model: Model, measures: readonly Measure[], refusal: NotMarkovian): Solution | undefined {
  const solver = byEventTimes(model);
  const statistics = statisticsOf(measures);
  const why = `There is no Markov chain (${refusal.message})`;
  const answers = statistics.items.map((statistic): Answer => ({ ...solver(statistic, why), discretised: true }));
  if (!answers.some(({ status }) => status === 'ok')) return undefined;
  const values = combined(measures, (statistic) => answers[statistics.placeOf(statistic)]);
  return { ...NO_CHAIN, algorithms: ['event-times'], measures: values, warnings: [] };
}

function byMarkovChains(
  model: Model,
  measures: readonly Measure[],
  limits: SizeLimits,
  progress: ReportProgress,
): Solution {
  const statistics = statisticsOf(measures);
  // What only the other measures read need not be part of the state.
  const measured = { ...model, measures };
  const answers = new Map<Statistic, Answer>();
  const findings: Findings = { warnings: [] };
  const algorithms = new Set<string>();
  const eventTimes = byEventTimes(model);
  const hasOtherMethod = (): boolean =>
    statistics.items.every((statistic) => eventTimes(statistic, '').status === 'ok');
  let size = NO_CHAIN;
  const attempt = (asked: readonly Statistic[], work: () => void): void => {
    try {
      work();
    } catch (error) {
      for (const statistic of asked) answers.set(statistic, failure(error));
    }
  };

  for (const [goals, ofChain] of groupedBy(statistics.items, (statistic) => questionOf(statistic).goals)) {
    attempt(ofChain, () => {
      const analysis = new Analysis(
        new Search(measured, goals ?? undefined, { ...limits, hasOtherMethod }, progress),
        algorithms,
      );
      const { size: states, index } = analysis.chain.rates;
      if (states > size.states) {
        size = { states, transitions: index.length, vanishing: analysis.graph.edges.size - states };
      }
      for (const [question, alike] of groupedBy(ofChain, questionOf)) {
        attempt(alike, () => {
          for (const [k, found] of answer(analysis, question, alike, findings).entries()) answers.set(alike[k], found);
        });
      }
      if (analysis.graph.timers.length === 0) return;
      for (const statistic of ofChain) answers.set(statistic, withError(answers.get(statistic) as Answer));
      for (const statistic of ofChain.filter((each) =>
        ['inapplicable', 'unconverged'].includes(answers.get(each)?.status ?? ''),
      )) {
        const found = eventTimes(statistic, '');
        if (found.status !== 'ok') continue;
        answers.set(statistic, found);
        algorithms.add('event-times');
      }
    });
  }
  const answerTo = (statistic: Statistic): Answer =>
    answers.get(statistics.items[statistics.placeOf(statistic)]) as Answer;
  return { ...size, algorithms: [...algorithms], measures: combined(measures, answerTo), ...findings };
}

function byProductForm(model: Model, measures: readonly Measure[]): Solution | undefined {
  const values = solveByProductForm(model);
  if (values === undefined || !measures.every(({ name }) => Object.hasOwn(values, name))) return undefined;
  const asked = Object.fromEntries(measures.map(({ name }) => [name, values[name]]));
  return { ...NO_CHAIN, algorithms: ['product-form'], measures: asked, warnings: [] };
}

/**
 * Computes a model's measures without simulation. Throws a SpecError if the model has no finite set of states within
 * the limits, or two general clocks at once; unless it is a Jackson network, or a finite structure whose event times give some of the measures.
 */
export function solve(model: Model, options: SolveOptions = {}): SolveResult {
  const began = performance.now();
  const [limits, progress] = [sizeLimits(options), progressFor(options)];
  const measures = withComplements(selectMeasures(model, options.measures));
  const solution = locating(model.source, () => {
    try {
      return byProductForm(model, measures) ?? byMarkovChains(model, measures, limits, progress);
    } catch (error) {
      const found = error instanceof NotMarkovian ? withoutChains(model, measures, error) : undefined;
      if (found === undefined) throw error;
      return found;
    }
  });
  const warnings = [...warningTexts(model, measures), ...solution.warnings];
  return { format: 1, engine: 'exact', seconds: (performance.now() - began) / 1000, ...solution, warnings };
}
