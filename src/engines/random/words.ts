// The bits of a real, for finding its place in a table.
const asFloat = new Float64Array(1);
const asWords = new Int32Array(asFloat.buffer);
const HIGH_WORD = new Int32Array(Float64Array.of(1).buffer)[0] === 0 ? 1 : 0;

/** The sign, the exponent and the first 20 bits of the fraction. */
export function highWord(value: number): number {
  asFloat[0] = value;
  return asWords[HIGH_WORD];
}

/** Reals, with the `highWord` of the i-th at place 2i of another view. Reading it there is several times faster. */
export interface Block {
  readonly values: Float64Array;
  readonly highWords: Int32Array;
}

export function blockOf(values: Float64Array): Block {
  const { buffer, byteOffset, length } = values;
  return { values, highWords: new Int32Array(buffer, byteOffset + 4 * HIGH_WORD, 2 * length - 1) };
}
