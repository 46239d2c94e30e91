// The probe cannot force every step: not a rare value of a `let`, say, nor a light weight between partners. Where a
// long delay lies behind such a step, nothing tells how often it comes, except that the run has never met it.
import type { Model, Prefix } from '../../../../lang/model.js';
import { liveSites } from '../../../analysis/live.js';
import { isPrefix, sitesOf } from '../../../analysis/sites.js';
import type { Visits } from '../../../engines/simulator.js';

export interface Unreached {
  readonly prefix: Prefix;
  readonly mean: number;
}

/** Of the delays that have not begun on any of these simulators, the one with the greatest mean. */
export function slowestUnreached(
  model: Model,
  meanDelays: ReadonlyMap<number, number>,
  seen: readonly Visits[],
): Unreached | undefined {
  const sites = sitesOf(model);
  const isUnreached = ({ id, delay }: Prefix): boolean =>
    seen.every(({ prefixes }) => {
      const { taken = 1, offered = 0 } = prefixes.get(id) ?? {};
      // A timeout that was set and never ran out has begun.
      return taken === 0 && (offered === 0 || delay?.policy !== 'reached');
    });
  return [...liveSites(sites)]
    .filter(isPrefix)
    .filter(({ behaviour }) => isUnreached(behaviour))
    .map(({ behaviour }) => ({ prefix: behaviour, mean: meanDelays.get(behaviour.id) ?? 0 }))
    .sort((a, b) => b.mean - a.mean)[0];
}
