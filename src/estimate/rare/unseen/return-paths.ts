// Real paths from the cells of a probe, which show whether the model comes back from there, and what it does meanwhile.
import type { Statistic } from '../../../../lang/model.js';
import { EVENTS } from '../../../engines/simulator.js';
import type { Work } from '../../sampling/monitor.js';
import { addTo } from '../../sampling/rows.js';
import { ratioOf } from '../../statistics/linearise.js';
import { norm } from '../../statistics/series.js';
import { Cell, Outcomes, UNFORCED } from '../stand-in/cell.js';
import type { Region } from '../stand-in/regions.js';
import type { Depth } from './depth.js';
import type { Prober } from './prober.js';
import { columnsFor } from './shifts.js';

/** For how many events a healthy path may stay away from the states first seen. */
export interface Absences {
  /** One turn of the model's schedule, or 0. */
  readonly period: number;
  /** What the run itself has shown, or 0. */
  readonly longest: number;
}

/** Values with their standard errors. */
export type Settled = ReadonlyMap<Statistic, { readonly value: number; readonly error: number }>;

const CHECKED_PATHS = 5;
/** Those paths are looked at so often, as ordinary running may be a short part of a cycle. */
const CHECK_STRIDE = 8;
/** A path gets up to so many times its patience, to outlast the run's own absences. */
const LONGER = 2;
const BATCHES = 16;

export class ReturnPaths {
  constructor(
    private readonly prober: Prober,
    private readonly longRun: boolean,
    private readonly absences: Absences,
  ) {}

  /**
   * Makes a cell at the edge of the survey stand for all that happens until a path is back in ordinary running. If one
   * does not come back, the cell is a trap. A path is looked at at least once in `stride` events.
   */
  *followFrom(cell: Cell, ordinary: ReadonlyMap<number, Cell>, depth: Depth, stride: number = 2 ** 14): Work<void> {
    const { prober } = this;
    const { instruments } = prober;
    const { totals } = instruments.simulator;
    const outcomes = new Outcomes();
    const most = Math.max(depth.patience, Math.min(this.absences.longest, LONGER * depth.patience));
    for (let spent = 0; cell.samples < depth.paths && spent < depth.patience; outcomes.count++) {
      instruments.resume(cell.entries[cell.samples++ % cell.entries.length].state);
      for (let [events, before, isOver] = [0, spent, false]; !isOver; events += totals[EVENTS]) {
        const left = Math.max(0, prober.horizon - instruments.simulator.now);
        prober.advance(Math.min(stride, 1 + Math.floor(events / 8)), left);
        for (let i = 0; i < totals.length; i++) cell.sums[i] += totals[i];
        // Here clocks that share a speed are kept singly, so an event may have to set them all.
        spent += Math.max(totals[EVENTS], instruments.simulator.effort);
        const isDropped = spent - before >= most;
        if ((isDropped && events >= this.absences.longest) || (prober.ended && this.longRun)) return;
        const [usual] = isDropped ? ordinary.values() : [];
        const next = prober.ended ? undefined : (ordinary.get(prober.cell()) ?? usual);
        if (next) outcomes.next.set(next, (outcomes.next.get(next) ?? 0) + 1);
        isOver = prober.ended || isDropped || next !== undefined;
        if (instruments.due()) yield;
      }
    }
    cell.causes.set(UNFORCED, outcomes);
  }

  /** The mean events from a cell until paths are back in ordinary running. */
  *stayFrom({ key, sums, entries }: Cell, ordinary: ReadonlyMap<number, Cell>, depth: Depth): Work<number> {
    const copy = new Cell(key, false, sums.length);
    copy.entries.push(...entries);
    yield* this.followFrom(
      copy,
      ordinary,
      {
        ...depth,
        paths: CHECKED_PATHS,
        patience: Math.max(Math.min(2 ** 16, 4 * depth.patience), 3 * this.absences.period),
      },
      CHECK_STRIDE,
    );
    return copy.causes.size > 0 ? copy.sums[EVENTS] / copy.samples : Infinity;
  }

  /** Undefined if the path does not stay. */
  *settle(
    group: readonly Statistic[],
    { heart }: Region,
    ordinary: ReadonlyMap<number, Cell>,
    events: number,
  ): Work<Settled | undefined> {
    const { instruments } = this.prober;
    const { simulator, probeSet } = instruments;
    const rows: number[][] = [];
    instruments.resume(heart.entries[0].state);
    // The first half is a warm-up.
    for (let batch = 0; batch < 2 * BATCHES; batch++) {
      const row = new Array<number>(simulator.totals.length).fill(0);
      const add = (): void => void addTo(row, [...simulator.totals]);
      if ((yield* instruments.run(Math.ceil(events / BATCHES / 2), add)) !== 'events') return undefined;
      if (ordinary.has(this.prober.cell())) return undefined;
      if (batch >= BATCHES) rows.push(row);
    }
    const means = group.filter((statistic) => !('threshold' in statistic || 'probability' in statistic));
    return new Map(
      means.map((statistic) => {
        const { value, influence } = ratioOf(rows, ...columnsFor(probeSet, statistic));
        return [statistic, { value, error: norm(influence) }];
      }),
    );
  }
}
