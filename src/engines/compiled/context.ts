import type { Location } from '../../../semantics/folded/folded.js';
import type { Gsmp } from '../../../semantics/gsmp/gsmp.js';
import type { Hooks, Probes } from '../simulator.js';
import type { Draws } from './clocks/draws.js';
import type { Timekeeping } from './clocks/timekeeping.js';
import type { Host } from './host.js';
import type { Fingerprints } from './observe/fingerprints.js';
import type { Scores } from './observe/scores.js';
import type { VisitCounts } from './observe/visits.js';
import type { Registers } from './registers.js';
import type { Formulas } from './step/formulas.js';
import type { Records } from './step/records.js';

/** How moves are found. `search` tries every combination of offers, even where less would do; it is for tests. */
export type Matching = 'fastest' | 'search';

/** What the parts of one generated simulator share. */
export interface Context {
  readonly gsmp: Gsmp;
  readonly probes: Probes;
  readonly hooks: Hooks;
  readonly matching: Matching;
  readonly host: Host;
  readonly registers: Registers;
  readonly formulas: Formulas;
  readonly records: readonly Records[];
  /** The locations that always have their one instance. */
  readonly permanent: ReadonlySet<Location>;
  readonly draws: Draws;
  readonly time: Timekeeping;
  readonly visits: VisitCounts;
  readonly scores: Scores;
  /** Whether the host reads single clocks, with their ages. */
  readonly readsClocks: boolean;
  readonly fingerprints: Fingerprints;
  /** An explorer lists every ready move, and has each offer's turn in a line from the state. */
  readonly explores: boolean;
}
