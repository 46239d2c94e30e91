// Draws from any law. `sample` and `sampler` use a stream alike; `filler` uses it in its own order.

import { sum } from '../../../lang/collections.js';
import { Fault } from '../../../lang/diagnostics.js';
import type { Family, Law } from '../../../lang/model.js';
import { freeVariable } from '../../../lang/run-problems.js';
import { DRAW, SHORT_ERLANG } from './families.js';
import { exponentiate, powerOf, raise } from './power.js';
import type { RandomStream } from './stream.js';

export { DRAW };

export type Sampler = (stream: RandomStream) => number;
export type Filler = (stream: RandomStream, block: Float64Array) => void;

/** `bounds` are running sums of weights. A uniform number gives each place in proportion to its weight. */
export function placeAmong(bounds: readonly number[], uniform: number): number {
  const point = uniform * bounds[bounds.length - 1];
  let low = 0;
  for (let high = bounds.length - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (point < bounds[middle]) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Draws an index in proportion to its weight. One of weight 0 or less is never drawn. */
function picker(weights: readonly number[]): Sampler {
  const indices: number[] = [];
  const bounds: number[] = [];
  let total = 0;
  weights.forEach((weight, index) => {
    if (weight <= 0) return;
    total += weight;
    indices.push(index);
    bounds.push(total);
  });
  if (indices.length === 1) return () => indices[0];
  return (stream) => indices[placeAmong(bounds, stream.uniform())];
}

function phaseSampler(start: readonly number[], generator: readonly (readonly number[])[]): Sampler {
  const end = start.length;
  const first = picker(start);
  const rates = generator.map((row, phase) => -row[phase]);
  const next = generator.map((row) => picker([...row, -sum(row)]));
  return (stream) => {
    let time = 0;
    for (let phase = first(stream); phase !== end; phase = next[phase](stream)) {
      time += stream.exponential() / rates[phase];
    }
    return time;
  };
}

const COMBINE = { sum: (x: number, y: number): number => x + y, max: Math.max, min: Math.min };

/** Throws a Fault for a free variable. */
export function sampler(law: Law): Sampler {
  switch (law.kind) {
    case 'basic': {
      const draw = DRAW[law.family];
      const [a, b = 0, c = 0] = law.parameters;
      return (stream) => draw(stream, a, b, c);
    }
    case 'phase':
      return phaseSampler(law.start, law.generator);
    case 'empirical': {
      const { values } = law;
      return (stream) => values[Math.floor(values.length * stream.uniform())];
    }
    case 'mix': {
      const pick = picker(law.chances);
      const parts = law.parts.map(sampler);
      return (stream) => parts[pick(stream)](stream);
    }
    case 'free':
      throw new Fault(freeVariable(law.name, law.span));
    default: {
      const parts = law.parts.map(sampler);
      const combine = COMBINE[law.kind];
      return (stream) => {
        let value = parts[0](stream);
        for (let i = 1; i < parts.length; i++) value = combine(value, parts[i](stream));
        return value;
      };
    }
  }
}

/** For a law used once; otherwise keep a `sampler`. */
export function sample(law: Law, stream: RandomStream): number {
  if (law.kind !== 'basic') return sampler(law)(stream);
  const [a, b = 0, c = 0] = law.parameters;
  return DRAW[law.family](stream, a, b, c);
}

type Fill = (a: number, b: number, c: number) => Filler;

const SPARE = new Float64Array(512);

// Each family has a loop of its own, so that V8 sees one callee there and inlines it.
const FILL: Readonly<Record<Family, Fill>> = {
  det: (delay) => (_stream, block) => block.fill(delay),
  exp: (rate) => (stream, block) => {
    stream.fillExponential(block);
    const mean = 1 / Math.abs(rate);
    if (mean !== 1) for (let i = 0; i < block.length; i++) block[i] *= mean;
  },
  uniform: (lo, hi) => (stream, block) => {
    stream.fillUniform(block);
    for (let i = 0; i < block.length; i++) block[i] = lo + (hi - lo) * block[i];
  },
  erlang: (k, rate) => (stream, block) => {
    if (k > SHORT_ERLANG) return FILL.gamma(k, rate, 0)(stream, block);
    const stages = block.length <= SPARE.length ? SPARE.subarray(0, block.length) : new Float64Array(block.length);
    stream.fillExponential(block);
    for (let stage = 1; stage < k; stage++) {
      stream.fillExponential(stages);
      for (let i = 0; i < block.length; i++) block[i] += stages[i];
    }
    for (let i = 0; i < block.length; i++) block[i] /= rate;
  },
  gamma: (shape, rate) => (stream, block) => {
    for (let i = 0; i < block.length; i++) block[i] = DRAW.gamma(stream, shape, rate, 0);
  },
  weibull(shape, scale) {
    const power = powerOf(1 / shape);
    return (stream, block) => {
      stream.fillExponential(block);
      raise(block, power, scale);
    };
  },
  lognormal: (mu, sigma) => (stream, block) => {
    stream.fillNormal(block);
    exponentiate(block, mu, sigma, 1);
  },
  normal: (mean, sd) => (stream, block) => {
    stream.fillNormal(block);
    for (let i = 0; i < block.length; i++) {
      const x = mean + sd * block[i];
      block[i] = x >= 0 ? x : DRAW.normal(stream, mean, sd, 0);
    }
  },
  triangular: (lo, mode, hi) => (stream, block) => {
    for (let i = 0; i < block.length; i++) block[i] = DRAW.triangular(stream, lo, mode, hi);
  },
  pareto: (shape, scale) => (stream, block) => {
    stream.fillExponential(block);
    exponentiate(block, 0, 1 / shape, scale);
  },
  beta: (a, b) => (stream, block) => {
    for (let i = 0; i < block.length; i++) block[i] = DRAW.beta(stream, a, b, 0);
  },
  integer: (lo, hi) => (stream, block) => {
    stream.fillUniform(block);
    for (let i = 0; i < block.length; i++) {
      const value = lo + Math.floor((hi - lo + 1) * block[i]);
      block[i] = Math.min(value, hi);
    }
  },
  poisson: (mean) => (stream, block) => {
    for (let i = 0; i < block.length; i++) block[i] = DRAW.poisson(stream, mean, 0, 0);
  },
  geometric: (p) => (stream, block) => {
    for (let i = 0; i < block.length; i++) block[i] = DRAW.geometric(stream, p, 0, 0);
  },
  binomial: (n, p) => (stream, block) => {
    for (let i = 0; i < block.length; i++) block[i] = DRAW.binomial(stream, n, p, 0);
  },
};

export function filler(law: Law): Filler {
  if (law.kind === 'basic') {
    const [a, b = 0, c = 0] = law.parameters;
    return FILL[law.family](a, b, c);
  }
  const draw = sampler(law);
  return (stream, block) => {
    for (let i = 0; i < block.length; i++) block[i] = draw(stream);
  };
}
