// Whether a run has seen enough of the long tails of the model's laws for a measure's interval to hold.
import type { Statistic } from '../../../lang/model.js';
import type { Order } from '../../analysis/tails.js';
import { isShare } from '../../measures/statistics.js';
import { countText, numberText } from '../../text/numbers.js';
import { independent } from '../methods/independent.js';
import type { Refusal } from '../pilots/pilot.js';
import { binned } from '../sampling/rows.js';
import { allowedError } from '../setup/settings.js';
import { type LongTail, mayBeHeavyTailed } from '../setup/traits.js';
import type { Delta } from '../statistics/delta.js';
import type { Estimate } from '../statistics/linearise.js';
import { norm, normalised } from '../statistics/series.js';
import type { Experiment, Need, RunContext } from './experiment.js';

/** The skewness from which an estimate is taken to depend on a long tail. */
const FELT = 0.1;

/**
 * Whether the long cycles leave a ratio alone, as they do the rate of a part that has nothing to do with their cause:
 * its error is then far below the share of the longest, and spread over the rows.
 */
function cancels(experiment: Experiment, place: number, column: number): boolean {
  const { totals, extremes, rows } = experiment.observations;
  const { influence, value } = experiment.estimate(place) as Estimate;
  const longest = (extremes?.largest(column) ?? 0) / Math.abs(totals[column]);
  const isSpread = rows.length >= 128 && independent(normalised(influence)).freedom >= 0.3 * rows.length;
  return isSpread && longest >= (4 * norm(influence)) / Math.abs(value);
}

/** Only a Pareto law can make a variance infinite, so only then are the sums of a measure examined. */
export function heavyTail({ experiment, places }: Need, { traits }: RunContext): Refusal | undefined {
  if (!mayBeHeavyTailed(traits)) return undefined;
  const { observations, readings, samples } = experiment;
  const cause = traits.tailIndex > 0 ? `the Pareto delay of shape ${numberText(traits.tailIndex)}` : 'a Pareto delay';
  for (const place of places) {
    const reading = readings[experiment.places.indexOf(place)];
    const { influence, unseen, exact } = experiment.estimate(place) as Estimate;
    if (unseen || exact) continue;
    if (observations.extremes === undefined) {
      // Without cycles there is only the sign that sums over long stretches fail to become normal.
      const stretches = binned(normalised(influence), observations.sizes, 256);
      if (stretches.length >= 32 && independent(stretches).freedom >= 0.6 * stretches.length) continue;
      const reason = `A few stretches of the run carry its variance, which ${cause} may make infinite.`;
      return { status: 'heavy-tailed', reason };
    }
    for (const column of reading.kind === 'ratio' ? [reading.numerator, reading.denominator] : [reading.denominator]) {
      if (column >= observations.extremes.width) continue;
      const tail = observations.extremes.tail(column, samples);
      if (tail === undefined) {
        return { status: 'imprecise', reason: `${experiment.sampleText} are too few to judge the tail of ${cause}.` };
      }
      if (tail.finiteVariance || (tail.index > 1.2 && cancels(experiment, place, column))) continue;
      const found = `${experiment.proposal?.sampler.counts} have a tail of index about ${numberText(tail.index, 2)}`;
      return {
        status: 'heavy-tailed',
        reason: `Through ${cause}, ${found}; an interval needs more than 2, for a finite variance.`,
      };
    }
  }
  return undefined;
}

/**
 * The moment of a delay on which a statistic depends, if a queue builds up behind it; none if a horizon cuts it
 * off.
 */
function orderOf(statistic: Statistic): Order | undefined {
  switch (statistic.kind) {
    case 'average':
      return isShare(statistic) ? 1 : 2;
    case 'delay':
    case 'sampleMean':
      return 2;
    case 'total':
    case 'occurrences':
      return statistic.horizon.kind === 'until' ? 1 : undefined;
    case 'chance':
    case 'at':
    case 'discounted':
    case 'runQuantile':
    case 'runExceeds':
      return undefined;
    default:
      return 1;
  }
}

interface Drawn extends LongTail {
  readonly order: Order;
  /** Per event. */
  readonly rate: number;
  readonly draws: number;
}

function drawnIn({ experiment, places }: Need, { traits, subject }: RunContext): Drawn[] {
  if (traits.longTails.length === 0) return [];
  const statistics = places.map((place) => subject.statistics.items[place]);
  const highest = Math.max(0, ...statistics.map((statistic) => orderOf(statistic) ?? 0));
  const addsValues = statistics.some((statistic) => !isShare(statistic) && !('probability' in statistic));
  return traits.longTails.flatMap((long, i) => {
    const rate = experiment.proposal?.drawRates?.[i] ?? 0;
    const order = long.holdsUp && highest === 2 ? 2 : 1;
    const matters = highest > 0 || (long.isValue && addsValues);
    return rate > 0 && matters ? { ...long, order, rate, draws: rate * experiment.observations.events } : [];
  });
}

/**
 * Values that have not been drawn yet leave no trace in the rows, but the laws tell how much they carry. `share` is the
 * relative error that the interval allows for.
 */
export function unseenTail(need: Need, context: RunContext, share: number): Refusal | undefined {
  for (const { tail, name, contested, order, rate, draws } of drawnIn(need, context)) {
    // Once half of the moment has shown, the skewness of the rows tells whether the measure depends on the rest.
    const affordable = Math.max(rate * context.allowance.patience, contested ? 0 : 4 * tail.drawsToShow(order, 0.5));
    const needed = Math.min(affordable, tail.drawsToShow(order, Math.min(0.5, share)));
    if (draws >= needed) continue;
    const carried = `Rare large values of ${name} carry much of its ${order === 1 ? 'mean' : 'mean square'}`;
    const made = `about ${countText(Math.round(draws))} draws are too few to show them, which takes about ${countText(Math.round(needed))}`;
    return { status: 'imprecise', reason: `${carried}, and ${made}; run longer.` };
  }
  return undefined;
}

/** A skewed estimate depends on the tails, so its interval reaches on by the share of them that is still unseen. */
export function withUnseenTails(found: Delta, needs: readonly Need[], context: RunContext): Delta {
  const { value, low, high, total } = found;
  const shares = needs
    .flatMap((need) => drawnIn(need, context))
    .map(({ tail, order, draws }) => tail.unseenAfter(order, draws));
  if (shares.length === 0 || !(Math.abs(total.skewness) > FELT)) return found;
  // On precision, the draws were already made to show all that matters at the width that was asked for.
  const room = context.settings.budget ? high - low : 1.99 * allowedError(context.settings, value) - (high - low);
  const reach = Math.max(0, Math.min(room, Math.max(...shares) * Math.abs(value)));
  return total.skewness > 0 ? { ...found, high: high + reach } : { ...found, low: low - reach };
}
