import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { exponentiate, powerOf, raise } from '../../../src/engines/random/power.js';

function power(base, exponent) {
  const block = new Float64Array([7, base]).subarray(1);
  raise(block, powerOf(exponent), 2);
  return block[0] / 2;
}

test('powers agree with the library to 13 digits', () => {
  const random = seedrandom('powers');
  let worst = 0;
  for (let i = 0; i < 10_000; i++) {
    const [base, exponent] = [Math.exp(60 * random() - 50), Math.exp(7 * random() - 5)];
    worst = Math.max(worst, Math.abs(power(base, exponent) / base ** exponent - 1));
  }
  expect(worst).toBeLessThan(1e-13);
});

test('exponentials agree with the library to 13 digits, within the tables and beyond', () => {
  const random = seedrandom('exponentials');
  const points = Float64Array.from({ length: 100_000 }, () => 100 * random() - 50);
  const block = points.slice();
  exponentiate(block, 1, 2, 3);
  const errors = points.map((x, i) => Math.abs(block[i] / (3 * Math.exp(1 + 2 * x)) - 1));
  expect(errors.reduce((worst, error) => Math.max(worst, error))).toBeLessThan(1e-13);
});

test.each([
  [0, 2],
  [1e-300, 0.5],
  [3, 1000],
  [0.001, 1000],
])('%d to the power %d lies outside the tables', (base, exponent) => {
  expect(power(base, exponent)).toBe(base ** exponent);
});
