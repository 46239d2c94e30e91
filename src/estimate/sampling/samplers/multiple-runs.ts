// Haas's multiple-runs method for delays that span cycles. A run starts at a regeneration and follows each delay
// begun in its cycles to the end, so that runs are independent although their delays outlast the cycles.

import type { RandomStream } from '../../../engines/random/stream.js';
import { CYCLES, EVENTS, TIME } from '../../../engines/simulator.js';
import type { Plan } from '../chunks.js';
import type { Monitor, Row, Work } from '../monitor.js';
import type { ChunkData, Sampler } from '../sampler.js';
import { type CycleDesign, capFor, leadIn, stuck } from './cycles.js';
import { deadlocked, longRunReadings, rowsPerChunk } from './long-run.js';

/** One run of at least `events` events, or of `cycles` cycles. It ends at a regeneration. */
function* run(
  monitor: Monitor,
  design: CycleDesign,
  events: number,
  cycles: number,
  cap: number,
): Work<Row | ChunkData> {
  const { simulator, probeSet } = monitor;
  const closed: [passage: number, duration: number][] = [];
  const followed = probeSet.probes.passages.map(() => 0);
  const counting = monitor.cutsAt(design.state, Infinity, 1);
  const { totals } = simulator;
  const row = monitor.newRow();
  // As many delays begin in whole cycles as end in them.
  const owed = (): boolean =>
    probeSet.probes.passages.some(
      ({ passage, tagged }, i) => tagged && followed[i] < row[probeSet.passageColumn(passage) + 1],
    );
  let end = Infinity;
  simulator.now = 0;
  totals.fill(0);
  monitor.ignoresSamples = false;
  monitor.onDelay = (passage, duration) => closed.push([passage, duration]);
  for (;;) {
    const before = totals[CYCLES];
    if (monitor.advance(1, Infinity, counting) === 'deadlock') return deadlocked(monitor);
    const regenerated = totals[CYCLES] > before;
    const rounding = 1e-11 * simulator.now;
    for (const [passage, duration] of closed.splice(0)) {
      const begun = simulator.now - duration;
      if (begun <= rounding || begun > end + rounding) continue;
      monitor.recorder?.record(passage, duration);
      followed[passage]++;
    }
    if (regenerated && end === Infinity && (totals[EVENTS] >= events || totals[CYCLES] >= cycles)) {
      end = simulator.now;
      monitor.ignoresSamples = true;
      monitor.takeTotals(row);
    }
    if (regenerated && end < Infinity && !owed()) break;
    if (totals[EVENTS] > events + cap) return yield* stuck(monitor, design);
    if (monitor.due()) yield;
  }
  totals.fill(0);
  return monitor.takeTotals(row);
}

function* chunk(monitor: Monitor, plan: Plan<CycleDesign>, size: number, stream: RandomStream): Work<ChunkData> {
  const { unit, eventsPerUnit } = plan.schedule;
  const start = monitor.events;
  const failure = yield* leadIn(monitor, plan.design, stream);
  if (failure) return failure;
  const target = Math.max(1, (size * eventsPerUnit) / rowsPerChunk(plan, 32));
  const rows: Row[] = [];
  for (let done = 0; done < size; ) {
    const row = yield* run(
      monitor,
      plan.design,
      target,
      unit === 'cycles' ? size - done : Infinity,
      capFor(plan, size),
    );
    if (!Array.isArray(row)) return row;
    rows.push(row);
    done = unit === 'events' ? monitor.events - start : done + row[unit === 'time' ? TIME : CYCLES];
  }
  return { rows, delays: monitor.recorder?.buckets() };
}

export const multipleRunSampler: Sampler<CycleDesign> = {
  name: 'multiple-runs',
  counts: 'cycles',
  chunk,
  readings: longRunReadings,
};
