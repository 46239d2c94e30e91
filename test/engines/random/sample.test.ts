import { describe, expect, it } from 'vitest';
import { cdf, lawText, mean, support, tailIndex, variance } from '../../../semantics/distributions/index.js';
import { filler, sample, sampler } from '../../../src/engines/random/sample.js';
import { RandomStream } from '../../../src/engines/random/stream.js';
import { basic, exp, free, LAWS } from '../../support/laws.js';

const COUNT = 100_000;
// The Dvoretzky-Kiefer-Wolfowitz bound: a true sampler strays further with a chance below 1e-5.
const STRAY = Math.sqrt(Math.log(2 / 1e-5) / (2 * COUNT));

function expectLaw(law, draws) {
  draws.sort();
  expect(draws[0]).toBeGreaterThanOrEqual(support(law).low);
  expect(draws[COUNT - 1]).toBeLessThanOrEqual(support(law).high);
  for (let i = 500; i < COUNT; i += 1000) {
    let reached = i;
    while (draws[reached] === draws[i]) reached++;
    expect(Math.abs(reached / COUNT - cdf(law, draws[i]))).toBeLessThan(STRAY);
  }
  if (tailIndex(law) <= 4) return;
  const moment = (power) => draws.reduce((sum, x) => sum + (x - mean(law)) ** power, 0) / COUNT;
  expect(Math.abs(moment(1))).toBeLessThanOrEqual(4.5 * Math.sqrt(variance(law) / COUNT));
  expect(Math.abs(moment(2) - variance(law))).toBeLessThanOrEqual(4.5 * Math.sqrt(moment(4) / COUNT));
}

describe.each(LAWS.map((law) => [lawText(law), law]))('%s', (text, law) => {
  it('is drawn with its distribution function and moments, singly and in blocks', () => {
    const stream = new RandomStream('1', text);
    const draw = sampler(law);
    const block = Float64Array.from({ length: COUNT }, () => draw(stream));
    expectLaw(law, block);
    filler(law)(stream, block);
    expectLaw(law, block);
  });

  it('is drawn alike, prepared or not', () => {
    expect(sample(law, new RandomStream('1', 0))).toBe(sampler(law)(new RandomStream('1', 0)));
  });
});

it('exp(0) never runs out', () => {
  const stream = new RandomStream('1', 0);
  for (const law of [exp(0), exp(-0)]) {
    const block = new Float64Array(100);
    filler(law)(stream, block);
    expect(new Set([...block, sample(law, stream)])).toEqual(new Set([Infinity]));
  }
});

it('extreme parameters give a delay, and promptly', () => {
  const stream = new RandomStream('1', 0);
  const sizes = [1e-300, 1e-9, 1, 1e9, 1e300];
  const laws = sizes.flatMap((a) =>
    sizes.flatMap((b) => [
      ...['gamma', 'weibull', 'lognormal', 'normal', 'pareto'].map((family) => basic(family, a, b)),
      basic('normal', -a, b),
      basic('erlang', Math.ceil(a), b),
    ]),
  );
  const wrong = laws.filter((law) => Array.from({ length: 200 }, () => sample(law, stream)).some((x) => !(x >= 0)));
  expect(wrong.map(lawText)).toEqual([]);
  const isWrongInBlocks = (law) => {
    const block = new Float64Array(200);
    filler(law)(stream, block);
    return block.some((x) => !(x >= 0));
  };
  expect(laws.filter(isWrongInBlocks).map(lawText)).toEqual([]);
});

it('a free variable cannot be drawn', () => {
  expect(() => sampler(free('U'))).toThrow('U has no distribution');
});
