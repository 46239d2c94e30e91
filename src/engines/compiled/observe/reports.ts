// Single delays and samples on their way to the hooks. They are collected, as a call for each would be slow.
import { add, type Code, cell, eq, int, local, memo, routine, run, set, shl, when } from '../../codegen/build.js';
import type { Routine, Value } from '../../codegen/tree.js';
import { type Block, blockOf } from '../../random/words.js';
import type { Hooks, Listener } from '../../simulator.js';
import type { Host } from '../host.js';

const ROOM = 1024;

/** The values of one probe. They stand 8 bytes after their number, which is at `address`. */
interface Batch {
  readonly listener: Listener | undefined;
  readonly probe: number;
  readonly address: number;
  /** Its views, and the memory that they were made on. */
  block?: Block;
  buffer?: ArrayBuffer;
}

export class Reports {
  /** The row that will count what is reported now. */
  row: number = 0;
  private readonly batches: Batch[] = [];

  constructor(
    private readonly host: Host,
    private readonly hooks: Hooks,
  ) {}

  delay(passage: number, duration: Value): Code {
    return run(this.delays(passage), duration);
  }

  sample(count: number, value: Value): Code {
    return run(this.samples(count), value);
  }

  flush(): void {
    for (let i = 0; i < this.batches.length; i++) this.deliver(i);
  }

  private readonly delays: (passage: number) => Routine = memo((probe) => this.reporting(probe, this.hooks.onDelays));
  private readonly samples: (count: number) => Routine = memo((probe) => this.reporting(probe, this.hooks.onSamples));

  private readonly deliver = (place: number): void => {
    const batch = this.batches[place];
    const { memory } = this.host;
    const length = memory.ints[batch.address >> 2];
    if (length === 0) return;
    memory.ints[batch.address >> 2] = 0;
    if (batch.block === undefined || batch.buffer !== memory.buffer)
      [batch.buffer, batch.block] = [memory.buffer, blockOf(new Float64Array(memory.buffer, batch.address + 8, ROOM))];
    batch.listener?.(batch.probe, batch.block, length, this.row);
  };

  private reporting(probe: number, listener: Listener | undefined): Routine {
    const address = this.host.plan.scratch(8 + 8 * ROOM);
    const place = this.batches.push({ listener, probe, address }) - 1;
    const [used, value, length] = [local('int', 'used'), local('real', 'value'), cell('int', address)];
    return routine(
      'report',
      [value],
      [
        set(used, length),
        set(cell('real', shl(used, 3), address + 8), value),
        set(length, add(used, 1)),
        when(eq(used, ROOM - 1), this.host.tell(this.deliver, int(place))),
      ],
    );
  }
}
