// The probe cannot force every step: not a rare value of a `let`, say, nor a light weight between partners. Where a
// long delay lies behind such a step, nothing tells how often it comes, except that the run has never met it.
import type { Model, Prefix } from '../../../../lang/model.js';
import { isPrefix, type Site, sitesOf } from '../../../analysis/sites.js';
import type { Visits } from '../../../engines/simulator.js';

export interface Unreached {
  readonly prefix: Prefix;
  readonly mean: number;
}

/** A rate, a weight or a chance of 0 is how a user switches a part of the model off. */
function isSwitchedOff(site: Site): boolean {
  const { behaviour, parent } = site;
  const law = behaviour.kind === 'prefix' ? behaviour.delay?.distribution : undefined;
  const amounts = [
    behaviour.kind === 'prefix' && behaviour.weight,
    law?.kind === 'basic' && law.family === 'exp' && law.parameters[0],
    parent?.behaviour.kind === 'prob' && parent.behaviour.chances[parent.parts.indexOf(site)],
  ];
  return amounts.some((amount) => amount && amount.kind === 'number' && amount.value === 0);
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
  const live = [...sites.reachedFrom([sites.all[0]], (site) => !isSwitchedOff(site))];
  return live
    .filter((site) => !isSwitchedOff(site))
    .filter(isPrefix)
    .filter(({ behaviour }) => isUnreached(behaviour))
    .map(({ behaviour }) => ({ prefix: behaviour, mean: meanDelays.get(behaviour.id) ?? 0 }))
    .sort((a, b) => b.mean - a.mean)[0];
}
