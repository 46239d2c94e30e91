// One draw from each basic family, with no allocation. The parameters have been checked.
import type { Family } from '../../../lang/model.js';
import type { RandomStream } from './stream.js';

export type Draw = (stream: RandomStream, a: number, b: number, c: number) => number;

/** Up to this k, adding exponentials is quicker than drawing a gamma. */
export const SHORT_ERLANG = 4;

/** Rate 1 and a shape of 1 or more, by Marsaglia and Tsang's rejection from a cubed normal. */
function unitGamma(stream: RandomStream, shape: number): number {
  const d = shape - 1 / 3;
  const spread = 1 / (3 * Math.sqrt(d));
  for (;;) {
    const z = stream.normal();
    const t = spread * z;
    if (t <= -1) continue;
    const u = stream.uniform();
    // The second test is z^2/2 + d(1 - v + log v) with v = (1 + t)^3, arranged to keep its digits when d is huge.
    if (u < 1 - 0.0331 * z * z * z * z || Math.log(u) < d * (3 * (Math.log1p(t) - t) + t * t * (1.5 - t))) {
      return d * (1 + t) * (1 + t) * (1 + t);
    }
  }
}

function gamma(stream: RandomStream, shape: number, rate: number): number {
  if (shape >= 1) return unitGamma(stream, shape) / rate;
  // Gamma(a) is Gamma(a + 1) times U^(1/a).
  return (unitGamma(stream, shape + 1) * Math.exp(-stream.exponential() / shape)) / rate;
}

function erlang(stream: RandomStream, k: number, rate: number): number {
  if (k > SHORT_ERLANG) return unitGamma(stream, k) / rate;
  let total = stream.exponential();
  for (let stage = 1; stage < k; stage++) total += stream.exponential();
  return total / rate;
}

function nonNegativeNormal(stream: RandomStream, mean: number, sd: number): number {
  while (mean > 0) {
    const x = mean + sd * stream.normal();
    if (x >= 0) return x;
  }
  // Only a tail is left. Propose the excess over the cut from the exponential that is rejected least often.
  const cut = -mean / sd;
  const rate = cut > 1e8 ? cut : (cut + Math.sqrt(cut * cut + 4)) / 2;
  for (;;) {
    const proposal = stream.exponential();
    const miss = (proposal - 1) / rate;
    if (2 * stream.exponential() > miss * miss) return (sd * proposal) / rate;
  }
}

function triangular(stream: RandomStream, lo: number, mode: number, hi: number): number {
  const width = hi - lo;
  const left = (mode - lo) / width;
  const u = stream.uniform();
  return u < left ? lo + width * Math.sqrt(u * left) : hi - width * Math.sqrt((1 - u) * (1 - left));
}

function beta(stream: RandomStream, a: number, b: number): number {
  // In logarithms, since a gamma of a tiny shape underflows.
  const x = Math.log(unitGamma(stream, a + 1)) - stream.exponential() / a;
  const y = Math.log(unitGamma(stream, b + 1)) - stream.exponential() / b;
  return 1 / (1 + Math.exp(y - x));
}

/** Up to this mean, a count is found by stepping from one success or arrival to the next. */
const SMALL_COUNT = 16;

function geometric(stream: RandomStream, p: number): number {
  return Math.floor(stream.exponential() / -Math.log1p(-p));
}

/** The median of n uniform numbers is a beta, and tells on which side of p half of them lie (Knuth, section 3.4.1). */
function binomial(stream: RandomStream, trials: number, chance: number): number {
  let n = trials;
  let p = chance;
  let successes = 0;
  while (n * p > SMALL_COUNT && p < 1) {
    const rank = Math.ceil(n / 2);
    const below = unitGamma(stream, rank);
    const median = below / (below + unitGamma(stream, n + 1 - rank));
    if (median < p) {
      successes += rank;
      n -= rank;
      p = (p - median) / (1 - median);
    } else {
      n = rank - 1;
      p /= median;
    }
  }
  if (p >= 1) return successes + n;
  if (p > 0) for (let trial = geometric(stream, p); trial < n; trial += 1 + geometric(stream, p)) successes++;
  return successes;
}

/** Counts the arrivals of a process of rate 1, and jumps over most of them with one gamma (Ahrens and Dieter). */
function poisson(stream: RandomStream, mean: number): number {
  let left = mean;
  let count = 0;
  while (left > SMALL_COUNT) {
    const arrivals = Math.floor(0.875 * left);
    const time = unitGamma(stream, arrivals);
    if (time >= left) return count + binomial(stream, arrivals - 1, left / time);
    count += arrivals;
    left -= time;
  }
  for (left -= stream.exponential(); left > 0; left -= stream.exponential()) count++;
  return count;
}

export const DRAW: Readonly<Record<Family, Draw>> = {
  det: (_stream, delay) => delay,
  // A rate worked out as -0 must not give minus infinity.
  exp: (stream, rate) => stream.exponential() / Math.abs(rate),
  uniform: (stream, lo, hi) => lo + (hi - lo) * stream.uniform(),
  erlang,
  gamma,
  weibull: (stream, shape, scale) => scale * Math.exp(Math.log(stream.exponential()) / shape),
  lognormal: (stream, mu, sigma) => Math.exp(mu + sigma * stream.normal()),
  normal: nonNegativeNormal,
  triangular,
  pareto: (stream, shape, scale) => scale * Math.exp(stream.exponential() / shape),
  beta,
  integer: (stream, lo, hi) => Math.min(hi, lo + Math.floor((hi - lo + 1) * stream.uniform())),
  poisson,
  geometric,
  binomial,
};
