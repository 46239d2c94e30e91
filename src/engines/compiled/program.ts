// Puts together the program for one GSMP and one set of probes. First every part claims its fields and cells; then the
// records get their addresses; and only then is code written.
import type { FoldedEvent } from '../../../semantics/folded/folded.js';
import type { Gsmp, Transition } from '../../../semantics/gsmp/gsmp.js';
import { type Code, dispatcher, eq, increase, local, routine, set, when } from '../codegen/build.js';
import type { Target } from '../codegen/instantiate.js';
import { shareCode } from '../codegen/sharing.js';
import type { Routine, Value } from '../codegen/tree.js';
import type { Hooks, Probes } from '../simulator.js';
import type { Context, Matching } from './context.js';
import { MainLoop } from './main-loop.js';
import { Meetings } from './matching/meetings.js';
import type { Effects } from './matching/move.js';
import { Observations } from './observe/observations.js';
import { StateReader } from './observe/reader.js';
import { Regeneration } from './observe/regeneration.js';
import type { Slopes } from './observe/scores.js';
import { contextOf } from './set-up.js';
import { Instances } from './step/instances.js';

/** The layouts that tests may force. A run takes the first of each, and shares code where the model is large. */
export interface Layout {
  readonly target?: Target;
  readonly matching?: Matching;
  readonly sharing?: boolean;
}

export interface Options extends Layout {
  /** Whether it needs the routines for cloning and pushing paths. */
  readonly steerable?: boolean;
  /** The constants to keep scores by. */
  readonly slopes?: readonly Slopes[];
}

/** Past so many events, the code would no longer stay in the processor's cache. */
const MOST_UNSHARED = 100;
/** Fewer alike routines than this keep code of their own, whose jumps are better predicted. */
const LEAST_ALIKE = 6;

export type Exported = 'start' | 'judgeGoals' | 'run' | 'wait' | 'valueOf' | 'tidy' | 'redraw' | 'reschedule';

export class Program implements Effects {
  readonly context: Context;
  readonly meetings: Meetings;
  readonly observations: Observations;
  readonly regeneration: Regeneration;
  readonly reader: StateReader;
  readonly exports: Partial<Record<Exported, Routine>>;
  /** How many routines were found alike, and share their code. */
  readonly mergedRoutines: number;
  /** The prefixes of the move being made, and its action, where `Hooks.onMove` wants them. */
  private traced: { name: string; indices: number[]; prefixes: number[] } = { name: '', indices: [], prefixes: [] };
  private readonly instances: Instances;

  constructor(gsmp: Gsmp, probes: Probes, hooks: Hooks, options: Options) {
    const { steerable, matching, sharing, slopes } = options;
    const context = contextOf(gsmp, probes, hooks, { matching, slopes });
    const { host, registers, formulas, records, draws, time, fingerprints } = context;
    const [meetings, observations] = [new Meetings(context, this), new Observations(context)];
    // An offer's mark in a fingerprint needs the instance's own hash, which is set before and stays until after.
    this.instances = new Instances(gsmp, host, registers, records, formulas, draws, [
      fingerprints,
      observations.sums,
      meetings.offers,
    ]);
    const main = new MainLoop(context, meetings, observations);
    for (const each of [...records, ...meetings.meetings]) each.place();
    time.place();

    [this.context, this.meetings, this.observations] = [context, meetings, observations];
    this.reader = new StateReader(context, meetings, this.instances.parts);
    this.regeneration = new Regeneration(
      context,
      meetings.offers,
      this.instances.parts,
      observations.passages,
      this.reader,
    );
    const [value, clock, end] = [local('real', 'value'), local('int', 'clock'), local('real', 'time')];
    const values = probes.integrals.map(({ of }) => set(value, observations.sums.value(of)));
    this.exports = {
      start: routine(
        'start',
        [],
        [time.agenda.start(), meetings.touches.settled('start', () => this.instances.start(), true)],
        undefined,
        'cold',
      ),
      judgeGoals: routine('judge goals', [], this.judgeGoals()),
      run: main.run(this.regeneration),
      wait: main.wait(),
      valueOf: dispatcher('value of', [], values, value),
      ...(steerable && {
        tidy: routine(
          'tidy',
          [],
          time.agenda.earliest(() => undefined),
        ),
        redraw: routine('redraw', [clock], time.dispatch('redraw', clock)),
        reschedule: routine('reschedule', [clock, end], time.agenda.change(clock, end)),
      }),
    };
    meetings.touches.finish();
    const shares = sharing ?? gsmp.events.length > MOST_UNSHARED;
    this.mergedRoutines = shares ? shareCode(this.exports, host.plan, sharing ? 2 : LEAST_ALIKE) : 0;
  }

  before(transition: Transition, shown: (index: number) => Value): Code {
    const { host, hooks, registers } = this.context;
    const begin = (indices: number[]): void => {
      this.traced = { name: transition.name, indices, prefixes: [] };
    };
    return [
      hooks.script && increase(registers.moves),
      hooks.onMove &&
        host.tellList(
          begin,
          transition.shown.map((_, i) => shown(i)),
        ),
      this.observations.onAction(transition, shown),
    ];
  }

  happen(event: FoldedEvent, record: Value, received: readonly Value[]): Code {
    const { host, hooks, visits } = this.context;
    const { id } = event.origin;
    return [
      visits.taken(id),
      hooks.onMove && id >= 0 && host.tell(() => this.traced.prefixes.push(id)),
      this.instances.happen(event, record, received),
    ];
  }

  after(): Code {
    const { host, hooks, registers } = this.context;
    const { offset, shift, now, events, parts } = registers;
    const report = (time: number, base: number, since: number): void => {
      const { name, indices, prefixes } = this.traced;
      this.observations.reports.flush();
      hooks.onMove?.({ name, indices }, time + base + since, prefixes);
    };
    return [
      increase(events),
      this.instances.entries.countsParts && set(parts, 0),
      hooks.onMove && host.tell(report, offset, shift, now),
      this.judgeGoals(),
    ];
  }

  private judgeGoals(): Code {
    const { observations, meetings } = this;
    return [observations.onState(), meetings.tracksMoves && when(eq(meetings.moves, 0), observations.onStop())];
  }
}
