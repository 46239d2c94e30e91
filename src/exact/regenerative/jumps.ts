// The number N of jumps that a Poisson process makes during a delay. It turns the steps of a uniformised chain into the
// chain's state when the delay ends, and the time that it spends in each state until then.

import { sum } from '../../../lang/collections.js';
import type { Law } from '../../../lang/model.js';
import {
  atomsOf,
  cdf,
  isDiscrete,
  landmarksOf,
  lawText,
  support,
  survival,
  tailIndex,
} from '../../../semantics/distributions/index.js';
import { integrate } from '../../../semantics/distributions/integrate.js';
import { ACCURACY } from '../numerics/accuracy.js';
import { type ReportProgress, Unconverged } from '../numerics/effort.js';
import { poissonRange, poissonWindow } from '../numerics/poisson.js';
import { forEachNode, panelsOf } from '../numerics/quadrature.js';

/** For each k up to some count. Small values keep their relative accuracy. */
export interface Jumps {
  /** The chance that the delay is 0, which `exactly[0]` leaves out. */
  readonly zero: number;
  readonly exactly: Float64Array;
  /** P(N > k). Over the rate, it is the mean time between jumps k and k + 1 that lies within the delay. */
  readonly beyond: Float64Array;
  /** The sum of `beyond` from k on. It has one more entry, and may be infinite. */
  readonly excess: Float64Array;
}

const CUT = 1e-290;
const TOLERANCE = 1e-11;
/** Convolving tables takes the square of their length. */
const LONGEST_CONVOLUTION = 2 ** 14;

function withExcess(zero: number, exactly: Float64Array, beyond: Float64Array, last: number): Jumps {
  const excess = new Float64Array(beyond.length + 1).fill(last);
  for (let k = beyond.length - 1; k >= 0; k--) excess[k] = excess[k + 1] + beyond[k];
  return { zero, exactly, beyond, excess };
}

function ofAtoms(values: ReadonlyMap<number, number>, rate: number, count: number, progress: ReportProgress): Jumps {
  const exactly = new Float64Array(count);
  let [past, excess] = [0, 0];
  for (const [value, chance] of values) {
    if (value === 0) continue;
    progress('stepping', count);
    if (poissonRange(rate * value, CUT)[0] >= count) {
      past += chance;
      excess += chance * (rate * value - count);
      continue;
    }
    const { from, weights } = poissonWindow(rate * value, CUT);
    for (let k = from; k < from + weights.length; k++) {
      const share = chance * weights[k - from];
      if (k < count) exactly[k] += share;
      else {
        past += share;
        excess += share * (k - count);
      }
    }
  }
  const beyond = new Float64Array(count).fill(past);
  for (let k = count - 2; k >= 0; k--) beyond[k] = beyond[k + 1] + exactly[k + 1];
  return withExcess(values.get(0) ?? 0, exactly, beyond, excess);
}

/** Jump k + 1 comes at a time with a gamma density, and N > k if the delay lasts until then. */
function byQuadrature(law: Law, rate: number, count: number, progress: ReportProgress): Jumps {
  const zero = cdf(law, 0);
  // The gamma densities have an even width in the square root of time.
  const widths = Math.ceil(Math.sqrt(count) + Math.sqrt(-Math.log(CUT)));
  const end = widths ** 2 / rate;
  const marks = [...landmarksOf(law), ...atomsOf(law).keys()];
  const cuts = [...Array.from({ length: widths + 1 }, (_, k) => k ** 2 / rate), ...marks.filter((mark) => mark < end)];
  const [beyond, atMost] = [new Float64Array(count), new Float64Array(count)];
  let excess = 0;
  const addIntegrals = (f: (time: number) => number, sums: Float64Array): void => {
    const { panels, error } = panelsOf(f, cuts, TOLERANCE);
    if (!(error <= ACCURACY * sum(panels.map(({ integral }) => integral)) + CUT)) {
      throw new Unconverged(`The integral over the delay ${lawText(law)} did not converge.`);
    }
    for (const panel of panels.filter(({ integral }) => integral > 0)) {
      progress('stepping', count);
      forEachNode(panel.from, panel.to, (time, width) => {
        const weight = rate * width * f(time);
        const { from, weights } = poissonWindow(rate * time, CUT);
        const inside = Math.max(0, Math.min(weights.length, count - from));
        for (let k = 0; k < inside; k++) sums[from + k] += weight * weights[k];
        if (sums === beyond) for (let k = inside; k < weights.length; k++) excess += weight * weights[k];
      });
    }
  };
  addIntegrals((time) => survival(law, time), beyond);
  // A difference of chances near 1 would lose its digits, so the lower half comes from the other tail.
  const half = (1 - zero) / 2;
  if (beyond[0] > half) addIntegrals((time) => Math.max(0, cdf(law, time) - zero), atMost);
  const exactly = beyond.map((chance, k) =>
    Math.max(0, chance > half ? atMost[k] - (atMost[k - 1] ?? 0) : (beyond[k - 1] ?? 1 - zero) - chance),
  );
  if (tailIndex(law) <= 1) excess = Infinity;
  else if (support(law).high > end) {
    excess +=
      rate *
      integrate((time) => (time > end ? survival(law, time) : 0), Infinity, [
        end,
        ...marks.filter((mark) => mark > end),
      ]);
  }
  return withExcess(zero, exactly, beyond, excess);
}

function mixed(parts: readonly (readonly [chance: number, jumps: Jumps])[]): Jumps {
  const average = (name: 'exactly' | 'beyond' | 'excess'): Float64Array =>
    parts[0][1][name].map((_, k) => parts.reduce((total, [chance, jumps]) => total + chance * jumps[name][k], 0));
  const zero = sum(parts.map(([chance, jumps]) => chance * jumps.zero));
  return { zero, exactly: average('exactly'), beyond: average('beyond'), excess: average('excess') };
}

/** During one delay and then another. */
function convolved(a: Jumps, b: Jumps): Jumps {
  const count = a.exactly.length;
  const exactly = a.exactly.map((chance) => chance * b.zero);
  const beyond = a.beyond.slice();
  let excess = a.excess[count] + a.beyond[count - 1] * b.excess[0];
  for (let j = 0; j < count; j++) {
    const chance = a.exactly[j] + (j === 0 ? a.zero : 0);
    if (chance < CUT) continue;
    for (let k = j; k < count; k++) {
      exactly[k] += chance * b.exactly[k - j];
      beyond[k] += chance * b.beyond[k - j];
    }
    excess += chance * b.excess[count - j];
  }
  return withExcess(a.zero * b.zero, exactly, beyond, b.excess[0] === Infinity ? Infinity : excess);
}

export function jumpsDuring(law: Law, rate: number, count: number, progress: ReportProgress): Jumps {
  const of = (part: Law): Jumps => jumpsDuring(part, rate, count, progress);
  if (law.kind === 'sum' && count <= LONGEST_CONVOLUTION) return law.parts.map(of).reduce(convolved);
  if (law.kind === 'mix') {
    return mixed(law.chances.flatMap((chance, k) => (chance > 0 ? [[chance, of(law.parts[k])] as const] : [])));
  }
  return isDiscrete(law) ? ofAtoms(atomsOf(law), rate, count, progress) : byQuadrature(law, rate, count, progress);
}
