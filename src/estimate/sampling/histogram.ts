import { significant } from '../../../lang/wording.js';
import { type Block, highWord } from '../../engines/random/words.js';
import type { DelayHistogram } from '../results/result.js';
import type { Buckets } from './chunks.js';

const FRACTION_BITS = 20;
const FIELDS = 4;
const EXPONENTS = 2048;
const SPLITTER = 2 ** 29 + 1;

/** To 24 bits, by Veltkamp's splitting, so that up to 2^29 values in a bucket add up the same in any order. */
function rounded(value: number): number {
  const spread = value * SPLITTER;
  return spread - spread === 0 ? spread - (spread - value) : value;
}

/** Counts values in buckets of relative width 2^-bits, so its memory does not grow with their number. */
export class Histogram {
  /** A bucket is its count, least member, greatest member and sum. Those of one sign and power of two make a page. */
  private table: Float64Array = new Float64Array(0);
  /** By the sign and exponent of a value, where its page starts in the table, or 0. */
  private readonly starts: Int32Array = new Int32Array(2 * EXPONENTS);
  private readonly pages: number[] = [];

  constructor(readonly bits: number) {}

  /** Takes the first `length` values. */
  record(block: Block, length: number = block.values.length): void {
    for (let done = this.recordFrom(0, block, length); done < length; done = this.recordFrom(done, block, length))
      this.addPage(highWord(block.values[done] + 0) >>> FRACTION_BITS);
  }

  merge({ counts, sums, least, greatest }: Buckets): void {
    for (let i = 0; i < counts.length; i++) {
      const word = highWord(least[i] + 0);
      this.addPage(word >>> 20);
      const { table } = this;
      const at = this.starts[word >>> 20] + FIELDS * ((word & 0xfffff) >> (FRACTION_BITS - this.bits));
      table[at] += counts[i];
      table[at + 1] = Math.min(table[at + 1], least[i]);
      table[at + 2] = Math.max(table[at + 2], greatest[i]);
      table[at + 3] += sums[i];
    }
  }

  clear(): void {
    for (const page of this.pages.splice(0)) this.starts[page] = 0;
  }

  /** In ascending order. */
  buckets(): Buckets {
    const [counts, sums, least, greatest]: number[][] = [[], [], [], []];
    const { table } = this;
    const size = 1 << this.bits;
    const rankOf = (page: number): number => (page < EXPONENTS ? page : EXPONENTS - 1 - page);
    for (const page of this.pages.toSorted((a, b) => rankOf(a) - rankOf(b))) {
      for (let i = 0; i < size; i++) {
        const at = this.starts[page] + FIELDS * (page < EXPONENTS ? i : size - 1 - i);
        if (table[at] === 0) continue;
        counts.push(table[at]);
        sums.push(table[at + 3]);
        least.push(table[at + 1]);
        greatest.push(table[at + 2]);
      }
    }
    return { counts, sums, least, greatest };
  }

  /** Returns the place of the first value that has no page. With no call in the loop, V8 checks the arrays only once. */
  private recordFrom(first: number, { values, highWords }: Block, length: number): number {
    const { starts, table } = this;
    const shift = FRACTION_BITS - this.bits;
    for (let i = first; i < length; i++) {
      // Adding 0 turns -0 into 0.
      const value = values[i] + 0;
      const word = value === 0 ? 0 : highWords[2 * i];
      const start = starts[word >>> 20];
      if (start === 0) return i;
      const at = (start + (((word & 0xfffff) >> shift) << 2)) | 0;
      if (value < table[at | 1]) table[at | 1] = value;
      if (value > table[at | 2]) table[at | 2] = value;
      table[at]++;
      table[at | 3] += rounded(value);
    }
    return length;
  }

  private addPage(page: number): void {
    if (this.starts[page] !== 0) return;
    const start = FIELDS + this.pages.length * (FIELDS << this.bits);
    const end = start + (FIELDS << this.bits);
    if (end > this.table.length) {
      const longer = new Float64Array(2 * end);
      longer.set(this.table);
      this.table = longer;
    }
    const { table } = this;
    for (let at = start; at < end; at += FIELDS) {
      table[at] = table[at + 3] = 0;
      table[at + 1] = Infinity;
      table[at + 2] = -Infinity;
    }
    this.starts[page] = start;
    this.pages.push(page);
  }
}

export function countOf({ counts }: Buckets): number {
  return counts.reduce((sum, count) => sum + count, 0);
}

/** The least value with this share at or below it, and the ends of its bucket. */
export function quantileOf(buckets: Buckets, share: number): { value: number; least: number; greatest: number } {
  const { counts } = buckets;
  let rank = share * countOf(buckets);
  let i = 0;
  while (i < counts.length - 1 && rank > counts[i]) rank -= counts[i++];
  const [least, greatest] = [buckets.least[i] ?? NaN, buckets.greatest[i] ?? NaN];
  const [from, to] = [rounded(least), rounded(greatest)];
  // A power curve with the bucket's mean: a straight line for evenly spread values, and flat for an atom at an end.
  const middle = Math.min(1, Math.max(0, (buckets.sums[i] / counts[i] - from) / (to - from) || 0));
  const along = Math.min(1, rank / counts[i]) ** Math.min(1 / middle - 1, Number.MAX_VALUE);
  return { value: least + (greatest - least) * along, least, greatest };
}

const BARS = 40;

/** Equal bars between round numbers that take in 0 and nearly all the values. */
export function barsOf(passage: string, buckets: Buckets): DelayHistogram {
  const count = countOf(buckets);
  const [low, high] = [Math.min(0, quantileOf(buckets, 0.005).least), Math.max(0, quantileOf(buckets, 0.995).greatest)];
  // One bar is spare where the first edge has to be rounded down.
  const least = (1.001 * (high - low) || 1) / (low < 0 ? BARS - 1 : BARS);
  const decade = 10 ** Math.floor(Math.log10(least));
  const width = decade * ([1, 1.5, 2, 2.5, 4, 5, 7.5].find((step) => step * decade >= least) ?? 10);
  const first = Math.floor(low / width + 1e-9);
  const shares = new Array<number>(BARS + 1).fill(0);
  let below = 0;
  buckets.counts.forEach((inBucket, i) => {
    const bar = Math.floor((buckets.least[i] + buckets.greatest[i]) / 2 / width + 1e-9) - first;
    if (bar < 0) below += inBucket / count;
    else shares[Math.min(BARS, bar)] += inBucket / count;
  });
  const edges = shares.map((_, i) => significant((first + i) * width));
  return {
    passage,
    count,
    edges,
    shares: shares.slice(0, BARS),
    above: shares[BARS],
    ...(below > 0 && { below }),
    tail: tailOf(buckets),
  };
}

/** Eight points to a power of ten. */
function tailOf(buckets: Buckets): DelayHistogram['tail'] {
  const far = Math.max(0, Math.floor(8 * Math.log10(countOf(buckets) / 100)));
  const shares = [1, 0.99, 0.95, 0.85, ...Array.from({ length: far }, (_, i) => significant(10 ** (-(i + 1) / 8), 3))];
  return shares.map((share) => ({ value: significant(quantileOf(buckets, 1 - share).value, 6), share }));
}
