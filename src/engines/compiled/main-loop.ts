// The generated program's main loop: make the moves of an instant, judge its end, and go to the next clock.
import {
  add,
  all,
  any,
  type Code,
  eq,
  ge,
  gt,
  int,
  le,
  leave,
  local,
  loop,
  lt,
  named,
  routine,
  run,
  set,
  sub,
  when,
  YES,
} from '../codegen/build.js';
import { Struct } from '../codegen/memory.js';
import type { Routine, Value } from '../codegen/tree.js';
import type { Context } from './context.js';
import type { Meetings } from './matching/meetings.js';
import type { Observations } from './observe/observations.js';
import type { Regeneration } from './observe/regeneration.js';
import { CLOCK } from './structures/agenda.js';
import { Vector } from './structures/containers.js';

/** Why the loop has left. At the barrier, the agenda shows the clock that runs out next. */
export const Exit = { withinInstant: 0, instantEnded: 1, cycleEnded: 2, barrier: 3 } as const;

export class MainLoop {
  /** The clocks that run out together, at the address `holder`. */
  private readonly tied: Vector;
  private readonly holder: number;

  constructor(
    private readonly context: Context,
    private readonly meetings: Meetings,
    private readonly observations: Observations,
  ) {
    const struct = new Struct();
    this.tied = new Vector(context.host, struct);
    this.holder = context.host.plan.state(struct.size);
  }

  /** It returns one of `Exit`. It leaves at a goal, at the limits in the registers, and at the barrier. */
  run(regeneration: Regeneration): Routine {
    const { registers, probes, time } = this.context;
    const { events, midInstant, atGoal, work } = registers;
    const { meetings, observations } = this;
    const exit = local('int', 'exit');
    const leaveWith = (reason: number, test: Value): Code => when(test, [set(exit, reason), leave()]);
    const leaveAtGoal = probes.goals.length > 0 && leaveWith(Exit.withinInstant, atGoal);
    // A move may be left that waits for a clock which never runs out.
    const judgeStop = (next: Value): Code => when(eq(next, Infinity), observations.onStop());
    const judge = [
      meetings.tracksMoves && [time.agenda.earliest(judgeStop), leaveAtGoal],
      set(midInstant, 0),
      regeneration.test([observations.onRegeneration(), leaveWith(Exit.cycleEnded, ge(events, registers.cycleEvents))]),
      leaveWith(Exit.instantEnded, any(ge(events, registers.mostEvents), ge(work, registers.mostWork))),
    ];
    const nextClock = [
      when(midInstant, judge),
      time.agenda.earliest((next, clock, tag) => [
        leaveWith(Exit.barrier, ge(next, registers.barrier)),
        this.passTo(next),
        set(midInstant, 1),
        this.expire(clock, tag),
      ]),
    ];
    const isLong = any(ge(events, registers.slice), gt(work, 2 ** 30));
    const step = [
      when(meetings.ready.some, [leaveWith(Exit.withinInstant, isLong), meetings.ready.fireOne()], nextClock),
      leaveAtGoal,
    ];
    return routine('run', [], loop(YES, step), exit);
  }

  /** Lets time pass up to the barrier. */
  wait(): Routine {
    return routine('wait', [], this.passTo(this.context.registers.barrier));
  }

  private passTo(next: Value): Code {
    const { registers, time, gsmp } = this.context;
    const ages = gsmp.events.some((event) => this.meetings.offers.all.get(event)?.clock?.traits.aging);
    return [
      named('elapsed', sub(next, registers.now), (elapsed) => this.observations.onTime(elapsed)),
      set(registers.now, next),
      ages && time.age(),
    ];
  }

  /** Clocks that run out at one instant all do so before a move is chosen. */
  private expire(clock: Value, tag: Value): Code {
    const { time } = this.context;
    const { agenda } = time;
    const alone = time.dispatch('alone', clock, tag);
    if (!time.mayTie) return [agenda.takeEarliest(clock, true), alone];
    const isTied = local('int', 'isTied');
    const slack = CLOCK.slack(clock);
    const check = [
      agenda.takeEarliest(clock, false),
      agenda.earliest((next, other) => set(isTied, this.ties(slack, next, other))),
    ];
    return [
      set(isTied, 0),
      when(gt(slack, 0), check, agenda.takeEarliest(clock, true)),
      when(isTied, run(this.expireTogether(), clock), alone),
    ];
  }

  /** Whether a clock that runs out at `next` ends together with one that has just run out. */
  private ties(leeway: Value, next: Value, clock: Value): Value {
    const slack = CLOCK.slack(clock);
    return all(lt(next, Infinity), gt(slack, 0), le(sub(next, this.context.registers.now), add(leeway, slack)));
  }

  private expireTogether(): Routine {
    const { time, host } = this.context;
    const { agenda } = time;
    const [first, holder] = [local('int', 'clock'), int(this.holder)];
    const takeNext = (next: Value, clock: Value): Code =>
      when(
        this.ties(CLOCK.slack(first), next, clock),
        [this.tied.push(holder, clock), agenda.takeEarliest(clock, false)],
        leave(),
      );
    const gather = loop(YES, agenda.earliest(takeNext));
    const expire = (): Code => this.tied.drain(holder, (clock) => time.dispatch('tied', clock));
    const body = [
      this.tied.push(holder, first),
      gather,
      time.ordersTies && host.tell(this.sortTied),
      this.meetings.touches.settled('tie', expire),
    ];
    return routine('run out together', [first], body);
  }

  /** The last to be drawn stands first, as they are taken from the end. */
  private readonly sortTied = (): void => {
    const { ints, reals } = this.context.host.memory;
    const [data, length] = [this.tied.data, this.tied.length].map(({ offset }) => ints[(this.holder + offset) >> 2]);
    const serialOf = (clock: number): number => reals[(clock + CLOCK.serial.offset) >> 3];
    ints.subarray(data >> 2, (data >> 2) + length).sort((a, b) => serialOf(b) - serialOf(a));
  };
}
