import { describe, expect, it } from 'vitest';
import { blockOf } from '../../src/engines/random/words.js';
import { Histogram, quantileOf } from '../../src/estimate/sampling/histogram.js';
import { expectNear, measure, run } from './support.js';

const POISSON = 'P(n) := a @ exp(2); P(n + 1)  system P(0)';

describe('the spread over runs', () => {
  it('of a time to a goal', async () => {
    const { measures, histograms } = await run(
      `system a @ exp(2)
       measure q = quantile(0.9, first(a))  measure late = exceeds(1, first(a))
       measure range = quantile(0.75, first(a)) - quantile(0.25, first(a))`,
      { precision: 0.02, histograms: true },
    );
    expectNear(measures.q, Math.log(10) / 2);
    expectNear(measures.late, Math.exp(-2));
    expectNear(measures.range, Math.log(3) / 2);
    expect(histograms).toMatchObject([{ passage: 'first(a)', of: 'runs' }]);
  });

  it('of a count, whose quantiles are whole numbers', async () => {
    // Poisson with mean 4: the distribution function is 0.092, 0.238, 0.433, 0.629, 0.785, 0.889, 0.949 from 1 on.
    const { measures } = await run(`${POISSON}
      measure low = quantile(0.15, at(2, P.n))  measure high = quantile(0.92, occurrences(2, a))`);
    expect(measures.low).toMatchObject({ status: 'ok', low: 2, high: 2 });
    expect(measures.high).toMatchObject({ status: 'ok', low: 7, high: 7 });
  });

  it('of arithmetic within one run, with negative values', async () => {
    // The difference of two exponential times has Laplace's law.
    const text = 'system a @ exp(1) ||| b @ exp(1)  measure m = quantile(0.1, first(a) - first(b))';
    const { measures, histograms } = await run(text, { precision: 0.03, histograms: true });
    expectNear(measures.m, Math.log(0.2));
    const [{ edges, shares, below }] = histograms;
    expect(shares.reduce((sum, share, i) => sum + (edges[i] < 0 ? share : 0), below)).toBeCloseTo(0.5, 1);
  });

  it('takes a goal that never comes for an infinite time', async () => {
    const { measures } = await run(
      `system s; prob { 0.8: a @ exp(1), else: stop }
       measure median = quantile(0.5, first(a))  measure top = quantile(0.9, first(a))`,
      { precision: 0.03 },
    );
    expectNear(measures.median, -Math.log(1 - 0.5 / 0.8));
    expect(measures.top.status).toBe('unreachable');
  });

  it('has no value if some run has none', async () => {
    const m = await measure(`${POISSON}  measure m = quantile(0.5, at(1, P.n) / occurrences(1, a))`, { runs: 1000 });
    expect(m).toMatchObject({ status: 'undefined', estimate: null });
  });
});

it('picks a family by its name, and tags its members', async () => {
  const text = `${POISSON}  measure n[t in 1..3] = at(t, P.n)  measure other = first(a)`;
  const { measures } = await run(text, { measures: ['n'], precision: 0.03 });
  expect(Object.keys(measures)).toEqual(['n[1]', 'n[2]', 'n[3]']);
  for (const value of [1, 2, 3]) {
    expectNear(measures[`n[${value}]`], 2 * value);
    expect(measures[`n[${value}]`].family).toEqual({ name: 'n', variable: 't', value });
  }
  expect(Object.keys((await run(text, { measures: ['n[2]'], runs: 100 })).measures)).toEqual(['n[2]']);
});

describe('a goal that counts only after some time', () => {
  it.each([
    ['chance(a after 1 within 1.5)', 1 - Math.exp(-1)],
    ['chance(when P.n == 1 after 1 within 1)', 2 * Math.exp(-2)],
    ['chance(when P.n == 1 after 1 within 2)', 2 * Math.exp(-2) + Math.exp(-2) * (1 - Math.exp(-2))],
    ['chance(a after 0.5 before when P.n == 2)', 2 * Math.exp(-1)],
  ])('%s', async (statistic, truth) => {
    const { measures } = await run(`${POISSON}  measure m = ${statistic}  measure early = chance(a within 0.5)`, {
      precision: 0.03,
    });
    expectNear(measures.m, truth);
    expectNear(measures.early, 1 - Math.exp(-1));
  });

  it('counts an action at that very time', async () => {
    const m = await measure('system a @ 1  measure m = chance(a after 1 within 2)', { runs: 100 });
    expect(m.estimate).toBe(1);
  });
});

it('keeps values of either sign and any size in order', () => {
  const values = [-1e250, -3, -2.5, -1e-250, 0, 1e-250, 2.5, 3, 1e250];
  const histogram = new Histogram(8);
  histogram.record(blockOf(Float64Array.from(values.toReversed())));
  const buckets = histogram.buckets();
  expect(values.map((_, i) => quantileOf(buckets, (i + 0.5) / values.length).value)).toEqual(values);
});
