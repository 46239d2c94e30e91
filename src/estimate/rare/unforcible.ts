// Steps that no method can make likelier. If one is never taken, a route through it may carry any share of a rare value.
import type { Distribution, Expression, Model, Prefix } from '../../../lang/model.js';
import { liveSites } from '../../analysis/live.js';
import { type Site, type Sites, sitesOf } from '../../analysis/sites.js';
import { keyOf, namesIn, variablesOf } from '../../analysis/variables.js';
import type { Visits } from '../../engines/simulator.js';

const isFixed = (law: Distribution): boolean => law.kind === 'basic' && law.family === 'det';

const hasRareOutcomes = (law: Distribution): boolean =>
  'parts' in law && (law.kind === 'sum' || law.parts.some((part) => isFixed(part) || hasRareOutcomes(part)));

/** The outermost choice that a site is an alternative of, or else the site. */
function forkOf(site: Site): Site {
  const kind = site.parent?.behaviour.kind;
  return kind === 'choice' || kind === 'if' ? forkOf(site.parent as Site) : site;
}

/** The conditions and offers by which a drawn value, a weight or an atom decides what happens. */
function unforcibleIn(sites: Sites): Site[] {
  const drawn = sites
    .ofKind('let')
    .flatMap(({ behaviour: { name, value }, owner }) => (value.kind === 'draw' ? keyOf(owner, name) : []));
  const readsDraw = (owner: string, condition: Expression): boolean =>
    namesIn(condition).some((name) => {
      const sources = variablesOf(sites).sourcesOf(keyOf(owner, name));
      return drawn.some((key) => sources.has(key));
    });
  const weighted = new Set(
    sites.prefixes.flatMap(({ behaviour: { action, weight } }) =>
      weight.kind === 'number' && weight.value === 1 ? [] : action.name,
    ),
  );
  return sites.all.filter(({ behaviour, owner }) => {
    if (behaviour.kind === 'if') return readsDraw(owner, behaviour.condition);
    if (behaviour.kind !== 'prefix') return false;
    const { action, delay, where } = behaviour;
    return (
      (where && readsDraw(owner, where)) || (delay ? hasRareOutcomes(delay.distribution) : weighted.has(action.name))
    );
  });
}

/** One whose alternatives were taken. Where none was, paths have ended before they came to it. */
export function untakenUnforcible(model: Model, { prefixes }: Visits): Prefix | undefined {
  const sites = sitesOf(model);
  const live = liveSites(sites);
  const takingsOf = ({ behaviour }: Site<Prefix>): number | undefined => prefixes.get(behaviour.id)?.taken;
  return [...new Set(unforcibleIn(sites).map(forkOf))]
    .map((fork) => sites.offersOf([fork]).filter((offer) => live.has(offer)))
    .filter((offers) => offers.some(takingsOf))
    .flat()
    .find((offer) => takingsOf(offer) === 0)?.behaviour;
}
