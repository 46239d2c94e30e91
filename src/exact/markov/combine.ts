// From the answers for statistics to the measures that are arithmetic over them.

import { evaluateFormula, isOperation, leavesOf, operandsOf } from '../../../lang/evaluate.js';
import type { Formula, Measure, Statistic } from '../../../lang/model.js';
import { isComparison } from '../../../lang/precedence.js';
import { numberText } from '../../text/numbers.js';
import { ACCURACY } from '../numerics/accuracy.js';
import type { Answer, ExactMeasure } from '../result.js';

type Answers = (statistic: Statistic) => Answer;

/** Where a subtraction leaves an error above this share of the value, the error is stated. */
const CANCELLED = 1e-4;

/** Whether one side is a chance that is known to be neither 0 nor 1, and the other is 0 or 1. */
function isSettledByGraph(sides: readonly Formula<Statistic>[], answerTo: Answers): boolean {
  const isProper = (side: Formula<Statistic>): boolean => !isOperation(side) && answerTo(side).proof === 'proper';
  return sides.some(isProper) && sides.some((side) => side.kind === 'number' && (side.value === 0 || side.value === 1));
}

const isExact = ({ value, error, proof }: Answer): boolean => proof === 'exact' || (value === 0 && !error);

/** The value of a comparison's sides, where they agree within their errors. */
function tieIn(formula: Formula<Statistic>, answerTo: Answers): number | undefined {
  if (!isOperation(formula)) return undefined;
  if (formula.kind === 'binary' && isComparison(formula.operator) && !leavesOf(formula).map(answerTo).every(isExact)) {
    const sides = [formula.left, formula.right];
    const [left, right] = sides.map((side) => arithmetic(side, answerTo, ACCURACY));
    const isTie = Math.abs(left.value - right.value) <= left.error + right.error;
    if (isTie && !isSettledByGraph(sides, answerTo)) return left.value;
  }
  return operandsOf(formula).reduce<number | undefined>((tie, part) => tie ?? tieIn(part, answerTo), undefined);
}

/** A formula's value, and what the errors of its statistics can add to it: those stated, and `share` of each value. */
function arithmetic(
  formula: Formula<Statistic>,
  answerTo: Answers,
  share: number = 0,
): { value: number; error: number } {
  const errorOf = (part: Answer): number =>
    isExact(part) ? 0 : (part.error ?? 0) + (share && share * Math.abs(part.value ?? 0));
  const valueWith = (moved?: Answer): number =>
    evaluateFormula(formula, (statistic: Statistic) => {
      const part = answerTo(statistic);
      return (part.value ?? Number.NaN) + (part === moved ? errorOf(part) : 0);
    });
  const value = valueWith();
  const inexact = [...new Set(leavesOf(formula).map(answerTo))].filter((part) => errorOf(part) > 0);
  return { value, error: inexact.reduce((sum, part) => sum + Math.abs(valueWith(part) - value), 0) };
}

function measured({ formula }: Measure, answerTo: Answers): ExactMeasure {
  const parts = leavesOf(formula).map(answerTo);
  const method = parts.some(({ discretised }) => discretised) ? 'discretised' : 'exact';
  const { value, error } = arithmetic(formula, answerTo);
  const estimate = Number.isFinite(value) && parts.every((part) => part.value !== null) ? value : null;
  const trouble = parts.find(({ status }) => status !== 'ok');
  if (trouble !== undefined) return { estimate, method, status: trouble.status, reason: trouble.reason };
  if (estimate === null) {
    const reason = `It comes to ${value}: look for a division by 0, or the root or logarithm of a negative number.`;
    return { estimate, method, status: 'undefined', reason };
  }
  const tie = tieIn(formula, answerTo);
  if (tie !== undefined) {
    const reason = `It compares two numbers that agree within their error, at ${numberText(tie)}. Ask for the number itself.`;
    return { estimate, method, status: 'unconverged', reason };
  }
  const rounding = arithmetic(formula, answerTo, ACCURACY).error;
  if (rounding - error > CANCELLED * Math.abs(estimate) && rounding < Infinity)
    return { estimate, method, error: rounding, status: 'ok' };
  if (parts.every((part) => part.error === undefined)) return { estimate, method, status: 'ok' };
  return { estimate, method, error, status: 'ok' };
}

export function combined(measures: readonly Measure[], answerTo: Answers): Record<string, ExactMeasure> {
  return Object.fromEntries(measures.map((measure) => [measure.name, measured(measure, answerTo)]));
}
