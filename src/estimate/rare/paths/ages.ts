// Some clocks bring a rare event nearer by the mere passing of time: a timeout that hardly ever runs out, and a delay
// that has more left the older it is. So cells tell their class of age, and steps end where that changes.
import type { Law } from '../../../../lang/model.js';
import { hasLightTail, mean } from '../../../../semantics/distributions/index.js';
import type { Steerable } from '../../../engines/simulator.js';
import { hazardOf } from './hazards.js';
import type { Instruments } from './instruments.js';

const TIMEOUT_CLASSES = 24;
/** The cumulative hazard that makes one class of a delay that lingers. */
const HAZARD_CLASS = 1;
const MOST_CLASSES = 60;
/** Beyond the age at which classes widen by less than this, a light tail is as good as exponential. */
const STEADY = 1.05;
/** In a mean delay. */
const STAGES = 5;
const SLACK = 1 + 1e-7;

/** The prefixes of the timeouts, by what the instruments have seen since these visits. */
export function timeoutsOf({ simulator, delays }: Instruments, before: ReadonlyMap<number, number[]>): number[] {
  return [...visitsOf(simulator)].flatMap(([prefix, counts]) => {
    const [offered, taken] = counts.map((count, i) => count - (before.get(prefix)?.[i] ?? 0));
    return delays.get(prefix) === 'general' && offered >= 32 && taken <= offered / 2000 ? prefix : [];
  });
}

/** For each prefix, how often it was offered and taken. */
export function visitsOf(simulator: Steerable): Map<number, number[]> {
  const prefixes = simulator.visits?.().prefixes ?? [];
  return new Map([...prefixes].map(([prefix, { offered, taken }]) => [prefix, [offered, taken]]));
}

function timeoutBounds(law: Law): number[] {
  const width = hazardOf(law)?.memoryless ? 0 : mean(law) / TIMEOUT_CLASSES;
  return width > 0 && width < Infinity ? Array.from({ length: TIMEOUT_CLASSES - 1 }, (_, i) => (i + 1) * width) : [];
}

function lingeringBounds(law: Law): number[] {
  const hazard = hazardOf(law);
  const bounds: number[] = [];
  for (let [age, last] = [0, 0]; hazard?.lingers && bounds.length < MOST_CLASSES; ) {
    const width = hazard.lengthFor(age, HAZARD_CLASS, Infinity);
    // A rare slow phase may still lie beyond a steady stretch, so the end of the tail is looked at too.
    const far = hazard.lengthFor(age, HAZARD_CLASS * MOST_CLASSES, Infinity) / MOST_CLASSES;
    if (!(width > 0 && width < Infinity) || (hasLightTail(law) && Math.max(width, far) < STEADY * last)) break;
    [age, last] = [age + width, width];
    bounds.push(age);
  }
  return bounds;
}

const known = { timeouts: new WeakMap<Law, number[]>(), others: new WeakMap<Law, number[]>() };

/** The ages at which a clock passes into the next class. */
function boundsOf(law: Law, isTimeout: boolean): readonly number[] {
  const cache = isTimeout ? known.timeouts : known.others;
  let bounds = cache.get(law);
  if (bounds === undefined) {
    bounds = isTimeout ? timeoutBounds(law) : lingeringBounds(law);
    cache.set(law, bounds);
  }
  return bounds;
}

/** The greatest class of age among the clocks of these prefixes, and the time until some clock passes it. */
export function agesOf(
  simulator: Steerable,
  timeouts: readonly number[],
  lingering: readonly number[],
): { oldest: number; lasts: number } {
  let [oldest, lasts] = [0, Infinity];
  for (const { prefix, law, age, speed } of simulator.clocks()) {
    const isTimeout = timeouts.includes(prefix);
    if (!isTimeout && !lingering.includes(prefix)) continue;
    const bounds = boundsOf(law, isTimeout);
    let own = 0;
    while (own < bounds.length && age * SLACK >= bounds[own]) own++;
    const left = own < bounds.length ? (bounds[own] - age) / speed : Infinity;
    if (own > oldest) [oldest, lasts] = [own, left];
    else if (own === oldest) lasts = Math.min(lasts, left);
  }
  return { oldest, lasts };
}

/**
 * A stand-in that took a regular delay for an exponential one would find long waits far too likely. Where waits
 * matter, such clocks pass through stages. This gives a key for the stages, and the time until the next.
 */
export function stagesOf(simulator: Steerable, prefixes: readonly number[]): { key: number; lasts: number } {
  let [key, lasts] = [0, Infinity];
  for (const { prefix, law, age, speed } of simulator.clocks()) {
    const width = prefixes.includes(prefix) ? mean(law) / STAGES : 0;
    if (!(width > 0 && width < Infinity)) continue;
    const stage = Math.min(2 * STAGES, Math.floor((age * SLACK) / width));
    key = (key + Math.imul(prefix + 1, 0x9e3779b1) * (stage + 1) ** 2) | 0;
    if (stage < 2 * STAGES) lasts = Math.min(lasts, ((stage + 1) * width * SLACK - age) / speed);
  }
  return { key, lasts };
}
