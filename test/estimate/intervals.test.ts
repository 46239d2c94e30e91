import { expect, it } from 'vitest';
import { blockOf } from '../../src/engines/random/words.js';
import { intervalText } from '../../src/estimate/results/digits.js';
import { Histogram, quantileOf } from '../../src/estimate/sampling/histogram.js';
import { marginsOf, proportionInterval } from '../../src/estimate/statistics/intervals.js';
import { countText } from '../../src/text/numbers.js';

it("gives Student's margins for a symmetric estimate, and stretches the side of a long tail", () => {
  const { below, above } = marginsOf({ variance: 4, freedom: 10, skewness: 0 }, 0.95);
  expect([below / 2, above / 2]).toEqual([expect.closeTo(2.228, 3), expect.closeTo(2.228, 3)]);
  const stretches = [0.1, 0.3, 0.6, 1].map((skewness) => marginsOf({ variance: 4, freedom: 10, skewness }, 0.95).above);
  expect(stretches[0]).toBeGreaterThan(above);
  for (const stretch of stretches.slice(1)) expect(stretch).toBeGreaterThan(2 * above);
  expect(marginsOf({ variance: 4, freedom: 10, skewness: -0.1 }, 0.95)).toEqual({ below: stretches[0], above });
});

it.each([0.002, 0.03, 0.4, 0.995])('covers a chance of %d, summed over the binomial distribution', (p) => {
  const trials = 400;
  let covered = 0;
  let whole = 0;
  for (let k = 0, logMass = trials * Math.log(1 - p); k <= trials; k++) {
    const mass = Math.exp(logMass);
    const [low, high] = mass > 1e-9 ? proportionInterval(k, trials, 0.95) : [0, 0];
    if (low <= p && p <= high) covered += mass;
    whole += mass;
    logMass += Math.log(((trials - k) / (k + 1)) * (p / (1 - p)));
  }
  expect(whole).toBeCloseTo(1, 9);
  expect(covered).toBeGreaterThan(0.94);
  expect(covered).toBeLessThan(0.995);
});

it('finds quantiles over many magnitudes within the width of a bucket', () => {
  const histogram = new Histogram(10);
  const delay = (i) => 10 ** (i / 5000 - 10);
  histogram.record(blockOf(Float64Array.from({ length: 1e5 }, (_, i) => delay(i + 1))));
  for (const share of [0.001, 0.5, 0.999]) {
    expect(Math.abs(quantileOf(histogram.buckets(), share).value / delay(share * 1e5) - 1)).toBeLessThan(2 ** -10);
  }
});

it.each([
  [[8.97123, 8.8912, 9.0534], '8.971 8.891 9.053'],
  [[123456.7, 121000, 126000], '123500 121000 126000'],
  [[1.2346e-7, 1.2e-7, 1.27e-7], '1.235e-7 1.200e-7 1.270e-7'],
  [[-0.00001, -0.02, 0.02], '0 -0.020 0.020'],
  [[1 / 3, 1 / 3, 1 / 3], '0.3333333333 0.3333333333 0.3333333333'],
  [[null, null, null], '- - -'],
])('prints %j to the digits that it supports', ([estimate, low, high], text) => {
  const shown = intervalText({ estimate, low, high });
  expect(`${shown.estimate} ${shown.low} ${shown.high}`).toBe(text);
});

it('prints counts for people', () => {
  expect([999, 12_500, 41_234_567, 2e9].map(countText)).toEqual(['999', '12,500', '41.2 million', '2 billion']);
});
