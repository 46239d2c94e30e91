// Single values of a series, for quantiles and `exceeds`. A histogram of them all gives the estimate; for its variance,
// each row also counts the values above each of a few edges.
import { type Block, blockOf } from '../../engines/random/words.js';
import type { Buckets } from './chunks.js';
import { Edges } from './edges.js';
import { countOf, Histogram, quantileOf } from './histogram.js';
import type { ProbeSet } from './probe-set.js';

export interface Grid {
  readonly bits: number;
  /** Ascending, for each series. */
  readonly edges: readonly (readonly number[])[];
}

/** A value that passes a threshold by rounding alone does not exceed it. */
export const edgeAt = (threshold: number): number => threshold * (1 + Math.sign(threshold) * 1e-9);

export const shiftOdds = (share: number, by: number): number => share / (share + (1 - share) * Math.exp(-by));

const steps = (reach: number): number[] => Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach);

/** Edges lie close around each quantile of the pilot's values, and more widely in case the pilot was far off. */
export function gridFor(probeSet: ProbeSet, precision: number, pilot: readonly Buckets[] = []): Grid {
  const edges = Array.from({ length: probeSet.seriesCount }, () => new Set<number>());
  for (const statistic of probeSet.statistics) {
    const series = probeSet.series(statistic);
    if ('threshold' in statistic) edges[series].add(edgeAt(statistic.threshold));
    const values = pilot[series];
    if (!('probability' in statistic) || values === undefined || countOf(values) === 0) continue;
    for (const step of steps(6)) {
      edges[series].add(edgeAt(quantileOf(values, shiftOdds(statistic.probability, step / 2)).value));
    }
    const [least, median, greatest] = [values.least[0], quantileOf(values, 0.5).value, quantileOf(values, 1).value];
    for (const scale of least < 0 ? [least / 16, greatest / 16] : [median || greatest]) {
      for (const step of steps(16)) edges[series].add(scale * 1.5 ** step);
    }
  }
  return {
    bits: Math.min(16, Math.ceil(Math.log2(10 / precision))),
    edges: edges.map((set) => [...set].sort((a, b) => a - b)),
  };
}

/** Where the counts of a series begin in a row. They follow its first `width` columns. */
export function edgeColumn(width: number, { edges }: Grid, series: number): number {
  return edges.slice(0, series).reduce((column, list) => column + list.length, width);
}

export class Recorder {
  private readonly histograms: readonly Histogram[];
  private readonly edges: readonly Edges[];
  private readonly offsets: number[] = [];
  private readonly width: number = 0;
  /** For each row and edge, the values above that edge but not above the next. */
  private readonly bands: Float64Array;
  private readonly single: Block = blockOf(new Float64Array(1));

  constructor(grid: Grid, rows: number) {
    this.histograms = grid.edges.map(() => new Histogram(grid.bits));
    this.edges = grid.edges.map((list) => new Edges(list));
    for (const { length } of grid.edges) {
      this.offsets.push(this.width);
      this.width += length;
    }
    this.bands = new Float64Array((rows + 1) * this.width);
  }

  /** A value of the row in progress. */
  record(series: number, value: number): void {
    this.single.values[0] = value;
    this.recordAll(series, this.single, 1, 0);
  }

  recordAll(series: number, block: Block, length: number, row: number): void {
    this.histograms[series].record(block, length);
    this.edges[series].tally(block, length, this.bands, row * this.width + this.offsets[series]);
  }

  /** Adds a row's counts above each edge to `sums` from `column` on, and forgets them. */
  drain(row: number, sums: number[], column: number): void {
    const start = row * this.width;
    for (let series = 0; series < this.edges.length; series++) {
      const offset = this.offsets[series];
      for (let edge = this.edges[series].length - 1, above = 0; edge >= 0; edge--) {
        above += this.bands[start + offset + edge];
        sums[column + offset + edge] += above;
      }
    }
    this.bands.fill(0, start, start + this.width);
  }

  /** The unfinished row of one call to the engine is row 0 of the next. */
  carry(row: number): void {
    if (row === 0) return;
    this.bands.copyWithin(0, row * this.width, (row + 1) * this.width);
    this.bands.fill(0, row * this.width, (row + 1) * this.width);
  }

  clear(): void {
    this.bands.fill(0);
    for (const histogram of this.histograms) histogram.clear();
  }

  buckets(): Buckets[] {
    return this.histograms.map((histogram) => histogram.buckets());
  }
}
