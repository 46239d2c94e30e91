// The measures of a model, and the statistics that they are made of.

import { leavesOf } from '../../lang/evaluate.js';
import { labelText } from '../../lang/labels.js';
import type {
  Measure,
  Model,
  Passage,
  Pattern,
  Sample,
  SampleExpression,
  StateExpression,
  Statistic,
} from '../../lang/model.js';
import { formulaText } from '../../lang/model-text.js';
import { isLogical } from '../../lang/precedence.js';
import { InputError, UsageError } from '../errors.js';
import { Catalogue } from './catalogue.js';

export { isLongRun } from '../../lang/walk.js';

const NAMES_SHOWN = 12;

/** `quantile` or `exceeds` of a measure from the start: its spread over runs. */
export type Spread = Extract<Statistic, { readonly kind: 'runQuantile' | 'runExceeds' }>;

export const isSpread = (statistic: Statistic): statistic is Spread =>
  statistic.kind === 'runQuantile' || statistic.kind === 'runExceeds';

/** The statistic itself, or those that a spread reads in each run. */
export const basicsOf = (statistic: Statistic): Statistic[] =>
  isSpread(statistic) ? leavesOf(statistic.of) : [statistic];

/** As a spec writes it: `quantile` for a quantile of any kind. */
export const keywordOf = ({ kind }: Statistic): string => kind.replace(/^(sample|run)/, '').toLowerCase();

const sampleExpressionText = (value: SampleExpression): string =>
  formulaText(value, (leaf) => (leaf.kind === 'now' ? 'now' : leaf.name));

export function patternText({ action, where }: Pattern): string {
  return labelText(action) + (where ? ` where (${sampleExpressionText(where)})` : '');
}

export function sampleText({ pattern, value }: Sample): string {
  return `${patternText(pattern)}: ${sampleExpressionText(value)}`;
}

export function passageText({ from, to }: Passage): string {
  return `${labelText(from)} -> ${labelText(to)}`;
}

/** The named measures and families in the spec's order; all of them if no name is given. */
export function selectMeasures(model: Model, names: readonly string[] = []): readonly Measure[] {
  if (model.measures.length === 0) {
    throw new InputError(`${model.source.name} has no measure; add one, such as: measure rate = throughput(a)`);
  }
  const known = new Set(model.measures.map(({ name, family }) => family?.name ?? name));
  const unknown = names.find((name) => !known.has(name) && !model.measures.some((measure) => measure.name === name));
  if (unknown !== undefined) {
    const list = [...known].slice(0, NAMES_SHOWN).join(', ') + (known.size > NAMES_SHOWN ? ', …' : '');
    throw new UsageError(`there is no measure ${unknown}; the measures are ${list}`);
  }
  const wanted = new Set(names);
  if (names.length === 0) return model.measures;
  return model.measures.filter(({ name, family }) => wanted.has(name) || (family && wanted.has(family.name)));
}

export function statisticsOf(measures: readonly Measure[]): Catalogue<Statistic> {
  const catalogue = new Catalogue<Statistic>();
  for (const { formula } of measures) for (const leaf of leavesOf(formula)) catalogue.placeOf(leaf);
  return catalogue;
}

const isCondition = (of: StateExpression): boolean => 'operator' in of && isLogical(of.operator);

/** Whether its value lies between 0 and 1. */
export function isShare(statistic: Statistic): boolean {
  const { kind } = statistic;
  if (kind === 'average' || kind === 'at') return isCondition(statistic.of);
  return kind === 'chance' || kind === 'exceeds' || kind === 'sampleExceeds' || kind === 'runExceeds';
}
