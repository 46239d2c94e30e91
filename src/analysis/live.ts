import type { Site, Sites } from './sites.js';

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

/** Those that the system can come to without passing one that is switched off. */
export function liveSites(sites: Sites): Set<Site> {
  const reached = sites.reachedFrom([sites.all[0]], (site) => !isSwitchedOff(site));
  return new Set([...reached].filter((site) => !isSwitchedOff(site)));
}
