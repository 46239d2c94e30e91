// Streams of random numbers from xoshiro128++.
//
// A step gives 32 scrambled bits, too few for a delay: two draws would tie once in 2^32 times, and none would fall
// below 1e-9. So each draw takes its low bits from the state word `c`, on which neither this output nor the next
// depends. Each fill loop spells out the step, so that V8 keeps the state in registers.
import seedrandom from 'seedrandom';
import { exponentialKernel, LANES, LAYER_BITS, MOST_DRAWS } from './exponential.js';
import { EXPONENTIAL, HALF_NORMAL, type Ziggurat } from './ziggurat.js';

const BLOCK = 256;
const WORDS = 4;
/** So few are copied sooner by a loop than by a call. */
const FEW_DRAWS = 32;
// Of a step's 32 bits, 10 pick the layer and the upper ones a place in it. V8 takes a module's own constants as fixed, but not
// imported ones.
const LAYER_MASK = 1023;
const NORMAL_WIDTHS = HALF_NORMAL.widths;

function fillUniform(state: Int32Array, block: Float64Array): void {
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  for (let i = 0; i < block.length; i++) {
    const sum = (a + d) | 0;
    const bits = (((sum << 7) | (sum >>> 25)) + a) | 0;
    // An odd multiple of 2^-53, so neither 0 nor 1.
    block[i] = 0.5 + (bits * 2 ** -32 + ((c >>> 11) | 1) * 2 ** -53);
    const shifted = b << 9;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = (d << 11) | (d >>> 21);
  }
  state[0] = a;
  state[1] = b;
  state[2] = c;
  state[3] = d;
}

/** Settles the few draws in a thousand that fall beside the layer above. It has a generator of its own. */
class Fringe {
  private readonly uniforms: Float64Array = new Float64Array(BLOCK / 8);
  private next: number = BLOCK / 8;

  constructor(private readonly state: Int32Array) {}

  exponential(layer: number, x: number): number {
    if (x < EXPONENTIAL.widths[layer + 1]) return x;
    if (layer === 0) return EXPONENTIAL.edge - Math.log(this.uniform());
    return this.heightIn(EXPONENTIAL, layer) < Math.exp(-x) ? x : -Math.log(this.uniform());
  }

  normal(layer: number, x: number): number {
    if (layer === 0) return Math.sign(x) * this.normalTail();
    if (this.heightIn(HALF_NORMAL, layer) < Math.exp(-0.5 * x * x)) return x;
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  private normalTail(): number {
    for (;;) {
      const excess = -Math.log(this.uniform()) / HALF_NORMAL.edge;
      if (-2 * Math.log(this.uniform()) > excess * excess) return HALF_NORMAL.edge + excess;
    }
  }

  private heightIn({ heights }: Ziggurat, layer: number): number {
    return heights[layer] + this.uniform() * (heights[layer + 1] - heights[layer]);
  }

  private uniform(): number {
    if (this.next === this.uniforms.length) {
      fillUniform(this.state, this.uniforms);
      this.next = 0;
    }
    return this.uniforms[this.next++];
  }
}

/** The same seed and name give the same numbers to the same sequence of calls; any other pair gives unrelated ones. */
export class RandomStream {
  private readonly state: Int32Array;
  private readonly laneStates: Int32Array;
  private readonly fringe: Fringe;
  private readonly uniforms: Float64Array = new Float64Array(BLOCK);
  private readonly exponentials: Float64Array = new Float64Array(BLOCK);
  private readonly normals: Float64Array = new Float64Array(BLOCK);
  private nextUniform: number = BLOCK;
  private nextExponential: number = BLOCK;
  private nextNormal: number = BLOCK;

  constructor(
    private readonly seed: string,
    private readonly name: string | number,
  ) {
    // seedrandom keeps only the low byte of each character, so the key is spelt in ASCII.
    const seeder = seedrandom(encodeURI(JSON.stringify([String(name), seed])));
    const newState = (generators: number): Int32Array => new Int32Array(generators * WORDS).map(() => seeder.int32());
    this.state = newState(1);
    this.fringe = new Fringe(newState(1));
    this.laneStates = newState(LANES);
  }

  /** A stream of its own for one source of chance. It does not depend on what has been drawn from this one. */
  substream(source: string | number): RandomStream {
    return new RandomStream(this.seed, `${this.name}/${source}`);
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    if (this.nextUniform === BLOCK) this.refillUniforms();
    return this.uniforms[this.nextUniform++];
  }

  /** With rate 1; never 0. */
  exponential(): number {
    if (this.nextExponential === BLOCK) this.refillExponentials();
    return this.exponentials[this.nextExponential++];
  }

  /** With mean 0 and variance 1. */
  normal(): number {
    if (this.nextNormal === BLOCK) this.refillNormals();
    return this.normals[this.nextNormal++];
  }

  fillUniform(block: Float64Array): void {
    fillUniform(this.state, block);
  }

  /** Draws are made four at a time, and those that the block has no room for are lost. */
  fillExponential(block: Float64Array): void {
    const { laneStates, fringe } = this;
    const { state, draws, suspects, fill } = exponentialKernel();
    state.set(laneStates);
    for (let start = 0; start < block.length; start += MOST_DRAWS) {
      const count = Math.min(MOST_DRAWS, block.length - start);
      const noted = fill((count + LANES - 1) & -LANES);
      for (let k = 0; k < noted; k++) {
        const i = suspects[k] >> LAYER_BITS;
        draws[i] = fringe.exponential(suspects[k] & LAYER_MASK, draws[i]);
      }
      if (count > FEW_DRAWS) block.set(count === MOST_DRAWS ? draws : draws.subarray(0, count), start);
      else for (let i = 0; i < count; i++) block[start + i] = draws[i];
    }
    laneStates.set(state);
  }

  fillNormal(block: Float64Array): void {
    const { state, fringe } = this;
    const widths = NORMAL_WIDTHS;
    let a = state[0];
    let b = state[1];
    let c = state[2];
    let d = state[3];
    for (let i = 0; i < block.length; i++) {
      const sum = (a + d) | 0;
      const bits = (((sum << 7) | (sum >>> 25)) + a) | 0;
      const layer = bits & LAYER_MASK;
      const x = ((bits >> 10) * 2 ** -21 + ((c >>> 2) | 1) * 2 ** -51) * widths[layer];
      block[i] = Math.abs(x) < widths[layer + 1] ? x : fringe.normal(layer, x);
      const shifted = b << 9;
      c ^= a;
      d ^= b;
      b ^= c;
      a ^= d;
      c ^= shifted;
      d = (d << 11) | (d >>> 21);
    }
    state[0] = a;
    state[1] = b;
    state[2] = c;
    state[3] = d;
  }

  private refillUniforms(): void {
    this.fillUniform(this.uniforms);
    this.nextUniform = 0;
  }

  private refillExponentials(): void {
    this.fillExponential(this.exponentials);
    this.nextExponential = 0;
  }

  private refillNormals(): void {
    this.fillNormal(this.normals);
    this.nextNormal = 0;
  }
}
