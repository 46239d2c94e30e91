// Which buckets to update after a step. Where a step can touch only a few, its code updates those outright; the others
// are put on a stack as they are touched. That is decided last, when all the code is there to see.
import { block, type Code, int, local, memo, NO, not, routine, run, set, when } from '../../codegen/build.js';
import { Struct } from '../../codegen/memory.js';
import { type Block, calleesOf, type Routine, type Value } from '../../codegen/tree.js';
import type { Host } from '../host.js';
import { Vector } from '../structures/containers.js';
import { BUCKET, type Venue } from './bucket.js';
import type { ReadyBuckets } from './ready.js';

const MOST_UPDATED_OUTRIGHT = 8;

type Touched = Venue & { update(bucket: Value): Code; readonly plainReadiness: Value | undefined };

interface Step {
  readonly body: Block;
  readonly settle: Routine;
  /** It runs once, so it may update any number outright. */
  readonly isStart: boolean;
}

export class Touches {
  private readonly stack: Vector;
  private readonly holder: Value;
  private readonly steps: Step[] = [];
  private readonly touching: Map<Routine, Touched> = new Map();

  /** `update` is for a bucket of any meeting. */
  constructor(
    host: Host,
    private readonly update: (bucket: Value) => Code,
    private readonly noteAll: ReadyBuckets['noteAll'],
  ) {
    const struct = new Struct();
    this.stack = new Vector(host, struct);
    this.holder = int(host.plan.state(struct.size));
  }

  touch(meeting: Touched, bucket: Value): Code {
    return run(this.routineOf(meeting), bucket);
  }

  /** The code, and then the updates. It must hold no other such code. */
  settled(name: string, code: () => Code, isStart: boolean = false): Code {
    const step = {
      body: block(code()),
      settle: routine(`settle ${name}`, [], [], undefined, isStart ? 'cold' : undefined),
      isStart,
    };
    this.steps.push(step);
    return [step.body, run(step.settle)];
  }

  /** Updates the buckets on the stack. */
  drain(): Code {
    return this.stack.drain(this.holder, (bucket) => [set(BUCKET.isTouched(bucket), 0), this.update(bucket)]);
  }

  /** With `stacksAll`, every meeting goes by the stack. */
  finish(stacksAll: boolean = false): void {
    const callees = memo((each: Routine) => calleesOf(each).filter((callee) => callee.kind === 'routine'));
    const touched = this.steps.map(({ body }) => {
      const reached = new Set(calleesOf({ body }).filter((callee) => callee.kind === 'routine'));
      for (const each of reached) for (const callee of callees(each)) reached.add(callee);
      return [...reached].flatMap((each) => this.touching.get(each) ?? []);
    });
    const bitOf = memo((meeting: Touched) => meeting.plainReadiness);
    const stacked = new Set([...this.touching.values()].filter(({ table }) => table || stacksAll));
    for (const [i, meetings] of touched.entries()) {
      const dear = meetings.filter((meeting) => !bitOf(meeting));
      if (dear.length > MOST_UPDATED_OUTRIGHT && !this.steps[i].isStart)
        for (const meeting of dear) stacked.add(meeting);
    }
    const drain = routine('update touched', [], stacked.size > 0 && this.drain());
    for (const [i, meetings] of touched.entries()) {
      const outright = meetings.filter((meeting) => !stacked.has(meeting));
      this.steps[i].settle.body = block([
        outright.map((meeting) => !bitOf(meeting) && meeting.update(NO)),
        outright.length < meetings.length && run(drain),
        this.noteAll(outright.flatMap((meeting) => (bitOf(meeting) ? [[meeting, bitOf(meeting) as Value]] : []))),
      ]);
    }
    for (const [each, meeting] of this.touching) {
      const bucket = meeting.at(each.parameters[0] ?? NO);
      const isTouched = BUCKET.isTouched(bucket);
      if (stacked.has(meeting))
        each.body = block(when(not(isTouched), [set(isTouched, 1), this.stack.push(this.holder, bucket)]));
    }
  }

  private readonly routineOf: (meeting: Touched) => Routine = memo((meeting) => {
    const made = routine('touch', meeting.table ? [local('int', 'bucket')] : [], []);
    this.touching.set(made, meeting);
    return made;
  });
}
