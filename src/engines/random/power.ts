// Powers by tables and short series, to about 14 digits. The library's logarithm and exponential would take about as
// long as the event for which a delay is drawn.
import { blockOf } from './words.js';

/** The tables have an entry for each value of a fraction's first 8 bits. */
const STEPS = 256;
/** The tables reach from 2^-RANGE to 2^RANGE. */
const RANGE = 100;
/** Above this the series would need more terms. */
const MOST_EXPONENT = 8;

function table(length: number, entry: (i: number) => number): Float64Array {
  const entries = new Float64Array(length);
  for (let i = 0; i < length; i++) entries[i] = entry(i);
  return entries;
}

const middle = (step: number): number => 1 + (step + 0.5) / STEPS;
const INVERSES = table(STEPS, (step) => 1 / middle(step));
const ROOTS = table(STEPS, (step) => 2 ** (step / STEPS));
const POWERS = table(2 * RANGE + 1, (i) => 2 ** (i - RANGE));

export interface Power {
  readonly exponent: number;
  /** Those of each power of two in range, and of the middle of each step. */
  readonly ofWholes: Float64Array;
  readonly ofSteps: Float64Array;
}

export function powerOf(exponent: number): Power {
  const ofWholes = POWERS.map((whole) => whole ** exponent);
  return { exponent, ofWholes, ofSteps: table(STEPS, (step) => middle(step) ** exponent) };
}

/** Raises each number of the block to a positive power, and multiplies it by the scale. */
export function raise(block: Float64Array, { exponent, ofWholes, ofSteps }: Power, scale: number): void {
  const { highWords } = blockOf(block);
  const inverses = INVERSES;
  const powers = POWERS;
  const reach = exponent <= MOST_EXPONENT ? 2 * RANGE : -1;
  // The binomial series of (1 + r)^exponent.
  const second = (exponent * (exponent - 1)) / 2;
  const third = (second * (exponent - 2)) / 3;
  const fourth = (third * (exponent - 3)) / 4;
  const fifth = (fourth * (exponent - 4)) / 5;
  for (let i = 0; i < block.length; i++) {
    const word = highWords[2 * i];
    const whole = (word >> 20) - (1023 - RANGE);
    const step = (word >> 12) & 255;
    if (whole < 0 || whole > reach) {
      block[i] = scale * block[i] ** exponent;
      continue;
    }
    const r = block[i] * powers[reach - whole] * inverses[step] - 1;
    const series = 1 + r * exponent + r * r * (second + r * third + r * r * (fourth + r * fifth));
    block[i] = scale * (ofWholes[whole] * ofSteps[step] * series);
  }
}

/** Turns each number x of the block into scale * exp(offset + slope * x). */
export function exponentiate(block: Float64Array, offset: number, slope: number, scale: number): void {
  const roots = ROOTS;
  const powers = POWERS;
  for (let i = 0; i < block.length; i++) {
    const x = offset + slope * block[i];
    if (!(Math.abs(x) < 64)) {
      block[i] = scale * Math.exp(x);
      continue;
    }
    // Rounding down keeps a Pareto draw from falling below its scale.
    const steps = (x * (STEPS * Math.LOG2E) + RANGE * STEPS) | 0;
    const f = x - (steps - RANGE * STEPS) * (Math.LN2 / STEPS);
    const series = 1 + f + f * f * (1 / 2 + f * (1 / 6) + f * f * (1 / 24));
    block[i] = scale * (powers[steps >> 8] * roots[steps & 255] * series);
  }
}
