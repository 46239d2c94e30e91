// `1 - average(up)` as `average(not up)`. The subtraction would lose a small value's digits, and the methods for rare
// events find small numbers, not those just below 1.
import { isOperation, mapOperands } from '../../lang/evaluate.js';
import type { Formula, Measure, Statistic } from '../../lang/model.js';
import { isShare } from './statistics.js';

function complementOf(statistic: Formula<Statistic>): Statistic | undefined {
  if (statistic.kind !== 'average' && statistic.kind !== 'at') return undefined;
  const { of } = statistic;
  if (isShare(statistic)) return { ...statistic, of: { kind: 'unary', operator: 'not', operand: of } };
  // The count of a process that has one instance serves as a condition.
  if (of.kind !== 'callSum' || of.body.kind !== 'number') return undefined;
  return { ...statistic, of: { kind: 'binary', operator: '-', left: { kind: 'number', value: 1 }, right: of } };
}

function rewritten(formula: Formula<Statistic>): Formula<Statistic> {
  if (!isOperation(formula)) return formula;
  const isFromOne =
    formula.kind === 'binary' && formula.operator === '-' && formula.left.kind === 'number' && formula.left.value === 1;
  return (isFromOne && complementOf(formula.right)) || mapOperands(formula, rewritten);
}

export const withComplements = (measures: readonly Measure[]): Measure[] =>
  measures.map((measure) => ({ ...measure, formula: rewritten(measure.formula) }));
