import { type Block, highWord } from '../../engines/random/words.js';

/** Positive values fall into bins by their exponent and the first six bits of their fraction. */
const binOf = (value: number): number => highWord(value) >> 14;

/** Ascending numbers, with a table of where to start looking among them, as a search for each delay would be slow. */
export class Edges {
  readonly length: number;
  private readonly edges: Float64Array;
  private readonly firstBin: number;
  /** For each bin from the first, the number of edges in earlier bins or not above 0. */
  private readonly starts: Int32Array;

  constructor(values: readonly number[]) {
    const bins = values.filter((value) => value > 0).map(binOf);
    this.length = values.length;
    this.edges = Float64Array.from([...values, Infinity]);
    this.firstBin = bins[0] ?? 0;
    let earlier = 0;
    this.starts = new Int32Array((bins.at(-1) ?? 0) - this.firstBin + 2).map((_, bin) => {
      while (bins[earlier] < this.firstBin + bin) earlier++;
      return values.length - bins.length + earlier;
    });
  }

  /** Counts each of the first `length` values under the highest edge that it is above. The counts begin at `first`. */
  tally({ values, highWords }: Block, length: number, counts: Float64Array, first: number): void {
    const { edges, starts, firstBin } = this;
    for (let i = 0; i < length && this.length > 0; i++) {
      const value = values[i];
      const bin = Math.min(starts.length - 1, Math.max(0, (highWords[2 * i] >> 14) - firstBin));
      let below = value > 0 ? starts[bin] : 0;
      // These steps are arithmetic, as a branch would be a coin toss.
      below += +(edges[below] < value);
      while (edges[below] < value) below++;
      const isAbove = +(below > 0);
      counts[first + below - isAbove] += isAbove;
    }
  }
}
