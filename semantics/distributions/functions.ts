// The moments, distribution function and density of any law. They are in closed form except for the functions of a
// `sum` and the moments of a `max` or `min`, which are integrated numerically. A free variable throws a Fault.
import { errorAt, Fault } from '../../lang/diagnostics.js';
import type { Law } from '../../lang/model.js';
import { convolution, extreme, mixture } from './combinations.js';
import { MOST_ATOMS, TooManyAtoms } from './counts.js';
import { factsOf } from './families.js';
import { phase } from './phase.js';
import { discrete, type Profile } from './profile.js';
import { isDiscrete, possibleParts, refuseFree, support, tailIndex } from './traits.js';

const profiles = new WeakMap<Law, Profile>();

function profileOf(law: Law): Profile {
  let profile = profiles.get(law);
  if (profile === undefined) {
    profile = newProfile(law);
    profiles.set(law, profile);
  }
  return profile;
}

/** The profile, with an error at the law's place where its atoms are asked for and cannot be listed. */
function withPlace(law: Law, profile: Profile): Profile {
  const placed =
    <Result>(list: () => Result) =>
    (): Result => {
      try {
        return list();
      } catch (error) {
        if (!(error instanceof TooManyAtoms)) throw error;
        const remedy = 'Use a distribution with a density, such as uniform or normal, in its place.';
        throw new Fault(
          errorAt('limit', law.span, `this distribution cannot be analysed, as ${error.message}`, remedy),
        );
      }
    };
  return profile.logMass ? { ...profile, atoms: placed(profile.atoms), landmarks: placed(profile.landmarks) } : profile;
}

function newProfile(law: Law): Profile {
  switch (law.kind) {
    case 'basic':
      return withPlace(law, factsOf(law).profile());
    case 'phase':
      return phase(law.start, law.generator);
    case 'empirical':
      return discrete(law.values);
    case 'mix':
      return mixture(
        law.chances.flatMap((chance, i) => (chance > 0 ? [[chance, profileOf(law.parts[i])] as const] : [])),
      );
    case 'free':
      return refuseFree(law);
    default: {
      if (law.parts.length === 1) return profileOf(law.parts[0]);
      // Halving keeps the integrals of a long sum nested as shallowly as they can be.
      const half = law.parts.length >> 1;
      const a = profileOf({ ...law, parts: law.parts.slice(0, half) });
      const b = profileOf({ ...law, parts: law.parts.slice(half) });
      return law.kind === 'sum' ? convolution(a, b) : extreme(law.kind, a, b, tailIndex(law));
    }
  }
}

export function mean(law: Law): number {
  return profileOf(law).moments().mean;
}

/** Infinity where the second moment is. */
export function variance(law: Law): number {
  return profileOf(law).moments().variance;
}

/** P(X <= x). */
export function cdf(law: Law, x: number): number {
  return x < 0 ? 0 : x === Infinity ? 1 : profileOf(law).tails(x)[0];
}

/** P(X > x), which keeps its digits far into the tail. */
export function survival(law: Law, x: number): number {
  return x < 0 ? 1 : x === Infinity ? 0 : profileOf(law).tails(x)[1];
}

/**
 * Where x is exactly an atom, the log of its chance; elsewhere the log of the density. That is the density with
 * respect to length plus a unit mass at each atom, so two laws with the same atoms have a true likelihood ratio.
 * Infinity counts as an atom, with the chance of never running out.
 */
export function logDensity(law: Law, x: number): number {
  if (x < 0) return -Infinity;
  const profile = profileOf(law);
  if (x === Infinity) return tailIndex(law) > 0 ? -Infinity : Math.log(profile.tails(Number.MAX_VALUE)[1]);
  if (profile.logMass) return profile.logMass(x);
  const mass = profile.atoms().get(x);
  return mass === undefined ? profile.logDensity(x) : Math.log(mass);
}

/** Whether some finite value has a chance above 0, so that two clocks can tie. */
export function hasAtoms(law: Law): boolean {
  if (law.kind === 'basic') return factsOf(law).isDiscrete;
  if (law.kind === 'sum') return law.parts.every(hasAtoms);
  if (law.kind === 'mix') return possibleParts(law).some(hasAtoms);
  return profileOf(law).atoms().size > 0;
}

/** The values that have a chance of their own, with those chances. Of a count with no bound, the far tail is left out. */
export function atomsOf(law: Law): ReadonlyMap<number, number> {
  return profileOf(law).atoms();
}

/** Each value with its chance, from the least; undefined unless they are finitely many. Throws a Fault if too many. */
export function finiteOutcomes(law: Law): [value: number, chance: number][] | undefined {
  if (!isDiscrete(law) || support(law).high === Infinity) return undefined;
  if (law.kind !== 'basic') return [...atomsOf(law)].sort(([a], [b]) => a - b);
  const { low, high } = support(law);
  // A rare-event analysis needs even the values that `atoms` takes to be negligible.
  const values =
    high - low < MOST_ATOMS ? Array.from({ length: high - low + 1 }, (_, i) => low + i) : atomsOf(law).keys();
  return Array.from(values, (value): [number, number] => [value, Math.exp(logDensity(law, value))]).filter(
    ([, chance]) => chance > 0,
  );
}

/** Where the distribution function jumps or bends, or the density peaks. */
export function landmarksOf(law: Law): readonly number[] {
  return profileOf(law).landmarks();
}
