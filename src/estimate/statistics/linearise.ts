// One statistic from the rows: its value, and each row's influence on it.

import type { Statistic } from '../../../lang/model.js';
import { isShare, isSpread } from '../../measures/statistics.js';
import { shiftOdds } from '../sampling/grid.js';
import { countOf, quantileOf } from '../sampling/histogram.js';
import type { Observations } from '../sampling/observations.js';
import { type Rows, totalOf } from '../sampling/rows.js';
import type { Reading } from '../sampling/sampler.js';
import { type Margins, proportionInterval, unseenBound } from './intervals.js';
import { norm } from './series.js';
import { crossing, sharesAbove } from './weighted-quantile.js';

export interface Estimate {
  /** NaN where nothing was seen. */
  readonly value: number;
  /** The error is about the sum of these. */
  readonly influence: Float64Array;
  /** Each row's share of the denominator. */
  readonly weights?: Float64Array;
  readonly range: readonly [number, number];
  /** Where every row gave the same value: how far off it may be through behaviour that never showed. */
  readonly unseen?: Margins;
  /** An interval of its own, for use when it is a measure by itself. `exact` if it needs no normal approximation. */
  readonly bounds?: (margins: Margins, confidence?: number) => readonly [number, number];
  readonly exact?: boolean;
  /** Too few observations lie beyond this quantile. */
  readonly sparse?: boolean;
}

export interface Context {
  readonly observations: Observations;
  /** How many independent observations the rows hold. */
  readonly samples: number;
  readonly confidence: number;
  readonly random: boolean;
}

/** Rows that differ by less than this, relatively, differ by rounding. */
export const ROUNDING = 1e-10;

export function ratioOf(rows: Rows, numerator: number, denominator: number): Omit<Estimate, 'range'> {
  const whole = totalOf(rows, denominator);
  const value = whole > 0 ? totalOf(rows, numerator) / whole : NaN;
  const [influence, weights] = [new Float64Array(rows.length), new Float64Array(rows.length)];
  for (let i = 0; i < rows.length && whole > 0; i++) {
    influence[i] = (rows[i][numerator] - value * rows[i][denominator]) / whole;
    weights[i] = rows[i][denominator] / whole;
  }
  return { value, influence, weights };
}

function ratioEstimate(statistic: Statistic, reading: Reading & { kind: 'ratio' }, context: Context): Estimate {
  const { observations, samples, confidence, random } = context;
  const { numerator, denominator, binomial } = reading;
  const { kind } = statistic;
  const ratio = ratioOf(observations.rows, numerator, denominator);
  const { value, influence } = ratio;
  const share = isShare(statistic);
  const range = [observations.rows.every((row) => row[numerator] >= 0) ? 0 : -Infinity, share ? 1 : Infinity] as const;
  const trials = observations.totals[denominator];
  const exact = (binomial || (share && kind === 'at' && !reading.weighted)) && trials > 0;
  const bounds = exact
    ? (_: Margins, level = confidence) => proportionInterval(observations.totals[numerator], trials, level)
    : undefined;
  if (!(norm(influence) <= ROUNDING * Math.abs(value))) return { ...ratio, range, bounds, exact };

  const chance = unseenBound(confidence) / ('threshold' in statistic ? Math.min(samples, trials) : samples);
  let reach = random || share ? chance * Math.abs(value) : 0;
  if (value === 0) reach = kind === 'throughput' ? unseenBound(confidence) / trials : chance;
  const unseen = { below: Math.min(reach, value - range[0]), above: Math.max(0, Math.min(reach, range[1] - value)) };
  return { ...ratio, influence: influence.fill(0), range, unseen, bounds, exact };
}

/** The influence on the share of values above the quantile, from the edges that have the nearest shares. */
function shareInfluence(
  { rows, totals }: Observations,
  { above, denominator, probability }: Reading & { kind: 'quantile' },
): Float64Array {
  const [count, wanted] = [totals[denominator], 1 - probability];
  const binomial = (share: number): number => Math.sqrt(share * (1 - share));
  const edges = above
    .map((column) => ({ column, share: totals[column] / count }))
    .filter(({ share }) => share > 0 && share < 1);
  const nearest = [edges.findLast(({ share }) => share >= wanted), edges.find(({ share }) => share < wanted)]
    .filter((edge) => edge !== undefined)
    .map(({ column, share }) => {
      const { influence } = ratioOf(rows, column, denominator);
      const distance = Math.abs(Math.log(share / (1 - share) / (wanted / probability))) + 1e-9;
      return { influence, distance, error: norm(influence), share };
    })
    .filter(({ error }) => error > 0)
    .sort((a, b) => a.distance - b.distance);
  // With no edge among the values, each row counts as a single observation, which errs on the safe side.
  if (nearest.length === 0) return Float64Array.from(rows, (_, i) => ((-1) ** i * binomial(wanted)) / rows.length);
  const [best, other = best] = nearest;
  const inflation = (edge: typeof best): number => edge.error / binomial(edge.share);
  const mixed =
    (inflation(best) * other.distance + inflation(other) * best.distance) / (best.distance + other.distance);
  return best.influence.map((z) => (z / best.error) * mixed * binomial(wanted));
}

/** Woodruff's method: an interval for the share above the quantile, carried back through the distribution function. */
function quantileEstimate(
  statistic: Statistic,
  reading: Reading & { kind: 'quantile' },
  { observations }: Context,
): Estimate {
  const { probability } = reading;
  const delays = observations.delays(reading.series);
  const range = ['passage' in statistic ? 0 : -Infinity, Infinity] as const;
  const count = countOf(delays);
  if (count === 0) return { value: NaN, influence: new Float64Array(observations.rows.length), range };
  const { value } = quantileOf(delays, probability);
  const onShare = shareInfluence(observations, reading);
  const shifted = (by: number): ReturnType<typeof quantileOf> =>
    quantileOf(
      delays,
      shiftOdds(probability, Math.min(30, Math.max(-30, by / (probability * (1 - probability)) || 0))),
    );
  const reach = 2 * norm(onShare);
  const slope = (shifted(reach).greatest - shifted(-reach).least) / (2 * reach) || 0;
  const inShare = (margin: number): number => (slope > 0 ? margin / slope : reach);
  const sparse = count * Math.min(probability, 1 - probability) < 10;
  return {
    value,
    influence: onShare.map((z) => z * slope),
    range,
    bounds: ({ below, above }) =>
      sparse ? [NaN, NaN] : [shifted(-inShare(below)).least, shifted(inShare(above)).greatest],
    sparse,
  };
}

/** Woodruff's method again, on the logarithm of a far tail. */
function weightedQuantile(
  { above, denominator, probability }: Reading & { kind: 'quantile' },
  edges: readonly number[],
  { observations: { rows } }: Context,
): Estimate {
  const shares = sharesAbove(rows, above, denominator);
  const shifted = (by: number): ReturnType<typeof crossing> =>
    crossing(edges, shares, (1 - probability) * Math.exp(-by));
  const { value, place } = shifted(0);
  const onShare = ratioOf(rows, above[place], denominator).influence.map((z) => z / shares[place] || 0);
  const reach = 2 * norm(onShare);
  const slope = (shifted(reach).greatest - shifted(-reach).least) / (2 * reach);
  const sparse = !Number.isFinite(slope);
  return {
    value,
    influence: onShare.map((z) => (sparse ? z * value : z * slope)),
    range: [-Infinity, Infinity],
    bounds: (margins) =>
      sparse ? [NaN, NaN] : [shifted(-margins.below / slope).least, shifted(margins.above / slope).greatest],
    sparse,
  };
}

export function estimateOf(statistic: Statistic, reading: Reading, context: Context): Estimate {
  const estimate =
    reading.kind === 'ratio'
      ? ratioEstimate(statistic, reading, context)
      : reading.edges
        ? weightedQuantile(reading, reading.edges, context)
        : quantileEstimate(statistic, reading, context);
  const { totals, cycles } = context.observations;
  // A run in which the formula of a spread has no value is left out of its denominator.
  return isSpread(statistic) && totals[reading.denominator] < cycles ? { ...estimate, value: NaN } : estimate;
}
