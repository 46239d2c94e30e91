// A run is a list of chunks. Each is a pure function of the model, a plan and its number, and the results merge in
// that order, so any number of threads or machines gives the same digits. Plans and results survive JSON.

import type { Diagnostic } from '../../../lang/diagnostics.js';
import type { EngineName } from '../../engines/simulator.js';
import type { Unit } from '../setup/settings.js';

/** Chunk sizes grow from `first` to `largest`; with a `total` they are equal, at most `largest`, and add up to it. */
export interface Schedule {
  readonly unit: Unit;
  readonly first: number;
  readonly largest: number;
  readonly total?: number;
  /** As the pilot found it. */
  readonly eventsPerUnit: number;
}

/** What a pilot run decided. A run has one plan for each kind of measure, and a new one if a plan proves wrong. */
export interface Plan<Design = unknown> {
  /** Unique within a run. With the seed and the chunk number it names a random stream. */
  readonly id: string;
  readonly seed: string;
  readonly engine: EngineName;
  readonly method: string;
  readonly measures: readonly string[];
  /** Which of these measures' statistics it observes. */
  readonly statistics: readonly number[];
  readonly histograms: boolean;
  /** The constants to differentiate by. */
  readonly gradient?: readonly string[];
  /** Whether `1 - average(up)` counts as one statistic, which changes their places. */
  readonly complements?: boolean;
  readonly sampler: string;
  readonly design: Design;
  readonly schedule: Schedule;
}

/** The delays of one passage: for each bucket that holds any, its count, its sum, and its least and greatest member. */
export interface Buckets {
  readonly counts: readonly number[];
  readonly sums: readonly number[];
  readonly least: readonly number[];
  readonly greatest: readonly number[];
}

/**
 * `stuck`: a cycle or run outlasted what the plan allows. `astray`: a run never came to the regeneration state.
 * `endless`: nor to its goal. `runaway`: the engine's limit on growth was passed. `lost`: delays were left open
 * for good. `fates`: runs give a statistic different values. `invalid`: a sum is no number.
 */
export interface Trouble {
  readonly kind: 'deadlock' | 'stuck' | 'astray' | 'endless' | 'runaway' | 'lost' | 'fates' | 'invalid';
  readonly detail: string;
  /** The regeneration state, where the plan does not name it. */
  readonly state?: string;
  /** The statistics it concerns, by their place in the plan; all, if absent. */
  readonly statistics?: readonly number[];
}

/** Likelihood ratios do not apply to a constant; or, with `integral`, to what reads that one of the probes. */
export interface Hindrance {
  readonly constant: string;
  readonly integral?: number;
  /** It follows the constant's name in a sentence. */
  readonly reason: string;
}

export interface ChunkResult {
  readonly chunk: number;
  /** With the warm-up. */
  readonly events: number;
  /** Sums over groups of cycles, batches or groups of runs. */
  readonly rows: readonly (readonly number[])[];
  readonly delays?: readonly Buckets[];
  /** For each column, the greatest sums of single cycles or runs. */
  readonly extremes?: readonly (readonly number[])[];
  /** The state in which a long run ended. */
  readonly ending?: string;
  /** Runs that were given up as never reaching a goal. */
  readonly abandoned?: number;
  readonly trouble?: Trouble;
  /** What keeps likelihood ratios from giving a derivative. */
  readonly hindrances?: readonly Hindrance[];
  /** A fault in the model that showed in this chunk. `simulate` throws it when its turn comes. */
  readonly faults?: readonly Diagnostic[];
}

export interface Assignment {
  readonly plan: Plan;
  /** Computes a chunk on the calling thread, letting the event loop turn. It gives undefined once the signal fires. */
  readonly local: (chunk: number) => Promise<ChunkResult | undefined>;
  /** Fires when no more results of this plan are wanted: on success, interruption or the time limit. */
  readonly signal: AbortSignal;
}

export interface ChunkRunner {
  /**
   * Gives chunks 0, 1, 2… up to `chunkCount`, in order, and may work ahead. It ends promptly when the signal fires.
   * The plans of one run may be under way together.
   */
  run(assignment: Assignment): AsyncIterable<ChunkResult>;
}

const CHUNKS_PER_DOUBLING = 8;

/** Infinity when the run stops on precision. */
export function chunkCount({ schedule: { total, largest } }: Pick<Plan, 'schedule'>): number {
  return total === undefined ? Infinity : Math.max(1, Math.ceil(total / largest));
}

/** In the schedule's unit. */
export function chunkSize({ schedule }: Pick<Plan, 'schedule'>, chunk: number): number {
  const { unit, first, largest, total } = schedule;
  if (total === undefined) {
    const doublings = Math.max(0, chunk - CHUNKS_PER_DOUBLING) / CHUNKS_PER_DOUBLING;
    return Math.ceil(Math.min(largest, first * 2 ** doublings));
  }
  const count = chunkCount({ schedule });
  return unit === 'time' ? total / count : Math.floor(total / count) + (chunk < total % count ? 1 : 0);
}

/** Roughly; for deciding whether a chunk is worth sending away. */
export function chunkEvents(plan: Plan, chunk: number): number {
  return chunkSize(plan, chunk) * plan.schedule.eventsPerUnit;
}

export const localRunner: ChunkRunner = {
  async *run({ plan, local }: Assignment): AsyncIterable<ChunkResult> {
    for (let chunk = 0; chunk < chunkCount(plan); chunk++) {
      const result = await local(chunk);
      if (result === undefined) return;
      yield result;
    }
  },
};
