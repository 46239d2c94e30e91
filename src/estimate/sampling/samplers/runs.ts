// Rows of independent runs from the start.

import type { RandomStream } from '../../../engines/random/stream.js';
import { CYCLES, EVENTS, type StateKey } from '../../../engines/simulator.js';
import { countText } from '../../../text/numbers.js';
import type { Plan, Trouble } from '../chunks.js';
import { Extremes } from '../extremes.js';
import { edgeColumn, type Grid } from '../grid.js';
import type { Monitor, Row, Work } from '../monitor.js';
import type { ProbeSet } from '../probe-set.js';
import type { ChunkData, Reading, Sampler } from '../sampler.js';
import { rowsPerChunk } from './long-run.js';
import { edgeStartOf, numeratorOf, Replicator } from './replicator.js';
import { runStreams } from './run-streams.js';

export interface RunDesign {
  /** The events after which the goal of a `chance` is taken never to come. */
  readonly abandonAfter: number;
  /** The events after which any other goal is. */
  readonly patience: number;
  readonly extremes: boolean;
  /** The initial state, where runs are to end on returning to it. */
  readonly regeneration?: StateKey;
  /** Where there are spreads over runs. */
  readonly grid?: Grid;
  /** Set for a comparison; see `runStreams`. */
  readonly runsPerStream?: number;
}

/** Plays the present run to its end, or until it is abandoned, or cannot end. */
export function* play(
  monitor: Monitor,
  replicator: Replicator,
  abandonAfter: number,
  patience: number,
): Work<'done' | 'abandoned' | 'halted' | Trouble> {
  for (;;) {
    const state = replicator.advance(replicator.events < abandonAfter ? abandonAfter - replicator.events : Infinity);
    if (state === 'done') return 'done';
    if (state === 'deadlock') return { kind: 'deadlock', detail: monitor.state(), statistics: replicator.unanswered() };
    if (replicator.events >= abandonAfter && replicator.mayBeAbandoned()) {
      replicator.abandon();
      return 'abandoned';
    }
    if (replicator.events >= patience && replicator.waiting().length > 0) return endless(monitor, replicator);
    if (monitor.due()) yield;
    if (monitor.halted) return 'halted';
  }
}

export function endless(monitor: Monitor, replicator: Replicator): Trouble {
  const detail = `${countText(replicator.events)} events, and was then in ${monitor.state()}`;
  return { kind: 'endless', detail, statistics: replicator.waiting() };
}

function* chunk(monitor: Monitor, plan: Plan<RunDesign>, size: number, stream: RandomStream): Work<ChunkData> {
  const { design, schedule } = plan;
  const replicator = new Replicator(monitor, design.regeneration, design.grid);
  if (design.extremes) replicator.extremes = new Extremes(replicator.width);
  const inEvents = schedule.unit === 'events';
  const perRow = size / rowsPerChunk(plan, 32);
  const amountIn = (row: Row): number => (inEvents && row[EVENTS] > row[CYCLES] ? row[EVENTS] : row[CYCLES]);
  const rows: Row[] = [];
  let abandoned = 0;
  const nextStream = design.runsPerStream ? runStreams(stream, design.runsPerStream) : undefined;
  monitor.simulator.restart(stream);
  for (let done = 0; done < size; done += amountIn(replicator.row)) {
    const row = replicator.newRow();
    rows.push(row);
    const amount = Math.min(perRow, size - done);
    while (amountIn(row) < amount) {
      // Until one is abandoned, a chunk's runs get far longer, as a check that the usual length loses nothing.
      const limit = design.abandonAfter * (abandoned === 0 ? 16 : 1);
      replicator.begin(nextStream?.());
      const quick = replicator.advance(limit) === 'done';
      const end = quick ? 'done' : yield* play(monitor, replicator, limit, design.patience);
      if (typeof end === 'object') return { rows: [], trouble: end };
      if (end === 'abandoned') abandoned++;
      else if (replicator.slowestChance > design.abandonAfter) {
        return { rows: [], trouble: { kind: 'stuck', detail: monitor.state() } };
      }
      if (monitor.due()) yield;
    }
    replicator.endRow();
  }
  return {
    rows,
    abandoned,
    extremes: replicator.extremes?.greatest(),
    delays: design.grid && monitor.recorder?.buckets(),
  };
}

function readings(probeSet: ProbeSet, { regeneration, grid }: RunDesign): Reading[] {
  return probeSet.statistics.map((statistic, i): Reading => {
    const [numerator, denominator] = [numeratorOf(i), numeratorOf(i) + 1];
    if (statistic.kind !== 'runQuantile' || grid === undefined) {
      const binomial = statistic.kind === 'runExceeds' || (statistic.kind === 'chance' && regeneration === undefined);
      return { kind: 'ratio', numerator, denominator, binomial };
    }
    const series = probeSet.series(statistic);
    const above = grid.edges[series].map((_, edge) => edgeColumn(edgeStartOf(probeSet), grid, series) + edge);
    return { kind: 'quantile', probability: statistic.probability, series, sum: numerator, above, denominator };
  });
}

export const runSampler: Sampler<RunDesign> = { name: 'runs', counts: 'runs', chunk, readings };

export const firstCycleSampler: Sampler<RunDesign> = { name: 'first-cycles', counts: 'cycles', chunk, readings };
