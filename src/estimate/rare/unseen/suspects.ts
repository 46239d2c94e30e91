// Whether a model could hide anything from a run, judged without simulating.
import { isOperation, leavesOf, operandsOf } from '../../../../lang/evaluate.js';
import { parametersOf } from '../../../../lang/laws.js';
import type { Expression, Model } from '../../../../lang/model.js';
import { sitesOf } from '../../../analysis/sites.js';
import type { Visits } from '../../../engines/simulator.js';

export interface Suspects {
  /** Parameters, as `Queue.n`, by which the model may behave otherwise where a run has not been. */
  readonly parameters: ReadonlySet<string>;
  /** The greatest number with which one is compared. */
  readonly farthest: number;
  /** Whether that only turns off what a run sees, as the size of a buffer does. */
  readonly isMereLimit: boolean;
  /** Whether some prefix or branch was taken seldom or never. */
  readonly scarce: boolean;
}

const FEW = 100;
const SMALL_SHARE = 1e-3;

function numbersIn(expression: Expression): number[] {
  if (expression.kind === 'number') return [Math.abs(expression.value)];
  return isOperation(expression) ? operandsOf(expression).flatMap(numbersIn) : [];
}

/** A test for emptiness, as `n > 0`, is met from both sides in any run. */
function isTestOfZero(condition: Expression): boolean {
  if (condition.kind !== 'binary') return false;
  const { operator, left, right } = condition;
  if (operator === 'and' || operator === 'or') return isTestOfZero(left) && isTestOfZero(right);
  return left.kind === 'variable' && right.kind === 'number' && right.value === 0;
}

function hasScarce({ prefixes, branches }: Visits): boolean {
  const counts = [...[...prefixes.values()].map(({ taken }) => taken), ...[...branches.values()].flat()];
  const most = counts.reduce((greatest, count) => Math.max(greatest, count), 0);
  return counts.some((count) => count < Math.max(FEW, SMALL_SHARE * most));
}

/** The parameters that some call after a prefix sets to anything but a namesake that does not vary. */
function varyingIn(model: Model): Set<string> {
  const sites = sitesOf(model);
  const later = [...sites.reachedFrom(sites.prefixes.flatMap(({ parts }) => parts))];
  const varying = new Set<string>();
  for (let size = -1; size < varying.size; ) {
    size = varying.size;
    for (const { behaviour, owner } of later) {
      if (behaviour.kind !== 'call') continue;
      const own = model.processes.get(owner)?.parameters ?? [];
      for (const [i, name] of (model.processes.get(behaviour.process)?.parameters ?? []).entries()) {
        const given = behaviour.args[i];
        const isKept = given.kind === 'variable' && given.name === name && own.includes(name);
        if (!isKept || varying.has(`${owner}.${name}`)) varying.add(`${behaviour.process}.${name}`);
      }
    }
  }
  return varying;
}

export function suspectsOf(model: Model, visits: Visits | undefined): Suspects {
  const parameters = new Set<string>();
  const varying = varyingIn(model);
  let [farthest, farthestInAmounts] = [0, 0];
  for (const { behaviour, owner } of sitesOf(model).all) {
    const process = model.processes.get(owner);
    const read: Expression[] = [];
    if (behaviour.kind === 'if' && !isTestOfZero(behaviour.condition)) read.push(behaviour.condition);
    if (behaviour.kind === 'prob') read.push(...behaviour.chances);
    if (behaviour.kind === 'call') read.push(...behaviour.args.filter(({ kind }) => kind === 'conditional'));
    if (behaviour.kind === 'prefix') {
      const { delay, speed, weight, priority } = behaviour;
      read.push(speed, weight, priority, ...(delay ? parametersOf(delay.distribution) : []));
    }
    for (const expression of read) {
      const names = leavesOf(expression).filter(({ name }) => varying.has(`${owner}.${name}`));
      for (const { name } of names) parameters.add(`${process?.declared ?? owner}.${name}`);
      if (names.length === 0) continue;
      farthest = Math.max(farthest, ...numbersIn(expression));
      if (behaviour.kind !== 'if') farthestInAmounts = Math.max(farthestInAmounts, ...numbersIn(expression));
    }
  }
  const scarce = visits === undefined || hasScarce(visits);
  return { parameters, farthest, isMereLimit: !scarce && farthestInAmounts <= 1, scarce };
}
