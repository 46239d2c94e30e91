import type { Measure, Model, Statistic } from '../../../lang/model.js';
import { engineFor } from '../../engines/choose.js';
import type { Engine, EngineName } from '../../engines/simulator.js';
import { UsageError } from '../../errors.js';
import type { Catalogue } from '../../measures/catalogue.js';
import { withComplements } from '../../measures/complements.js';
import { selectMeasures, statisticsOf } from '../../measures/statistics.js';
import type { Nearby } from '../gradient/nearby.js';
import { methodNamed } from '../methods/index.js';
import type { Method } from '../methods/method.js';

/** What is simulated and measured. Every thread of a run derives the same from the same model. */
export interface Subject {
  /** As it was given; `model` has only the measures asked for. */
  readonly original: Model;
  readonly model: Model;
  readonly engine: Engine;
  readonly method: Method;
  /** The names of the measures asked for; none means all. */
  readonly asked: readonly string[];
  readonly measures: readonly Measure[];
  /** For a measure whose formula was substituted: the difference, which should be 0. */
  readonly premises: ReadonlyMap<Measure, Measure>;
  readonly statistics: Catalogue<Statistic>;
  /** Whether the measures were rewritten by `withComplements`. */
  readonly complements: boolean;
  /** Those of the gradient. */
  readonly constants: readonly Nearby[];
}

export async function subjectOf(
  original: Model,
  choice: {
    readonly engine: EngineName;
    readonly method: string;
    readonly measures?: readonly string[];
    readonly gradient?: readonly string[];
    readonly complements?: boolean;
  },
  compile: <Result>(work: () => Result) => Result = (work) => work(),
): Promise<Subject> {
  const method = methodNamed(choice.method);
  const { complements = false } = choice;
  const selected = selectMeasures(original, choice.measures);
  const model = { ...original, measures: complements ? withComplements(selected) : selected };
  const { gradient = [] } = choice;
  const scored =
    gradient.length > 0
      ? (await import('./gradient.js')).gradientParts(original, model, method, gradient, choice.engine)
      : undefined;
  const engine =
    scored?.engine ?? (await (method.engine?.(model, choice.engine) ?? compile(() => engineFor(model, choice.engine))));
  const premises = new Map<Measure, Measure>();
  const measures = model.measures.map((measure) => {
    const formula = method.substitute?.(measure.formula, engine) ?? measure.formula;
    if (formula === measure.formula) return measure;
    const substitute = { ...measure, formula };
    premises.set(substitute, {
      ...measure,
      formula: { kind: 'binary', operator: '-', left: measure.formula, right: formula },
    });
    return substitute;
  });
  if (method.substitute && premises.size === 0) {
    throw new UsageError(
      `--method ${method.name} needs a measure on one index of an action, such as delay(a[1] -> b[1])`,
    );
  }
  const statistics = statisticsOf([...measures, ...premises.values()]);
  return {
    original,
    model,
    engine,
    method,
    asked: choice.measures ?? [],
    measures,
    premises,
    statistics,
    complements,
    constants: [],
    ...scored,
  };
}
