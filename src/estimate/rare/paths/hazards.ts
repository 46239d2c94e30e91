// What is left of a clock, given its age. Nothing in a path depends on it before the clock runs out, so it may be
// drawn anew at any time, and the chance of each outcome is known exactly (lemma 5 of Katoen et al.).
import type { Law } from '../../../../lang/model.js';
import {
  cdf,
  exponentialRate,
  hasAtoms,
  isNewBetterThanUsed,
  survival,
} from '../../../../semantics/distributions/index.js';
import { type Sampler, sampler } from '../../../engines/random/sample.js';
import type { RandomStream } from '../../../engines/random/stream.js';
import type { RunningClock } from '../../../engines/simulator.js';

export interface Hazard {
  readonly memoryless: boolean;
  /** Whether an old clock may have more left than a new one. */
  readonly lingers: boolean;
  /** The cumulative hazard from `age` over a further `length`. */
  over(age: number, length: number): number;
  /** The further length, at most `limit`, over which the hazard adds up to `amount`. */
  lengthFor(age: number, amount: number, limit: number): number;
}

const MOST_ITERATIONS = 80;
const TOLERANCE = 1e-8;
const REJECTIONS = 8;
/** A chance of surviving that is nearer than this to 1 has lost too many digits of its complement. */
const FEW_DIGITS = 1e-3;

/** A class, as one is made for each clock at each step. */
class Exponential implements Hazard {
  readonly memoryless: boolean = true;
  readonly lingers: boolean = false;

  constructor(private readonly rate: number) {}

  over(_age: number, length: number): number {
    return this.rate === 0 ? 0 : this.rate * length;
  }

  lengthFor(_age: number, amount: number): number {
    return amount / this.rate;
  }
}

function weibull(shape: number, scale: number): Hazard {
  const upTo = (age: number): number => (age / scale) ** shape;
  return {
    memoryless: false,
    lingers: shape < 1,
    over: (age, length) => (age > 0 ? upTo(age) * Math.expm1(shape * Math.log1p(length / age)) : upTo(length)),
    lengthFor: (age, amount) =>
      age > 0 ? age * Math.expm1(Math.log1p(amount / upTo(age)) / shape) : scale * amount ** (1 / shape),
  };
}

/** The Illinois method, for a rising function that is `below` 0 at `low` and `above` it at `high`. */
function rootBetween(
  f: (x: number) => number,
  low: number,
  below: number,
  high: number,
  above: number,
  tolerance: number,
): number {
  for (let [i, side] = [0, 0]; i < MOST_ITERATIONS && high - low > 1e-14 * high; i++) {
    const x = i % 4 === 3 ? (low + high) / 2 : low + ((high - low) * below) / (below - above);
    const y = f(x);
    if (Math.abs(y) <= tolerance) return x;
    if (y < 0) [low, below, above, side] = [x, y, side < 0 ? above / 2 : above, -1];
    else [high, above, below, side] = [x, y, side > 0 ? below / 2 : below, 1];
  }
  return high;
}

function general(law: Law): Hazard {
  const upTo = (age: number): number => {
    const above = survival(law, age);
    return above < 1 - FEW_DIGITS ? -Math.log(above) : -Math.log1p(-cdf(law, age));
  };
  return {
    memoryless: false,
    lingers: !isNewBetterThanUsed(law),
    over: (age, length) => Math.max(0, upTo(age + length) - upTo(age)) || 0,
    lengthFor(age, amount, limit) {
      const before = upTo(age);
      const gap = (length: number): number => Math.min(upTo(age + length) - before, 1e3) - amount;
      let [low, high] = [0, Math.min(limit, age / 4 || 1)];
      let [below, above] = [-amount, gap(high)];
      while (high < limit && above < 0) {
        [low, below, high] = [high, above, Math.min(limit, 2 * high)];
        above = gap(high);
      }
      // Near the start of a delay its hazard may grow as a high power.
      for (let less = above; low === 0 && less > 0 && high > 1e-200; ) {
        less = gap(high / 8);
        if (less > 0) [high, above] = [high / 8, less];
        else [low, below] = [high / 8, less];
      }
      return above > 0 ? rootBetween(gap, low, below, high, above, TOLERANCE * amount) : high;
    },
  };
}

/** The tails of a sum are integrals, too dear to take at every step. */
const hasSum = (law: Law): boolean => 'parts' in law && (law.kind === 'sum' || law.parts.some(hasSum));

const hazards = new WeakMap<Law, Hazard | null>();

function generalHazard(law: Law): Hazard | null {
  if (law.kind === 'basic' && law.family === 'weibull') return weibull(law.parameters[0], law.parameters[1]);
  if (hasSum(law) || hasAtoms(law)) return null;
  const rate = exponentialRate(law);
  return rate === undefined ? general(law) : new Exponential(rate);
}

/** Null for a clock that cannot be forced: one that may tie with another, or is a sum. */
export function hazardOf(law: Law): Hazard | null {
  if (law.kind === 'basic' && law.family === 'exp') return new Exponential(law.parameters[0]);
  if (law.kind === 'basic' && law.family === 'det') return null;
  let hazard = hazards.get(law);
  if (hazard === undefined) {
    hazard = generalHazard(law);
    hazards.set(law, hazard);
  }
  return hazard;
}

/** The time until it runs out, if nothing changes its speed. */
export const dueIn = ({ left, speed }: RunningClock): number => (speed > 0 ? left / speed : Infinity);

const samplers = new WeakMap<Law, Sampler>();

/** Draws the rest of a clock anew. Where that cannot be done it keeps what it has, which has the same law. */
export function redraw(clock: RunningClock, stream: RandomStream): void {
  const { law, age } = clock;
  if (law.kind === 'basic' && law.family === 'det') return;
  const hazard = hazardOf(law);
  if (hazard === null && age > 0 && hasAtoms(law)) return;
  if (hazard === null || !(hazard.memoryless || (law.kind === 'basic' && law.family === 'weibull'))) {
    if (!samplers.has(law)) samplers.set(law, sampler(law));
    const draw = samplers.get(law) as Sampler;
    for (let i = 0; i < REJECTIONS; i++) {
      const left = draw(stream) - age;
      if (left <= 0) continue;
      clock.setLeft(left);
      return;
    }
  }
  const left = hazard?.lengthFor(age, stream.exponential(), Infinity) ?? NaN;
  if (left > 0) clock.setLeft(left);
}

/** Makes a clock run out once its hazard has added up to `amount`, which must be before `time` has passed. */
export function hasten(clock: RunningClock, hazard: Hazard, amount: number, time: number): void {
  const limit = time * clock.speed;
  clock.setLeft(Math.min(hazard.lengthFor(clock.age, amount, limit), limit * (1 - 1e-12)));
}
